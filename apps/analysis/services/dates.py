"""Keeps the dates in force: evidence shortens one at once, and extending it needs approval.

Each date computed since the last approval is a promise to inspect by then. It binds until a later
inspection closes its cycle or a manager approves anew, and the earliest that binds is in force.
docs/approvals.md gives the rules in full.
"""

from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.inspections.models import InspectionKind
from apps.sites.log.history import chain_head
from apps.sites.log.write import log_changes, save_record, snapshot
from apps.sites.models import User
from apps.tanks.models import Status, Tank

from ..models import (
    Approval,
    Assessment,
    ComputedDate,
    DateStanding,
    Deferral,
    DueDate,
    Standing,
    TankState,
)
from .added_risk import worse_evidence
from .cycles import Cycles

Cause = DueDate.Cause
# Rows that agree in these say the same, whichever assessment they cite.
SAID = ("due_on", "original_due_on", "basis", "reason", "scope", "counted_from", "standing")


@dataclass(frozen=True)
class Promise:
    assessment: Assessment
    computed: ComputedDate


@dataclass(frozen=True)
class Ruling:
    """What governs one kind of inspection, before any deferral."""

    promise: Promise
    standing: DateStanding
    minimum_on: date | None
    closed_before: date = date.min


def _earliest(promises: list[Promise]) -> Promise:
    return min(promises, key=lambda promise: (promise.computed.due_on, -promise.assessment.pk))


class Docket:
    """All that decides one tank's dates."""

    def __init__(self, tank: Tank, state: TankState, latest: Assessment) -> None:
        self.latest = latest
        self.approval = tank.approvals.approved().first()
        self.deferrals = list(tank.deferrals.live())
        self.since_approval: list[Assessment] = []
        if self.approval:
            since = tank.assessments.light().filter(pk__gte=self.approval.assessment_id)
            self.since_approval = list(since.order_by("pk"))
        needs_cycles = self.approval or self.deferrals
        self.cycles = Cycles(tank, state.settled_sequence) if needs_cycles else None
        self._rows = tank.due_dates.order_by("-pk")

    def rule(self, kind: str, *, just_approved: bool = False) -> Ruling:
        own = Promise(self.latest, self.latest.dates[kind])
        start = own.computed.counted_from
        if kind == InspectionKind.ROUTINE:
            return Ruling(own, DateStanding.ROUTINE, own.computed.minimum_on)
        newly_closed = self.cycles.newly_closed_before(kind, start) if self.cycles else date.min
        if self.approval is None or self.cycles is None:
            return Ruling(own, DateStanding.UNAPPROVED, own.computed.minimum_on, newly_closed)

        closed = self.cycles.closed_before(kind, start)
        promises = [Promise(each, each.dates[kind]) for each in self.since_approval]
        approved = promises[0].computed
        binding = [own, *(each for each in promises if each.computed.counted_from >= closed)]
        # The date that was in force gives way only to a new inspection or an approval. Without
        # this, undoing an edit that had reopened an old cycle would close it again.
        last = None if just_approved else self._rows.filter(kind=kind).first()
        if last and last.counted_from >= newly_closed:
            binding += [each for each in promises if each.assessment.pk == last.assessment_id]

        first = _earliest(binding)
        if first.computed.counted_from > approved.counted_from and closed > approved.counted_from:
            standing = DateStanding.PROVISIONAL
        elif first.computed.due_on == approved.due_on:
            standing = DateStanding.APPROVED
            first = promises[0]
        else:
            standing = DateStanding.SHORTENED
        limits = [each.computed.minimum_on for each in binding if each.computed.minimum_on]
        return Ruling(first, standing, min(limits, default=None), newly_closed)


def end_deferral(actor: User | None, deferral: Deferral, state: str, why: str) -> None:
    deferral.state, deferral.ended_at, deferral.end_reason = state, timezone.now(), why
    save_record(actor, deferral)


def _why_it_ends(deferral: Deferral, ruling: Ruling, latest: Assessment) -> tuple[str, str] | None:
    due_on = ruling.promise.computed.due_on
    if ruling.closed_before > deferral.counted_from:
        return Deferral.State.CLOSED, _("The inspection was made on %s.") % ruling.closed_before
    if due_on >= deferral.deferred_to:
        return Deferral.State.CLOSED, _("The date in force is now %s without it.") % due_on
    if why := worse_evidence(deferral, latest):
        return Deferral.State.SUSPENDED, why
    if due_on < deferral.original_due_on:
        return Deferral.State.SUSPENDED, _("The inspection now falls due sooner, on %s.") % due_on
    if ruling.minimum_on and ruling.minimum_on < deferral.deferred_to:
        why = _("Minimum thickness is now reached sooner, on %s.") % ruling.minimum_on
        return Deferral.State.SUSPENDED, why
    return None


def _review_deferrals(docket: Docket, kind: str, ruling: Ruling) -> Deferral | None:
    """Ends those that no longer hold, and returns the one in force."""
    in_force = None
    for deferral in (each for each in docket.deferrals if each.kind == kind):
        if ending := _why_it_ends(deferral, ruling, docket.latest):
            end_deferral(None, deferral, *ending)
        elif deferral.state == Deferral.State.APPROVED:
            in_force = deferral
    return in_force


