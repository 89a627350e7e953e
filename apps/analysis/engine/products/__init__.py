"""A library of stored products, and how to find one by its name."""
