"""The course's exercises: one module for each lesson, found by ``catalog``."""
