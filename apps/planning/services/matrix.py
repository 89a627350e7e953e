"""The 5 x 5 risk matrix of a site on any day, from stored rows alone."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import BigIntegerField, Case, F, FilteredRelation, Q, QuerySet, Value, When
from django.db.models.functions import Cast

from apps.analysis.engine.api581.matrix import CONSEQUENCE_BOUNDS_USD, DAMAGE_FACTOR_BOUNDS
from apps.analysis.services.as_of import assessments_as_of
from apps.core.languages.reader import ENGLISH, active_language
from apps.sites.log.history import end_of, records_as_of, value_as_of
from apps.sites.models import Policy, Site
from apps.tanks.models import Product, Status, Tank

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


def policy_as_of(site: Site, as_of: date | None) -> Policy:
    kept = records_as_of(Policy, site, as_of) if as_of else []
    return kept[0] if kept else site.policy


def _tanks_then(site: Site, as_of: date | None) -> tuple[QuerySet, str]:
    """The tanks not retired, and the lookup from one to its assessment's figures."""
    if as_of is None:
        tanks = site.tanks.annotate(tag_then=F("tag"), product_then=F("product__name"))
        return tanks.exclude(status=Status.RETIRED), "state"
    by_then = Q(assessments__created_at__lt=end_of(as_of))
    latest = Q(assessed__in=assessments_as_of(site, as_of).values("pk")) | Q(assessed=None)
    past = (
        Tank.with_removed.filter(site=site)
        .alias(
            status_then=value_as_of(Tank, "status", as_of),
            product_key=Cast(value_as_of(Tank, "product_id", as_of), BigIntegerField()),
        )
        .annotate(
            assessed=FilteredRelation("assessments", condition=by_then),
            tag_then=value_as_of(Tank, "tag", as_of),
            product_then=value_as_of(Product, "name", as_of, "product_key"),
        )
    )
    return past.filter(latest, status_then__in=(Status.IN_SERVICE, Status.OPEN)), "assessed"


def tanks_at_risk(site: Site, day: date, as_of: date | None = None) -> QuerySet[Tank]:
    """The tanks not retired, each with its risk on that day; None where it has no figure.

    A day before a tank's last inspection has none: its curve starts there. With `as_of`, the
    tanks, assessments and target are those of that earlier day.
    """
    tanks, figures = _tanks_then(site, as_of)
    return with_risk(tanks, day, policy_as_of(site, as_of), figures)


def with_risk(
    tanks: QuerySet, day: date, policy: Policy | None, figures: str = "state"
) -> QuerySet[Tank]:
    """Adds each tank's risk on that day. `figures` leads from a tank to its assessment's.

    With no policy, each tank has the target of its own site.
    """
    own_target = F("site__policy__risk_target_per_year")
    ordinal = day.toordinal()
    years = f"{figures}__risk_curve__years"
    covers = Q(**{f"{years}__first_day__lte": ordinal, f"{years}__last_day__gte": ordinal})
    elapsed = Value(ordinal) - F("year__first_day")
    damage_factor = F("year__damage_factor") + F("year__damage_factor_change_per_day") * elapsed
    categories = [
        When(damage_factor__lte=bound, then=category)
        for category, bound in enumerate((*DAMAGE_FACTOR_BOUNDS, 1e300), start=1)
    ]
    if active_language() != ENGLISH:
        assessment = "state__assessment" if figures == "state" else figures
        tanks = tanks.annotate(lack_messages=F(f"{assessment}__date_messages_json"))
    return (
        tanks.annotate(year=FilteredRelation(years, condition=covers))
        .annotate(
            damage_factor=damage_factor,
            risk_per_year=F("year__risk_per_year") + F("year__risk_change_per_day") * elapsed,
            consequence=F("year__consequence"),
            consequence_category=F("year__consequence_category"),
            lacks=F(f"{figures}__risk_lacks"),
            needs_mitigation=F(f"{figures}__mitigation_needed"),
            target=Value(policy.risk_target_per_year) if policy else own_target,
        )
        .annotate(likelihood=Case(*categories))
    )


def risk_matrix(site: Site, day: date, as_of: date | None = None) -> Matrix:
    placed = defaultdict(list)
    rows = tanks_at_risk(site, day, as_of).values_list("likelihood", "consequence_category", "pk")  # type: ignore[misc]
    for likelihood, consequence, tank_id in rows:
        placed[likelihood, consequence].append(tank_id)
    cells = [
        Cell(row, column, placed[row, column]) for row in LIKELIHOODS for column in CONSEQUENCES
    ]
    return Matrix(cells, not_assessed=placed[None, None])


def consequence_bounds(policy: Policy) -> list[float]:
    return [bound * policy.cost_factor for bound in CONSEQUENCE_BOUNDS_USD]
