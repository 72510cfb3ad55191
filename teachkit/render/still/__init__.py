"""A frame as a picture or an animation, drawn with Matplotlib."""
