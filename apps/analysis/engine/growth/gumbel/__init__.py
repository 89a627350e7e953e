"""The `gumbel-life` method."""
