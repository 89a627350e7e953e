"""Checks an evidence pack. Nothing here needs a database or a configured Django."""
