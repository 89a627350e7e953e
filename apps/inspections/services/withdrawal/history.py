"""Tells who wrote a tank's components, repairs and layouts: a person, an import or a withdrawal.

A migration calls this with the models of its own day, so it relies on columns alone.
"""

import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

COMPONENT = "tanks.component"
FINDING = "inspections.finding"
INSPECTION = "inspections.inspection"
LAYOUT = "inspections.platelayout"
REPAIR = "tanks.repair"
# What an import may write on a component.
STATED_FIELDS = ("nominal_mm", "plate_count")


class Source(NamedTuple):
    """A survey's inspection, or the upload of any other file."""

    inspection_id: int | None = None
    upload_id: int | None = None


def source_of(row: Any) -> Source:
    """Of a contribution or a withdrawal."""
    return Source(row.inspection_id, row.upload_id)


@dataclass(frozen=True)
class Entry:
    sequence: int
    name: str
    actor_name: str
    before: dict[str, Any]
    after: dict[str, Any]

    @property
    def changed(self) -> set[str]:
        shared = (self.before.keys() & self.after.keys()) - {"revision"}
        return {name for name in shared if self.before[name] != self.after[name]}


class Given(NamedTuple):
    """A value, and who gave it: an import, or a person in an entry of the log."""

    value: Any = None
    by: Source | Entry | None = None


class TankHistory:
    """As it will be once the `turning` imports are withdrawn or, with `stand`, reinstated."""

    def __init__(self, apps: Any, tank: Any, turning: Collection[Source], *, stand: bool) -> None:
        self.apps = apps
        self.tank = tank
        self.turning = set(turning)
        self._stand = stand
        self.contributions: dict[tuple[str, int], list[Any]] = defaultdict(list)
        self._by_import = set()
        for row in self.rows("inspections.Contribution").filter(tank=tank.pk).order_by("pk"):
            self.contributions[row.model, row.object_id].append(row)
            if row.wrote:
                self._by_import.add(row.sequence)

    def rows(self, label: str) -> Any:
        """Withdrawn ones too."""
        return self.apps.get_model(label)._base_manager.all()

    @cached_property
    def inspections(self) -> dict[int, Any]:
        rows = self.rows("inspections.Inspection").filter(tank=self.tank.pk)
        return rows.exclude(kind="routine").only("state", "inspected_on", "kind").in_bulk()

    @cached_property
    def standing_inspections(self) -> list[int]:
        """The oldest first."""
        by_day = sorted(self.inspections.values(), key=lambda one: (one.inspected_on, one.pk))
        return [one.pk for one in by_day if self.stands(Source(one.pk))]

    @cached_property
    def _withdrawals(self) -> list[Any]:
        rows = self.rows("inspections.Withdrawal").filter(tank=self.tank.pk).order_by("pk")
        return list(rows.values_list("upload", "action", "first_entry", "last_entry", named=True))

    def stands(self, source: Source) -> bool:
        if source in self.turning:
            return self._stand
        if source.inspection_id:
            inspection = self.inspections.get(source.inspection_id)
            return inspection is not None and inspection.state == "published"
        actions = [row.action for row in self._withdrawals if row.upload == source.upload_id]
        return actions[-1:] != ["withdrawn"]

    @cached_property
    def _entries(self) -> dict[tuple[str, int], list[Entry]]:
        log = self.rows("sites.Change").filter(tank_id=self.tank.pk).order_by("sequence")
        found = defaultdict(list)
        for row in log.filter(model__in=(COMPONENT, FINDING, INSPECTION, LAYOUT, REPAIR)):
            before = json.loads(row.before or "{}")
            after = json.loads(row.after or "{}")
            entry = Entry(row.sequence, row.object_name, row.actor_name, before, after)
            found[row.model, row.object_id].append(entry)
        return found

    def entries(self, model: str, pk: int) -> list[Entry]:
        return self._entries.get((model, pk), [])

    def first_sequence(self, model: str, pk: int) -> int:
        return next((entry.sequence for entry in self.entries(model, pk)), 0)

    def name_of(self, component: Any) -> str:
        return next((entry.name for entry in self.entries(COMPONENT, component.pk)[-1:]), "")

    def by_withdrawal(self, entry: Entry) -> bool:
        return any(row.first_entry <= entry.sequence <= row.last_entry for row in self._withdrawals)

    def by_people(self, model: str, pk: int) -> list[Entry]:
        """What people and registers wrote on a record, since it was last removed by hand."""
        found: list[Entry] = []
        for entry in self.entries(model, pk):
            if entry.sequence in self._by_import or self.by_withdrawal(entry):
                continue
            if entry.after.get("withdrawn"):
                found = []
            elif not self._follows_build_date(entry):
                found.append(entry)
        return found

    def _follows_build_date(self, entry: Entry) -> bool:
        built_on = str(self.tank.built_on)
        return entry.changed == {"in_service_on"} and entry.after["in_service_on"] == built_on

    def was_imported(self, model: str, pk: int) -> bool:
        """Whether the record came with an import, and not from a person or a register."""
        entries = self.entries(model, pk)
        arrivals = [one for one in entries if not one.before or one.before.get("withdrawn")]
        own = [one for one in arrivals if not self.by_withdrawal(one)]
        return bool(own) and own[-1].sequence in self._by_import

    def standing_sources(self, model: str, pk: int) -> list[Source]:
        sources = map(source_of, self.contributions.get((model, pk), ()))
        return [source for source in sources if self.stands(source)]

    def value(self, component: Any, name: str) -> Given:
        """A field as it would be had the withdrawn imports never been made."""
        events: list[tuple[int, int, Any, Any, bool]] = []
        first = self.entries(COMPONENT, component.pk)[0]
        # A person who first edits an imported component has seen all its values, and keeps them.
        adopted = bool(first.before)
        for entry in self.by_people(COMPONENT, component.pk):
            if not adopted or name in entry.changed:
                events.append((entry.sequence, 0, entry.after.get(name), entry, True))
            adopted = True
        for row in self.contributions.get((COMPONENT, component.pk), ()):
            if name in row.stated and self.stands(source_of(row)):
                stated = row.stated[name]
                events.append((row.sequence, row.pk, stated, source_of(row), row.overrides))
        given = Given(first.before.get(name))
        for _sequence, _order, value, by, overrides in sorted(events, key=lambda one: one[:2]):
            if overrides or given.value is None:
                given = Given(value, by)
        return given

    def value_before(self, component: Any, name: str, sequence: int) -> Any:
        earlier = [one for one in self.entries(COMPONENT, component.pk) if one.sequence < sequence]
        return earlier[-1].after.get(name) if earlier else getattr(component, name)

    @cached_property
    def layouts(self) -> list[Given]:
        """Every layout of the tank, the oldest first. Each has `floor_id` and `plates`."""
        found = []
        for (model, _pk), rows in self.contributions.items():
            if model == LAYOUT:
                found += [(row.sequence, row.pk, Given(row.stated, source_of(row))) for row in rows]
        for model, pk in self._entries:
            if model == LAYOUT:
                own = [entry for entry in self.by_people(LAYOUT, pk) if entry.after]
                found += [(entry.sequence, 0, Given(entry.after, entry)) for entry in own]
        return [layout for _sequence, _order, layout in sorted(found, key=lambda one: one[:2])]

    def standing_layouts(self) -> list[Given]:
        return [
            one for one in self.layouts if not isinstance(one.by, Source) or self.stands(one.by)
        ]
