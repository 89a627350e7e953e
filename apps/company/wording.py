"""What the joint figures leave out or rest on, in the same words for pages and the report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.urls import reverse
from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.planning.tables.programme import money

from .services.budget import JointBudget, ProgrammeState, SiteBudget
from .services.summary import SiteSummary

MOST_SITES_NAMED, NAME_LENGTH = 6, 32
Mark = tuple[Any, str]


def short(name: str) -> str:
    """Keeps the end as well, which often tells two depots apart."""
    if len(name) <= NAME_LENGTH:
        return name
    return Truncator(name).chars(NAME_LENGTH - 10) + name[-10:]


def and_more(names: str, count: int) -> str:
    if count < 1:
        return names
    text = ngettext("%(names)s and %(count)d more", "%(names)s and %(count)d more", count)
    return text % {"names": names, "count": count}


@dataclass(frozen=True)
class Caveat:
    """A sentence that names sites. On a page, each name leads to where the matter is mended."""

    text: str
    route: str
    # Anything that has a `site`.
    concerned: Sequence[Any]
    figures: dict[str, Any] = field(default_factory=dict)

    def _filled(self, text: str, names: Sequence[str]) -> str:
        sites = and_more(", ".join(names), len(self.concerned) - len(names))
        return text % {**self.figures, "sites": sites}

    def __str__(self) -> str:
        names = [short(one.site.name) for one in self.concerned[:MOST_SITES_NAMED]]
        return self._filled(self.text, names)

    def with_links(self) -> str:
        links = [
            format_html('<a href="{}">{}</a>', reverse(self.route, args=[one.site.pk]), one.site)
            for one in self.concerned[:MOST_SITES_NAMED]
        ]
        # The names are escaped, and the figures are numbers and a currency's three letters.
        return mark_safe(self._filled(escape(self.text), links))


def programme_marks(plan: SiteBudget) -> list[Mark]:
    """Each with its tone."""
    tones = {ProgrammeState.ADOPTED: "green", ProgrammeState.ENDED: "red"}
    marks: list[Mark] = [(plan.state.label, tones.get(plan.state, "amber"))]
    return [*marks, (_("Needs review"), "red")] if plan.stale else marks


def in_words(marks: Sequence[Mark]) -> str:
    return ", ".join(str(text) for text, _tone in marks)


def count_caveats(summaries: Sequence[SiteSummary]) -> list[Caveat]:
    waiting = [each for each in summaries if each.counts.awaiting_assessment]
    count = sum(each.counts.awaiting_assessment for each in waiting)
    not_assessed = ngettext(
        "%(count)d tank waits to be assessed, so its dates are missing or may be wrong: %(sites)s.",
        "%(count)d tanks wait to be assessed, so their dates are missing or may be wrong: "
        "%(sites)s.",
        count,
    )
    empty = [each for each in summaries if not each.counts.tanks]
    assumed = [each for each in summaries if each.counts.tanks and not each.site.policy.adopted]
    not_adopted = _("The risk target and costs are assumed until the policy is adopted: %(sites)s.")
    caveats = (
        Caveat(not_assessed, "jobs", waiting, {"count": count}),
        Caveat(_("No tank in use is on record: %(sites)s."), "site", empty),
        Caveat(not_adopted, "policy", assumed),
    )
    return [caveat for caveat in caveats if caveat.concerned]


def _of_programmes(sites: Sequence[SiteBudget]) -> list[Caveat]:
    def in_state(state: ProgrammeState) -> list[SiteBudget]:
        return [each for each in sites if each.state == state]

    sentences = (
        (_("Not in the sums, for lack of a programme: %(sites)s."), in_state(ProgrammeState.NONE)),
        (_("The programme has ended: %(sites)s."), in_state(ProgrammeState.ENDED)),
        (
            _("In the sums, but out of date and to be planned again: %(sites)s."),
            [each for each in sites if each.stale],
        ),
        (_("In the sums, but not adopted: %(sites)s."), in_state(ProgrammeState.DRAFT)),
        (
            _("Over the site's budget in some year: %(sites)s."),
            [each for each in sites if any(year.over_limit for year in each.years)],
        ),
        (
            _("The programme misses a due date: %(sites)s."),
            [each for each in sites if each.programme and each.programme.missed_dates],
        ),
    )
    return [Caveat(text, "programme", which) for text, which in sentences]


def _unplaced(budget: JointBudget) -> Caveat:
    count = budget.unplaced_outages
    text = ngettext(
        "Not in the sums: %(cost)s %(currency)s for %(count)d outage that is due but has no place "
        "within the limits (%(sites)s).",
        "Not in the sums: %(cost)s %(currency)s for %(count)d outages that are due but have no "
        "place within the limits (%(sites)s).",
        count,
    )
    sites = [each for each in budget.sites if each.budget and each.budget.unplaced_outages]
    figures = {"cost": money(budget.unplaced_cost), "currency": budget.currency, "count": count}
    return Caveat(text, "programme", sites, figures)


def _needing_data(sites: Sequence[SiteBudget]) -> Caveat:
    count = sum(each.outages_needing_data for each in sites)
    text = ngettext(
        "%(count)d outage needs data and is planned on its measured date, so its cost may fall "
        "earlier: %(sites)s.",
        "%(count)d outages need data and are planned on their measured dates, so their cost may "
        "fall earlier: %(sites)s.",
        count,
    )
    doubtful = [each for each in sites if each.outages_needing_data]
    return Caveat(text, "complete-data", doubtful, {"count": count})


def _placeholders(budget: JointBudget) -> Caveat:
    text = _(
        "%(amount)s of the %(total)s %(currency)s of all years rests on placeholder prices, which "
        "are no quotation: %(sites)s."
    )
    sites = [each for each in budget.sites if each.budget and each.budget.overall.placeholders]
    figures = {
        "amount": money(sum(year.placeholders for year in budget.years)),
        "total": money(sum(year.total for year in budget.years)),
        "currency": budget.currency,
    }
    return Caveat(text, "cost-table", sites, figures)


def budget_caveats(budgets: Sequence[JointBudget]) -> list[Caveat]:
    sites = [site for budget in budgets for site in budget.sites]
    by_currency = (*map(_unplaced, budgets), *map(_placeholders, budgets))
    caveats = (*_of_programmes(sites), *by_currency, _needing_data(sites))
    return [caveat for caveat in caveats if caveat.concerned]
