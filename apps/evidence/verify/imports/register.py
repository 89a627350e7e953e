"""A register against the tanks, inspections and least thicknesses just after its import.

An empty cell says nothing. A cell that agreed with the records changed nothing, and still agrees.
"""

from collections.abc import Iterator
from datetime import date
from typing import Any

from apps.core.external import number_key
from apps.core.names import plate_key

from ..records import (
    INSPECTION,
    OWN_DATE,
    PRODUCT,
    PRODUCT_CHANGE,
    TANK,
    THICKNESS_READING,
    Records,
    Values,
)
from .common import Import, in_mm, readers, same_reading
from .register_extras import (
    field_differences,
    inspection_differences,
    is_copied,
    own_date_differences,
    product_differences,
)

TANK_FIELDS = (
    *("built_on", "equipment_number", "status", "diameter_m", "height_m", "fill_height_m"),
    *("capacity_m3", "roof_type", "soil", "release_barrier"),
)


def _agrees(given: Any, stored: Any) -> bool:
    """A bare year, which is read as 1 January, agrees with any day of that year."""
    if isinstance(given, date) and (given.month, given.day) == (1, 1):
        return str(stored)[:4] == str(given)[:4]
    # Imported late, as `readers` must first give Django its settings.
    from apps.inspections.readers.register.sameness import agrees

    if isinstance(given, date):
        return agrees(date.fromisoformat(stored), given, "on")
    # A value that differs from the record by less than a conversion's rounding leaves it alone.
    return agrees(stored, given, "_m3") or (
        isinstance(given, float) and same_reading(given, stored)
    )


def _component(part: str) -> tuple[str, int]:
    """The kind and number of a register's "floor" or "course_2"."""
    if part.startswith("course_"):
        return "course", int(part.removeprefix("course_"))
    return "centre" if part == "floor" else part, 0


class RegisterRow:
    def __init__(self, row: Any, tank: Values, records: Records) -> None:
        self.row = row
        self.tank = tank
        self.records = records
        self.built_on = date.fromisoformat(tank["built_on"])
        self.components = records.in_service()
        # The ids of the thickness readings that the row accounts for.
        self.readings: set[int] = set()
        self.has_new_product = False

    def component(self, part: str, day: str | None = None) -> Values:
        """The one in service on that day, or else now. Empty if there is none."""
        parts = self.records.in_service(day) if day else self.components
        return parts.get(_component(part), {})

    def differences(self, matches: dict[str, str], products: dict[int, Values]) -> Iterator[str]:
        row, product_id = self.row, self.tank["product_id"]
        code, name = row.product.casefold(), products.get(product_id, {}).get("name", "")
        # An export's products need no match.
        is_named = code not in matches and _agrees(code, name.casefold())
        if code and not is_named and matches.get(code) != str(product_id):
            yield f"the tank's product is not the one that was matched to {row.product}"
        for name, given, stored in self._facts():
            if given not in (None, "") and not _agrees(given, stored):
                yield f"the file gives {name} as {given}; stored: {stored}"

    def first_differences(self) -> Iterator[str]:
        """Of the inspections, as release 0.1.0 imported them."""
        row = self.row
        for kind, day in row.last_inspected_on.items():
            if not self._was_inspected(kind, day):
                yield f"the file gives a last {kind} inspection on {day}, and none was stored"
        for part, mm in row.least_mm.items():
            if not self._has_least(part, mm):
                yield f"the file gives a thickness of {in_mm(mm)} for {part}: not stored"

    def _facts(self) -> Iterator[tuple[str, Any, Any]]:
        row = self.row
        for name in TANK_FIELDS:
            if name == "equipment_number":
                yield name, number_key(row.equipment_number), number_key(self.tank[name])
            elif name not in row.unsure:
                yield name, getattr(row, name), self.tank[name]
        for part, mm in row.nominal_mm.items():
            component = self.components.get(_component(part), {})
            yield f"the nominal thickness of {part}", mm, component.get("nominal_mm")
        if row.floor_installed_on:
            since = self.components["centre", 0]["in_service_on"]
            yield "floor_installed_on", max(row.floor_installed_on, self.built_on), since
        for (kind, number), component in self.components.items():
            has_own = "joint_efficiency" in row.values.get(f"course_{number}", ())
            # A course that only a minimum measured thickness added has no efficiency yet.
            if kind == "course" and component["joint_efficiency"] and not has_own:
                yield "joint_efficiency", row.joint_efficiency, component["joint_efficiency"]

    def _was_inspected(self, kind: str, day: date) -> bool:
        if self.records.was_inspected(kind, str(max(day, self.built_on))):
            return True
        return any(_agrees(day, other) for other in self.records.days_inspected(kind))

    def is_that(self, given: Any, inspection: Values) -> bool:
        """Whether it is the inspection that the file gives."""
        if (inspection["kind"], inspection["state"]) != (given.kind, "published"):
            return False
        day, stored = given.inspected_on, inspection["inspected_on"]
        return _agrees(day, stored) or stored == str(max(day, self.built_on))

    def gives(self, inspection: Values) -> bool:
        given = (*self.row.history, *self.row.last_inspections())
        return any(self.is_that(one, inspection) for one in given)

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
    by_number = {number_key(tank["equipment_number"]): tank for tank in tanks}
    rows: dict[int | None, RegisterRow] = {}
    products = imported.tanks[0].of[PRODUCT]
    is_first = readers().ReadOptions.stored(imported.source.options).first_rules
    added = {entry.object_id for entry in imported.added if entry.model == INSPECTION}
    changed = {entry.tank_id for entry in imported.added if entry.model == PRODUCT_CHANGE}
    new = {entry.tank_id for entry in imported.added if entry.model == TANK}
    for row in imported.source.read(readers().read_register).rows:
        place = f"row {row.row}, tank {row.tag}"
        tank = by_tag.get(row.tag.casefold()) or by_tag.get(plate_key(row.tag))
        if tank is None and row.tag == row.equipment_number:
            tank = by_number.get(number_key(row.tag))
        if tank is None:
            if row.is_listed:
                yield f"{place}: in the file, but not stored"
            continue
        listed = rows[tank["id"]] = RegisterRow(row, tank, imported.tanks[tank["id"]])
        listed.has_new_product = tank["id"] in changed or (
            tank["id"] in new and is_copied(row, products)
        )
        for text in (
            *listed.differences(imported.upload["product_matches"], products),
            *(listed.first_differences() if is_first else inspection_differences(listed, added)),
            *field_differences(listed),
            *own_date_differences(listed),
        ):
            yield f"{place}: {text}"
    if not is_first:
        yield from product_differences(rows.values(), products)
    for entry in imported.added:
        own = rows.get(entry.tank_id)
        if entry.model == TANK and own is None:
            what = "a tank"
        elif entry.model == INSPECTION and not (own and entry.values and own.gives(entry.values)):
            what = "an inspection"
        elif entry.model == THICKNESS_READING and not (own and entry.object_id in own.readings):
            what = "a minimum measured thickness"
        elif entry.model == OWN_DATE and not (
            own and entry.values and entry.values["kind"] in own.row.due_on
        ):
            what = "an own due date"
        else:
            continue
        yield f"entry {entry.sequence}: {what} was stored that is not in the file"
