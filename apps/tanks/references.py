"""Finds a tank by what an asset-management system calls it."""

from collections.abc import Hashable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core.external import number_key, spellings
from apps.sites.models import Site

from .models import Tank

REFERENCE_FIELDS = ("tag", "external_system", "equipment_number", "functional_location")


def names_sought(
    tag: str = "",
    external_system: str = "",
    equipment_number: str = "",
    functional_location: str = "",
) -> set[Hashable]:
    """A tank that bears none of these has no part in what `tank_by_reference` finds."""
    names = {
        "tag": tag.upper().casefold(),
        "number": number_key(equipment_number),
        "unnumbered at" if equipment_number else "at": functional_location,
    }
    return {pair for pair in names.items() if pair[1]}


def names_borne(tank: Tank) -> set[Hashable]:
    names = names_sought(tank.tag, "", tank.equipment_number)
    names |= names_sought(functional_location=tank.functional_location)
    if tank.functional_location and not tank.equipment_number:
        names.add(("unnumbered at", tank.functional_location))
    return names


def tank_by_reference(
    site: Site,
    tag: str = "",
    external_system: str = "",
    equipment_number: str = "",
    functional_location: str = "",
) -> Tank | None:
    """By equipment number, else by functional location, else the unlinked tank of that tag.

    A tank with another equipment number is another tank, even at the same location.
    """
    if not (equipment_number or functional_location):
        return None
    tanks = site.tanks.filter(external_system__in={external_system, ""})
    if equipment_number:
        numbered = tanks.filter(equipment_number__in=spellings(equipment_number))
        if found := list(numbered.order_by("-external_system", "pk")):
            # Release 0.1.0 may hold a tank under each spelling.
            same = [tank for tank in found if tank.external_system == found[0].external_system]
            return next((t for t in same if t.equipment_number == equipment_number), found[0])
        tanks = tanks.filter(equipment_number="")
    if functional_location:
        there = list(tanks.filter(functional_location=functional_location)[:2])
        if len(there) > 1:
            message = _("Several tanks stand at that location. Give the tank's id.")
            raise ValidationError({"functional_location": message})
        if there:
            return there[0]
    return tanks.filter(equipment_number="", functional_location="", tag__iexact=tag).first()
