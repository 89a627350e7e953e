"""The roles of columns that hold numbers but no readings. They are named, and never read."""

from django.utils.translation import gettext_lazy as lazy

from ..words.phrases import Phrase

ASIDES = {
    "limit": lazy("Limit, such as t-min (not read)"),
    "earlier": lazy("Earlier survey (not read)"),
    "year": lazy("Year of construction (not read)"),
    "radius": lazy("Radius or distance (not read)"),
    "efficiency": lazy("Joint efficiency (not read)"),
    "calculated": lazy("Calculated value (not read)"),
}
_MEANINGS = {
    "limit": ("limit",),
    "earlier": ("earlier",),
    "year": ("built", "installed"),
    "radius": ("radius", "distance"),
    "efficiency": ("efficiency",),
    "calculated": ("calculated", "mean"),
}


def aside_named(words: Phrase) -> str | None:
    return next((aside for aside, meanings in _MEANINGS.items() if words.has(*meanings)), None)
