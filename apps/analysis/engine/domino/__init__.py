"""Domino effects: what a blast or a fragment does to a tank's shell."""
