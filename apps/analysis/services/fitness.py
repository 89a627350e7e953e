"""Whether a tank is fit for service, and why not. Pages, reports and gates all ask here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from apps.inspections.models.findings import Finding, Severity
from apps.tanks.models import Tank

from ..engine.messages import message
from ..models import Restriction, TankState

if TYPE_CHECKING:
    from ..engine.assess.verdict import Verdict


@dataclass(frozen=True)
class Fitness:
    # Holes, thicknesses under the required one and failed structural checks, as sentences.
    failed_checks: tuple[str, ...]
    # The open critical and high findings, the worst first.
    findings: tuple[Finding, ...]
    restriction: Restriction | None
    # The checks that fail at the full fill, and pass under that restriction.
    cleared: tuple[str, ...]
    # The checks lag behind the records, or were never made. A gate must wait for them.
    awaits_assessment: bool = False

    @property
    def critical_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == Severity.CRITICAL]

    @property
    def high_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == Severity.HIGH]

    @property
    def floor_leaks(self) -> bool:
        return any(finding.is_floor_leak for finding in self.findings)

    @property
    def fit(self) -> bool:
        return not self.failed_checks and not self.critical_findings

    @property
    def reasons(self) -> list[str]:
        """Why the tank is not fit, as messages. Empty if it is."""
        return [*self.failed_checks, *map(_in_words, self.critical_findings)]


def _in_words(finding: Finding) -> str:
    if finding.is_floor_leak:
        return message("fitness.floor_leak", "Floor leak: {finding}", finding=finding)
    return message("fitness.critical_finding", "Critical finding: {finding}", finding=finding)


def judge_fitness(
    result: "Verdict | None",
    findings: Iterable[Finding],
    restrictions: Iterable[Restriction],
    day: date,
    *,
    stale: bool = False,
) -> Fitness:
    """From records as they stood on that day. Findings and a restriction's end count at once."""
    serious = sorted(
        (finding for finding in findings if finding.is_open and finding.is_serious),
        key=lambda one: (one.severity != Severity.CRITICAL, one.work_due_on, one.pk),
    )
    restriction = next((one for one in restrictions if one.holds_on(day)), None)
    failed = result.failed_checks if result else ()
    cleared = result.cleared_by_restriction if result else ()
    if restriction is None:
        failed, cleared = (*failed, *cleared), ()
    return Fitness(failed, tuple(serious), restriction, cleared, stale or result is None)


def fitness_of(tank: Tank) -> Fitness:
    """Whether the tank is fit for service today, why not, and the restriction in force."""
    today = timezone.localdate()
    state = TankState.objects.select_related("assessment").filter(tank=tank).first()
    return judge_fitness(
        state.assessment.result if state and state.assessment else None,
        tank.findings.open().serious(),
        tank.restrictions.in_force(today),
        today,
        stale=bool(state and state.stale),
    )


def fitness_columns(tank_path: str) -> dict[str, Any]:
    """Annotations for a list whose rows reach their tank by that lookup."""
    findings = Finding.objects.open().filter(tank=OuterRef(tank_path)).order_by().values("tank")
    in_force = Restriction.objects.in_force(timezone.localdate()).filter(tank=OuterRef(tank_path))

    def count(severity: str) -> Coalesce:
        counted = findings.filter(severity=severity).annotate(count=Count("pk"))
        return Coalesce(Subquery(counted.values("count")), 0)

    return {
        "critical_findings": count(Severity.CRITICAL),
        "high_findings": count(Severity.HIGH),
        "restricted_fill_height_m": Subquery(in_force.values("fill_height_m")[:1]),
        "restricted_until": Subquery(in_force.values("ends_on")[:1]),
    }
