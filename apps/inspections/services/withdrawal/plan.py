"""Works out what goes when imports are withdrawn. It writes nothing.

A migration calls this too, so it relies on columns alone.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from . import sentences
from .history import COMPONENT, REPAIR, STATED_FIELDS, Source, TankHistory, source_of
from .needs import FLOOR_READING, THICKNESS_READING, Needs, laid_out_in


class Plan:
    """The records that turn with some imports of one tank. Those in it are changed, and unsaved."""

    stand: bool

    def __init__(self, apps: Any, tank: Any, sources: Collection[Source]) -> None:
        self.history = TankHistory(apps, tank, sources, stand=self.stand)
        self.needs = Needs(self.history)
        self.components: dict[int, Any] = {}
        self.plates: list[Any] = []
        self.repairs: list[Any] = []
        # By the id of the centre plates. None leaves that floor without a layout.
        self.layouts: dict[int, list[dict[str, Any]] | None] = {}
        # In words.
        self.changes: list[str] = []
        self.kept: list[str] = []
        self.conflicts: list[str] = []
        self.inspection_ids = [one.inspection_id for one in sources if one.inspection_id]
        touched = self.history.rows("tanks.Component").filter(pk__in=self.touched_ids())
        for component in touched.order_by("number", "pk"):
            self.take(component, self.history.name_of(component))
        self._take_layouts()

    def take(self, component: Any, name: str) -> None:
        raise NotImplementedError

    def is_own(self, model: str, pk: int) -> bool:
        rows = self.history.contributions.get((model, pk), ())
        return any(source_of(row) in self.history.turning for row in rows)

    def touched_ids(self) -> set[int]:
        """The components that the imports wrote, measured or repaired."""
        history = self.history
        ids = set()
        for model, pk in history.contributions:
            if model == COMPONENT and self.is_own(model, pk):
                ids.add(pk)
            elif model == REPAIR and self.is_own(model, pk):
                last = history.entries(REPAIR, pk)[-1]
                ids.add((last.after or last.before)["component_id"])
        for table in (FLOOR_READING, THICKNESS_READING):
            readings = history.rows(table).filter(inspection__in=self.inspection_ids)
            ids.update(readings.values_list("component", flat=True).distinct())
        return ids

    def own_plates(self, zone: Any, repairs: list[Any]) -> dict[str, str]:
        """By key, the plates of a zone that the imports or those repairs name."""
        names = []
        for pk in self.inspection_ids:
            names += self.needs.plates_read(pk, zone.pk)
        for layout in self.history.layouts:
            if isinstance(layout.by, Source) and layout.by in self.history.turning:
                names += laid_out_in(layout.value, zone)
        if zone.kind not in ("course", "roof"):
            names += [repair.plate for repair in repairs if repair.plate]
        return {plate_key(name): name for name in names}

    def set_value(self, component: Any, name: str, field: str, value: Any) -> None:
        self.changes.append(sentences.value_changed(name, field, getattr(component, field), value))
        setattr(component, field, value)
        self.components[component.pk] = component

    def stated_fields(self, component: Any) -> list[str]:
        rows = self.history.contributions.get((COMPONENT, component.pk), ())
        if not self.history.entries(COMPONENT, component.pk):
            return []
        return [field for field in STATED_FIELDS if any(field in row.stated for row in rows)]

    def plate_names(self) -> dict[str, list[str]]:
        by_zone = defaultdict(list)
        for plate in self.plates:
            by_zone[str(plate.component_id)].append(plate.name)
        return dict(by_zone)

    def _take_layouts(self) -> None:
        history = self.history
        own = [one for one in history.layouts if isinstance(one.by, Source)]
        for floor_id in {one.value["floor_id"] for one in own if one.by in history.turning}:
            laid = [one.value for one in history.standing_layouts()]
            wanted = next(
                (one["plates"] for one in laid[::-1] if one["floor_id"] == floor_id), None
            )
            stored = history.rows("inspections.PlateLayout").filter(floor=floor_id).first()
            if wanted == (stored.plates if stored else None):
                continue
            self.layouts[floor_id] = wanted
            if stored:
                self.changes.append(sentences.removed(sentences.layout(len(stored.plates))))
            if wanted:
                self.changes.append(sentences.brought_back(sentences.layout(len(wanted))))


class WithdrawalPlan(Plan):
    stand = False

    def take(self, component: Any, name: str) -> None:
        if component.withdrawn:
            return
        going, staying = self._take_repairs(component, name)
        plates = self.history.rows("tanks.Plate").filter(component=component.pk, withdrawn=False)
        fields = self.stated_fields(component)
        if component.kind != "centre" and self.history.was_imported(COMPONENT, component.pk):
            why = self.needs.of_component(component, staying)
            if not why:
                component.withdrawn = True
                self.components[component.pk] = component
                self.plates += plates.order_by("pk")
                self.changes.append(sentences.removed(name))
                return
            self.kept.append(sentences.stays(name, why))
            if not self.history.standing_sources(COMPONENT, component.pk):
                # No other file describes it, so it stays as it is.
                fields = []
        for field in fields:
            self._take_value(component, name, field)
        if own := self.own_plates(component, going):
            named = [plate for plate in plates.order_by("pk") if plate.key in own]
            self._take_plates(name, named, self.needs.of_plates(component, staying))

    def _take_repairs(self, component: Any, name: str) -> tuple[list[Any], list[Any]]:
        going, staying = [], []
        kept = defaultdict(list)
        for repair in (
            self.history.rows("tanks.Repair").filter(component=component.pk).order_by("pk")
        ):
            if not self.history.was_imported(REPAIR, repair.pk):
                staying.append(repair)
            elif why := self.needs.of_repair(repair):
                staying.append(repair)
                if self.is_own(REPAIR, repair.pk):
                    kept[why].append(repair)
            else:
                going.append(repair)
        if going:
            self.repairs += going
            self.changes.append(sentences.removed(sentences.repairs(name, going)))
        self.kept += [sentences.stays(sentences.repairs(name, kept[why]), why) for why in kept]
        return going, staying

    def _take_value(self, component: Any, name: str, field: str) -> None:
        now = getattr(component, field)
        given = self.history.value(component, field)
        if given.value != now:
            why = self._why_value_stays(component, field, given.value)
            if not why:
                self.set_value(component, name, field, given.value)
                return
        elif self._wrote(component, field, now):
            why = self.needs.given_by(given.by)
        else:
            return
        if why:
            self.kept.append(sentences.stays(sentences.value(name, field, now), why))

    def _wrote(self, component: Any, field: str, value: Any) -> bool:
        rows = self.history.contributions[COMPONENT, component.pk]
        own = {row.sequence for row in rows if row.wrote and source_of(row) in self.history.turning}
        return any(
            entry.sequence in own and entry.before.get(field) != entry.after[field] == value
            for entry in self.history.entries(COMPONENT, component.pk)
        )

    def _why_value_stays(self, component: Any, field: str, value: Any) -> str:
        if field != "nominal_mm":
            return ""
        if value and value <= max(component.minimum_mm or 0, component.corrosion_allowance_mm or 0):
            return message(
                "withdrawal.nominal_too_thin",
                "{other_mm:.2f mm} is not above its own required thickness or corrosion allowance",
                other_mm=value,
            )
        # A stored loss only means a thickness together with this one.
        return self.needs.readings_on(component, [FLOOR_READING])

    def _take_plates(self, name: str, plates: list[Any], needed: dict[str, str]) -> None:
        by_reason = defaultdict(list)
        for plate in plates:
            by_reason[needed.get(plate.key, "")].append(plate)
        for why, group in by_reason.items():
            what = sentences.plates(name, [plate.name for plate in group])
            if why:
                self.kept.append(sentences.stays(what, why))
            else:
                self.plates += group
                self.changes.append(sentences.removed(what))
