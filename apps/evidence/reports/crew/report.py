"""A repair plan as the crew takes it into the tank."""

import math
from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.api653 import patches as rules
from apps.analysis.engine.api653.units import LEAST_PLATE_MM
from apps.analysis.engine.assess.repairs.schema import FloorWork, PlateWork, RepairPlanResult
from apps.analysis.models import RepairPlan
from apps.core.languages.formats import localize, number
from apps.core.messages import full_stop, render
from apps.core.names import sort_key
from apps.core.units import Unit, UnitSystem, unit_of
from apps.inspections.floor_map.plates import floor_state
from apps.tanks.models import ComponentKind

from ..document import Cell, Column, Report
from .drawing import floor_svg, plate_svg
from .notes import patch_note, plate_note

MOST_SKETCHES = 100
MOST_ROWS = 3000


class _Lengths:
    """To what a tape shows: whole millimetres, or tenths of an inch."""

    def __init__(self, units: str) -> None:
        self.unit: Unit = unit_of("mm", units)
        self.places = 1 if units == UnitSystem.US else 0

    def place(self, value_mm: float) -> str:
        return number(self.unit.from_si(value_mm), f".{self.places}f")

    def size(self, value_mm: float) -> str:
        """Rounded up, since each size is the least that is allowed."""
        steps = 10**self.places
        value = math.ceil(round(self.unit.from_si(value_mm) * steps, 3)) / steps
        return number(value, f".{self.places}f")

    def least(self, value_mm: float) -> str:
        return f"{self.size(value_mm)}\N{NO-BREAK SPACE}{self.unit.symbol}"

    def column(self, title: str, width: float = 1) -> Column:
        return Column(f"{title} ({self.unit.symbol})", width, right=True)


def _rules(work: FloorWork, lengths: _Lengths) -> Iterator[str]:
    show = lengths.unit.show
    sizes = {
        "spot": lengths.least(work.spot_mm),
        "overlap": lengths.least(rules.OVERLAP_MM),
        "gap": lengths.least(rules.GAP_MM),
        "least": lengths.least(rules.LEAST_MM),
        "across": lengths.least(rules.LEAST_ACROSS_SEAM_MM),
        "lap": lengths.least(rules.LAP_MM),
        "thickest": show(rules.CRITICAL_THICKEST_MM),
        "under": show(LEAST_PLATE_MM),
    }
    for zone, least_mm in work.least_patch_mm.items():
        names = {"zone": ComponentKind(zone).label, "least": show(least_mm)}
        yield _("%(zone)s: patches are at least %(least)s thick, to last the run.") % names
    yield (
        _(
            "Each indication is taken as %(spot)s wide. Check that: a patch reaches "
            "%(overlap)s beyond the corrosion, and its corners have a radius of %(gap)s."
        )
        % sizes
    )
    yield (
        _(
            "A patch measures at least %(least)s, or %(across)s if it crosses a seam or a "
            "patch. Keep it %(gap)s from other patches and from a seam that it does not "
            "cross."
        )
        % sizes
    )
    yield _("Keep %(lap)s from a three-plate lap, or cover the lap by as much.") % sizes
    yield (
        _(
            "Within %(least)s of the shell a patch is tombstone-shaped and meets the shell "
            "square. In the critical zone it is at most %(thickest)s thick, and is welded in "
            "two passes on at least %(under)s of floor."
        )
        % sizes
    )
    yield _("Ask the engineer before patching over a dent or a settled area.")
    if any(plate.outline is None for plate in work.plates):
        yield _(
            "The size of some plates is not on record, so only the seams at x = 0 and y = 0 "
            "were checked. Check the others, and the neighbours' patches, on site."
        )


def _where(plate: PlateWork) -> str:
    return f"{plate.plate} ({ComponentKind(plate.zone).label.lower()})"


def _replacements(report: Report, work: FloorWork) -> None:
    if work.replaced:
        report.heading(_("Plates to replace"))
        rows = (
            (_where(one), render(one.replace_because, report.units), " ") for one in work.replaced
        )
        report.table([Column(_("Plate"), 2), Column(_("Why"), 5), Column(_("Done"), 0.8)], rows)


