"""Places outages in quarters: numpy, scipy and pydantic, never Django."""
