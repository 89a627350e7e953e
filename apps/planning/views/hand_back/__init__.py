"""The pages of an outage that has begun."""
