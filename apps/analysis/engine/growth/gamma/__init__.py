"""The `gamma-process` method."""
