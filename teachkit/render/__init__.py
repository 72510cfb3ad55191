"""A frame drawn: live in Jupyter, or still."""
