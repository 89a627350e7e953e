"""What a register does to one inspection: adds it, completes it, or replaces it."""

from datetime import date
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.languages.formats import localize
from apps.sites.log.batch import Batch
from apps.tanks.models import Component

from ....models import Inspection, InspectionKind, ThicknessReading
from ....readers.register.rows import Year, part_of, same_day
from ....readers.register.sameness import agrees, plain_text
from ...staging import stage_readings, stage_replaced
from .changes import Change, assign, differs, plain_day
from .matching import Pair

if TYPE_CHECKING:
    from .entry import Entry

# What a replacement keeps of the inspection that it corrects, unless the file says otherwise.
KEPT_FIELDS = (
    *("effectiveness", "inspector", "technique", "tool", "coverage_percent", "sizing_sd_mm"),
    *("notes", "from_history"),
)
FAR_ABOVE_NOMINAL = 1.5


class InspectionEdit:
    def __init__(self, entry: "Entry", pair: Pair) -> None:
        self.entry, self.plan, self.given = entry, entry.plan, pair.given
        self.replaced = [verdict.recorded for verdict in pair.verdicts if verdict.replaces]
        self.readings: list[tuple[Component, float]] = []
        self._is_edited = False
        if pair.same:
            for wrong in self.replaced:
                self._change("inspected_on", wrong.inspected_on, pair.same[0].inspected_on)
            self.inspection = self._of_recorded(pair.same)
        else:
            self.inspection = self._new(next(iter(self.replaced), None), pair.is_last)
        self._take_values()

    def _label(self, what: object = "") -> str:
        kind = InspectionKind(self.given.kind).label
        if not what:
            return _("%s inspection") % kind
        names = {"kind": kind, "year": self.given.inspected_on.year, "what": what}
        return _("%(what)s (%(kind)s, %(year)d)") % names

    def _change(self, field: str, before: object, after: object, what: object = "") -> None:
        self.entry.changes.append(Change(self._label(what), field, before, after))

    def _warn(self, code: str, text: str) -> None:
        self.plan.report.warn(code, text, self.entry.row.row)

    def _of_recorded(self, same: list[Inspection]) -> Inspection:
        given = self.given
        own = next((one for one in same if one.pk in self.plan.correctable), None)
        recorded = own or same[0]
        found = [self.entry.least_of(one) for one in same]
        different = {
            part: mm
            for part, mm in given.least_mm.items()
            if not any(agrees(least.get(part), mm, "mm") for least in found)
        }
        is_moved = given.kind != recorded.kind
        is_moved |= not same_day(given.inspected_on, recorded.inspected_on)
        if own and (is_moved or different.keys() & self.entry.least_of(own).keys()):
            self.replaced.insert(0, own)
            return self._new(own, True)
        for part, mm in different.items():
            thinnest = min((least[part] for least in found if part in least), default=None)
            if mm is None or (thinnest is not None and mm > thinnest):
                is_moved = True
            elif self._add_least(recorded, part, mm, None) and not own:
                text = message(
                    "import.least_added",
                    "a minimum measured thickness joins a recorded inspection, whose thinnest "
                    "reading counts.",
                )
                self._warn("least_added", text)
        if is_moved:
            text = message(
                "import.inspection_stays",
                "the inspection of {day} stays as it is: no register made it, or it has gained "
                "readings or a file since. Correct it on its own page.",
                day=recorded.inspected_on,
            )
            self._warn("inspection_stays", text)
        return recorded

    def _new(self, corrected: Inspection | None, is_last: bool) -> Inspection:
        given, tank = self.given, self.entry.tank
        day = given.inspected_on
        if day.year < tank.built_on.year:
            raise ValidationError(_("%s is before the tank was built.") % localize(day))
        if corrected and same_day(day, corrected.inspected_on):
            day = corrected.inspected_on
        inspection = Inspection(
            tank=tank,
            kind=given.kind,
            inspected_on=max(plain_day(day), tank.built_on),
            from_history=not is_last,
            notes=_("From row %(row)d of the register %(file)s.")
            % {"row": given.row, "file": self.plan.upload.file},
        )
        before = self.entry.least_of(corrected) if corrected else {}
        for name in KEPT_FIELDS if corrected else ():
            setattr(inspection, name, getattr(corrected, name))
        if not corrected or (corrected.inspected_on, corrected.kind) != (day, given.kind):
            old_day = corrected.inspected_on if corrected else None
            self._change("inspected_on", old_day, inspection.inspected_on)
        for part, mm in (before | dict(given.least_mm)).items():
            if mm is not None:
                self._add_least(inspection, part, mm, before.get(part))
            elif part in before:
                self._change("thickness_mm", before[part], None, self.entry.least_label(part))
        return inspection

    def _add_least(
        self, inspection: Inspection, part: str, mm: float, before: float | None
    ) -> bool:
        day = inspection.inspected_on
        component = self.entry.components.on(part, day)
        if component is None:
            return self._keep_as_remark(part, mm, day)
        if component.is_floor and inspection.kind != InspectionKind.INTERNAL:
            raise ValidationError(_("Floor readings belong to an internal inspection."))
        if component.nominal_mm and mm > FAR_ABOVE_NOMINAL * component.nominal_mm:
            raise ValidationError(
                _("%s: the minimum measured thickness is far above nominal.") % component
            )
        installed_on = self.entry.row.floor_installed_on
        is_renewed = component.is_floor and component.in_service_on > self.entry.tank.built_on
        if is_renewed and isinstance(installed_on, Year) and installed_on.year == day.year:
            text = message(
                "import.least_of_new_floor",
                "the floor was renewed in the year of its inspection, and the minimum measured "
                "thickness was read as the new floor's. If it is the old one's, give the day of "
                "the renewal.",
            )
            self._warn("least_of_new_floor", text)
        self.readings.append((component, mm))
        if not agrees(before, mm, "mm"):
            label = self.entry.least_label(part_of(component.kind, component.number))
            self._change("thickness_mm", before, mm, label)
        return True

    def _keep_as_remark(self, part: str, mm: float, day: date) -> bool:
        remark = message(
            "import.least_of_old_part",
            "{what} on {day}, before it was renewed: {thickness_mm:.10g mm}.",
            what=self.entry.least_label(part),
            day=day,
            thickness_mm=mm,
        )
        if self.entry.add_remark(remark):
            text = message(
                "import.least_too_early",
                "a minimum measured thickness dates from before its component entered service, so "
                "it gives no rate. Notes keep it.",
            )
            self._warn("least_too_early", text)
        return False

    def _take_values(self) -> None:
        inspection, values = self.inspection, dict(self.given.values)
        notes = values.get("notes", inspection.notes) or ""
        if new := [line for line in self.given.remarks if line not in plain_text(notes)]:
            values["notes"] = "\n".join(filter(None, (notes, *new)))
        for name, value in values.items():
            if differs(inspection, name, value):
                was = getattr(inspection, name) if self.replaced and name != "notes" else None
                label, field, before, after = assign(inspection, name, value)
                self._change(field, before or was or None, after, label)
                self._is_edited = True
        if self._is_edited or not inspection.pk:
            inspection.clean_fields(exclude=["tank"])

    def stage_replaced(self, batch: Batch) -> None:
        for wrong in self.replaced:
            names = {"row": self.given.row, "file": str(self.plan.upload.file)[:200]}
            names["day"] = localize(self.inspection.inspected_on)
            reason = _(
                "Corrected by row %(row)d of the register %(file)s, and replaced by the inspection "
                "of %(day)s."
            )
            stage_replaced(batch, wrong, reason % names)

    def stage(self, batch: Batch) -> None:
        inspection = self.inspection
        inspection.tank = self.entry.tank
        in_service = self.entry.components.in_service(inspection.inspected_on)
        if self._is_edited or not inspection.pk:
            # A recorded one keeps its day and its kind, so its readings need no check.
            inspection.clean_against(in_service, ())
            batch.save(inspection)
        if self.readings:
            readings = [ThicknessReading(component=c, thickness_mm=mm) for c, mm in self.readings]
            stage_readings(batch, inspection, readings, in_service)
