from datetime import date
from typing import Any

from django.db.models import Count, F, IntegerField, Q, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from apps.analysis.models import Approval, Deferral, DueDate, Restriction, RiskDecision, TankState
from apps.analysis.models.dates import IN_SERVICE, awaiting_data_on, due_soon_on, late_on
from apps.analysis.open_facts import risk_rests_on_open_facts
from apps.analysis.services.risk_decisions import without_decision
from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.services.rounds.overdue import overdue_checks
from apps.jobs.models import UNFINISHED
from apps.sites.access import find
from apps.sites.models import Site
from apps.tanks.models import Status

from ..services.due_repairs import open_findings
from ..services.matrix import tanks_at_risk
from .matrix import matrix_context

ROWS_SHOWN = 10
DECIDED = (Approval, Deferral, Restriction, RiskDecision)


class _RowCount(Subquery):
    template = "(SELECT COUNT(*) FROM (%(subquery)s) counted)"
    output_field = IntegerField()


def _counts(site: Site, **rows: QuerySet) -> dict[str, int]:
    """How many rows each has, all in one query."""
    counted = {name: _RowCount(each.order_by().values("pk")) for name, each in rows.items()}
    counts: Any = Site.objects.values(**counted).get(pk=site.pk)
    return counts


def _date_counts(dues: QuerySet[DueDate], today: date) -> dict[str, int]:
    """In one pass over the dates, of which a large site has many."""
    return dues.aggregate(
        overdue=Count("pk", filter=late_on(today) & IN_SERVICE),
        awaiting_data=Count("pk", filter=awaiting_data_on(today) & IN_SERVICE),
        need_data_ahead=Count("pk", filter=Q(needs_data=True, due_on__gte=today)),
        due_soon=Count("pk", filter=due_soon_on(today)),
    )


def _first(rows: QuerySet) -> QuerySet:
    """The rows shown. Their ids are chosen first, since whole rows are slow to sort."""
    return rows.filter(pk__in=rows.values("pk")[:ROWS_SHOWN])


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site.objects.select_related("policy"), pk)
    today = timezone.localdate()
    dues = DueDate.objects.in_force().filter(tank__site=site)
    states = TankState.objects.filter(tank__site=site).exclude(tank__status=Status.RETIRED)
    waiting = {kind.__name__: kind.objects.waiting().filter(tank__site=site) for kind in DECIDED}
    awaiting_data = dues.awaiting_data(today).select_related("tank")
    dated = dues.exclude(kind=InspectionKind.ROUTINE).exclude(awaiting_data_on(today) & IN_SERVICE)
    # A tank that is out of service is not late, and its old dates would hide those that are.
    dated = dated.exclude(tank__status=Status.OPEN, due_on__lt=today)
    at_risk: Any = tanks_at_risk(site, today)
    over_target = at_risk.filter(risk_per_year__gt=F("target"))
    alike = over_target.order_by().values_list("state__open_facts").annotate(Count("pk"))
    doubtful = states.exclude(fit_for_service=True, checks_to_act_on="")
    doubtful = doubtful.select_related("tank").order_by("tank__tag_key")
    findings = open_findings(site.tanks.all())
    serious = findings.serious()
    restrictions = Restriction.objects.in_force(today).filter(tank__in=states.values("tank"))
    mitigations = RiskDecision.objects.open_mitigations().filter(tank__state__in=states)
    context = {
        **_date_counts(dues, today),
        **_counts(
            site,
            serious_count=serious,
            repairs_overdue=findings.overdue(today),
            late_mitigations=mitigations.filter(due_on__lt=today),
            stale=states.filter(TankState.STALE),
        ),
        "site": site,
        "title": site.name,
        "first_awaiting": _first(awaiting_data.order_by("measured_due_on", "id")),
        "over_on_open_facts": sum(n for facts, n in alike if risk_rests_on_open_facts(facts)),
        "waiting": sum(_counts(site, **waiting).values()),
        "surveyed": Inspection.objects.published().filter(tank__in=site.tanks.all()).exists(),
        "unfit": [state for state in doubtful if not state.fit_for_service],
        "to_act_on": [state for state in doubtful if state.checks_to_act_on],
        "restrictions": restrictions.select_related("tank").order_by("ends_on"),
        "serious_findings": _first(serious.most_urgent_first()),
        "checks_overdue": overdue_checks([site], today).total(),
        "undecided": without_decision(site),
        "working": site.jobs.filter(state__in=UNFINISHED).first(),
        "next_dues": _first(dated.select_related("tank").order_by("due_on", "id")),
        **matrix_context(site, today),
    }
    return render(request, "planning/overview.html", context)
