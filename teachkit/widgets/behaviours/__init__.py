"""What a widget can list: its kind of input, and what the mouse does to it."""
