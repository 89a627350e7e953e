"""Floor surveys."""
