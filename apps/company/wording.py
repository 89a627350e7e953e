"""What the joint figures leave out or rest on, in the same words for pages and the report."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.planning.tables.programme import money

from .services.budget import JointBudget, ProgrammeState, SiteBudget
from .services.summary import SiteSummary

MOST_SITES_NAMED = 6
Mark = tuple[Any, str]


def named(sites: Sequence[Any]) -> str:
    """Of anything that has a `site`."""
    names = ", ".join(each.site.name for each in sites[:MOST_SITES_NAMED])
    if (more := len(sites) - MOST_SITES_NAMED) > 0:
        text = ngettext("%(names)s and %(count)d more", "%(names)s and %(count)d more", more)
        return text % {"names": names, "count": more}
    return names


def programme_marks(plan: SiteBudget) -> list[Mark]:
    """Each with its tone."""
    tones = {ProgrammeState.ADOPTED: "green", ProgrammeState.ENDED: "red"}
    marks: list[Mark] = [(plan.state.label, tones.get(plan.state, "amber"))]
    return [*marks, (_("Stale"), "red")] if plan.stale else marks


def in_words(marks: Sequence[Mark]) -> str:
    return ", ".join(str(text) for text, _tone in marks)


def count_caveats(summaries: Sequence[SiteSummary]) -> list[str]:
    caveats = []
    if waiting := [each for each in summaries if each.counts.awaiting_assessment]:
        count = sum(each.counts.awaiting_assessment for each in waiting)
        text = ngettext(
            "%(count)d tank waits to be assessed, so its dates are missing or may be wrong: "
            "%(sites)s.",
            "%(count)d tanks wait to be assessed, so their dates are missing or may be wrong: "
            "%(sites)s.",
            count,
        )
        caveats.append(text % {"count": count, "sites": named(waiting)})
    if empty := [each for each in summaries if not each.counts.tanks]:
        caveats.append(_("No tank in use is on record: %(sites)s.") % {"sites": named(empty)})
    if assumed := [one for one in summaries if one.counts.tanks and not one.site.policy.adopted]:
        text = _("The risk target and costs are assumed until the policy is adopted: %(sites)s.")
        caveats.append(text % {"sites": named(assumed)})
    return caveats


def _of_programmes(sites: Sequence[SiteBudget]) -> list[str]:
    def in_state(state: ProgrammeState) -> list[SiteBudget]:
        return [each for each in sites if each.state == state]

    sentences = (
        (_("Not in the sums, for want of a programme: %(sites)s."), in_state(ProgrammeState.NONE)),
        (_("The programme has ended: %(sites)s."), in_state(ProgrammeState.ENDED)),
        (
            _("In the sums, but stale and to be planned again: %(sites)s."),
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
    return [text % {"sites": named(which)} for text, which in sentences if which]


def budget_caveats(budgets: Sequence[JointBudget]) -> list[str]:
    sites = [site for budget in budgets for site in budget.sites]
    caveats = _of_programmes(sites)
    for budget in budgets:
        if count := budget.unplaced_outages:
            text = ngettext(
                "Not in the sums: %(cost)s %(currency)s for %(count)d outage that is due but has "
                "no place within the limits.",
                "Not in the sums: %(cost)s %(currency)s for %(count)d outages that are due but "
                "have no place within the limits.",
                count,
            )
            cost = money(budget.unplaced_cost)
            caveats.append(text % {"cost": cost, "currency": budget.currency, "count": count})
    if doubtful := [each for each in sites if each.outages_needing_data]:
        count = sum(each.outages_needing_data for each in doubtful)
        text = ngettext(
            "%(count)d outage needs data and is planned on its measured date, so its cost may "
            "fall earlier: %(sites)s.",
            "%(count)d outages need data and are planned on their measured dates, so their cost "
            "may fall earlier: %(sites)s.",
            count,
        )
        caveats.append(text % {"count": count, "sites": named(doubtful)})
    return caveats


def placeholder_share(budget: JointBudget) -> str:
    """Empty where every price was entered."""
    if not budget.overall or not budget.overall.placeholders:
        return ""
    text = _(
        "%(amount)s of the %(total)s %(currency)s rests on placeholder prices, which are no "
        "quotation."
    )
    return text % {
        "amount": money(budget.overall.placeholders),
        "total": money(budget.overall.total),
        "currency": budget.currency,
    }
