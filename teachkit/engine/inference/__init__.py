"""What the tests of many topics share: seeds, shuffles and least squares."""
