"""What one row of a register changes on its tank's floor, courses and roof."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.messages import labelled
from apps.sites.log.batch import Batch
from apps.tanks.models import Component
from apps.tanks.staging import stage_components, stage_replacement

from ....readers.register.rows import FLOOR_PARTS, component_of, part_of, same_day
from .changes import Change, assign, differs, plain_day

if TYPE_CHECKING:
    from .entry import Entry


class ComponentEdits:
    """Components are known by the register's names for them, such as "floor" and "course_2"."""

    def __init__(self, entry: "Entry", recorded: list[Component]) -> None:
        self.entry, self.tank = entry, entry.tank
        self.recorded = recorded
        self._current = {part_of(c.kind, c.number): c for c in recorded if c.replaced_on is None}
        self._edits: dict[str, dict[str, Any]] = {}
        self._renewed: dict[str, Component] = {}  # the old component of each

    def plan(self, facts: Mapping[str, Mapping[str, Any]], old_built_on: date | None) -> None:
        own = {part: values for part, values in facts.items() if part not in _NOT_PARTS}
        # An export's dates are compared before they follow a new date of construction.
        edited = {
            part: {
                name: value
                for name, value in values.items()
                if part not in self._current or differs(self._current[part], name, value)
            }
            for part, values in own.items()
        }
        for component in self.recorded:
            if component.in_service_on == old_built_on:
                component.in_service_on = self.tank.built_on
        self.get("floor")
        self._plan_floor_age(own)
        for part, values in sorted(edited.items(), key=lambda item: component_of(item[0])[::-1]):
            if part in self._current or any(value is not None for value in values.values()):
                self._edit(part, own[part] if part in self._renewed else values)
        row = self.entry.row
        for inspection in (*row.last_inspections(), *row.history):
            for part, mm in inspection.least_mm.items():
                if mm is not None:
                    self.get(part)
        self._plan_all_courses(facts.get("courses", {}), own)
        for part in self._edits:
            self._check(self._current[part])

    def get(self, part: str) -> Component:
        """Gives the tank that component if it has none."""
        if part not in self._current:
            floor = self._current.get("floor")
            since = floor.in_service_on if floor and part in FLOOR_PARTS else self.tank.built_on
            self._start(part, since)
        return self._current[part]

    def on(self, part: str, day: date) -> Component | None:
        """The one that was in service on that day."""
        earlier = [c for c in self.recorded if part_of(c.kind, c.number) == part]
        started = [c for c in (self.get(part), *earlier) if c.in_service_on <= day]
        return max(started, key=lambda component: component.in_service_on, default=None)

    def _start(self, part: str, since: date) -> None:
        kind, number = component_of(part)
        component = Component(tank=self.tank, kind=kind, number=number, in_service_on=since)
        self._current[part], self._edits[part] = component, {}

    def _edit(self, part: str, values: Mapping[str, Any]) -> None:
        component = self.get(part)
        for name, value in values.items():
            if isinstance(value, date) and same_day(value, self.tank.built_on):
                value = self.tank.built_on
            if differs(component, name, value):
                self.entry.changes.append(assign(component, name, value, str(component)))
                self._edits.setdefault(part, {})[name] = getattr(component, name)

    def _plan_floor_age(self, own: Mapping[str, Mapping[str, Any]]) -> None:
        """A floor that entered service after some of its readings is a new one."""
        installed_on = self.entry.row.floor_installed_on
        since = self._current["floor"].in_service_on
        if installed_on is None or same_day(installed_on, since):
            return
        day = max(plain_day(installed_on), self.tank.built_on)
        zones = {
            part: component
            for part, component in self._current.items()
            if component.is_floor and component.in_service_on == since
        }
        measured_on = [
            inspection.inspected_on
            for inspection in self.entry.recorded_inspections
            if self.entry.least_of(inspection).keys() & zones.keys()
        ]
        is_renewed = any(one < day for one in measured_on) and max(measured_on) < day
        for part, old in zones.items():
            if not is_renewed:
                self._edit(part, {"in_service_on": day})
                continue
            self._renewed[part] = old
            self._start(part, day)
            self._current[part].nominal_mm = old.nominal_mm
            self.entry.changes.append(Change(_("%s, renewed") % old, "in_service_on", None, day))

    def _plan_all_courses(
        self, values: Mapping[str, Any], own: Mapping[str, Mapping[str, Any]]
    ) -> None:
        courses = [part for part, component in self._current.items() if component.kind == "course"]
        for part in courses:
            self._edit(
                part, {n: value for n, value in values.items() if n not in own.get(part, ())}
            )
        for name, value in values.items() if not courses else ():
            field: Any = Component._meta.get_field(name)
            if value is not None and self.entry.add_remark(
                f"{_('Shell')}, {field.verbose_name}: {value}"
            ):
                text = message(
                    "import.no_courses",
                    "the tank has no shell course on record, so its {what} is kept only in notes.",
                    what=str(field.verbose_name),
                )
                self.entry.plan.report.warn("no_course", text, self.entry.row.row)

    def _check(self, component: Component) -> None:
        component.tank = self.tank
        try:
            component.clean_fields(exclude=["tank"])
            component.clean()
        except ValidationError as error:
            raise ValidationError(labelled(component, joined(error.messages, " "))) from error

    def in_service(self, day: date) -> list[Component]:
        """Once they are staged."""
        return [one for one in {*self.recorded, *self._current.values()} if one.serves_on(day)]

    def stage(self, batch: Batch) -> None:
        """After the tank, and with it the centre plates of a new one."""
        if not self._edits:
            return
        if self.recorded:
            batch.know(self.tank.components.all())
        parts = []
        for part in self._edits:
            component = self._current[part]
            if part == "floor" and self.entry.is_new:
                continue
            component.tank = self.tank
            if old := self._renewed.get(part):
                old.tank = self.tank
                stage_replacement(batch, old, component)
            else:
                parts.append(component)
        stage_components(batch, self.tank, parts, list(self._current.values()))


_NOT_PARTS = ("tank", "product", "courses")
