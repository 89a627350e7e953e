"""Pairs the inspections of a component with the repairs that followed them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from math import inf
from typing import Any

from apps.core.names import plate_key
from apps.inspections.models import Inspection
from apps.tanks.models import Component, Repair

from ...engine.assess.history import same_outage

# A loss that was worked out from a thickness may miss the figure typed for a repair by rounding.
ROUNDING_MM = 1e-6


@dataclass(frozen=True)
class Outage:
    """The inspections of one day, and the repairs that cover their readings."""

    day: date
    inspections: list[Inspection]
    repairs: list[Repair]
    # "floor", "shell" or "roof". Empty stands for the inspections as a whole.
    part: str = ""

    @property
    def grade(self) -> Any:
        """That of the weakest inspection. A is the best grade, and E the worst."""
        return max(inspection.grade_for(self.part) for inspection in self.inspections)

    @property
    def grade_assumed(self) -> bool:
        """Whether nobody gave that grade to any of the inspections."""
        return all(one.effectiveness_for(self.part) != self.grade for one in self.inspections)

    @property
    def file_sha256(self) -> str:
        return " ".join(sha for one in self.inspections for sha in one.file_hashes_for(self.part))

    def covered_from_mm(self) -> dict[str, float]:
        """The least repaired loss by plate key. The key "" stands for every plate.

        Minus infinity means that the whole plate was repaired, whatever its readings.
        """
        least: dict[str, float] = {}
        for repair in self.repairs:
            if repair.covers_from_mm is None or repair.kind == Repair.Kind.NEW_PLATE:
                from_mm = -inf
            else:
                from_mm = repair.covers_from_mm - ROUNDING_MM
            key = plate_key(repair.plate)
            least[key] = min(least.get(key, inf), from_mm)
        return least


def covered_on(covered_from_mm: dict[str, float], place: str) -> float:
    """The least loss that repairs cover on one plate or at one location; infinity if none."""
    return min(covered_from_mm.get("", inf), covered_from_mm.get(plate_key(place), inf))


def standing_patches(repairs: Iterable[Repair]) -> list[Repair]:
    """The patches of known thickness, less those that a later repair of their place made good."""
    by_place = defaultdict(list)
    for repair in sorted(repairs, key=lambda repair: (repair.repaired_on, repair.pk)):
        by_place[plate_key(repair.plate)].append(repair)
    return [
        patch
        for own in by_place.values()
        for at, patch in enumerate(own)
        if patch.kind == Repair.Kind.PATCH
        and patch.thickness_mm
        and not any(_makes_good(later, patch) for later in own[at + 1 :])
    ]


def _makes_good(later: Repair, patch: Repair) -> bool:
    """Two patches of one day lie side by side. Years later, a repair is of other losses."""
    if later.repaired_on == patch.repaired_on and later.kind == Repair.Kind.PATCH:
        return False
    if later.covers_from_mm is None or later.kind == Repair.Kind.NEW_PLATE:
        return True
    is_as_wide = later.covers_from_mm <= (patch.covers_from_mm or 0)
    return is_as_wide and same_outage(patch.repaired_on, later.repaired_on)


def outages(
    component: Component,
    inspections: Iterable[Inspection],
    scanned: Callable[[Inspection, str], bool] = lambda inspection, plate: True,
) -> Iterator[Outage]:
    """Each day on which the component was measured, with the repairs that cover its readings.

    `inspections` are those that measured the component, oldest first. `scanned` tells whether one
    took in a plate. A repair covers a day's readings unless a later outage measured its place
    again before the repair was made.
    """

    def measured_before(inspection: Inspection, repair: Repair) -> bool:
        if inspection.inspected_on > repair.repaired_on:
            return False
        return not repair.plate or scanned(inspection, repair.plate)

    part = {"course": "shell", "roof": "roof"}.get(component.kind, "floor")
    inspections = list(inspections)
    for day, of_that_day in groupby(inspections, lambda inspection: inspection.inspected_on):
        of_later_outages = [one for one in inspections if not same_outage(day, one.inspected_on)]
        repairs = [
            repair
            for repair in component.repairs.all()
            if day <= repair.repaired_on
            and not any(measured_before(later, repair) for later in of_later_outages)
        ]
        yield Outage(day, list(of_that_day), repairs, part)
