"""Works an assessment's losses and thicknesses out again from the readings that stood then.

This repeats, in its own way, what apps/analysis/services does through the database.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from apps.core.names import plate_key
from apps.core.text import unguarded

from .imports.checks import part_differences
from .imports.common import Row, in_mm, number, same_reading
from .log import TankLog
from .records import EXCLUSION, FLOOR_READING, INSPECTION, SETTLEMENT, THICKNESS_READING, Records

FIELD_OF_SIDE = {"soil": "soil_mm", "product": "product_mm"}
SIDE_FIELDS = ("soil_mm", "product_mm", "either_mm")
# A reading's table and id.
Key = tuple[str, int]


@dataclass(frozen=True, slots=True)
class Reading:
    key: Key
    component: str
    place: str
    side_field: str
    value_mm: float | None
    typed: bool


def _excluded(exclusions: Iterable[dict[str, Any] | None]) -> set[Key]:
    return {
        (FLOOR_READING, one["floor_reading_id"])
        if one["floor_reading_id"]
        else (THICKNESS_READING, one["thickness_reading_id"])
        for one in exclusions
        if one
    }


def _reading(row: Row) -> Reading:
    table = THICKNESS_READING if row["thickness_mm"] else FLOOR_READING
    return Reading(
        (table, int(row["id"])),
        row["component"],
        row["place"],
        FIELD_OF_SIDE.get(row["side"], "either_mm"),
        number(row["thickness_mm"] or row["loss_mm"]),
        typed=not row["source_row"],
    )


@dataclass
class TankReadings:
    log: TankLog
    by_inspection: dict[int, list[Reading]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._records = Records()
        self._applied = 0

    @cached_property
    def _ever_excluded(self) -> set[Key]:
        return _excluded(entry.values for entry in self.log.of(EXCLUSION))

    def records_before(self, sequence: int) -> Records:
        """Asked in the order of the log, it reads each entry once."""
        entries = self.log.entries
        if self._applied and entries[self._applied - 1].sequence >= sequence:
            self.__post_init__()
        while self._applied < len(entries) and entries[self._applied].sequence < sequence:
            self._records.apply(entries[self._applied])
            self._applied += 1
        return self._records

    def load(self, inspection_id: int, rows: Iterable[Row]) -> None:
        """Of a plate's imported readings that nobody ever excluded, only the deepest matter."""
        ever_excluded = self._ever_excluded
        kept: list[Reading] = []
        deepest: dict[tuple[str, str, str], Reading] = {}
        for reading in map(_reading, rows):
            if reading.typed or reading.key in ever_excluded or reading.key[0] != FLOOR_READING:
                kept.append(reading)
                continue
            spot = (reading.component, reading.place, reading.side_field)
            held_mm = deepest[spot].value_mm if spot in deepest else None
            if held_mm is None or (reading.value_mm is not None and reading.value_mm > held_mm):
                deepest[spot] = reading
        self.by_inspection[inspection_id] = [*kept, *deepest.values()]

    def counted(self, sequence: int) -> dict[tuple[str, str, str], list[Reading]]:
        """What counted before an entry of the log, by table, component and day of inspection."""
        records = self.records_before(sequence)
        excluded = _excluded(records.of[EXCLUSION].values())
        found = defaultdict(list)
        for pk, readings in self.by_inspection.items():
            inspection = records.of[INSPECTION].get(pk)
            if inspection is None or inspection["state"] != "published":
                continue
            for one in readings:
                table, reading_id = one.key
                if one.key not in excluded and (not one.typed or reading_id in records.of[table]):
                    found[table, one.component, inspection["inspected_on"]].append(one)
        return found


