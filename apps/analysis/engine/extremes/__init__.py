"""Extreme-value statistics of the deepest loss in each block of a floor."""
