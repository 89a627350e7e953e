"""Keeps the import paths of earlier releases working, from the table in `names.py`."""
