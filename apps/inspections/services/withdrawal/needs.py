"""What still rests on a component, a plate or a repair. Each answer is a reason, or else empty.

A migration calls this too, so it relies on columns alone.
"""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from .history import COMPONENT, FINDING, INSPECTION, REPAIR, Entry, Source, TankHistory

FLOOR_READING = "inspections.FloorReading"
THICKNESS_READING = "inspections.ThicknessReading"
# These are judged one by one. Any other record that points at a row keeps it.
JUDGED = (
    FLOOR_READING,
    THICKNESS_READING,
    "inspections.PlateLayout",
    "tanks.Plate",
    "tanks.Repair",
)


def laid_out_in(layout: dict[str, Any], zone: Any) -> list[str]:
    """The names of a zone's plates in a layout."""
    if layout.get("zone_ids", {}).get(zone.kind, zone.pk) != zone.pk:
        return []
    return [row["plate"] for row in layout["plates"] if row["zone"] == zone.kind]


def _plates_in(location: str) -> set[str]:
    """The keys of the plates that a finding's location may name. A bare number names none."""
    words = [word.rstrip(".") for word in re.split(r"[\s,;:()]+", location.casefold())]
    keys = {plate_key(word) for word in words if re.search(r"[^\W\d]", word)}
    for first, second in pairwise(words):
        keys.add(plate_key(second if first == "plate" else first + second))
    return keys


def _names_component(location: str, component: Any, name: str) -> bool:
    short = f"course {component.number}" if component.number else component.kind.replace("_", " ")
    spellings = "|".join(re.escape(each) for each in (name, short) if each)
    return bool(re.search(rf"\b({spellings})\b", location, re.IGNORECASE))


class Needs:
    def __init__(self, history: TankHistory) -> None:
        self.history = history

    def given_by(self, by: Source | Entry | None) -> str:
        if isinstance(by, Entry):
            return message(
                "withdrawal.edited", "{name} has edited it", name=by.actor_name or "tankrbi"
            )
        if by is None:
            return ""
        if by.inspection_id:
            day = self.history.inspections[by.inspection_id].inspected_on
            return message("withdrawal.surveyed", "the inspection of {day} rests on it", day=day)
        uploads = self.history.rows("inspections.Upload").filter(pk=by.upload_id)
        file = uploads.values_list("file__name", flat=True).get()
        return message("withdrawal.in_file", "the file {file} also gives it", file=file)

    def _pointed_at(self, row: Any) -> str:
        for relation in row._meta.get_fields(include_hidden=True):
            kind = relation.related_model
            if not relation.auto_created or relation.concrete or kind._meta.label in JUDGED:
                continue
            if kind._base_manager.filter(**{relation.field.name: row.pk}).exists():
                what = kind._meta.verbose_name
                return message("withdrawal.other_record", "a record rests on it: {what}", what=what)
        return ""

    def readings_on(self, component: Any, tables: Iterable[str]) -> str:
        for pk in self.history.standing_inspections:
            for table in tables:
                if self.history.rows(table).filter(inspection=pk, component=component.pk).exists():
                    return self.given_by(Source(pk))
        return ""

    def plates_read(self, inspection_id: int, zone_id: int) -> list[str]:
        readings = self.history.rows(FLOOR_READING).filter(inspection=inspection_id)
        return list(readings.filter(component=zone_id).values_list("plate", flat=True).distinct())

    @cached_property
    def _findings(self) -> list[Any]:
        """The open ones, apart from those of an inspection that is withdrawn."""
        rows = self.history.rows("inspections.Finding").filter(tank=self.history.tank.pk)
        withdrawn = self.history.inspections.keys() - set(self.history.standing_inspections)
        return [one for one in rows.filter(closed_on=None) if one.inspection_id not in withdrawn]

    def _findings_since_import(self, component: Any) -> list[tuple[str, str]]:
        """The location of each, and the reason that it gives."""
        imports = self.history.contributions.get((COMPONENT, component.pk), ())
        since = min((row.sequence for row in imports), default=0)
        return [
            (
                one.location,
                message(
                    "withdrawal.finding", "an open finding of {day} names it", day=one.found_on
                ),
            )
            for one in self._findings
            if self.history.first_sequence(FINDING, one.pk) > since
        ]

    def of_repair(self, repair: Any) -> str:
        if edits := self.history.by_people(REPAIR, repair.pk):
            return self.given_by(edits[-1])
        if sources := self.history.standing_sources(REPAIR, repair.pk):
            return self.given_by(sources[0])
        return self._read_against(repair) or self._pointed_at(repair)

    def _read_against(self, repair: Any) -> str:
        """The losses of a later survey were worked out from the thickness of a new plate."""
        history = self.history
        if repair.kind != "new_plate" or not repair.thickness_mm:
            return ""
        for pk in history.standing_inspections:
            if history.inspections[pk].inspected_on <= repair.repaired_on:
                continue
            if history.first_sequence(INSPECTION, pk) < history.first_sequence(REPAIR, repair.pk):
                continue
            if plate_key(repair.plate) in map(plate_key, self.plates_read(pk, repair.component_id)):
                return self.given_by(Source(pk))
        return ""

    def of_component(self, component: Any, repairs: list[Any]) -> str:
        """`repairs` are those of it that stay."""
        history = self.history
        if why := self.readings_on(component, (FLOOR_READING, THICKNESS_READING)):
            return why
        if sources := history.standing_sources(COMPONENT, component.pk):
            return self.given_by(sources[0])
        if repairs:
            return _repaired(repairs[0])
        if edits := history.by_people(COMPONENT, component.pk):
            return self.given_by(edits[-1])
        for layout in history.standing_layouts():
            if laid_out_in(layout.value, component):
                return self.given_by(layout.by)
        plates = history.rows("tanks.Plate").filter(component=component.pk, withdrawn=False)
        for location, why in self._findings_since_import(component):
            if _names_component(location, component, history.name_of(component)):
                return why
            if plates.filter(key__in=_plates_in(location)).exists():
                return why
        return self._pointed_at(component)

    def of_plates(self, zone: Any, repairs: list[Any]) -> dict[str, str]:
        """By the key of each plate of the zone that something names."""
        named: list[tuple[Iterable[str], str]] = []
        for pk in self.history.standing_inspections:
            named.append((self.plates_read(pk, zone.pk), self.given_by(Source(pk))))
        for layout in self.history.standing_layouts():
            named.append((laid_out_in(layout.value, zone), self.given_by(layout.by)))
        named += [([repair.plate], _repaired(repair)) for repair in repairs]
        named += [(_plates_in(place), why) for place, why in self._findings_since_import(zone)]
        return {plate_key(name): why for names, why in reversed(named) for name in names}


def _repaired(repair: Any) -> str:
    return message("withdrawal.repaired", "a repair of {day} rests on it", day=repair.repaired_on)
