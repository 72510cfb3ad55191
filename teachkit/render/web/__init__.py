"""A frame as JSON, and the player that draws it in a web page with no Python."""
