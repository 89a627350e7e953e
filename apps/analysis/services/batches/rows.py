"""What the table says of each tank. It takes the same queries for any number, and no engine run."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Finding, Severity
from apps.sites.log.text import Difference
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ...models import Approval, Assessment, ComputedDate, DueDate, Restriction, Standing, TankState
from ...open_facts import fact_labels
from ..comparison import changed_inputs, span_in_words

MAX_TANKS = 200
KINDS = (InspectionKind.INTERNAL, InspectionKind.EXTERNAL_THICKNESS, InspectionKind.EXTERNAL_VISUAL)


@dataclass(frozen=True)
class DateChange:
    kind: InspectionKind
    in_force: DueDate
    approved_on: date | None
    proposed: ComputedDate

    @property
    def stays_deferred(self) -> bool:
        """An approval leaves a deferral standing, unless it makes it needless or worsens it."""
        original_on = self.in_force.original_due_on
        return original_on is not None and original_on <= self.proposed.due_on < self.before_on

    @property
    def before_on(self) -> date:
        return self.in_force.due_on

    @property
    def after_on(self) -> date:
        return self.before_on if self.stays_deferred else self.proposed.due_on

    @property
    def days_later(self) -> int:
        return (self.after_on - self.before_on).days

    @property
    def span(self) -> str:
        return span_in_words(self.before_on, self.after_on)

    @property
    def needs_data(self) -> bool:
        return self.after_on < self.proposed.measured_on


@dataclass
class BatchRow:
    state: TankState
    assessment: Assessment
    # The tank's last submission, however it ended, and the last that was approved.
    submission: Approval | None
    approved: Approval | None
    dates: list[DateChange]
    # Open, and critical or high.
    findings: list[Finding]
    # These three are filled by `explain`.
    restriction: Restriction | None = None
    failed_checks: Sequence[str] = ()
    differences: list[Difference] = field(default_factory=list)

    @property
    def tank(self) -> Tank:
        return self.state.tank

    @property
    def waiting(self) -> Approval | None:
        is_waiting = self.submission and self.submission.state == Approval.State.SUBMITTED
        return self.submission if is_waiting else None

    @property
    def critical_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == Severity.CRITICAL]

    @property
    def high_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == Severity.HIGH]

    @property
    def fit(self) -> bool:
        return self.state.fit_for_service and not self.critical_findings

    @property
    def later(self) -> list[DateChange]:
        return [change for change in self.dates if change.days_later > 0]

    @property
    def needs_data(self) -> bool:
        return any(change.needs_data for change in self.dates)

    @property
    def open_facts(self) -> list[str]:
        wanting = (change.proposed.open_facts for change in self.dates if change.needs_data)
        return list(dict.fromkeys(name for names in wanting for name in names))

    @property
    def open_facts_text(self) -> str:
        return fact_labels(self.open_facts)

    @property
    def methods_changed(self) -> bool:
        earlier = self.approved.assessment if self.approved else self.assessment
        return earlier.method_version != self.assessment.method_version

    @property
    def seen(self) -> str:
        """A digest of what the row shows. A decision that brings another is not carried out."""
        shown = (
            self.assessment.pk,
            self.submission and (self.submission.pk, self.submission.state),
            [(change.before_on, change.after_on) for change in self.dates],
            [(finding.pk, finding.severity) for finding in self.findings],
            self.fit,
        )
        return hashlib.sha256(repr(shown).encode()).hexdigest()[:16]


def assessed_states(site: Site) -> QuerySet[TankState]:
    states = TankState.objects.filter(
        tank__site=site, tank__removed_at=None, assessment__isnull=False
    )
    return (
        states.exclude(tank__status=Status.RETIRED)
        .select_related("tank", "assessment")
        .defer(*Assessment.heavy_fields("assessment"))
        .order_by("tank__tag_key", "pk")
    )


def to_submit(site: Site) -> QuerySet[TankState]:
    return assessed_states(site).exclude(standing__in=(Standing.SUBMITTED, Standing.APPROVED))


def to_approve(site: Site) -> QuerySet[TankState]:
    """Those that wait, and those that a manager would miss: lapsed, or with a critical finding."""
    last = Approval.objects.filter(tank=OuterRef("tank")).values("state")[:1]
    critical = Finding.objects.open().critical().filter(tank=OuterRef("tank"))
    listed = Q(last_state__in=(Approval.State.SUBMITTED, Approval.State.LAPSED)) | Exists(critical)
    return assessed_states(site).alias(last_state=Subquery(last)).filter(listed)


def _by_tank(rows: Iterable[Any]) -> dict[int, list[Any]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.tank_id].append(row)
    return grouped


def _last_approvals(tank_ids: list[int]) -> QuerySet[Approval]:
    """Each tank's last submission and last approval, the newest first."""
    own = Approval.objects.filter(tank=OuterRef("tank"))
    last = Q(pk=Subquery(own.values("pk")[:1])) | Q(pk=Subquery(own.approved().values("pk")[:1]))
    rows = Approval.objects.filter(last, tank__in=tank_ids)
    rows = rows.select_related("assessment", "submitted_by", "certificate")
    return rows.defer(*Assessment.heavy_fields("assessment"))


