"""Withdraws an import with all that it brought to a tank, and reinstates it."""
