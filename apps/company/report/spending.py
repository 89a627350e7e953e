"""What the programmes cost in the years ahead."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.evidence.reports.document import Cell, Column, Report
from apps.planning.tables.programme import money

from .. import wording
from ..charts import spend_by_year
from ..services.budget import JointBudget, JointSpend, SiteBudget
from ..tables.budget import DOUBTS, PART_OF_YEAR
from ..wording import short

MOST_YEARS, MOST_CURRENCIES_DRAWN = 10, 2


def _years_shown(budget: JointBudget) -> list[JointSpend]:
    this_year = timezone.localdate().year
    return [each for each in budget.years if this_year <= each.year < this_year + MOST_YEARS]


def _thousands(amount: float) -> str:
    return "<1" if 0 < amount < 500 else money(amount / 1000)


def _site_row(site: SiteBudget, years: Sequence[JointSpend]) -> list[str | None]:
    spends = [site.spend_in(each.year) for each in years]
    planned = [spend.total for spend in spends if spend]
    totals = [_thousands(spend.total) if spend else None for spend in spends]
    return [short(site.site.name), *totals, _thousands(sum(planned)) if planned else None]


def _currency_table(report: Report, budget: JointBudget, by_site: bool) -> None:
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
        *(_site_row(site, years) for site in budget.sites if by_site),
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
    report.table([Column(title, 3.9), *(Column(head, right=True) for head in heads)], rows)


def add_spending(report: Report, budgets: Sequence[JointBudget], by_site: bool) -> None:
    report.heading(_("Budget by year"), numbered=False)
    planned = [budget for budget in budgets if _years_shown(budget)]
    if not planned:
        report.paragraph(_("No site has a programme for the years ahead, so there is no budget."))
    if len(planned) <= MOST_CURRENCIES_DRAWN:
        report.charts(*(spend_by_year(each.currency, _years_shown(each)) for each in planned))
    for budget in planned:
        _currency_table(report, budget, by_site)
    notes = [_("Currencies are never added together. A dash is a year that is not planned.")]
    if any(year.sites_planned_in_part for each in planned for year in _years_shown(each)):
        notes.append(_("† A programme starts or ends within that year."))
    if any(len(_years_shown(each)) < len(each.years) for each in planned):
        notes.append(_("Other years are on the budget's page."))
    if planned:
        report.note(" ".join(notes))
    if caveats := wording.budget_caveats(budgets):
        report.heading(_("What the sums rest on, and leave out"), 2, numbered=False)
        report.bullets(caveats)
