"""Two pages for management: where the sites stand, and what their programmes cost."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.analysis.services.assessments import library_versions
from apps.core.units import UnitSystem
from apps.evidence.reports.document import Cell, Column, Report
from apps.planning.tables.programme import money
from apps.sites.models import Site
from apps.tanks.models import Status

from . import wording
from .charts import spend_by_year
from .services.budget import JointBudget, JointSpend, joint_budgets
from .services.summary import Counts, SiteSummary, summaries_of, total_of, unfit_tanks
from .tables.budget import DOUBTS, PART_OF_YEAR

MOST_SITES, MOST_UNFIT_TANKS, MOST_YEARS = 30, 8, 10
MOST_CURRENCIES_DRAWN, NAME_LENGTH = 2, 36


def _short(name: str) -> str:
    """Keeps the end as well, which often tells two depots apart."""
    if len(name) <= NAME_LENGTH:
        return name
    return Truncator(name).chars(NAME_LENGTH - 10) + name[-10:]


def _count_cells(counts: Counts, strong: bool = False) -> list[Any]:
    if not counts.tanks:
        return [0, *[None] * 8]
    figures = (
        (counts.tanks, ""),
        (counts.unfit, "red"),
        (counts.overdue - counts.rounds_overdue, "red"),
        (counts.rounds_overdue, "red"),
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
        marks = wording.programme_marks(each.plan)
        state = Cell(wording.in_words(marks), tone="red" if marks[-1][1] == "red" else "")
        rows.append([_short(each.site.name), *_count_cells(each.counts), state])
    if rest := ranked[MOST_SITES:]:
        name = ngettext("%(count)d other site", "%(count)d other sites", len(rest))
        rows.append([name % {"count": len(rest)}, *_count_cells(total_of(rest)), " "])
    rows.append([Cell(_("All sites"), strong=True), *_count_cells(total_of(ranked), True), " "])
    counted = (
        (_("Tanks"), 0.85),
        (_("Not fit"), 0.7),
        (_("Inspections overdue"), 1.45),
        (_("Rounds overdue"), 1.1),
        (_("Need data"), 0.8),
        (_("Serious findings"), 1.1),
        (_("Findings overdue"), 1.15),
        (_("Over risk target"), 0.9),
        (_("Risk not assessed"), 1.1),
    )
    columns = [Column(title, width, right=True) for title, width in counted]
    report.table([Column(_("Site"), 4), *columns, Column(_("Programme"), 1.8)], rows)


def _unfit_in_words(sites: Sequence[Site], count: int) -> str:
    def told(tank: Any) -> str:
        text = _("%(tank)s (%(site)s, in service)")
        if tank.status == Status.OPEN:
            text = _("%(tank)s (%(site)s, out of service)")
        return text % {"tank": tank.tag, "site": _short(tank.site.name)}

    tanks = "; ".join(map(told, unfit_tanks(sites)[:MOST_UNFIT_TANKS]))
    if (more := count - MOST_UNFIT_TANKS) > 0:
        text = ngettext("%(names)s and %(count)d more", "%(names)s and %(count)d more", more)
        tanks = text % {"names": tanks, "count": more}
    return _("Not fit for service: %(tanks)s.") % {"tanks": tanks} if count else ""


def _standing(report: Report, summaries: Sequence[SiteSummary]) -> None:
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
        " ".join(wording.count_caveats(summaries)),
    )
    _site_table(report, summaries)
    notes = [
        _(
            "The most pressing sites come first. Need data: inspections past their cautious date "
            "only for want of facts, and not counted as overdue. Serious findings: open, and "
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


def _years_shown(budget: JointBudget) -> list[JointSpend]:
    this_year = timezone.localdate().year
    return [each for each in budget.years if this_year <= each.year < this_year + MOST_YEARS]


def _thousands(amount: float) -> str:
    return "<1" if 0 < amount < 500 else money(amount / 1000)


def _currency_table(report: Report, budget: JointBudget) -> None:
    years = _years_shown(budget)

    def line(name: str) -> list[str]:
        amounts = [getattr(each, name) for each in years]
        return [*map(_thousands, amounts), _thousands(sum(amounts))]

    marks = [*(PART_OF_YEAR * bool(each.sites_planned_in_part) for each in years), ""]
    totals = [mark + total for mark, total in zip(marks, line("total"), strict=True)]
    share = _("%(some)d of %(all)d")
    covered = [share % {"some": each.sites_planned, "all": len(budget.sites)} for each in years]
    outages = [each.outages for each in years]
    rows: list[list[Any]] = [
        [Cell(text, strong=True) for text in (_("Total"), *totals)],
        *(
            [label, *line(name)]
            for name, label in DOUBTS.items()
            if any(getattr(each, name) for each in years)
        ),
        [_("Number of outages"), *outages, sum(outages)],
        [_("Sites in the total"), *covered, " "],
    ]
    title = _("Thousand %(currency)s") % {"currency": budget.currency}
    heads = [*(each.year for each in years), _("Sum")]
    report.table([Column(title, 3.3), *(Column(head, right=True) for head in heads)], rows)


def _spending(report: Report, budgets: Sequence[JointBudget]) -> None:
    report.heading(_("Budget by year"), numbered=False)
    planned = [budget for budget in budgets if _years_shown(budget)]
    if not planned:
        report.paragraph(_("No site has a programme for the years ahead, so there is no budget."))
    if len(planned) <= MOST_CURRENCIES_DRAWN:
        report.charts(*(spend_by_year(each.currency, _years_shown(each)) for each in planned))
    for budget in planned:
        _currency_table(report, budget)
    notes = [_("Currencies are never added together. Loss of use is not included.")]
    if any(year.sites_planned_in_part for each in planned for year in _years_shown(each)):
        notes.append(_("† A programme starts or ends within that year."))
    if any(len(_years_shown(each)) < len(each.years) for each in planned):
        notes.append(_("Earlier and later years are on the budget's page."))
    if planned:
        report.note(" ".join(notes))
    if caveats := wording.budget_caveats(budgets):
        report.heading(_("What the sums rest on, and leave out"), 2, numbered=False)
        report.bullets(caveats)


def management_report(sites: Sequence[Site], reader: Any) -> Report:
    summaries, today = summaries_of(sites), timezone.localdate()
    footer = _("Made on %(day)s by tankrbi %(version)s.") % {
        "day": today,
        "version": library_versions()["tankrbi"],
    }
    if total_of(summaries).simulated:
        footer += " " + _("It holds simulated data.")
    all_us = bool(sites) and all(site.units == UnitSystem.US for site in sites)
    title = _("Tank integrity and budget")
    report = Report(title, str(reader), footer, UnitSystem.US if all_us else UnitSystem.METRIC)
    scope = ngettext(
        "The %(count)d site of which %(reader)s is a member.",
        "The %(count)d sites of which %(reader)s is a member.",
        len(sites),
    )
    with report.one_page():
        kicker = _("For management, as of %(day)s") % {"day": date_format(today, "j F Y")}
        report.title(kicker, title, scope % {"count": len(sites), "reader": reader})
        _standing(report, summaries)
    with report.one_page():
        _spending(report, joint_budgets([each.plan for each in summaries]))
    return report
