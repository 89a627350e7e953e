"""Each site's counts, as its own overview gives them, with no query for each site."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date, timedelta
from typing import Any

from django.db.models import Case, Count, F, Q, QuerySet, When
from django.utils import timezone

from apps.analysis.models import Approval, Deferral, DueDate, Restriction, RiskDecision
from apps.analysis.models.dates import IN_SERVICE, awaiting_data_on, late_on
from apps.analysis.open_facts import risk_rests_on_open_facts
from apps.analysis.services.fitness import fitness_columns
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import SERIOUS, Severity
from apps.inspections.services.rounds.overdue import overdue_checks
from apps.planning.services.due_repairs import open_findings
from apps.planning.services.matrix import with_risk
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from .budget import SiteBudget, site_budgets

DECIDED = (Approval, Deferral, Restriction, RiskDecision)


@dataclass
class Counts:
    """Of tanks that are not retired."""

    tanks: int = 0
    out_of_service: int = 0
    simulated: int = 0
    awaiting_assessment: int = 0
    unfit: int = 0
    restricted: int = 0
    overdue: int = 0
    rounds_overdue: int = 0  # Among `overdue`.
    checks_overdue: int = 0  # Recurring checks, which are not among `overdue`.
    awaiting_data: int = 0
    due_soon: int = 0
    open_findings: int = 0
    serious_findings: int = 0
    critical_findings: int = 0  # Among `serious_findings`.
    findings_overdue: int = 0
    over_target: int = 0
    over_target_on_open_facts: int = 0  # Among `over_target`.
    risk_not_assessed: int = 0
    awaiting_approval: int = 0

    @property
    def routine_work_overdue(self) -> int:
        return self.rounds_overdue + self.checks_overdue


@dataclass
class SiteSummary:
    site: Site
    counts: Counts
    plan: SiteBudget

    @property
    def urgency(self) -> tuple[int, ...]:
        counts = self.counts
        inspections = counts.overdue - counts.rounds_overdue
        return counts.unfit, inspections, counts.findings_overdue, counts.routine_work_overdue


def sites_of(user: Any) -> QuerySet[Site]:
    sites: Any = Site.objects.visible_to(user)
    return sites.select_related("policy")


def tanks_in_use(sites: Sequence[Site]) -> QuerySet[Tank]:
    return Tank.objects.filter(site__in=sites).exclude(status=Status.RETIRED)


def unfit_tanks(sites: Sequence[Site]) -> QuerySet[Any]:
    """Those that still hold product come first."""
    unfit = tanks_in_use(sites).filter(state__fit_for_service=False)
    described = unfit.select_related("site", "product").annotate(**fitness_columns("pk"))
    return described.order_by(
        Case(When(status=Status.OPEN, then=1), default=0), "site__name", "site", "tag_key"
    )


def _by_site(rows: QuerySet, site_path: str, **conditions: Q | None) -> QuerySet[Any]:
    # The prefix keeps a count's name apart from those of the model's fields. Counting the
    # site, which every row has, lets an index of the dates answer alone.
    counts = {f"n_{name}": Count(site_path, filter=only) for name, only in conditions.items()}
    return rows.order_by().values(site_key=F(site_path)).annotate(**counts)


def _counted(sites: Sequence[Site], today: date) -> list[QuerySet[Any]]:
    tanks = tanks_in_use(sites)
    late, findings = late_on(today) & IN_SERVICE, open_findings(tanks)
    year_on = today + timedelta(days=365)
    dues = DueDate.objects.in_force().filter(tank__site__in=sites, due_on__lte=year_on)
    restrictions = Restriction.objects.in_force(today).filter(tank__in=tanks)
    waiting = (kind.objects.waiting().filter(tank__site__in=sites) for kind in DECIDED)
    return [
        _by_site(
            with_risk(tanks, today, None),
            "site",
            tanks=None,
            out_of_service=Q(status=Status.OPEN),
            simulated=Q(simulated=True),
            awaiting_assessment=Q(state__assessed_changes__lt=F("state__changes"))
            | Q(state__assessment=None),
            unfit=Q(state__fit_for_service=False),
            risk_not_assessed=Q(risk_per_year=None),
        ),
        _by_site(
            dues,
            "tank__site",
            overdue=late,
            rounds_overdue=late & Q(kind=InspectionKind.ROUTINE),
            awaiting_data=awaiting_data_on(today) & IN_SERVICE,
            due_soon=Q(due_on__gte=today),
        ),
        _by_site(
            findings,
            "tank__site",
            open_findings=None,
            serious_findings=Q(severity__in=SERIOUS),
            critical_findings=Q(severity=Severity.CRITICAL),
        ),
        _by_site(findings.overdue(today), "tank__site", findings_overdue=None),
        _by_site(restrictions, "tank__site", restricted=None),
        *(_by_site(rows, "tank__site", awaiting_approval=None) for rows in waiting),
    ]


def summaries_of(sites: Sequence[Site]) -> list[SiteSummary]:
    """In the order of the sites, which come with their policy."""
    today, counts = timezone.localdate(), {site.pk: Counts() for site in sites}
    for rows in _counted(sites, today):
        for row in rows:
            own = vars(counts[row.pop("site_key")])
            for name, count in row.items():
                own[name.removeprefix("n_")] += count
    at_risk: Any = with_risk(tanks_in_use(sites), today, None).order_by()
    over_target = at_risk.filter(risk_per_year__gt=F("target"))
    alike = over_target.values_list("site", "state__open_facts").annotate(Count("pk"))
    for site_id, open_facts, count in alike:
        counts[site_id].over_target += count
        counts[site_id].over_target_on_open_facts += count * risk_rests_on_open_facts(open_facts)
    for site_id, count in overdue_checks(sites, today).items():
        counts[site_id].checks_overdue = count
    return [SiteSummary(plan.site, counts[plan.site.pk], plan) for plan in site_budgets(sites)]


def total_of(summaries: Sequence[SiteSummary]) -> Counts:
    names = [each.name for each in fields(Counts)]
    return Counts(**{name: sum(getattr(one.counts, name) for one in summaries) for name in names})
