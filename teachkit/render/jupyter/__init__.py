"""Draws frames in the browser, with ipywidgets, bqplot and ipyleaflet, and sends back what the user does."""
