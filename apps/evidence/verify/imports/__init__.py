"""Reads each kind of imported file again, and compares it with what was stored from it."""
