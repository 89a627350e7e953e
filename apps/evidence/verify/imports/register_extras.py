"""What a register may give beyond the columns of release 0.1.0, against the records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING, Any

from ..records import INSPECTION, OWN_DATE, THICKNESS_READING, Values
from .common import in_mm

if TYPE_CHECKING:
    from .register import RegisterRow


def _agrees(given: Any, stored: Any, name: str) -> bool:
    # Imported late, as `common.readers` must first give Django its settings.
    from apps.inspections.readers.register.sameness import agrees

    if isinstance(given, date) and stored:
        stored = date.fromisoformat(stored)
    return agrees(stored, given, name)


def _differs(name: str, given: Any, record: Values) -> bool:
    """A cleared field takes a default, which the file does not state."""
    return given is not None and name in record and not _agrees(given, record[name], name)


def field_differences(own: "RegisterRow") -> Iterator[str]:
    row = own.row
    for owner, values in row.values.items():
        records = {"tank": [own.tank], "product": []}.get(owner)
        if owner == "courses":
            records = [part for key, part in own.components.items() if key[0] == "course"]
        for record in [own.component(owner)] if records is None else records:
            of_course = row.values.get(f"course_{record.get('number')}", {})
            for name, given in values.items():
                # Notes gain remarks, and a part's age follows a new date of construction.
                is_added_to = name == "notes" and row.remarks
                has_followed = isinstance(given, date) and record.get(name) == own.tank["built_on"]
                is_overruled = name in row.unsure or (owner == "courses" and name in of_course)
                if is_added_to or has_followed or is_overruled or given is None:
                    continue
                if name == "notes" and given in record[name]:
                    continue
                if not record or _differs(name, given, record):
                    yield f"the file gives {owner} {name} as {given}; stored: {record.get(name)}"


def own_date_differences(own: "RegisterRow") -> Iterator[str]:
    stored = {one["kind"]: one["due_on"] for one in own.records.of[OWN_DATE].values()}
    for kind, day in own.row.due_on.items():
        is_done = day is not None and str(day) <= (own.records.last_inspected_on(kind) or "")
        if not is_done and not _agrees(day, stored.get(kind), "due_on"):
            yield f"the file gives the next {kind} inspection as {day}; stored: {stored.get(kind)}"


def inspection_differences(own: "RegisterRow", added: set[int]) -> Iterator[str]:
    """`added` holds the ids of the inspections that the import made."""
    inspections = own.records.of[INSPECTION]
    for given in (*own.row.history, *own.row.last_inspections()):
        what = f"{given.kind} inspection on {given.inspected_on}"
        found = {pk: one for pk, one in inspections.items() if own.is_that(given, one)}
        # An export's row may name an inspection that no register may correct.
        if not found and inspections.get(given.record, {}).get("state") == "published":
            continue
        if not found:
            which = "an earlier" if given in own.row.history else "a last"
            yield f"the file gives {which} {what}, and none was stored"
            continue
        grade = given.values.get("effectiveness")
        grades = {one.get("effectiveness") for one in found.values()}
        if grade and not grades & _grades_given(own, found.values()):
            yield f"the file gives the {what} the effectiveness {grade}: not stored"
        for part, mm in given.least_mm.items():
            if mm is not None and not _has_least(own, found, part, mm, added):
                yield f"the file gives a thickness of {in_mm(mm)} for {part}: not stored"
    own.readings |= _carried_over(own, added)


def _grades_given(own: "RegisterRow", found: Iterable[Values]) -> set[str]:
    """By any row of the file, as two rows may be of one inspection."""
    rows = (*own.row.history, *own.row.last_inspections())
    return {
        given.values.get("effectiveness")
        for one in found
        for given in rows
        if own.is_that(given, one)
    }


def _has_least(
    own: "RegisterRow", found: dict[int, Values], part: str, mm: float, added: set[int]
) -> bool:
    day = next(iter(found.values()))["inspected_on"]
    component = own.component(part, day)
    if not component:  # it was renewed since, and only the notes keep the thickness
        return bool(own.component(part))
    stored = {
        pk: reading["thickness_mm"]
        for pk, reading in own.records.of[THICKNESS_READING].items()
        if reading["inspection_id"] in found and reading["component_id"] == component["id"]
    }
    equal = {pk for pk, stored_mm in stored.items() if _agrees(mm, stored_mm, "mm")}
    own.readings |= equal
    if equal:
        return True
    # A thinner reading stays: of another row, or of an inspection that was recorded otherwise.
    rows = (*own.row.history, *own.row.last_inspections())
    others = [given.least_mm.get(part) for given in rows]
    is_older = not added >= found.keys()
    is_survey = any(one["file_id"] for one in found.values())
    return (is_older and (is_survey or part in ("floor", "annular", "critical_zone"))) or any(
        stored_mm < mm and (is_older or stored_mm in others) for stored_mm in stored.values()
    )


def _carried_over(own: "RegisterRow", added: set[int]) -> set[int]:
    """A corrected inspection keeps the thicknesses that the file does not give anew."""
    inspections, readings = own.records.of[INSPECTION], own.records.of[THICKNESS_READING]
    withdrawn = {
        reading["thickness_mm"]
        for reading in readings.values()
        if inspections[reading["inspection_id"]]["state"] == "withdrawn"
    }
    return {
        pk
        for pk, reading in readings.items()
        if reading["inspection_id"] in added and reading["thickness_mm"] in withdrawn
    }


def is_copied(row: Any, products: dict[int, Values]) -> bool:
    """Whether a new tank's row holds the values of some product on record."""
    values = row.values.get("product", {}).items()
    return any(
        not any(_differs(name, value, product) for name, value in values)
        for product in products.values()
    )


def product_differences(
    rows: Iterable["RegisterRow"], products: dict[int, Values]
) -> Iterator[str]:
    """A product takes the value of one of its tanks' rows, or their greatest specific gravity."""
    given: dict[tuple[int, str], list[Any]] = defaultdict(list)
    gravities: dict[int, list[float]] = defaultdict(list)
    for own in rows:
        product_id = own.tank["product_id"]
        # A row whose product was changed still holds the old product's values.
        for name, value in own.row.values.get("product", {}).items():
            given[product_id, name].append(None if own.has_new_product else value)
        if own.row.specific_gravity:
            gravities[product_id].append(own.row.specific_gravity)
    for (pk, name), values in given.items():
        if all(_differs(name, value, products[pk]) for value in values):
            product = products[pk]
            yield f"the file gives {product['name']} {name} {values[0]}; stored: {product[name]}"
    for pk, values in gravities.items():
        stored = products[pk]["density_kg_m3"] or 0
        if (pk, "density_kg_m3") not in given and abs(1000 * max(values) - stored) > 1:
            name = products[pk]["name"]
            yield f"the file gives {name} the gravity {max(values)}; stored: {stored} kg/m3"
