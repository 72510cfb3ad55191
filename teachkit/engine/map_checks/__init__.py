"""The faults that spoil a map of areas for statistics, found one way for the readers and the weights."""
