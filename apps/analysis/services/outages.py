"""Pairs the inspections of a component with the repairs that followed them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from math import inf
from typing import Any

from apps.core.names import plate_key
from apps.inspections.models import Inspection
from apps.tanks.models import Component, Repair

# A loss that was worked out from a thickness may miss the figure typed for a repair by rounding.
ROUNDING_MM = 1e-6


@dataclass(frozen=True)
class Outage:
    """The inspections of one day, and the repairs made before the component's next."""

    day: date
    inspections: list[Inspection]
    repairs: list[Repair]

    @property
    def grade(self) -> Any:
        return max(inspection.grade for inspection in self.inspections)

    @property
    def grade_assumed(self) -> bool:
        return all(one.effectiveness != self.grade for one in self.inspections)

    @property
    def file_sha256(self) -> str:
        return " ".join(filter(None, (inspection.file_sha256 for inspection in self.inspections)))

    def covered_from_mm(self) -> dict[str, float]:
        """The least repaired loss by plate key. The key "" stands for every plate."""
        least: dict[str, float] = {}
        for repair in self.repairs:
            key, loss_mm = plate_key(repair.plate), repair.covers_from_mm
            whole_plate = loss_mm is None or repair.kind == Repair.Kind.NEW_PLATE
            from_mm = -inf if whole_plate else (loss_mm or 0) - ROUNDING_MM
            least[key] = min(least.get(key, inf), from_mm)
        return least


def covered_on(covered_from_mm: dict[str, float], place: str) -> float:
    """The least loss that repairs cover on one plate or at one location."""
    return min(covered_from_mm.get("", inf), covered_from_mm.get(plate_key(place), inf))


def outages(component: Component, inspections: Iterable[Inspection]) -> Iterator[Outage]:
    """`inspections` are those that measured the component, oldest first."""
    days = [(day, list(group)) for day, group in groupby(inspections, lambda i: i.inspected_on)]
    for index, (day, group) in enumerate(days):
        until = days[index + 1][0] if index + 1 < len(days) else date.max
        repairs = [r for r in component.repairs.all() if day <= r.repaired_on < until]
        yield Outage(day, group, repairs)
