"""Submits and approves many tanks from one table of what changed."""
