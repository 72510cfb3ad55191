"""The parts that widgets are made of (internal). docs/adding-a-method.md shows how they fit."""
