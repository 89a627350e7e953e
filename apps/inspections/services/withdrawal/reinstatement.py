"""Works out what comes back when a withdrawal is undone, and what stands in the way."""

from datetime import date
from typing import Any

from apps.analysis.engine.messages import message
from apps.sites.log.history import restored
from apps.tanks.models import Component, Plate, Repair

from ...models import FloorReading
from ...readers.floor.nominal import SAME_NOMINAL_MM
from . import sentences
from .contributions import repair_identity
from .history import INSPECTION, REPAIR
from .plan import Plan


class ReinstatementPlan(Plan):
    stand = True

    def __init__(self, *arguments: Any) -> None:
        # Repairs of the file that have been recorded again meanwhile.
        self.repeated: list[Repair] = []
        super().__init__(*arguments)

    def touched_ids(self) -> set[int]:
        ids = super().touched_ids()
        if Component._base_manager.filter(pk__in=ids).count() < len(ids):
            text = message(
                "reinstate.component_removed",
                "A component that it names has since been removed. Import the file again.",
            )
            self.conflicts.append(text)
        return ids

    def take(self, component: Component, name: str) -> None:
        was_withdrawn = component.withdrawn
        if was_withdrawn:
            self._bring_back(component, name)
        for field in self.stated_fields(component):
            self._take_value(component, name, field, quietly=was_withdrawn)
        self._check_nominal(component, name)
        repairs = self._take_repairs(component, name)
        known = set(component.plates.values_list("key", flat=True))
        withdrawn = Plate._base_manager.filter(component=component, withdrawn=True)
        rows = {plate.key: plate for plate in withdrawn.order_by("pk")}
        back = [
            rows.get(key) or Plate(component=component, key=key, name=plate)
            for key, plate in self.own_plates(component, repairs).items()
            if key not in known
        ]
        self.plates += back
        if back and not was_withdrawn:
            names = [plate.name for plate in sorted(back, key=lambda plate: plate.pk or 0)]
            self.changes.append(sentences.brought_back(sentences.plates(name, names)))

    def _bring_back(self, component: Component, name: str) -> None:
        tank = self.history.tank
        others = tank.components.filter(kind=component.kind, number=component.number)
        if others.filter(in_service_on__lt=component.replaced_on or date.max).exists():
            text = message(
                "reinstate.other_component",
                "{part}: the tank has been given another since, and what was withdrawn cannot move "
                "to it. Import the file again.",
                part=name,
            )
            self.conflicts.append(text)
        component.withdrawn = False
        component.in_service_on = max(component.in_service_on, tank.built_on)
        self.components[component.pk] = component
        self.changes.append(sentences.brought_back(name))

    def _take_value(self, component: Component, name: str, field: str, *, quietly: bool) -> None:
        value = self.history.value(component, field).value
        if value == getattr(component, field):
            return
        if field == "nominal_mm" and component.floor_readings.published().exists():
            return
        if not quietly:
            self.set_value(component, name, field, value)
        elif value is not None or field != "nominal_mm" or not component.is_floor:
            # Typed losses may rest on a floor's nominal thickness that no standing file gives.
            setattr(component, field, value)

    def _check_nominal(self, zone: Component, name: str) -> None:
        for pk in self.inspection_ids:
            if not FloorReading.objects.filter(inspection=pk, component=zone).exists():
                continue
            withdrawn_at = self.history.entries(INSPECTION, pk)[-1].sequence
            then_mm = self.history.value_before(zone, "nominal_mm", withdrawn_at)
            if then_mm is None:
                continue
            if zone.nominal_mm is None:
                self.set_value(zone, name, "nominal_mm", then_mm)
            elif abs(zone.nominal_mm - then_mm) > SAME_NOMINAL_MM:
                text = message(
                    "reinstate.other_nominal",
                    "{zone}: its readings were worked out from a nominal thickness of "
                    "{then_mm:.2f mm}, and the record now has {now_mm:.2f mm}. Import the file "
                    "again.",
                    zone=name,
                    then_mm=then_mm,
                    now_mm=zone.nominal_mm,
                )
                self.conflicts.append(text)

    def _take_repairs(self, component: Component, name: str) -> list[Repair]:
        history = self.history
        recorded = {repair_identity(one): one for one in component.repairs.all()}
        back = []
        for model, pk in history.contributions:
            last = history.entries(model, pk)[-1] if model == REPAIR else None
            if last is None or last.after or last.before["component_id"] != component.pk:
                continue
            repair = restored(Repair, last.before)
            if not history.by_withdrawal(last) or not self.needs.of_repair(repair):
                continue
            if twin := recorded.get(repair_identity(repair)):
                self.repeated.append(twin)
            else:
                recorded[repair_identity(repair)] = repair
                back.append(repair)
        if back:
            self.repairs += back
            self.changes.append(sentences.brought_back(sentences.repairs(name, back)))
        return back
