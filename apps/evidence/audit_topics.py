"""What an auditor looks for. Each topic is a list that can be searched, sorted and exported."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import Deferral, DueDate, Standing, TankState
from apps.core.filters import SearchFilterSet
from apps.core.tables import Table
from apps.inspections.models import Exclusion, Inspection
from apps.inspections.models.certificates import inspections_under_lapsed_certificate
from apps.inspections.models.findings import Finding
from apps.sites.models import Site
from apps.tanks.models import Status

from .filters import CertificateFilter, ExclusionFilter, OfTankFilter
from .services.punctuality import closed_cycles
from .tables import audit as tables


@dataclass(frozen=True)
class Topic:
    title: Any
    if_empty: Any
    rows: Callable[[Site], QuerySet]
    table: type[Table]
    filters: type[SearchFilterSet] = OfTankFilter
    urgent: bool = False


def _overdue(site: Site) -> QuerySet:
    dates = DueDate.objects.filter(tank__site=site).in_force()
    return dates.overdue(timezone.localdate()).select_related("tank")


def _awaiting_data(site: Site) -> QuerySet:
    dates = DueDate.objects.filter(tank__site=site).in_force().select_related("tank")
    return dates.awaiting_data(timezone.localdate()).order_by("measured_due_on", "pk")


def _own_dates(site: Site) -> QuerySet:
    dates = DueDate.objects.filter(tank__site=site).in_force().select_related("tank")
    return dates.exclude(own_due_on=None)


def _deferrals(site: Site) -> QuerySet:
    standing = Deferral.objects.filter(tank__site=site).live()
    return standing.select_related("tank", "decided_by")


def _states(site: Site) -> QuerySet:
    states = TankState.objects.filter(tank__site=site).exclude(tank__status=Status.RETIRED)
    return states.select_related("tank").order_by("tank__tag_key")


def _stale(site: Site) -> QuerySet:
    outdated = Q(standing__in=(Standing.STALE, Standing.PROVISIONAL))
    return _states(site).filter(TankState.STALE | outdated)


def _unapproved(site: Site) -> QuerySet:
    return _states(site).filter(standing__in=(Standing.UNAPPROVED, Standing.SUBMITTED))


def _assumed(site: Site) -> QuerySet:
    return _states(site).exclude(assumed_inputs="")


def _excluded(site: Site) -> QuerySet:
    rows = Exclusion.objects.filter(inspection__tank__in=site.tanks.all()).order_by("-pk")
    return rows.filter(inspection__state=Inspection.State.PUBLISHED).select_related(
        "inspection__tank", "floor_reading", "thickness_reading__component"
    )


def _withdrawn(site: Site) -> QuerySet:
    rows = Inspection.objects.filter(tank__in=site.tanks.all(), state=Inspection.State.WITHDRAWN)
    return rows.select_related("tank")


def _lapsed(site: Site) -> QuerySet:
    today = timezone.localdate()
    return site.certificates.filter(expires_on__lt=today).not_covered_on(today)


def _uncertified(site: Site) -> QuerySet:
    return inspections_under_lapsed_certificate(site).select_related("tank")


def _findings(site: Site) -> QuerySet:
    return Finding.objects.filter(tank__site=site).open().most_urgent_first().select_related("tank")


def _made(site: Site) -> QuerySet:
    return closed_cycles(site).select_related("tank").order_by("-counted_from", "pk")


TOPICS = {
    "overdue": Topic(
        _("Overdue inspections"),
        _("No inspection is overdue."),
        _overdue,
        tables.OverdueTable,
        urgent=True,
    ),
    "needs_data": Topic(
        _("Needs data, not overdue"),
        _("No date is past for lack of data."),
        _awaiting_data,
        tables.NeedsDataTable,
    ),
    "own_dates": Topic(
        _("On the operator's own date"),
        _("No date rests on the operator's own plan."),
        _own_dates,
        tables.OwnDateTable,
    ),
    "deferrals": Topic(
        _("Deferrals"), _("None is in force or waiting."), _deferrals, tables.DeferralTable
    ),
    "stale": Topic(
        _("Assessments that need review"),
        _("No record has changed since its tank was assessed or approved."),
        _stale,
        tables.StandingTable,
    ),
    "unapproved": Topic(
        _("Unapproved assessments"),
        _("No assessment is waiting for its approval."),
        _unapproved,
        tables.StandingTable,
    ),
    "assumed": Topic(
        _("Tanks with assumed inputs"), _("No input is assumed."), _assumed, tables.AssumedTable
    ),
    "excluded": Topic(
        _("Excluded readings"),
        _("No reading is excluded."),
        _excluded,
        tables.ExclusionTable,
        ExclusionFilter,
    ),
    "withdrawn": Topic(
        _("Withdrawn inspections"), _("None was withdrawn."), _withdrawn, tables.WithdrawnTable
    ),
    "certificates": Topic(
        _("Lapsed certificates"),
        _("None has lapsed without a renewal."),
        _lapsed,
        tables.CertificateTable,
        CertificateFilter,
    ),
    "uncertified": Topic(
        _("Made under a lapsed certificate"),
        _("No inspection was made under a lapsed certificate."),
        _uncertified,
        tables.InspectionTable,
        urgent=True,
    ),
    "findings": Topic(_("Open findings"), _("No finding is open."), _findings, tables.FindingTable),
}
PUNCTUALITY = Topic(
    _("Inspections made, against their dates"),
    _("No inspection has been made since its date was set here."),
    _made,
    tables.MadeTable,
)
