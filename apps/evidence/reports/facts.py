"""What a report says of one tank on its day."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from apps.analysis.assumed_inputs import assumed_names
from apps.analysis.engine.api581.matrix import DAMAGE_FACTOR_BOUNDS
from apps.analysis.engine.assess.result import TankAssessment
from apps.analysis.engine.messages import joined
from apps.analysis.models import (
    Approval,
    Assessment,
    Deferral,
    DueDate,
    MechanismReview,
    RateDecision,
    Restriction,
    RiskDecision,
)
from apps.analysis.open_facts import fact_labels
from apps.analysis.services.fitness import Fitness, judge_fitness
from apps.core.languages.formats import localize
from apps.core.messages import render
from apps.domino.models import DominoAssessment
from apps.inspections.models import Exclusion, Inspection, SourceTable, ThicknessReading, Withdrawal
from apps.inspections.models.certificates import CrewMember
from apps.inspections.models.findings import Finding
from apps.tanks.models import Component, Repair, Status, Tank

from ..models import FactorScore, Scorecard
from ..pack.snapshot import Snapshot, TankRecords
from ..services.sources import SourceFile, TankSources
from ..verify.leaks import LeakYear, leak_years, value_on

REPORTED_KINDS: tuple[type[Model], ...] = (
    Withdrawal,
    Approval,
    Assessment,
    Component,
    CrewMember,
    Deferral,
    DominoAssessment,
    DueDate,
    Exclusion,
    FactorScore,
    Finding,
    Inspection,
    MechanismReview,
    RateDecision,
    SourceTable,
    Repair,
    Restriction,
    RiskDecision,
    Scorecard,
    Tank,
    ThicknessReading,
)


@dataclass(frozen=True)
class Risk:
    per_year: float
    likelihood: int
    consequence: str

    @property
    def cell(self) -> str:
        return f"{self.likelihood}{self.consequence}"


class TankFacts:
    def __init__(
        self, snapshot: Snapshot, records: TankRecords, paths: dict[int, str] | None = None
    ) -> None:
        """`paths` says where a pack holds each uploaded file, by its id."""
        self.paths = {} if paths is None else paths
        self.snapshot, self.records, self.tank = snapshot, records, records.tank
        self.day, self.units = snapshot.day, snapshot.site.units
        self.dates = records.dates
        latest = max(records.ids(Assessment), default=0)
        self.assessment = Assessment.objects.filter(pk=latest).first()

    def words(self, text: Any) -> str:
        return render(text, self.units)

    @property
    def result(self) -> TankAssessment | None:
        return self.assessment.result if self.assessment else None

    @cached_property
    def fitness(self) -> Fitness:
        records = self.records
        return judge_fitness(self.result, records.of(Finding), records.of(Restriction), self.day)

    @cached_property
    def _stored_result(self) -> dict[str, Any]:
        return (
            self.result.model_dump(mode="json", include={"risk", "forecast"})
            if self.result
            else {"risk": []}
        )

    @cached_property
    def sources(self) -> TankSources:
        return self.snapshot.sources(self.records)

    def files_of(self, row: DueDate) -> list[SourceFile]:
        """The uploaded files on which a date rests."""
        last_round_on = row.counted_from if row.kind == "routine" else None
        files = self.sources.of_assessment(row.assessment_id, last_round_on)
        register = self.snapshot.register_file(row.own_upload_id) if row.own_upload_id else None
        return [*files, register] if register and register not in files else files

    @cached_property
    def leak_years(self) -> list[LeakYear]:
        return leak_years(self._stored_result, self.day.year)

    def risk_on(self, day: date) -> Risk | None:
        points = self._stored_result["risk"]
        per_year = value_on(points, day, "risk_per_year")
        if per_year is None or self.records.retired:
            return None
        damage_factor = value_on(points, day, "damage_factor") or 0
        before = [point for point in points if point["on"] <= day.isoformat()][-1]
        likelihood = 1 + sum(damage_factor > bound for bound in DAMAGE_FACTOR_BOUNDS)
        return Risk(per_year, likelihood, before["consequence_category"])

    def overdue(self, row: DueDate) -> bool:
        return row.is_late_on(self.day) and self.tank.status == Status.IN_SERVICE

    def awaits_data(self, row: DueDate) -> bool:
        return row.awaits_data_on(self.day) and self.tank.status == Status.IN_SERVICE

    def why(self, row: DueDate) -> str:
        """A date's reason, with its measured date and what would settle it, if it needs data."""
        reason = self.words(row.reason)
        if not row.needs_data:
            return reason
        text = _("%(reason)s. Measured date %(day)s: %(measured)s.") % {
            "reason": reason,
            "day": localize(row.measured_due_on),
            "measured": self.words(row.measured_reason),
        }
        if row.open_facts:
            return f"{text} {_('To enter:')} {fact_labels(row.open_facts)}."
        return f"{text} {_('The data are in, and await approval.')}"

    @cached_property
    def approval(self) -> Approval | None:
        approved = [one for one in self.records.of(Approval) if one.state == "approved"]
        return approved[-1] if approved else None

    @property
    def approved(self) -> bool:
        return self.approval is not None and self.approval.stale_at is None

    @property
    def standing(self) -> str:
        if self.approval is None:
            return _("Never approved.")
        day = self.snapshot.local_day(self.approval.decided_at)
        if self.approval.stale_by_upgrade:
            return _(
                "Its approval of %s needs review: an upgrade has changed the methods."
            ) % localize(day)
        if self.approval.stale_at:
            return _(
                "Its approval of %s needs review: records or policy have changed since."
            ) % localize(day)
        return _("Approved by %(who)s on %(day)s.") % {
            "who": self.snapshot.people.who(self.approval, "decided"),
            "day": localize(day),
        }

    def gaps(self) -> list[str]:
        """What an auditor should know to be missing."""
        result = self.result
        if result is None:
            return [_("Not assessed.")]
        gaps = []
        if self.tank.pk in self.snapshot.stale_ids:
            gaps.append(
                _("It was waiting to be assessed again, so its figures may be out of date.")
            )
        if self.fitness.critical_findings:
            gaps.append(_("Its risk and forecast do not count its open critical findings."))
        if not self.approved:
            gaps.append(self.standing)
        if not any(i.kind == "internal" and not i.withdrawn for i in self.records.inspections):
            gaps.append(_("No internal inspection is on record."))
        elif result.forecast is None:
            gaps.append(_("No forecast: it needs floor readings by plate."))
        if result.risk_lacks:
            gaps.append(
                _("No risk figure. It lacks: %s.") % self.words(joined(result.risk_lacks, "; "))
            )
        if assumed := assumed_names(result.sources):
            gaps.append(_("Assumed: %s.") % self.words(assumed))
        if excluded := len(self.records.ids(Exclusion)):
            gaps.append(_("Readings excluded: %d.") % excluded)
        if not self.records.ids(Scorecard):
            gaps.append(_("No ageing scorecard."))
        return gaps
