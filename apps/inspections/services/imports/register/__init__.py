"""Imports a register of tanks, and exports one that can be imported again."""