def _plate_differences(plates: dict[str, Any], readings: list[Reading]) -> Iterator[str]:
    losses: dict[str, dict[str, float]] = defaultdict(dict)
    names = {}
    for reading in readings:
        key = plate_key(unguarded(reading.place))
        sides, names[key] = losses[key], reading.place
        if reading.value_mm is not None:
            sides[reading.side_field] = max(sides.get(reading.side_field, 0.0), reading.value_mm)
    for name, plate in plates.items():
        if (read := losses.pop(plate_key(name), None)) is None:
            yield f"plate {name}: in the input, but it has no reading"
            continue
        for side in SIDE_FIELDS:
            if not same_reading(given_mm := plate["found"].get(side), read.get(side)):
                yield (
                    f"plate {name}, {side}: the input has {in_mm(given_mm)}, "
                    f"and the readings give {in_mm(read.get(side))}"
                )
    for key in losses:
        yield f"plate {names[key]}: it has readings, but the input leaves it out"


def _least_differences(
    given_mm: list[float | None], readings: list[Reading], *, repaired: bool = False
) -> Iterator[str]:
    read_mm = [reading.value_mm for reading in readings if reading.value_mm is not None]
    stated_mm = [value for value in given_mm if value is not None]
    for value in stated_mm:
        if not any(same_reading(value, one) for one in read_mm):
            yield f"the input has a thickness of {in_mm(value)}, which no reading gives"
    least_mm = min(read_mm, default=None)
    if not repaired and not same_reading(min(stated_mm, default=None), least_mm):
        yield f"the least reading is {in_mm(least_mm)}, which is not the input's least"


def _inspection_differences(given: list[dict[str, Any]], records: Records) -> Iterator[str]:
    for one in given:
        if not records.was_inspected(one["kind"], one["inspected_on"]):
            yield f"the {one['kind']} inspection of {one['inspected_on']} is not in the change log"
    listed = {(one["kind"], one["inspected_on"]) for one in given}
    # The last round is checked with the routine date, since a round changes no input.
    for kind in ("internal", "external_thickness", "external_visual"):
        day = records.last_inspected_on(kind)
        if day and (kind, day) not in listed:
            yield f"the input leaves out the {kind} inspection of {day}"


def _stations(survey: dict[str, Any]) -> tuple[list[float], list[float]]:
    """Release 0.1.0 stored no angles."""
    return survey["elevations_mm"], survey.get("angles_deg", [])


def _settlement_differences(inputs: dict[str, Any], records: Records) -> Iterator[str]:
    levels = []
    for survey in records.of[SETTLEMENT].values():
        inspection = records.of[INSPECTION].get(survey["inspection_id"])
        if inspection and inspection["state"] == "published" and survey["elevations_mm"]:
            levels.append((inspection["inspected_on"], _stations(survey)))
    given = [one for one in (*inputs["earlier_settlements"], inputs["settlement"]) if one]
    for one in given:
        if one["elevations_mm"] and (one["inspected_on"], _stations(one)) not in levels:
            yield f"settlement of {one['inspected_on']}: the change log has other elevations"
    if levels and not any(one["elevations_mm"] for one in given):
        yield "the input leaves out the settlement survey"


def input_differences(
    inputs: dict[str, Any], readings: TankReadings, sequence: int
) -> Iterator[str]:
    counted = readings.counted(sequence)
    yield from _inspection_differences(inputs["inspections"], readings.records_before(sequence))
    yield from _settlement_differences(inputs, readings.records_before(sequence))
    yield from part_differences(inputs, readings.records_before(sequence))
    for zone in inputs["zones"]:
        for survey in zone["surveys"]:
            where = (zone["kind"], survey["inspected_on"])
            summary = counted[THICKNESS_READING, *where]
            for text in (
                *_plate_differences(survey["plates"], counted[FLOOR_READING, *where]),
                *_least_differences([survey["least_thickness_mm"]], summary),
            ):
                yield f"{where[0]}, survey of {where[1]}, {text}"
    walls = [(f"course {course['number']}", course) for course in inputs["courses"]]
    for name, wall in [*walls, *([("roof", inputs["roof"])] if inputs["roof"] else [])]:
        for survey in wall["surveys"]:
            given_mm = [survey["least_mm"], *(area["least_mm"] for area in survey["thinned_areas"])]
            own = counted[THICKNESS_READING, name, survey["inspected_on"]]
            for text in _least_differences(given_mm, own, repaired=survey["repaired"]):
                yield f"{name}, survey of {survey['inspected_on']}: {text}"
