"""What programmes spend in each year, by kind of work."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce, ExtractYear

from apps.sites.models import Site

from ...models.programme import OtherWork, Programme, Slot

# These add up to a year's total.
AMOUNTS = ("cleaning", "inspection", "repair", "not_split", "jobs", "external")


@dataclass
class YearSpend:
    year: int
    limit: float | None = None
    outages: int = 0
    external_inspections: int = 0
    cleaning: float = 0
    inspection: float = 0
    repair: float = 0
    not_split: float = 0  # Outages that release 0.1.0 planned, with their jobs.
    jobs: float = 0
    external: float = 0
    placeholders: float = 0  # The part of the total that rests on an assumed cost.

    @property
    def total(self) -> float:
        return sum(getattr(self, name) for name in AMOUNTS)

    @property
    def over_limit(self) -> bool:
        return self.limit is not None and round(self.total - self.limit) > 0


@dataclass
class Budget:
    programme: Programme
    years: list[YearSpend] = field(default_factory=list)
    # Outages that fall due but have no place within the limits. No year holds their cost.
    unplaced_outages: int = 0
    unplaced_cost: float = 0

    @property
    def currency(self) -> str:
        return self.programme.report["currency"]

    @property
    def overall(self) -> YearSpend:
        """Every year added up, as the year 0 with no limit."""
        names = (*AMOUNTS, "outages", "external_inspections", "placeholders")
        return YearSpend(0, **{name: sum(getattr(y, name) for y in self.years) for name in names})


def _by_year(rows: QuerySet, programme_ids: Collection[int], **sums: Any) -> Iterable[Any]:
    shown = rows.filter(programme__in=programme_ids, tank__removed_at=None).order_by()
    return shown.values("programme", year=ExtractYear("planned_on")).annotate(**sums)


def budgets_of(programmes: Sequence[Programme]) -> list[Budget]:
    """Two queries, however many programmes."""
    budgets: dict[int, Budget] = {}
    years: dict[tuple[int, int], YearSpend] = {}
    for programme in programmes:
        own = [YearSpend(row["year"], row["budget"]) for row in programme.report["plan"]["years"]]
        budgets[programme.pk] = Budget(programme, own)
        years |= {(programme.pk, each.year): each for each in own}
    assumed = Q(cost_assumed=True) | Q(cost_assumed=None, assumed=True)
    outages = _by_year(
        Slot.objects.all(),
        budgets,
        outages=Count("pk"),
        cleaning=Sum("cleaning_cost", default=0.0),
        inspection=Sum("inspection_cost", default=0.0),
        repair=Sum("repair_cost", default=0.0),
        jobs=Sum("jobs_cost", default=0.0),
        not_split=Sum("cost", filter=Q(jobs_cost=None), default=0.0),
        placeholders=Sum(F("cost") - Coalesce("jobs_cost", 0.0), filter=assumed, default=0.0),
    )
    is_jobs = Q(kind=OtherWork.Kind.JOBS)
    others = _by_year(
        OtherWork.objects.all(),
        budgets,
        external_inspections=Count("pk", filter=~is_jobs),
        external=Sum("cost", filter=~is_jobs, default=0.0),
        jobs=Sum("cost", filter=is_jobs, default=0.0),
        placeholders=Sum("cost", filter=Q(assumed=True), default=0.0),
    )
    for row in (*outages, *others):
        pk, year = row.pop("programme"), row.pop("year")
        spend = years[pk, year] if year else YearSpend(0)
        for name, value in row.items():
            setattr(spend, name, getattr(spend, name) + value)
        if not year:
            budgets[pk].unplaced_outages, budgets[pk].unplaced_cost = spend.outages, spend.total
    return list(budgets.values())


def budgets_by_year(sites: Iterable[Site]) -> dict[int, Budget]:
    """By site id, the budget of its adopted programme, or else of its last draft.

    A site with neither is absent. Three queries, however many sites.
    """
    of_site = Programme.objects.filter(site=OuterRef("site"), superseded_at=None)
    current = of_site.order_by(F("adopted_at").desc(nulls_last=True), "-number").values("pk")[:1]
    programmes = Programme.objects.filter(site__in=sites, pk=Subquery(current))
    found = budgets_of(list(programmes))
    return {budget.programme.site_id: budget for budget in found}
