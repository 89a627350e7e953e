"""Readings of nozzles, the floating roof, shape and pits, against the files that they came in."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ..records import CHECK_READING, INSPECTION, Records, Values
from .common import Source, readers

FIELDS = ("kind", "name", "location", "value_mm", "nominal_mm", "course", "pit_length_mm")
Reading = tuple[Any, ...]


def _reading(row: int, values: Values) -> Reading:
    return row, *(values[name] for name in FIELDS)


def checks_in_file(source: Source, kind: str) -> list[Reading]:
    """Those of a table that was imported as `kind`."""
    rows: Iterable[Any] = ()
    if kind == "checks":
        rows = source.read(readers().read_checks).rows
    elif kind == "thickness":
        rows = source.read(readers().read_thickness_survey).checks
    elif kind == "settlement":
        rows = source.read(readers().read_settlement_survey).checks
    return [_reading(row.row, vars(row)) for row in rows]


def check_differences(read: list[Reading], inspection_id: int, records: Records) -> Iterator[str]:
    stored = Counter(
        _reading(one["source_row"], one)
        for one in records.of[CHECK_READING].values()
        if one["inspection_id"] == inspection_id and one["source_row"]
    )
    for row, kind, name, *_rest in Counter(read) - stored:
        yield f"row {row}, {kind} {name}: in the file, but not stored so"
    for row, kind, name, *_rest in stored - Counter(read):
        yield f"row {row}, {kind} {name}: stored, but not in the file so"


def part_differences(inputs: dict[str, Any], records: Records) -> Iterator[str]:
    """An assessment's input must hold every reading that counted then, and no other."""
    counted: Counter[tuple[str, str, float]] = Counter()
    for one in records.of[CHECK_READING].values():
        inspection = records.of[INSPECTION].get(one["inspection_id"])
        if inspection and inspection["state"] == "published" and not one["exclusion_reason"]:
            counted[inspection["inspected_on"], one["location"], one["value_mm"]] += 1
    given = Counter(
        (one["inspected_on"], one["location"], one["value_mm"])
        for part in inputs.get("parts", ())
        for one in part["readings"]
    )
    for day, _location, value_mm in counted - given:
        yield f"the input leaves out a reading of {value_mm} mm, of {day}, for the other checks"
    for day, _location, value_mm in given - counted:
        yield f"the input has {value_mm} mm on {day} for the other checks, which no reading gives"
