"""The floor's zones: their readings, rates, limits and lives."""
