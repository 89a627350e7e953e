"""One row of a register: what it changes on its tank, components, inspections and own dates."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.sites.access import require
from apps.sites.log.batch import Batch, write_batches
from apps.sites.models import Role
from apps.tanks.models import Component, Product, Tank
from apps.tanks.staging import stage_new_tank, stage_product, stage_tank

from ....models import Inspection
from ....readers import RegisteredTank
from ....readers.register.rows import OWN_ATTRIBUTES, PastInspection, component_of, part_of
from ....readers.register.sameness import agrees, plain_text
from .changes import Change, assign, differs, emptied
from .component_edits import ComponentEdits
from .corrections import Verdict
from .inspection_edits import InspectionEdit
from .matching import Matcher
from .own_date_edits import OwnDateEdits

if TYPE_CHECKING:
    from .plan import RegisterPlan


class Entry:
    """`inspections` are the tank's, the latest first. The plan holds their thicknesses, so
    `least_mm`, which release 0.1.0 took, is not needed."""

    def __init__(
        self,
        plan: "RegisterPlan",
        row: RegisteredTank,
        tank: Tank | None,
        inspections: list[Inspection],
        least_mm: object = None,
    ) -> None:
        self.plan, self.row, self.is_new = plan, row, tank is None
        self.changes: list[Change] = []
        self.verdicts: list[Verdict] = []
        self.inspections: list[InspectionEdit] = []
        self.recorded_inspections = inspections
        if tank is None and row.built_on is None:
            raise ValidationError(_("a new tank needs the year in which it was built."))
        self.tank = tank or Tank(site=plan.upload.site, tag=row.tag)
        self._old_product = tank.product if tank else self._copied_product()
        self._edited: set[str] = set()
        self._remarks: list[str] = []
        components: list[Component] = getattr(tank, "recorded_components", [])
        self._parts = {one.pk: part_of(one.kind, one.number) for one in components}
        old_built_on, facts = self.tank.built_on, row.facts()
        self._plan_tank(facts.get("tank", {}))
        self.components = ComponentEdits(self, components)
        self.components.plan(facts, old_built_on)
        self._plan_inspections()
        self._own_dates = OwnDateEdits(self, getattr(tank, "recorded_own_dates", []))
        self._plan_notes()
        self._check_tank()

    def _copied_product(self) -> Product | None:
        """A new row may be a copy of another tank's, with the values of that tank's product."""
        values = self.row.values.get("product", {})
        if not (self.plan.is_export and values):
            return None
        for product in self.plan.products.existing.values():
            if not any(differs(product, name, value) for name, value in values.items()):
                return product
        return None

    def _set(self, name: str, value: Any) -> None:
        if differs(self.tank, name, value) or (self.is_new and value is not None):
            self.changes.append(assign(self.tank, name, value))
            self._edited.add(name)

    def _plan_tank(self, values: Mapping[str, Any]) -> None:
        row, tank = self.row, self.tank
        if row.product or self.is_new:
            self._set("product", self.plan.product(row.product))
        if "product" in self._edited and not self.is_new:
            text = message(
                "import.product_changed",
                "a change of product is dated today; the tank's history keeps the old one.",
            )
            self.plan.report.warn("product_changed", text, row.row)
        for name, value in values.items():
            if name not in row.unsure or getattr(tank, name) == emptied(tank, name):
                self._set(name, value)
        for name in ("lining_applied_on", "painted_on"):
            day = getattr(tank, name)
            # A bare year is its 1 January, which may lie before the day of construction.
            if name in self._edited and day and day.year == tank.built_on.year:
                setattr(tank, name, max(day, tank.built_on))
        for remark in row.remarks:
            self.add_remark(remark)

    def may_edit_product(self, name: str, value: Any) -> bool:
        """A row whose product was changed still holds the old product's values."""
        old = self._old_product
        return old is None or old == self.tank.product or differs(old, name, value)

    def add_remark(self, remark: str) -> bool:
        """Whether it is new: the same register may be imported again and again."""
        is_new = remark not in self._remarks and plain_text(remark) not in plain_text(
            self.tank.notes
        )
        if is_new:
            self._remarks.append(str(remark))
        return is_new

    def _plan_notes(self) -> None:
        if not self._remarks:
            return
        longest = Tank._meta.get_field("notes").max_length or 0
        notes = "\n".join(filter(None, (self.tank.notes, *self._remarks)))
        if len(notes) > longest:
            text = message(
                "import.notes_full", "the tank's notes are full. The file itself keeps the rest."
            )
            self.plan.report.warn("notes_full", text, self.row.row)
        if added := notes[len(self.tank.notes) : longest].strip():
            self.tank.notes = notes[:longest]
            self._edited.add("notes")
            self.changes.append(Change(_("Added to the notes"), "notes", None, added))

    def _check_tank(self) -> None:
        tank = self.tank
        if self._edited:
            tank.clean_fields(exclude=["site", "product"])
        if tank.fill_height_m and tank.height_m and tank.fill_height_m > tank.height_m:
            raise ValidationError(_("the fill height is above the top of the shell."))
        if self._edited <= {"product", "notes", *OWN_ATTRIBUTES}:
            return
        tank.clean_values()

    def least_of(self, inspection: Inspection) -> dict[str, float]:
        """Of a recorded inspection, by part."""
        least_mm = self.plan.least_mm.get(inspection.pk, {})
        return {self._parts[component]: mm for component, mm in least_mm.items()}

    def least_label(self, part: str) -> str:
        kind, number = component_of(part)
        return _("%s, minimum measured thickness") % Component(kind=kind, number=number)

    def _has_same_findings(self, given: PastInspection, recorded: Inspection) -> bool:
        least = self.least_of(recorded)
        same = (agrees(least.get(part), mm, "mm") for part, mm in given.least_mm.items())
        return bool(given.least_mm) and all(same)

    def _plan_inspections(self) -> None:
        plan = self.plan
        matcher = Matcher(self.recorded_inspections, plan.correctable, self._has_same_findings)
        for pair in matcher.pairs(self.row):
            for verdict in pair.verdicts:
                verdict.tag = self.tank.tag
                if verdict.key in plan.overruled:
                    verdict.replaces, verdict.in_doubt = plan.overruled[verdict.key], False
                self.verdicts.append(verdict)
            self.inspections.append(InspectionEdit(self, pair))

    def last_inspected_on(self, kind: str) -> date | None:
        """Once this row is saved."""
        withdrawn = {one.pk for edit in self.inspections for one in edit.replaced}
        kept = [one for one in self.recorded_inspections if one.pk not in withdrawn]
        kept += [edit.inspection for edit in self.inspections]
        return max((one.inspected_on for one in kept if one.kind == kind), default=None)

    def corrections(self) -> list[object]:
        """What the plan's warnings say of this row's inspections."""
        doubts = [(verdict.key, verdict.in_doubt) for verdict in self.verdicts]
        return [doubts, [len(edit.replaced) for edit in self.inspections]]

    def stage(self, batch: Batch) -> None:
        """Its product has been staged, or saved."""
        tank = self.tank
        for edit in self.inspections:
            edit.stage_replaced(batch)
        product = tank.product
        tank.product = product  # which may not have had an id before
        if self.is_new:
            stage_new_tank(batch, tank, self.components.get("floor"))
        elif self._edited:
            kept = (one.inspected_on for one in self.recorded_inspections if not one.withdrawn)
            stage_tank(batch, tank, min(kept, default=None))
        self.components.stage(batch)
        for edit in self.inspections:
            edit.stage(batch)
        self._own_dates.stage(batch)

    def write(self) -> None:
        """This row alone, under the lock under which its plan was made."""
        actor, tank = self.plan.actor, self.tank
        require(actor, tank.site, Role.ENGINEER)
        batch = Batch(actor, tank.site)
        if tank.product.pk is None:
            stage_product(batch, tank.product)
        self.stage(batch)
        write_batches([batch])
