"""Tables that the tank's report and the site's share: their columns, and one tank's rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy
from django.utils.translation import pgettext

from apps.analysis.engine.assess.history import same_outage
from apps.analysis.engine.assess.verdict import ComponentState
from apps.analysis.models import Approval, Deferral, DueDate
from apps.analysis.statuses import status_name
from apps.core.dates import month_of
from apps.core.languages.formats import localize
from apps.core.numbers import day_within_century, rounded, simulated_chance
from apps.core.units import unit_of
from apps.domino.services.reports import Report as DominoReport
from apps.inspections.models import Inspection, SourceTable
from apps.inspections.models.findings import Finding

from ..services.sources import SourceFile
from ..verify.leaks import LeakYear
from .document import Cell, Column, Report
from .facts import TankFacts

Rows = Iterator[Sequence[Any]]

INSPECTIONS = (
    Column(lazy("Day"), 1.1),
    Column(lazy("Inspection"), 1.7),
    Column(lazy("Effectiveness"), 0.9),
    Column(lazy("How, and by whom"), 2.4),
    Column(lazy("Source file and its SHA-256"), 3.6),
)
SOURCES = (
    Column(lazy("Record"), 2.7),
    Column(lazy("File and its SHA-256"), 5.7),
    Column(lazy("Dates"), 1.2),
)
FINDINGS = (
    Column(lazy("Found"), 1.1),
    Column(lazy("Severity"), 0.9),
    Column(lazy("Finding"), 5),
    Column(lazy("State"), 2.4),
)
APPROVALS = (
    Column(lazy("Assessment"), 1.2),
    Column(lazy("Submitted"), 1.5),
    Column(lazy("Evaluated by"), 2.6),
    Column(lazy("Risk target"), 1.4),
    Column(lazy("Decision"), 2.8),
)
DEFERRALS = (
    Column(lazy("Inspection"), 1.2),
    Column(lazy("From"), 1.1),
    Column(lazy("To"), 1.1),
    Column(lazy("Reason and mitigation"), 4),
    Column(lazy("State"), 2),
)
LEAK_MEANING = lazy(
    "The chance that the floor is holed anywhere, if it is neither inspected nor repaired "
    "meanwhile, from the forecast of its deepest pit. Intervals are 90 %, and cover the error of "
    "the simulation. A hole in a floor with a barrier need not reach the ground."
)
INDEX_MEANING = lazy(
    "The index is the mean of six scores that slow ageing less the mean of six that speed it, each "
    "from 1 to 4; higher is better. It follows the fishbone that Italian Seveso inspectors use, "
    "with the site's own bands. It is not the official index."
)
LIMITS = lazy(
    "tankrbi supports an engineer's judgement, and is no certified implementation of a standard. "
    "Its manual lists where each method departs from its source. It gives no likelihood for "
    "roofs or collapse, and extends no interval from in-service measurements."
)


def number(value_si: float | None, suffix: str, units: str) -> str:
    return "" if value_si is None else unit_of(suffix, units).number(value_si)


def with_unit(title: Any, suffix: str, units: str, width: float = 1) -> Column:
    return Column(f"{title} ({unit_of(suffix, units).symbol})", width, right=True)


def due_cell(facts: TankFacts, row: DueDate) -> Cell:
    if facts.overdue(row):
        return Cell(row.due_on, _("Overdue"), "red")
    if facts.awaits_data(row):
        return Cell(row.due_on, _("Needs data"), "amber")
    return Cell(row.due_on, _("needs data") if row.needs_data else "", strong=True)


def chance(year: LeakYear) -> str:
    """A small chance comes with its interval."""
    if year.p_leak_by_year_end is None:
        return ""
    interval = (year.p_leak_by_year_end_low or 0, year.p_leak_by_year_end_high or 0)
    value, span = simulated_chance(year.p_leak_by_year_end, interval)
    return f"{value} ({span})" if span else value


def component_columns(units: str) -> list[Column]:
    return [
        Column(_("Component"), 2.4),
        with_unit(_("Nominal"), "mm", units),
        with_unit(_("Minimum measured thickness (t-act)"), "mm", units, 1.5),
        with_unit(_("Required thickness (t-min or MRT)"), "mm", units, 1.5),
        with_unit(_("Rate"), "mm_per_year", units, 0.8),
        Column(_("Measured"), 1.2, right=True),
        Column(_("Retirement date"), 1.35, right=True),
    ]


def component_row(part: ComponentState, units: str, note: str = "") -> list[Any]:
    end = day_within_century(part.reaches_minimum_on)
    status = "" if part.rate_status == "measured" else status_name(part.rate_status)
    return [
        Cell(part.name, note),
        *(number(mm, "mm", units) for mm in (part.nominal_mm, part.least_mm, part.minimum_mm)),
        Cell(number(part.rate_mm_per_year, "mm_per_year", units), status),
        part.measured_on or _("never"),
        month_of(end) if isinstance(end, date) else end,
    ]


def file_cell(facts: TankFacts, file: SourceFile | None) -> Cell | str:
    return Cell(facts.snapshot.file_name(file.file_id), file.sha256) if file else ""


def _inspection(facts: TankFacts, one: Inspection) -> Sequence[Any]:
    how = [one.get_technique_display(), one.tool, one.inspector]
    if one.coverage_percent is not None:
        how.insert(2, _("%.0f %% covered") % one.coverage_percent)
    withdrawn = _("Withdrawn: %s") % one.withdrawal_reason if one.withdrawn else ""
    graded = one.kind != "routine"
    grade_notes = [*([] if one.effectiveness else [_("assumed")]), *one.wall_grades()]
    tables = (table for table in facts.records.of(SourceTable) if table.inspection_id == one.pk)
    if corrected := sum(len(table.corrections) for table in tables):
        how.append(_("cells corrected on import: %d") % corrected)
    return (
        one.inspected_on,
        Cell(one.get_kind_display(), withdrawn),
        Cell(one.grade, ", ".join(grade_notes)) if graded else "",
        "; ".join(filter(None, how)),
        file_cell(facts, facts.sources.of_inspection(one.pk)),
    )


def _visits(inspections: Sequence[Inspection]) -> list[list[Inspection]]:
    """Oldest first. The internal files of one outage are one inspection."""
    visits: list[list[Inspection]] = []
    outage: list[Inspection] = []
    for one in inspections:
        if one.kind != "internal" or one.withdrawn:
            visits.append([one])
        elif outage and same_outage(outage[0].inspected_on, one.inspected_on):
            outage.append(one)
        else:
            outage = [one]
            visits.append(outage)
    return visits


def inspection_rows(facts: TankFacts) -> Rows:
    """Newest first, each with its further files under it. Of the routine rounds, only the last."""
    visits = _visits(facts.records.inspections)[::-1]
    firsts = (visit[0] for visit in visits)
    last_round = next((i for i in firsts if i.kind == "routine" and not i.withdrawn), None)
    for first, *further in visits:
        if first.kind == "routine" and first is not last_round:
            continue
        day, kind, *rest = _inspection(facts, first)
        if further:
            kind = Cell(first.get_kind_display(), _("in %d parts") % (len(further) + 1))
        yield (day, kind, *rest)
        for one in further:
            yield (
                " ",
                Cell(" ", _("and on %s") % localize(one.inspected_on)),
                *_inspection(facts, one)[2:],
            )


def source_rows(facts: TankFacts) -> Rows:
    """Each file on which a date in force rests."""
    dates: dict[SourceFile, list[DueDate]] = defaultdict(list)
    for row in facts.dates:
        for file in facts.files_of(row):
            dates[file].append(row)
    inspections = {one.pk: one for one in facts.records.inspections}
    for file, resting in dates.items():
        kinds = ", ".join(row.get_kind_display() for row in resting)
        yield (
            inspections[file.inspection_id] if file.inspection_id else file.kind_label,
            file_cell(facts, file),
            pgettext("dates", "All") if len(resting) == len(facts.dates) else kinds,
        )


def finding_rows(facts: TankFacts) -> Rows:
    for one in sorted(facts.records.of(Finding), key=lambda one: one.closed_on is not None):
        if one.closed_on:
            evidence = _("No evidence named") if one.lacks_evidence else one.closure_evidence
            note = f"{one.closure_note} ({evidence})" if evidence else one.closure_note
            state = Cell(_("Closed %s") % localize(one.closed_on), note)
        elif one.is_late_on(facts.day, facts.tank):
            state = Cell(
                _("Overdue since %s") % localize(one.work_due_on), one.proposed_repair, "red"
            )
        else:
            state = Cell(
                _("Open, due %s") % localize(one.work_due_on), one.proposed_repair, strong=True
            )
        what = f"{one.location}: {one.description}"
        yield one.found_on, one.get_severity_display(), what, state


def approval_rows(facts: TankFacts) -> Rows:
    who, day = facts.snapshot.people.who, facts.snapshot.local_day
    for one in reversed(facts.records.of(Approval)):
        decision = str(one.get_state_display())
        if one.decided_by_id:
            decision += f", {localize(day(one.decided_at))}, {who(one, 'decided')}"
        notes = [
            one.comment,
            _("Approved by its own author.") if one.self_approved else "",
            _("Needs review since %s.") % localize(day(one.stale_at)) if one.stale_at else "",
        ]
        certificate = _("Certificate %(number)s, valid until %(day)s") % {
            "number": one.certificate_number,
            "day": localize(one.certificate_expires_on),
        }
        yield (
            one.assessment_id,
            Cell(day(one.submitted_at), who(one, "submitted")),
            Cell(one.inspector, certificate),
            Cell(f"{rounded(one.risk_target_per_year)} {one.currency}", _("a year")),
            Cell(decision, " ".join(filter(None, notes))),
        )


def deferral_rows(facts: TankFacts) -> Rows:
    who, day = facts.snapshot.people.who, facts.snapshot.local_day
    for one in reversed(facts.records.of(Deferral)):
        mitigation = _("Mitigation: %s") % one.mitigation
        if one.added_risk is not None:
            added = f"{rounded(one.added_risk)} {one.currency}"
            mitigation += "\n" + _("Expected loss over the delay: %s") % added
        decided = (
            f"{localize(day(one.decided_at))}, {who(one, 'decided')}." if one.decided_at else ""
        )
        yield (
            one.get_kind_display(),
            one.original_due_on,
            one.deferred_to,
            Cell(one.reason, mitigation),
            Cell(one.get_state_display(), f"{decided} {facts.words(one.end_reason)}".strip()),
        )


def add_domino(report: Report, domino: DominoReport, *, label_points: bool = False) -> None:
    for paragraph in domino.paragraphs:
        report.paragraph(paragraph)
    report.bullets(domino.warnings)
    for table in domino.tables:
        report.heading(table.title, 3)
        longest = (
            max(0, *map(len, map(str, cells)), 1.4 * max(map(len, str(title).split()), default=0))
            for title, *cells in zip(table.headings, *table.rows, strict=True)
        )
        widths = [min(max(length, 10), 45) for length in longest]
        report.table(list(map(Column, table.headings, widths)), table.rows)
        if table.note:
            report.note(table.note)
    for chart in domino.charts:
        report.charts(chart, label_points=label_points)
