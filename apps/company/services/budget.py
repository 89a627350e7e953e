"""The budgets of several sites, added up within each currency and never across two."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.planning.models.programme import Programme, Slot
from apps.planning.services.programmes.budget import AMOUNTS, Budget, YearSpend, budgets_by_year
from apps.planning.services.programmes.staleness import stale_among
from apps.sites.models import Site

SUMMED = (*AMOUNTS, "outages", "external_inspections", "placeholders")


class ProgrammeState(models.TextChoices):
    NONE = "none", _("No programme")
    DRAFT = "draft", _("Draft")
    ADOPTED = "adopted", _("Adopted")
    ENDED = "ended", _("Ended")


@dataclass
class SiteBudget:
    site: Site
    budget: Budget | None = None
    stale: bool = False
    # Outages that needed data, and so are planned on their measured dates.
    outages_needing_data: int = 0

    @property
    def programme(self) -> Programme | None:
        return self.budget.programme if self.budget else None

    @property
    def currency(self) -> str:
        """A programme keeps the currency in which it was planned."""
        return self.budget.currency if self.budget else self.site.policy.currency

    @property
    def state(self) -> ProgrammeState:
        if self.programme is None:
            return ProgrammeState.NONE
        if self.programme.ends_on < timezone.localdate():
            return ProgrammeState.ENDED
        return ProgrammeState(self.programme.state)

    @property
    def years(self) -> list[YearSpend]:
        return self.budget.years if self.budget else []

    def spend_in(self, year: int) -> YearSpend | None:
        """None for a year that no programme plans, which is not a year that costs nothing."""
        return next((each for each in self.years if each.year == year), None)

    def plans_part_of(self, year: int) -> bool:
        """Whether the programme starts or ends within that year."""
        if self.programme is None or self.spend_in(year) is None:
            return False
        starts_late = self.programme.starts_on > date(year, 1, 1)
        return starts_late or self.programme.ends_on < date(year, 12, 31)


@dataclass
class JointSpend(YearSpend):
    """Its `limit` is None unless each site that is planned has one."""

    sites_planned: int = 0
    sites_planned_in_part: int = 0
    on_drafts: float = 0
    on_stale_programmes: float = 0


@dataclass
class JointBudget:
    currency: str
    sites: list[SiteBudget]
    years: list[JointSpend]
    # Every year added up, as the year 0. None if no site has a programme.
    overall: JointSpend | None

    def spend_in(self, year: int) -> JointSpend | None:
        return next((each for each in self.years if each.year == year), None)

    @property
    def unplaced_outages(self) -> int:
        return sum(each.budget.unplaced_outages for each in self.sites if each.budget)

    @property
    def unplaced_cost(self) -> float:
        return sum(each.budget.unplaced_cost for each in self.sites if each.budget)


def site_budgets(sites: Sequence[Site]) -> list[SiteBudget]:
    """In the order of the sites, which come with their policy. No query is made for each."""
    budgets = budgets_by_year(sites)
    programmes = [budget.programme for budget in budgets.values()]
    stale = stale_among(programmes, sites)
    doubtful = Slot.objects.filter(Slot.shown, programme__in=programmes, on_measured_date=True)
    needing_data = Counter(doubtful.order_by().values_list("programme__site", flat=True))
    return [
        SiteBudget(site, budget, budget.programme.pk in stale, needing_data[site.pk])
        if (budget := budgets.get(site.pk))
        else SiteBudget(site)
        for site in sites
    ]


def _added(year: int, parts: Sequence[tuple[SiteBudget, YearSpend]]) -> JointSpend:
    limits = [spend.limit for _site, spend in parts if spend.limit is not None]
    return JointSpend(
        year,
        sum(limits) if len(limits) == len(parts) else None,
        **{name: sum(getattr(spend, name) for _site, spend in parts) for name in SUMMED},
        sites_planned=len(parts),
        sites_planned_in_part=sum(site.plans_part_of(year) for site, _spend in parts),
        on_drafts=sum(
            spend.total for site, spend in parts if site.programme and not site.programme.adopted_at
        ),
        on_stale_programmes=sum(spend.total for site, spend in parts if site.stale),
    )


def _joint(currency: str, sites: list[SiteBudget]) -> JointBudget:
    by_year = defaultdict(list)
    for site in sites:
        for spend in site.years:
            by_year[spend.year].append((site, spend))
    wholes = [(site, site.budget.overall) for site in sites if site.budget]
    years = [_added(year, by_year[year]) for year in sorted(by_year)]
    return JointBudget(currency, sites, years, _added(0, wholes) if wholes else None)


def joint_budgets(budgets: Sequence[SiteBudget]) -> list[JointBudget]:
    """One for each currency, that of most sites first. Sites with no programme are in it too."""
    by_currency = defaultdict(list)
    for budget in budgets:
        by_currency[budget.currency].append(budget)
    joint = [_joint(currency, sites) for currency, sites in by_currency.items()]
    return sorted(joint, key=lambda each: (not each.years, -len(each.sites), each.currency))
