"""Tells a date that is early for want of facts from one that the records make early."""
