"""The risk and the findings that a manager weighs beside the dates of an assessment."""

import json
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Finding, Severity
from apps.sites.log.history import entries_of, restored
from apps.sites.models import Change
from apps.tanks.models import Tank

from ..models import Approval, Assessment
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
            _("On %s") % localize(day),
            risk_on(approved.result, day) if approved else None,
            risk_on(proposed.result, day),
        ),
        RiskMove(
            _("By the next internal inspection"),
            _at_internal(approved, day) if approved else None,
            _at_internal(proposed, day),
        ),
    ]


def _decided_in(approval: Approval) -> int:
    """The number of the log's entry that follows the submission."""
    return entries_of(approval).order_by("sequence").values_list("sequence", flat=True)[1]


def findings_since(tank: Tank, earlier: Approval | None, decided: Approval | None) -> list[Finding]:
    """Those open at the decision, or else now, and then those closed since the earlier approval."""
    entries = Change.objects.filter(tank_id=tank.pk, model=Finding._meta.label_lower)
    if decided:
        entries = entries.filter(sequence__lt=_decided_in(decided))
    since = _decided_in(earlier) if earlier else 0
    rows = entries.order_by("sequence").values_list("object_id", "sequence", "after")
    last = {pk: (sequence, after) for pk, sequence, after in rows}
    findings = []
    for sequence, after in last.values():
        finding = restored(Finding, json.loads(after)) if after else None
        if finding and (finding.is_open or sequence > since):
            findings.append(finding)
    return sorted(findings, key=lambda one: (not one.is_open, Severity.values.index(one.severity)))
