import math
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.api653.spans import CLOSEST_STATIONS_DEG
from apps.analysis.engine.messages import message
from apps.core.fields import Between, optional_measure
from apps.core.labels import label_of
from apps.core.languages.formats import localize
from apps.sites.models import Record

from .inspection import Inspection, InspectionKind

LEAST_STATIONS = 4
MAX_STATIONS = 360
MAX_SPREAD_MM = 6000
MAX_FLOOR_PLACES = 100

Limits = dict[str, Between]
LENGTH_M, DEPTH_MM = Between(0.01, 75, "m"), Between(0, 3000, "mm")
EDGE_LIMITS: Limits = {"width_m": LENGTH_M, "depth_mm": DEPTH_MM, "weld_angle_deg": Between(0, 90)}
BULGE_LIMITS: Limits = {"radius_m": LENGTH_M, "depth_mm": DEPTH_MM}
OPTIONAL_KEYS = {"weld_angle_deg"}


def _is_between(value: Any, low: float, high: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high


def _elevations_fault(elevations_mm: Any) -> str:
    if not isinstance(elevations_mm, list) or not all(
        _is_between(elevation_mm, -1e7, 1e7) for elevation_mm in elevations_mm
    ):
        return str(_("Elevations are a list of numbers."))
    if elevations_mm and not LEAST_STATIONS <= len(elevations_mm) <= MAX_STATIONS:
        return _("Give from %(least)d to %(most)d stations.") % {
            "least": LEAST_STATIONS,
            "most": MAX_STATIONS,
        }
    if elevations_mm and max(elevations_mm) - min(elevations_mm) > MAX_SPREAD_MM:
        return message(
            "settlement.too_far_apart",
            "The stations lie over {most_mm:d mm} apart in height. Check the values and the unit.",
            most_mm=MAX_SPREAD_MM,
        )
    return ""


def angles_fault(angles_deg: Any, elevations_mm: Any) -> str:
    if angles_deg == []:
        return ""
    if not isinstance(angles_deg, list) or not all(_is_between(a, 0, 360) for a in angles_deg):
        return str(_("Angles are a list of numbers from 0 to under 360."))
    if not isinstance(elevations_mm, list) or len(angles_deg) != len(elevations_mm):
        return str(_("Give one angle for each elevation, or none if they are evenly spaced."))
    gaps_deg = [after - before for before, after in pairwise([*angles_deg, 360])]
    if min(gaps_deg) < CLOSEST_STATIONS_DEG:
        return str(_("Each angle must be greater than the one before it, and under 360."))
    return ""


def check_measure(key: str, value: Any, limits: Limits) -> None:
    """Validates one measure of an edge or a bulge."""
    if value is None and key in OPTIONAL_KEYS:
        return
    if not _is_between(value, -math.inf, math.inf):
        raise ValidationError(_("Enter a number."))
    limits[key](value)


def _places_fault(places: Any, limits: Limits) -> str:
    if not isinstance(places, list) or len(places) > MAX_FLOOR_PLACES:
        return _("Give a list of at most %d places.") % MAX_FLOOR_PLACES
    for number, place in enumerate(places, 1):
        if not isinstance(place, dict) or place.keys() - limits.keys():
            text = _("Place %(number)d must hold only %(keys)s.")
            return text % {"number": number, "keys": ", ".join(limits)}
        for key in limits:
            try:
                check_measure(key, place.get(key), limits)
            except ValidationError as error:
                return message(
                    "settlement.place_fault",
                    "Place {number:d}, {key}: {fault}",
                    number=number,
                    key=label_of(key),
                    fault=error.messages[0],
                )
    return ""


class SettlementSurvey(Record):
    """The levels that one inspection took around the shell and across the floor."""

    site_path = "inspection__tank__site"
    assessed_through = "inspections__settlement"
    shown = ~models.Q(inspection__state="draft")

    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="settlement")
    elevations_mm = models.JSONField(
        _("elevations"),
        default=list,
        blank=True,
        help_text=_("In sequence around the shell. Higher is greater."),
    )
    angles_deg = models.JSONField(
        _("angles"),
        default=list,
        blank=True,
        help_text=_("Of each station in degrees, rising. Empty means evenly spaced."),
    )
    settled_arc_m = optional_measure(
        _("length of the settled arc"),
        0.1,
        500,
        "m",
        help_text=_("As an engineer reads it from the plot. If empty, an estimate is used."),
    )
    floor_examined = models.BooleanField(
        _("the floor was examined for edge settlement and bulges"),
        default=False,
        help_text=_("If not, what an earlier survey found on the floor still counts."),
    )
    edges = models.JSONField(_("edge settlement"), default=list, blank=True)
    bulges = models.JSONField(_("bulges and dips"), default=list, blank=True)

    class Meta:
        verbose_name = _("settlement survey")

    def __str__(self) -> str:
        return _("Settlement survey of %(day)s") % {"day": localize(self.inspection.inspected_on)}

    @property
    def owning_tank_id(self) -> int:
        return self.inspection.tank_id

    def clean(self) -> None:
        faults = {
            "elevations_mm": _elevations_fault(self.elevations_mm),
            "angles_deg": angles_fault(self.angles_deg, self.elevations_mm),
            "edges": _places_fault(self.edges, EDGE_LIMITS),
            "bulges": _places_fault(self.bulges, BULGE_LIMITS),
            "settled_arc_m": self._arc_fault(),
        }
        if any(faults.values()):
            raise ValidationError({name: fault for name, fault in faults.items() if fault})
        if self.inspection.kind == InspectionKind.ROUTINE:
            raise ValidationError(_("A routine round takes no settlement survey."))
        if self.floor_examined and self.inspection.kind != InspectionKind.INTERNAL:
            text = _("Only an internal inspection can examine the whole floor.")
            raise ValidationError({"floor_examined": text})
        if not (self.elevations_mm or self.edges or self.bulges or self.floor_examined):
            raise ValidationError(_("Give elevations, or what was found on the floor."))

    def _arc_fault(self) -> str:
        diameter_m = self.inspection.tank.diameter_m
        if self.settled_arc_m and not self.elevations_mm:
            return str(_("An arc needs the elevations that it was read from."))
        if self.settled_arc_m and diameter_m and self.settled_arc_m > math.pi * diameter_m:
            return str(_("That is longer than the shell's circumference."))
        return ""
