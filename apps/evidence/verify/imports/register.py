"""A register against the tanks, inspections and least thicknesses just after its import.

An empty cell says nothing. A cell that agreed with the records changed nothing, and still agrees.
"""

from collections.abc import Iterator
from datetime import date
from typing import Any

from apps.core.names import plate_key

from ..records import INSPECTION, TANK, THICKNESS_READING, Records, Values
from .common import Import, in_mm, readers, same_reading

TANK_FIELDS = (
    *("built_on", "equipment_number", "status", "diameter_m", "height_m", "fill_height_m"),
    *("capacity_m3", "roof_type", "soil", "release_barrier"),
)


def _agrees(given: Any, stored: Any) -> bool:
    """A bare year, which is read as 1 January, agrees with any day of that year."""
    if isinstance(given, date) and (given.month, given.day) == (1, 1):
        return str(stored)[:4] == str(given)[:4]
    if isinstance(given, date):
        return stored == str(given)
    return same_reading(given, stored) if isinstance(given, float) else given == stored


def _component(part: str) -> tuple[str, int]:
    """The kind and number of a register's "floor" or "course_2"."""
    name, _mark, course = part.partition("_")
    return "centre" if name == "floor" else name, int(course or 0)


class RegisterRow:
    def __init__(self, row: Any, tank: Values, records: Records) -> None:
        self.row = row
        self.tank = tank
        self.records = records
        self.built_on = date.fromisoformat(tank["built_on"])
        self.components = records.in_service()
        # The ids of the thickness readings that the row accounts for.
        self.readings: set[int] = set()

    def differences(self, products: dict[str, str]) -> Iterator[str]:
        row = self.row
        if row.product and products.get(row.product.casefold()) != str(self.tank["product_id"]):
            yield f"the tank's product is not the one that was matched to {row.product}"
        for name, given, stored in self._facts():
            if given not in (None, "") and not _agrees(given, stored):
                yield f"the file gives {name} as {given}; stored: {stored}"
        for kind, day in row.last_inspected_on.items():
            if not self._was_inspected(kind, day):
                yield f"the file gives a last {kind} inspection on {day}, and none was stored"
        for part, mm in row.least_mm.items():
            if not self._has_least(part, mm):
                yield f"the file gives a least thickness of {in_mm(mm)} for {part}: not stored"

    def _facts(self) -> Iterator[tuple[str, Any, Any]]:
        row = self.row
        for name in TANK_FIELDS:
            yield name, getattr(row, name), self.tank[name]
        for part, mm in row.nominal_mm.items():
            component = self.components.get(_component(part), {})
            yield f"the nominal thickness of {part}", mm, component.get("nominal_mm")
        if row.floor_installed_on:
            since = self.components["centre", 0]["in_service_on"]
            yield "floor_installed_on", max(row.floor_installed_on, self.built_on), since
        for (kind, _number), component in self.components.items():
            # A course that only a least thickness added has no efficiency yet.
            if kind == "course" and component["joint_efficiency"]:
                yield "joint_efficiency", row.joint_efficiency, component["joint_efficiency"]

    def _was_inspected(self, kind: str, day: date) -> bool:
        if self.records.was_inspected(kind, str(max(day, self.built_on))):
            return True
        return any(_agrees(day, other) for other in self.records.days_inspected(kind))

    def gives(self, inspection: Values) -> bool:
        day = self.row.last_inspected_on.get(inspection["kind"])
        if day is None or inspection["state"] != "published":
            return False
        stored = inspection["inspected_on"]
        return _agrees(day, stored) or stored == str(max(day, self.built_on))

    def _has_least(self, part: str, mm: float) -> bool:
        component_id = self.components.get(_component(part), {}).get("id")
        ids = {
            pk
            for pk, reading in self.records.of[THICKNESS_READING].items()
            if reading["component_id"] == component_id
            and same_reading(mm, reading["thickness_mm"])
            and self.gives(self.records.of[INSPECTION][reading["inspection_id"]])
        }
        self.readings |= ids
        return bool(ids)


def register_differences(imported: Import) -> Iterator[str]:
    tanks = [tank for records in imported.tanks.values() for tank in records.of[TANK].values()]
    by_tag = {plate_key(tank["tag"]): tank for tank in tanks}
    by_tag |= {tank["tag"].casefold(): tank for tank in tanks}
    rows: dict[int | None, RegisterRow] = {}
    for row in imported.source.read(readers().read_register).rows:
        place = f"row {row.row}, tank {row.tag}"
        tank = by_tag.get(row.tag.casefold()) or by_tag.get(plate_key(row.tag))
        if tank is None:
            yield f"{place}: in the file, but not stored"
            continue
        rows[tank["id"]] = RegisterRow(row, tank, imported.tanks[tank["id"]])
        for text in rows[tank["id"]].differences(imported.upload["product_matches"]):
            yield f"{place}: {text}"
    for entry in imported.added:
        own = rows.get(entry.tank_id)
        if entry.model == TANK and own is None:
            what = "a tank"
        elif entry.model == INSPECTION and not (own and entry.values and own.gives(entry.values)):
            what = "an inspection"
        elif entry.model == THICKNESS_READING and not (own and entry.object_id in own.readings):
            what = "a least thickness"
        else:
            continue
        yield f"entry {entry.sequence}: {what} was stored that is not in the file"
