"""The demo site. Every reading in it is simulated."""
