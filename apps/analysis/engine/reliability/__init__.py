"""Probability of failure and sensitivity for any limit state of independent variables."""
