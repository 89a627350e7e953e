"""The 5 x 5 risk matrix of a site on any day, from stored rows alone."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Case, F, FilteredRelation, Q, QuerySet, Value, When

from apps.analysis.engine.api581.matrix import CONSEQUENCE_BOUNDS_USD, DAMAGE_FACTOR_BOUNDS
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

LIKELIHOODS = (5, 4, 3, 2, 1)
CONSEQUENCES = ("A", "B", "C", "D", "E")
HIGH = {"5A", "5B", "5C", "5D", "5E", "4C", "4D", "4E", "3D", "3E", "2E"}
MEDIUM = {"4A", "4B", "3C", "2D", "1E"}


@dataclass(frozen=True)
class Cell:
    likelihood: int
    consequence: str
    tank_ids: list[int]

    @property
    def name(self) -> str:
        return f"{self.likelihood}{self.consequence}"

    @property
    def level(self) -> str:
        return "high" if self.name in HIGH else "medium" if self.name in MEDIUM else "low"


@dataclass(frozen=True)
class Matrix:
    cells: list[Cell]
    not_assessed: list[int]


def tanks_at_risk(site: Site, day: date) -> QuerySet[Tank]:
    """The tanks not retired, each with its risk on that day; None where it has no figure.

    A day before a tank's last inspection has none: its curve starts there.
    """
    ordinal = day.toordinal()
    years = "state__risk_curve__years"
    covers = Q(**{f"{years}__first_day__lte": ordinal, f"{years}__last_day__gte": ordinal})
    elapsed = Value(ordinal) - F("year__first_day")
    damage_factor = F("year__damage_factor") + F("year__damage_factor_change_per_day") * elapsed
    categories = [
        When(damage_factor__lte=bound, then=category)
        for category, bound in enumerate((*DAMAGE_FACTOR_BOUNDS, 1e300), start=1)
    ]
    return (
        site.tanks.exclude(status=Status.RETIRED)
        .annotate(year=FilteredRelation(years, condition=covers))
        .annotate(
            damage_factor=damage_factor,
            risk_per_year=F("year__risk_per_year") + F("year__risk_change_per_day") * elapsed,
            consequence=F("year__consequence"),
            consequence_category=F("year__consequence_category"),
        )
        .annotate(likelihood=Case(*categories))
    )


def risk_matrix(site: Site, day: date) -> Matrix:
    placed = defaultdict(list)
    rows = tanks_at_risk(site, day).values_list("likelihood", "consequence_category", "pk")  # type: ignore[misc]
    for likelihood, consequence, tank_id in rows:
        placed[likelihood, consequence].append(tank_id)
    cells = [
        Cell(row, column, placed[row, column]) for row in LIKELIHOODS for column in CONSEQUENCES
    ]
    return Matrix(cells, not_assessed=placed[None, None])


def consequence_bounds(site: Site) -> list[float]:
    return [bound * site.policy.cost_factor for bound in CONSEQUENCE_BOUNDS_USD]