def _row(tank: Tank, kind: str, ruling: Ruling, deferral: Deferral | None) -> DueDate:
    row = DueDate(
        tank=tank,
        kind=kind,
        assessment=ruling.promise.assessment,
        standing=ruling.standing,
        **ruling.promise.computed.model_dump(exclude={"minimum_on"}),
    )
    if deferral:
        names = {"day": row.due_on, "reason": row.reason}
        row.reason = _("Deferred by a manager from %(day)s. %(reason)s") % names
        row.original_due_on, row.due_on = row.due_on, deferral.deferred_to
        row.deferral, row.standing = deferral, DateStanding.DEFERRED
    return row


def _says_the_same(old: DueDate, new: DueDate) -> bool:
    return (
        all(getattr(old, name) == getattr(new, name) for name in SAID)
        and old.deferral_id == new.deferral_id
        and old.assessment.substance_sha256 == new.assessment.substance_sha256
    )


def _cause(old: DueDate | None, new: DueDate, *, just_approved: bool) -> Cause:
    if just_approved:
        return Cause.APPROVAL
    if old and new.counted_from > old.counted_from:
        return Cause.INSPECTION
    if old and new.deferral_id != old.deferral_id:
        return Cause.DEFERRAL if new.deferral_id else Cause.DEFERRAL_ENDED
    return Cause.ASSESSMENT


def _replace(
    actor: User | None, pairs: list[tuple[DueDate | None, DueDate | None]], now: datetime
) -> None:
    """One entry logs both rows: the superseded one is its `before`."""
    superseded = [old.pk for old, _new in pairs if old]
    DueDate.objects.filter(pk__in=superseded).update(superseded_at=now)
    DueDate.objects.bulk_create(new for _old, new in pairs if new)
    entries = []
    for old, new in pairs:
        before = snapshot(old) if old else None
        if old:
            old.superseded_at = now
        if new:
            entries.append((new, before, snapshot(new)))
        elif old:
            entries.append((old, before, snapshot(old)))
    log_changes(actor, entries)


def _mark_stale(tank: Tank, latest: Assessment, now: datetime) -> None:
    states = (Approval.State.SUBMITTED, Approval.State.APPROVED)
    fresh = tank.approvals.filter(state__in=states, stale_at=None)
    for approval in fresh.exclude(assessment__substance_sha256=latest.substance_sha256):
        approval.stale_at = now
        if approval.state == Approval.State.SUBMITTED:
            approval.state = Approval.State.LAPSED
        save_record(None, approval)


def _standing(tank: Tank, approval: Approval | None, rulings: list[Ruling]) -> Standing:
    if tank.approvals.waiting().exists():
        return Standing.SUBMITTED
    if approval is None:
        return Standing.UNAPPROVED
    if approval.stale_at is None:
        return Standing.APPROVED
    new_cycle = any(ruling.standing == DateStanding.PROVISIONAL for ruling in rulings)
    return Standing.PROVISIONAL if new_cycle else Standing.STALE


def settle_dates(tank: Tank, actor: User | None = None, *, just_approved: bool = False) -> None:
    """Brings the dates in force up to the latest assessment, approvals and deferrals.

    The caller holds the site's lock. While the records are ahead of the assessment, only the end
    of a deferral is applied, since the inspections on record are not yet those it counted.
    """
    state = TankState.objects.select_related("tank").get(tank=tank)
    latest = tank.assessments.light().get(pk=state.assessment_id or 0)
    now = timezone.now()
    rows = tank.due_dates.in_force().select_related("assessment")
    in_force = {row.kind: row for row in rows.defer(*Assessment.heavy_fields("assessment"))}
    if state.stale:
        _replace(actor, _without_ended_deferrals(list(in_force.values()), now), now)
        if state.standing == Standing.SUBMITTED and not tank.approvals.waiting().exists():
            approved = tank.approvals.approved().exists()
            state.standing = Standing.STALE if approved else Standing.UNAPPROVED
            state.save(update_fields=["standing"])
        return
    _mark_stale(tank, latest, now)
    docket = Docket(tank, state, latest)
    rulings = {kind: docket.rule(kind, just_approved=just_approved) for kind in latest.dates}

    pairs: list[tuple[DueDate | None, DueDate | None]] = []
    if state.tank.status == Status.RETIRED:
        for deferral in docket.deferrals:
            end_deferral(None, deferral, Deferral.State.CLOSED, _("The tank was retired."))
        _replace(actor, [(row, None) for row in in_force.values()], now)
    else:
        for kind, ruling in rulings.items():
            old = in_force.get(kind)
            new = _row(tank, kind, ruling, _review_deferrals(docket, kind, ruling))
            if old is None or not _says_the_same(old, new):
                new.cause, new.recorded_at = _cause(old, new, just_approved=just_approved), now
                pairs.append((old, new))
        _replace(actor, pairs, now)
        head = chain_head(tank.site)
        state.settled_sequence = head.sequence if head else 0
    state.standing = _standing(tank, docket.approval, list(rulings.values()))
    state.save(update_fields=["standing", "settled_sequence"])


def _without_ended_deferrals(
    rows: list[DueDate], now: datetime
) -> list[tuple[DueDate | None, DueDate | None]]:
    pairs: list[tuple[DueDate | None, DueDate | None]] = []
    for old in rows:
        if old.deferral and old.deferral.state != Deferral.State.APPROVED:
            promise = Promise(old.assessment, old.assessment.dates[old.kind])
            undeferred = old.tank.due_dates.filter(kind=old.kind, deferral=None).latest("pk")
            ruling = Ruling(promise, DateStanding(undeferred.standing), None)
            new = _row(old.tank, old.kind, ruling, None)
            new.cause, new.recorded_at = Cause.DEFERRAL_ENDED, now
            pairs.append((old, new))
    return pairs