def _patches(report: Report, work: FloorWork, lengths: _Lengths) -> None:
    rows = [
        (
            Cell(patch.number, strong=True),
            _where(plate),
            lengths.place(patch.x_mm),
            lengths.place(patch.y_mm),
            " \N{MULTIPLICATION SIGN} ".join(map(lengths.size, (patch.width_mm, patch.length_mm))),
            len(patch.covers),
            patch_note(plate, patch) or " ",
            " ",
        )
        for plate in work.plates
        for patch in plate.patches
    ]
    if not rows:
        return
    report.heading(_("Patches"))
    report.paragraph(
        _(
            "x and y are those of the patch's lower left corner, from the same corner of the "
            "plate as in the survey. A negative one lies on the next plate."
        ),
        leads=True,
    )
    columns = [
        Column(_("No."), 0.6),
        Column(_("Plate"), 2),
        lengths.column("x", 0.9),
        lengths.column("y", 0.9),
        lengths.column(_("Minimum size"), 1.6),
        Column(_("Indications"), 1.2, right=True),
        Column(_("Note"), 2.4),
        Column(_("Done"), 0.8),
    ]
    _long_table(report, columns, rows)


def _long_table(report: Report, columns: list[Column], rows: list[Any]) -> None:
    report.table(columns, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        counts = {"shown": MOST_ROWS, "all": len(rows)}
        report.note(_("The first %(shown)d of %(all)d. The planner's export has all.") % counts)


def _on_site(report: Report, result: RepairPlanResult, work: FloorWork, lengths: _Lengths) -> None:
    from_mm = {each.zone: each.loss_mm for each in result.recommended.thresholds}
    rows = [
        (_where(plate), lengths.unit.number(from_mm[plate.zone]), note, " ")
        for plate in work.plates
        if not plate.replace_because and (note := plate_note(plate, report.units))
    ]
    if rows:
        report.heading(_("To settle on site"))
        loss = lengths.column(_("Repair losses from"), 1.6)
        columns = [Column(_("Plate"), 2), loss, Column(_("What"), 4.5), Column(_("Done"), 0.8)]
        _long_table(report, columns, rows)


def _sketches(report: Report, result: RepairPlanResult, work: FloorWork, mm: Unit) -> None:
    patched = [plate for plate in work.plates if plate.patches]
    if not patched:
        return
    report.heading(_("Plate by plate"))
    report.paragraph(_("A dot is an indication. A dashed edge is not the plate's own."), leads=True)
    for plate in sorted(patched[:MOST_SKETCHES], key=lambda one: sort_key(one.plate)):
        report.picture(_("Plate %s") % _where(plate), plate_svg(plate, result.indications, mm))
    if len(patched) > MOST_SKETCHES:
        report.note(_("Only the %d most urgent plates are drawn.") % MOST_SKETCHES)


def crew_plan_pdf(stored: RepairPlan) -> bytes:
    tank = stored.tank
    result = stored.result
    work = result.work
    units = tank.site.units
    title = _("Floor repairs of tank %s") % tank.tag
    planned_on = localize(timezone.localdate(stored.created_at))
    footer = _("Planned on %s. A plan, not a record of work.") % planned_on
    if tank.simulated:
        footer += " " + _("Its data are simulated.")
    report = Report(title, tank.site.name, footer, units)
    run = {"years": result.target_years, "day": localize(result.counted_from)}
    subtitle = _("To run %(years)g years from the inspection of %(day)s") % run
    report.title(tank.site.name, title, subtitle)
    if stored.stale or work is None:
        report.paragraph(
            Cell(
                _("This plan is out of date. Plan again before any work."), tone="red", strong=True
            )
        )
    if not result.recommended.meets_target:
        plan = result.recommended
        text = _("This work does not achieve that run: the tank would be due on %s.") % localize(
            plan.due_on
        )
        report.paragraph(Cell(text, tone="red", strong=True))
        report.note(full_stop(render(plan.due_reason, units)))
    if work is None:
        return report.pdf()
    lengths = _Lengths(units)
    counts = [
        (_("Patches"), work.patch_count),
        (_("Plates to replace"), len(work.replaced)),
        (_("Indications to size on site"), work.unplaced_count),
        (_("Indications in all"), result.recommended.repairs),
    ]
    report.facts(counts, columns=2)
    if floor := floor_state(tank):
        if any(plate.outline for plate in floor.plates):
            caption = _("The floor, to scale from its plate layout")
        else:
            caption = _("Schematic: find each plate by its name, not by its place here")
        report.picture(caption, floor_svg(floor.plates, work.plates), 0.9)
    if work.plates:
        report.heading(_("Rules"))
        report.bullets(_rules(work, lengths))
        report.note(_("From %s. Check them against the edition in force.") % rules.SOURCE)
    _replacements(report, work)
    _patches(report, work, lengths)
    _on_site(report, result, work, lengths)
    _sketches(report, result, work, lengths.unit)
    return report.pdf()
