"""Importing a register, against release 0.1.0."""
