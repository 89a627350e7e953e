"""One row of a register: what it changes on its tank, components and inspections."""

from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.messages import labelled
from apps.tanks import services
from apps.tanks.models import Component, ComponentKind, Tank

from ...models import Inspection, InspectionKind, ThicknessReading
from ...readers import RegisteredTank
from ..inspections import add_readings, save_inspection

if TYPE_CHECKING:
    from .register import RegisterPlan

TANK_FIELDS = (
    *("equipment_number", "status", "diameter_m", "height_m", "fill_height_m", "capacity_m3"),
    *("roof_type", "soil", "release_barrier"),
)
KIND_OF_PART = {"floor": "centre", "annular": "annular", "roof": "roof", "course": "course"}
WATER_KG_M3 = 1000


class Change(NamedTuple):
    label: str
    field: str  # its suffix gives the unit
    before: Any
    after: Any


def _same(recorded: Any, given: Any) -> bool:
    """A bare year, which is read as 1 January, does not contradict a day within that year."""
    if isinstance(recorded, date) and (given.month, given.day) == (1, 1):
        return recorded.year == given.year
    if isinstance(recorded, float):
        return abs(recorded - given) <= 1e-6 * max(abs(given), 1)
    return recorded == given


def _shown(record: Model, name: str) -> Any:
    display = getattr(record, f"get_{name}_display", None)
    return display() if display else getattr(record, name, None)


