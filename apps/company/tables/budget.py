"""A joint budget as lines of one figure a year, for the page, its exports and the report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from apps.planning.services.programmes.budget import AMOUNTS, YearSpend
from apps.planning.tables.programme import money
from apps.planning.tables.years import BUDGET_LINES

from ..services.budget import JointBudget, JointSpend, SiteBudget
from ..wording import budget_caveats, in_words, programme_marks

PART_OF_YEAR = "\N{DAGGER}"
# What a total rests on. These overlap.
DOUBTS = {
    "placeholders": _("Of which placeholder prices"),
    "on_stale_programmes": _("Of which on programmes that need review"),
    "on_drafts": _("Of which on drafts"),
}
KINDS = {name: BUDGET_LINES[name] for name in (*AMOUNTS, "outages", "external_inspections")}


@dataclass(frozen=True)
class Figure:
    """With no amount, nothing is planned for that year."""

    amount: float | None
    in_part: bool = False
    over_limit: bool = False

    def __str__(self) -> str:
        if self.amount is None:
            return "\N{EM DASH}"
        return f"{PART_OF_YEAR * self.in_part}{money(self.amount)}"


@dataclass(frozen=True)
class Line:
    label: Any
    # One a year, then their sum.
    figures: Sequence[Any]


def _columns(budget: JointBudget) -> list[JointSpend]:
    return [*budget.years, budget.overall] if budget.overall else []


def site_line(site: SiteBudget, budget: JointBudget) -> Line:
    figures = [
        Figure(spend.total, site.plans_part_of(spend.year), spend.over_limit)
        if (spend := site.spend_in(each.year))
        else Figure(None)
        for each in budget.years
    ]
    return Line(site.site, [*figures, Figure(site.budget.overall.total if site.budget else None)])


def total_line(budget: JointBudget) -> Line:
    figures = [Figure(each.total, each.sites_planned_in_part > 0) for each in _columns(budget)]
    return Line(_("Total"), figures)


def coverage_line(budget: JointBudget) -> Line:
    text, count = gettext("%(some)d of %(all)d"), len(budget.sites)
    shares = [text % {"some": each.sites_planned, "all": count} for each in _columns(budget)]
    return Line(_("Sites in the total"), shares)


def lines_of(budget: JointBudget, labels: dict[str, Any]) -> list[Line]:
    """Those that hold nothing are left out."""
    lines = (
        Line(label, [Figure(getattr(each, name)) for each in _columns(budget)])
        for name, label in labels.items()
    )
    return [line for line in lines if any(figure.amount for figure in line.figures)]


def _exported_lines(spends: Sequence[YearSpend | None], labels: dict[str, Any]) -> Iterator[list]:
    for name, label in labels.items():
        values = [getattr(spend, name, None) for spend in spends]
        if any(values) or name == "total" or (name == "limit" and 0 in values):
            yield [label, *(None if value is None else round(value, 2) for value in values)]


def _site_rows(site: SiteBudget, years: Sequence[int]) -> Iterator[list[Any]]:
    programme, budget = site.programme, site.budget
    span = [programme.starts_on, programme.ends_on] if programme else [None, None]
    head = [site.currency, site.site.name, in_words(programme_marks(site)), *span]
    spends = [*map(site.spend_in, years), budget.overall if budget else None]
    labels = {"total": _("Total"), **DOUBTS, "limit": _("Budget"), **KINDS}
    yield from ([*head, *line] for line in _exported_lines(spends, labels))
    if budget and budget.unplaced_outages:
        label = _("Outages with no place, not in the total")
        yield [*head, label, *[None] * len(years), round(budget.unplaced_cost, 2)]


def exported_rows(budgets: Sequence[JointBudget]) -> Iterator[list[Any]]:
    """Each currency's sums, then its sites. A year that is not planned is empty, and not zero."""
    years = sorted({each.year for budget in budgets for each in budget.years})
    heads = [
        _("Currency"),
        _("Site"),
        _("Programme"),
        _("From"),
        _("To"),
        pgettext_lazy("of a budget", "Line"),
    ]
    yield [*heads, *map(str, years), _("In all")]
    labels = {"total": _("Total"), "sites_planned": _("Sites in the total")}
    labels |= {"sites_planned_in_part": _("Of which for part of the year"), **DOUBTS, **KINDS}
    for budget in budgets:
        name = _("All sites in %(currency)s") % {"currency": budget.currency}
        spends = [*map(budget.spend_in, years), budget.overall]
        for line in _exported_lines(spends, labels):
            yield [budget.currency, name, None, None, None, *line]
        for site in budget.sites:
            yield from _site_rows(site, years)
    if caveats := budget_caveats(budgets):
        yield []
        yield from ([caveat] for caveat in caveats)
