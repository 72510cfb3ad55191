"""The pages that hold other widgets: the Explorer and the gallery."""
