"""What is read from a register."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ..tables.records import Records

INSPECTIONS = ("routine", "external_visual", "external_thickness", "internal")
# Typed into a cell, this empties the field. An empty cell changes nothing.
CLEAR = "(clear)"


class Year(date):
    """A date of which the file gives only the year."""


class Month(date):
    """A date of which the file gives only the month."""


def same_day(given: date, recorded: date) -> bool:
    """A bare year or month does not contradict a day within it."""
    if isinstance(given, Year):
        return given.year == recorded.year
    if isinstance(given, Month):
        return (given.year, given.month) == (recorded.year, recorded.month)
    return given == recorded


@dataclass(frozen=True)
class PastInspection:
    """A row of a history."""

    kind: str
    inspected_on: date
    row: int
    # By part, as a tank's. None clears one.
    least_mm: Mapping[str, float | None] = field(default_factory=dict)
    # By the name of an inspection's field. None clears one.
    values: Mapping[str, Any] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    # In an export: the id of the inspection.
    record: int | None = None


@dataclass(frozen=True)
class RegisteredTank:
    """None, or a missing key, is what the file does not say. A bare year is its 1 January."""

    tag: str
    equipment_number: str = ""
    product: str = ""
    built_on: date | None = None
    floor_installed_on: date | None = None
    diameter_m: float | None = None
    height_m: float | None = None
    fill_height_m: float | None = None
    capacity_m3: float | None = None
    specific_gravity: float | None = None
    joint_efficiency: float | None = None
    roof_type: str | None = None  # fixed, floating, internal_floating or open
    soil: str | None = None
    release_barrier: bool | None = None
    status: str | None = None  # in_service, open or retired
    # Keyed by part: "floor", "critical_zone", "annular", "roof", "course_1", "course_2"...
    nominal_mm: Mapping[str, float] = field(default_factory=dict)
    least_mm: Mapping[str, float] = field(default_factory=dict)
    last_inspected_on: Mapping[str, date] = field(default_factory=dict)  # by INSPECTIONS
    row: int = 0

    # Every other field, by its owner and its name. An owner is "tank", "product", a part, or
    # "courses" for all of them. None clears the field.
    values: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # The tank's fields whose cells were understood only in part. They replace no recorded value.
    unsure: tuple[str, ...] = ()
    effectiveness: Mapping[str, str] = field(default_factory=dict)  # of the last inspections
    due_on: Mapping[str, date | None] = field(default_factory=dict)  # the operator's own dates
    # For the tank's notes: its remarks, and the cells that were not wholly understood.
    remarks: tuple[str, ...] = ()
    history: tuple[PastInspection, ...] = ()
    is_listed: bool = True  # False if only the history names it

    def facts(self) -> dict[str, dict[str, Any]]:
        """`values`, with those that have an attribute of their own."""
        facts = {owner: dict(values) for owner, values in self.values.items()}
        for name in OWN_ATTRIBUTES:
            if (value := getattr(self, name)) not in (None, ""):
                facts.setdefault("tank", {})[name] = value
        for part, mm in self.nominal_mm.items():
            facts.setdefault(part, {})["nominal_mm"] = mm
        if self.joint_efficiency:
            facts.setdefault("courses", {})["joint_efficiency"] = self.joint_efficiency
        return facts

    def last_inspections(self) -> list[PastInspection]:
        """The row's last inspections, each with the least thicknesses that it measured."""
        return [
            PastInspection(
                kind,
                day,
                self.row,
                {
                    part: mm
                    for part, mm in self.least_mm.items()
                    if measured_in(part, self.last_inspected_on) == kind
                },
                {"effectiveness": self.effectiveness[kind]} if kind in self.effectiveness else {},
            )
            for kind, day in self.last_inspected_on.items()
        ]


OWN_ATTRIBUTES = (
    *("built_on", "equipment_number", "status", "diameter_m", "height_m", "fill_height_m"),
    *("capacity_m3", "roof_type", "soil", "release_barrier"),
)
KIND_OF_PART = {"floor": "centre"}
KIND_OF_PART |= {kind: kind for kind in ("critical_zone", "annular", "course", "roof")}
FLOOR_PARTS = ("floor", "critical_zone", "annular")


def measured_in(part: str, last_inspected_on: Mapping[str, date]) -> str | None:
    """The kind of inspection that a tank's row means by a least thickness of this part."""
    if part not in FLOOR_PARTS and "external_thickness" in last_inspected_on:
        return "external_thickness"
    return "internal" if "internal" in last_inspected_on else None


def component_of(part: str) -> tuple[str, int]:
    """The kind and number of the component that "floor" or "course_2" names."""
    if part.startswith("course_"):
        return "course", int(part.removeprefix("course_"))
    return KIND_OF_PART[part], 0


def part_of(kind: str, number: int) -> str:
    if kind == "course":
        return f"course_{number}"
    return "floor" if kind == "centre" else kind


@dataclass(frozen=True)
class Register(Records[RegisteredTank]):
    is_export: bool = False
