"""Damage mechanisms: which threaten a tank, and what they ask of its inspections."""
