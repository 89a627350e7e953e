"""Registers of tanks."""
