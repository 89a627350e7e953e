"""Composes the methods into the assessment of one tank."""
