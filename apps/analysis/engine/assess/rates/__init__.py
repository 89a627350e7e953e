"""Corrosion rates for steel that no sound inspection has measured."""
