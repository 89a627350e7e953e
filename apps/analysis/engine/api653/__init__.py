"""API 653 limits and intervals, and the fixed intervals of EEMUA 159."""
