from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.inspections.filters import FindingFilter
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Severity
from apps.planning.filters import ScheduleFilter
from apps.sites.models import Site
from apps.tanks.models import Status

NOT_ROUNDS, SERIOUS = "not_rounds", "serious"


def _visible_sites(request: HttpRequest | None) -> QuerySet[Site]:
    return Site.objects.visible_to(request.user) if request else Site.objects.none()


def _site_filter() -> django_filters.Filter:
    return django_filters.ModelChoiceFilter("tank__site", label=_("Site"), queryset=_visible_sites)


class JointScheduleFilter(ScheduleFilter):
    search_fields = ["tank__site__name", *ScheduleFilter.search_fields]

    site = _site_filter()
    kind = django_filters.ChoiceFilter(
        label=_("Inspection"),
        method="of_kind",
        choices=[(NOT_ROUNDS, _("All but rounds")), *InspectionKind.choices],
    )
    fit_for_service = django_filters.BooleanFilter(
        "tank__state__fit_for_service", label=_("Fit for service")
    )

    class Meta(ScheduleFilter.Meta):
        fields = ["q", "site", "kind", "when", "basis", "standing", "needs_data"]

    def of_kind(self, dues: QuerySet, _name: str, kind: str) -> QuerySet:
        if kind == NOT_ROUNDS:
            return dues.exclude(kind=InspectionKind.ROUTINE)
        return dues.filter(kind=kind)


class JointFindingFilter(FindingFilter):
    search_fields = ["tank__site__name", *FindingFilter.search_fields]

    site = _site_filter()
    severity = django_filters.ChoiceFilter(
        label=_("Severity"),
        method="of_severity",
        choices=[(SERIOUS, _("Critical or high")), *Severity.choices],
    )
    retired = django_filters.BooleanFilter(label=_("Tank retired"), method="of_retired")

    class Meta(FindingFilter.Meta):
        fields = ["q", "site", "severity"]

    def of_severity(self, findings: Any, _name: str, severity: str) -> QuerySet:
        return findings.serious() if severity == SERIOUS else findings.filter(severity=severity)

    def of_retired(self, findings: QuerySet, _name: str, retired: bool) -> QuerySet:
        is_retired = Q(tank__status=Status.RETIRED)
        return findings.filter(is_retired if retired else ~is_retired)
