"""Keeps the Italian and French catalogues in locale/ in step with the source."""
