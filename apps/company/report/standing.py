"""Where the sites stand, and the work that presses most."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Case, When
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.analysis.models import DueDate
from apps.core.languages.formats import localize
from apps.evidence.reports.document import Cell, Column, Report
from apps.inspections.models import Finding, InspectionKind
from apps.planning.services.due_repairs import open_findings
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from .. import wording
from ..services.summary import (
    Counts,
    SiteSummary,
    tanks_in_use,
    total_of,
    unfit_tanks,
)
from ..wording import short

MOST_SITES, MOST_UNFIT_TANKS, MOST_ROWS_OF_WORK = 30, 8, 6


def _count_cells(counts: Counts, strong: bool = False) -> list[Any]:
    if not counts.tanks:
        return [0, *[None] * 8]
    figures = (
        (counts.tanks, ""),
        (counts.unfit, "red"),
        (counts.overdue - counts.rounds_overdue, "red"),
        (counts.routine_work_overdue, "red"),
        (counts.awaiting_data, "amber"),
        (counts.serious_findings, ""),
        (counts.findings_overdue, "red"),
        (counts.over_target, ""),
        (counts.risk_not_assessed, ""),
    )
    return [Cell(count, tone=tone if count else "", strong=strong) for count, tone in figures]


def _site_table(report: Report, summaries: Sequence[SiteSummary]) -> None:
    ranked = sorted(summaries, key=lambda each: each.urgency, reverse=True)
    rows = []
    for each in ranked[:MOST_SITES]:
        word, tone = wording.programme_marks(each.plan)[-1]
        state = Cell(word if each.plan.programme else _("None"), tone=tone * (tone != "green"))
        rows.append([short(each.site.name), *_count_cells(each.counts), state])
    if rest := ranked[MOST_SITES:]:
        name = ngettext("%(count)d other site", "%(count)d other sites", len(rest))
        rows.append([name % {"count": len(rest)}, *_count_cells(total_of(rest)), " "])
    rows.append([Cell(_("All sites"), strong=True), *_count_cells(total_of(ranked), True), " "])
    counted = (
        (_("Tanks"), 0.95),
        (_("Not fit"), 0.75),
        (_("Inspections overdue"), 1.6),
        (_("Rounds, checks overdue"), 1.2),
        (_("Need data"), 0.85),
        (_("Serious findings"), 1.2),
        (_("Findings overdue"), 1.25),
        (_("Risk over target"), 1.35),
        (_("Risk not assessed"), 1.25),
    )
    columns = [Column(title, width, right=True) for title, width in counted]
    report.table([Column(_("Site"), 3.9), *columns, Column(_("Programme"), 1.75)], rows)


def _unfit_in_words(sites: Sequence[Site], count: int) -> str:
    def told(tank: Any) -> str:
        text = _("%(tank)s (%(site)s, in service)")
        if tank.status == Status.OPEN:
            text = _("%(tank)s (%(site)s, out of service)")
        return text % {"tank": tank.tag, "site": short(tank.site.name)}

    tanks = "; ".join(map(told, unfit_tanks(sites)[:MOST_UNFIT_TANKS]))
    tanks = wording.and_more(tanks, count - MOST_UNFIT_TANKS)
    return _("Not fit for service: %(tanks)s.") % {"tanks": tanks} if count else ""


def add_standing(report: Report, summaries: Sequence[SiteSummary]) -> None:
    total = total_of(summaries)
    late = total.overdue - total.rounds_overdue
    unfit = ngettext("%(count)d tank not fit", "%(count)d tanks not fit", total.unfit)
    overdue = ngettext("%(count)d inspection overdue", "%(count)d inspections overdue", late)
    label = ngettext("Of %(count)d tank", "Of %(count)d tanks", total.tanks)
    report.answer(
        label % {"count": total.tanks},
        f"{unfit % {'count': total.unfit}}, {overdue % {'count': late}}",
        [],
        _unfit_in_words([each.site for each in summaries], total.unfit),
        " ".join(map(str, wording.count_caveats(summaries))),
    )
    _site_table(report, summaries)
    notes = [
        _(
            "The most pressing sites come first. Need data: inspections past their cautious date "
            "only for lack of facts, and not counted as overdue. Serious findings: open, and "
            "critical or high."
        )
    ]
    if count := total.over_target_on_open_facts:
        text = ngettext(
            "The risk of %(count)d tank over the target rests on facts not yet entered.",
            "The risk of %(count)d tanks over the target rests on facts not yet entered.",
            count,
        )
        notes.append(text % {"count": count})
    report.note(" ".join(notes))


def add_pressing_work(report: Report, sites: Sequence[Site]) -> None:
    today, columns = timezone.localdate(), [Column(_("Site"), 2.6), Column(_("Tank"), 1)]
    dues = DueDate.objects.in_force().filter(tank__site__in=sites).overdue(today)
    dues = dues.exclude(kind=InspectionKind.ROUTINE).select_related("tank__site")
    # External ones that were never recorded count from construction, and would hide every floor.
    internal_first = Case(When(kind=InspectionKind.INTERNAL, then=0), default=1)
    if late := dues.order_by(internal_first, "due_on", "id")[:MOST_ROWS_OF_WORK]:
        report.heading(_("Longest overdue, internal inspections first"), 2, numbered=False)
        rows = [(*_place(due.tank), due.get_kind_display(), _day(due.due_on, True)) for due in late]
        report.table([*columns, Column(_("Inspection"), 4.1), Column(_("Due"), 2.1)], rows)
    findings = open_findings(tanks_in_use(sites)).serious().select_related("tank__site")
    if worst := findings.most_urgent_first()[:MOST_ROWS_OF_WORK]:
        report.heading(_("The most serious open findings"), 2, numbered=False)
        more = [Column(_("Severity"), 0.8), Column(_("Finding"), 3.3), Column(_("Due"), 2.1)]
        report.table([*columns, *more], map(_finding_row, worst))


def _place(tank: Tank) -> tuple[str, str]:
    return short(tank.site.name), short(tank.tag)


def _day(day: date, overdue: bool) -> Cell:
    text = _("%(day)s, overdue") % {"day": localize(day)} if overdue else localize(day)
    return Cell(text, tone="red" if overdue else "")


def _finding_row(finding: Finding) -> tuple[Any, ...]:
    due = _day(finding.work_due_on, finding.is_overdue)
    return *_place(finding.tank), finding.get_severity_display(), finding, due
