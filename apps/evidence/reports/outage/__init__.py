"""The two documents of a return to service."""