def _date_changes(
    in_force: list[DueDate], approved: Approval | None, proposed: list[Assessment]
) -> list[DateChange]:
    by_kind = {row.kind: row for row in in_force}
    return [
        DateChange(
            kind,
            by_kind[kind],
            approved.assessment.dates[kind].due_on if approved else None,
            min((each.dates[kind] for each in proposed), key=lambda computed: computed.due_on),
        )
        for kind in KINDS
        if kind in by_kind
    ]


def rows_of(states: Iterable[TankState]) -> list[BatchRow]:
    by_id = {state.tank_id: state for state in states}
    ids = list(by_id)
    approvals = _by_tank(_last_approvals(ids))
    in_force = _by_tank(DueDate.objects.in_force().filter(tank__in=ids, kind__in=KINDS))
    findings = _by_tank(Finding.objects.open().serious().filter(tank__in=ids).most_urgent_first())
    rows = []
    for tank_id, state in by_id.items():
        assert state.assessment is not None
        own = approvals[tank_id]
        for due in in_force[tank_id]:
            due.tank = state.tank
        approved = next((each for each in own if each.state == Approval.State.APPROVED), None)
        # A missed RBI review gives a new assessment, and leaves the submitted one waiting.
        waiting = [each.assessment for each in own if each.state == Approval.State.SUBMITTED]
        dates = _date_changes(in_force[tank_id], approved, [state.assessment, *waiting])
        submission = own[0] if own else None
        rows.append(
            BatchRow(state, state.assessment, submission, approved, dates, findings[tank_id])
        )
    return rows


def explain(rows: list[BatchRow], units: str) -> list[BatchRow]:
    """Adds why a tank is unfit, and which inputs changed. Only those tanks' runs are opened."""
    restrictions = Restriction.objects.in_force(timezone.localdate())
    restricted = _by_tank(restrictions.filter(tank__in=[row.tank.pk for row in rows]))
    for row in rows:
        row.restriction = next(iter(restricted[row.tank.pk]), None)
    unfit = {row.assessment.pk: row for row in rows if not row.assessment.fit_for_service}
    for stored in Assessment.objects.defer("input_json").filter(pk__in=unfit).iterator(20):
        unfit[stored.pk].failed_checks = stored.result.failed_checks
    pairs = [(row, row.approved.assessment_id) for row in rows if row.approved]
    ids = [pk for row, earlier_id in pairs for pk in (earlier_id, row.assessment.pk)]
    runs = Assessment.objects.only("input_json", "format", "method_version").in_bulk(ids)
    for row, earlier_id in pairs:
        if earlier_id != row.assessment.pk:
            # Popped, so that only two parsed inputs are held at a time.
            compared = runs.pop(earlier_id), runs.pop(row.assessment.pk)
            row.differences = changed_inputs(*compared, units)
    return rows
