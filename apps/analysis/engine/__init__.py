"""The methods: pure functions on numpy, scipy and pydantic, never Django."""