class Entry:
    def __init__(
        self,
        plan: "RegisterPlan",
        row: RegisteredTank,
        tank: Tank | None,
        inspections: list[Inspection],
        least_mm: set[tuple[int, int, float]],
    ) -> None:
        self.plan, self.row, self.is_new = plan, row, tank is None
        self.changes: list[Change] = []
        if tank is None and row.built_on is None:
            raise ValidationError(_("a new tank needs the year in which it was built."))
        self.tank = tank or Tank(site=plan.upload.site, tag=row.tag)
        current: list[Component] = getattr(tank, "current_components", [])
        self._components = {(part.kind, part.number): part for part in current}
        self._edits: dict[tuple[str, int], dict[str, Any]] = {}
        self._inspections: dict[str, Inspection] = {}
        self._least: list[tuple[Inspection, tuple[str, int], float]] = []
        self._plan_tank()
        self._plan_components()
        self._plan_inspections(inspections)
        for part, mm in sorted(row.least_mm.items()):
            self._plan_least(self._key(part), mm, least_mm)

    def _set(self, record: Model, name: str, value: Any, owner: str = "") -> bool:
        if value is None or value == "" or _same(getattr(record, name, None), value):
            return False
        before = _shown(record, name) if record.pk else None
        setattr(record, name, value)
        field: Any = record._meta.get_field(name)
        label = f"{owner}, {field.verbose_name}" if owner else capfirst(field.verbose_name)
        self.changes.append(Change(str(label), name, before, _shown(record, name)))
        return True

    def _plan_tank(self) -> None:
        row, tank = self.row, self.tank
        self._old_built_on = tank.built_on
        if row.product or self.is_new:
            product = self.plan.products.product(row.product)
            if self._set(tank, "product", product) and not self.is_new:
                text = message(
                    "import.product_changed",
                    "a change of product is dated today; the tank's history keeps the old one.",
                )
                self.plan.report.warn("product_changed", text, row.row)
        if row.specific_gravity:
            density = round(row.specific_gravity * WATER_KG_M3, 3)
            if not tank.product.pk:
                # Of tanks that share a product, the densest sets the safe minimum thickness.
                tank.product.density_kg_m3 = max(density, tank.product.density_kg_m3 or 0)
            elif abs(density - (tank.product.density_kg_m3 or 0)) > 5:
                text = message(
                    "import.gravity_differs",
                    "the specific gravity is not that of {product}. Change it under Products.",
                    product=tank.product,
                )
                self.plan.report.warn("gravity_differs", text, row.row)
        self._set(tank, "built_on", row.built_on)
        for name in TANK_FIELDS:
            self._set(tank, name, getattr(row, name))
        self._tank_changed = bool(self.changes)
        if self._tank_changed:
            tank.clean_fields(exclude=["site", "product"])
        if tank.fill_height_m and tank.height_m and tank.fill_height_m > tank.height_m:
            raise ValidationError(_("the fill height is above the top of the shell."))

    def _key(self, part: str) -> tuple[str, int]:
        """Gives the tank that component if it has none."""
        name, _mark, number = part.partition("_")
        key = kind, course = KIND_OF_PART[name], int(number or 0)
        if key not in self._components:
            floor = self._components.get(("centre", 0))
            since = floor.in_service_on if floor and kind == "annular" else self.tank.built_on
            component = Component(tank=self.tank, kind=kind, number=course, in_service_on=since)
            self._components[key], self._edits[key] = component, {}
        return key

    def _edit(self, key: tuple[str, int], name: str, value: Any) -> None:
        component = self._components[key]
        if self._set(component, name, value, str(component)):
            self._edits.setdefault(key, {})[name] = value

    def _plan_components(self) -> None:
        row, built_on = self.row, self.tank.built_on
        for component in self._components.values():
            if component.in_service_on == self._old_built_on:
                component.in_service_on = built_on
        centre = self._components[self._key("floor")]
        for part, mm in sorted(row.nominal_mm.items()):
            self._edit(self._key(part), "nominal_mm", mm)
        floor_since = centre.in_service_on
        for key, component in self._components.items():
            if row.floor_installed_on and component.is_floor:
                if component.in_service_on == floor_since:
                    self._edit(key, "in_service_on", max(row.floor_installed_on, built_on))
            elif component.kind == ComponentKind.COURSE:
                self._edit(key, "joint_efficiency", row.joint_efficiency)
        if row.joint_efficiency and not any(kind == "course" for kind, _n in self._components):
            text = message(
                "import.no_course",
                "a joint efficiency is left out, as the tank has no shell course on record.",
            )
            self.plan.report.warn("no_course", text, row.row)
        for key in self._edits:
            component = self._components[key]
            try:
                component.clean_fields(exclude=["tank"])
                component.clean()
            except ValidationError as error:
                raise ValidationError(labelled(component, joined(error.messages, " "))) from error

    def _plan_inspections(self, recorded: list[Inspection]) -> None:
        for kind, day in self.row.last_inspected_on.items():
            same = (one for one in recorded if one.kind == kind and _same(one.inspected_on, day))
            if inspection := next(same, None):
                self._inspections[kind] = inspection
                continue
            if day.year < self.tank.built_on.year:
                raise ValidationError(_("%s is before the tank was built.") % day)
            upload = self.plan.upload
            inspection = self._inspections[kind] = Inspection(
                tank=self.tank,
                kind=kind,
                inspected_on=max(day, self.tank.built_on),
                notes=_("From row %(row)d of the register %(file)s.")
                % {"row": self.row.row, "file": upload.file},
            )
            inspection.clean_fields(exclude=["tank"])
            label = _("%s inspection") % InspectionKind(kind).label
            self.changes.append(Change(label, "inspected_on", None, inspection.inspected_on))

    def _plan_least(
        self, key: tuple[str, int], mm: float, recorded: set[tuple[int, int, float]]
    ) -> None:
        component, inspections = self._components[key], self._inspections
        outside = None if component.is_floor else inspections.get("external_thickness")
        inspection = outside or inspections.get("internal")
        if inspection is None:
            cause = _("%s: a least thickness needs the date of the inspection that measured it.")
            raise ValidationError(cause % component)
        if (inspection.pk, component.pk, mm) in recorded:
            return
        if inspection.inspected_on < component.in_service_on:
            cause = _("%s: the least thickness dates from before it entered service.")
            raise ValidationError(cause % component)
        if component.nominal_mm and mm > 1.5 * component.nominal_mm:
            raise ValidationError(_("%s: the least thickness is far above nominal.") % component)
        if inspection.pk:
            text = message(
                "import.least_added",
                "a least thickness joins a recorded inspection, whose thinnest reading counts.",
            )
            self.plan.report.warn("least_added", text, self.row.row)
        self._least.append((inspection, key, mm))
        self.changes.append(Change(_("%s, least thickness") % component, "thickness_mm", None, mm))

    def write(self) -> None:
        actor, tank = self.plan.actor, self.tank
        product = tank.product
        tank.product = product if product.pk else services.save_product(actor, product)
        edits = dict(self._edits)
        if self.is_new:
            del edits["centre", 0]
            services.create_tank(actor, tank, self._components["centre", 0])
        elif self._tank_changed:
            services.save_tank(actor, tank)
        for key, values in edits.items():
            component = self._components[key]
            if component.pk:  # a new build date may have moved it
                component.refresh_from_db()
            for name, value in {"tank": tank, **values}.items():
                setattr(component, name, value)
            services.save_component(actor, component)
        for inspection in self._inspections.values():
            if not inspection.pk:
                inspection.tank = tank
                save_inspection(actor, inspection)
        for inspection, key, mm in self._least:
            reading = ThicknessReading(component=self._components[key], thickness_mm=mm)
            add_readings(actor, inspection, [reading])
