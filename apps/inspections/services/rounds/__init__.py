"""Rounds of a whole depot, and recurring checks."""
