"""The risk and the findings that a manager weighs beside the dates of an assessment."""

import json
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext as _

from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Finding, Severity
from apps.sites.log.history import restored
from apps.sites.models import Change
from apps.tanks.models import Tank

from ..models import Assessment
from .added_risk import risk_on


@dataclass(frozen=True)
class RiskMove:
    label: str
    approved: float | None
    proposed: float | None


def _at_internal(assessment: Assessment, day: date) -> float | None:
    return risk_on(assessment.result, max(assessment.dates[InspectionKind.INTERNAL].due_on, day))


def risk_moves(approved: Assessment | None, proposed: Assessment, day: date) -> list[RiskMove]:
    """Risk a year on that day, and on each assessment's own internal date if that is later."""
    return [
        RiskMove(
            _("On %s") % day,
            risk_on(approved.result, day) if approved else None,
            risk_on(proposed.result, day),
        ),
        RiskMove(
            _("By the next internal inspection"),
            _at_internal(approved, day) if approved else None,
            _at_internal(proposed, day),
        ),
    ]


def findings_since(tank: Tank, since: datetime | None, until: datetime | None) -> list[Finding]:
    """Those open at `until`, then those closed after `since`, as the change log had them."""
    entries = Change.objects.filter(tank_id=tank.pk, model=Finding._meta.label_lower)
    if until:
        entries = entries.filter(recorded_at__lte=until)
    rows = entries.order_by("sequence").values_list("object_id", "recorded_at", "after")
    last = {pk: (recorded_at, after) for pk, recorded_at, after in rows}
    findings = []
    for recorded_at, after in last.values():
        finding = restored(Finding, json.loads(after)) if after else None
        if finding and (finding.is_open or since is None or recorded_at > since):
            findings.append(finding)
    return sorted(findings, key=lambda one: (not one.is_open, Severity.values.index(one.severity)))
