"""The deepest loss on a floor, by age, with probabilities that are meant to come true."""

from .method import forecast

__all__ = ["forecast"]
