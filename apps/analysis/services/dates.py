"""Writes the dates in force, and ends the approvals and deferrals that no longer hold.

`date_rules.py` decides which computed date governs.
"""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone

from apps.inspections.models import InspectionKind, OwnDate
from apps.sites.log.history import chain_head
from apps.sites.log.write import Snapshot, log_changes, save_record, snapshot
from apps.sites.models import User
from apps.tanks.models import Status, Tank

from ..engine.messages import message
from ..models import Approval, Assessment, DateStanding, Deferral, DueDate, Standing, TankState
from .added_risk import due_sooner, minimum_sooner, not_fit, worse_evidence
from .date_rows import date_row
from .date_rules import DateRules, GoverningDate, Promise, under_own_date
from .reopened_deferrals import reopen_deferrals

Cause = DueDate.Cause
# The row in force, and the row that takes its place. Either may be missing.
Replacement = tuple[DueDate | None, DueDate | None]
# Rows that agree in these say the same, whichever assessment they cite.
COMPARED_FIELDS = (
    "due_on",
    "original_due_on",
    "basis",
    "reason",
    "scope",
    "counted_from",
    "standing",
    "deferral_id",
    "measured_due_on",
    "measured_reason",
    "needs_data",
    "open_facts",
    "data_awaited_until",
    "own_due_on",
    "own_upload_id",
)


def end_deferral(actor: User | None, deferral: Deferral, state: str, why: str) -> None:
    deferral.state = state
    deferral.ended_at = timezone.now()
    deferral.end_reason = why
    save_record(actor, deferral)


def _why_it_ends(
    deferral: Deferral, governing: GoverningDate, latest: Assessment
) -> tuple[str, str] | None:
    due_on = governing.promise.computed.due_on
    if governing.closed_before > deferral.counted_from:
        why = message(
            "deferral.inspected", "The inspection was made on {day}.", day=governing.closed_before
        )
        return Deferral.State.CLOSED, why
    if due_on >= deferral.deferred_to:
        why = message("deferral.needless", "The date in force is now {day} without it.", day=due_on)
        return Deferral.State.CLOSED, why
    if worse := worse_evidence(deferral, latest):
        return Deferral.State.SUSPENDED, worse
    if due_on < deferral.original_due_on:
        return Deferral.State.SUSPENDED, due_sooner(due_on)
    if governing.minimum_on and governing.minimum_on < deferral.deferred_to:
        return Deferral.State.SUSPENDED, minimum_sooner(governing.minimum_on)
    if governing.longest_on and governing.longest_on < deferral.deferred_to:
        why = message(
            "deferral.longest_interval_ends",
            "The longest interval allowed now ends on {day}.",
            day=governing.longest_on,
        )
        return Deferral.State.SUSPENDED, why
    return None


def _review_deferrals(rules: DateRules, kind: str, governing: GoverningDate) -> Deferral | None:
    """Ends those that no longer hold, and returns the one in force."""
    in_force = None
    for deferral in (each for each in rules.deferrals if each.kind == kind):
        if ending := _why_it_ends(deferral, governing, rules.latest):
            end_deferral(None, deferral, *ending)
        elif deferral.state == Deferral.State.APPROVED:
            in_force = deferral
    return in_force


def _says_the_same(old: DueDate, new: DueDate) -> bool:
    if any(getattr(old, name) != getattr(new, name) for name in COMPARED_FIELDS):
        return False
    return old.assessment.same_substance(new.assessment)


def _follows_an_inspection(old: DueDate, new: DueDate) -> bool:
    if new.counted_from <= old.counted_from:
        return False
    if old.assessment.method_version == new.assessment.method_version:
        return True
    # Another version of the methods may count from another day, with no new inspection.
    return new.tank.inspections.published().filter(inspected_on=new.counted_from).exists()


def _cause(old: DueDate | None, new: DueDate, *, just_approved: bool) -> Cause:
    if just_approved:
        return Cause.APPROVAL
    if old and _follows_an_inspection(old, new):
        return Cause.INSPECTION
    if old and new.deferral_id != old.deferral_id:
        return Cause.DEFERRAL if new.deferral_id else Cause.DEFERRAL_ENDED
    return Cause.ASSESSMENT


def _what_moved(before: Snapshot, after: Snapshot) -> Snapshot:
    """Of a routine date. One is replaced every month, and its own entry holds all of it."""
    moved = {name for name in before if before[name] != after[name]}
    kept = (moved - {"messages_json", "recorded_at"}) | {"tank_id", "kind", "due_on"}
    return {name: value for name, value in before.items() if name in kept}


def _replace(actor: User | None, pairs: list[Replacement], now: datetime) -> None:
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
            after = snapshot(new)
            if before and new.kind == InspectionKind.ROUTINE:
                before = _what_moved(before, after)
            entries.append((new, before, after))
        elif old:
            entries.append((old, before, snapshot(old)))
    log_changes(actor, entries)


def _mark_stale(tank: Tank, latest: Assessment, now: datetime) -> None:
    states = (Approval.State.SUBMITTED, Approval.State.APPROVED)
    fresh = tank.approvals.filter(state__in=states, stale_at=None)
    for approval in fresh.exclude(assessment__substance_sha256=latest.substance_sha256):
        if approval.assessment.same_substance(latest):
            continue
        approval.stale_at = now
        if approval.state == Approval.State.SUBMITTED:
            approval.state = Approval.State.LAPSED
        save_record(None, approval)


def _standing(tank: Tank, approval: Approval | None, by_kind: list[GoverningDate]) -> Standing:
    if tank.approvals.waiting().exists():
        return Standing.SUBMITTED
    if approval is None:
        return Standing.UNAPPROVED
    if approval.stale_at is None:
        return Standing.APPROVED
    new_cycle = any(governing.standing == DateStanding.PROVISIONAL for governing in by_kind)
    return Standing.PROVISIONAL if new_cycle else Standing.STALE


def _in_force(tank: Tank, known: dict[int, Assessment]) -> dict[str, DueDate]:
    """By kind. Rows that cite one assessment share it, so that its input is read once."""
    rows = list(tank.due_dates.in_force())
    if others := {row.assessment_id for row in rows} - known.keys():
        known = known | tank.assessments.light().in_bulk(others)
    for row in rows:
        row.assessment = known[row.assessment_id]
    return {row.kind: row for row in rows}


def settle_dates(
    tank: Tank,
    actor: User | None = None,
    *,
    just_approved: bool = False,
    at_hand: Sequence[Assessment] = (),
) -> None:
    """Brings the dates in force up to the latest assessment, approvals and deferrals.

    The caller holds the site's lock. While the records are ahead of the assessment, only the end
    of a deferral is applied, since the inspections on record are not yet those it counted.
    Assessments `at_hand` are not read again.
    """
    state = TankState.objects.select_related("tank").get(tank=tank)
    known = {assessment.pk: assessment for assessment in at_hand}
    latest_id = state.assessment_id or 0
    latest = known.get(latest_id) or tank.assessments.light().get(pk=latest_id)
    now = timezone.now()
    in_force = _in_force(tank, {**known, latest_id: latest})
    if state.stale:
        _replace(actor, _without_ended_deferrals(list(in_force.values()), now), now)
        if state.standing == Standing.SUBMITTED and not tank.approvals.waiting().exists():
            approved = tank.approvals.approved().exists()
            state.standing = Standing.STALE if approved else Standing.UNAPPROVED
            state.save(update_fields=["standing"])
        return
    _mark_stale(tank, latest, now)
    if state.tank.status != Status.RETIRED:
        reopen_deferrals(tank, latest, state.settled_sequence)
    rules = DateRules(tank, state, latest)
    by_kind = {kind: rules.rule(kind, just_approved=just_approved) for kind in latest.dates}

    pairs: list[Replacement] = []
    if state.tank.status == Status.RETIRED:
        for deferral in rules.deferrals:
            why = message("deferral.tank_retired", "The tank was retired.")
            end_deferral(None, deferral, Deferral.State.CLOSED, why)
        _replace(actor, [(row, None) for row in in_force.values()], now)
    else:
        for kind, governing in by_kind.items():
            old = in_force.get(kind)
            new = date_row(tank, kind, governing, _review_deferrals(rules, kind, governing))
            if old is None or not _says_the_same(old, new):
                new.cause = _cause(old, new, just_approved=just_approved)
                new.recorded_at = now
                pairs.append((old, new))
        _replace(actor, pairs, now)
        head = chain_head(tank.site)
        state.settled_sequence = head.sequence if head else 0
    state.standing = _standing(tank, rules.approval, list(by_kind.values()))
    state.save(update_fields=["standing", "settled_sequence"])


def suspend_deferrals(tank: Tank) -> None:
    """For a tank that has just become unfit, and is waiting to be assessed again."""
    live = list(tank.deferrals.live())
    for deferral in live:
        end_deferral(None, deferral, Deferral.State.SUSPENDED, not_fit())
    if live:
        settle_dates(tank)


def _before_deferral(row: DueDate) -> GoverningDate:
    """What a deferred row rests on, by the rows alone."""
    computed = row.assessment.dates[row.kind]
    undeferred = row.tank.due_dates.filter(kind=row.kind, deferral=None).latest("pk")
    measured = computed
    if undeferred.measured_due_on < computed.measured_on:
        held = {name: getattr(undeferred, name) for name in ("measured_due_on", "measured_reason")}
        measured = computed.model_copy(update=held)
    governing = GoverningDate(
        Promise(row.assessment, computed),
        DateStanding(undeferred.standing),
        None,
        measured=measured,
        open_facts=computed.open_facts,
    )
    if row.own_due_on:
        return under_own_date(governing, OwnDate(due_on=row.own_due_on, upload=row.own_upload))
    return governing


def _without_ended_deferrals(rows: list[DueDate], now: datetime) -> list[Replacement]:
    pairs: list[Replacement] = []
    for old in rows:
        if old.deferral and old.deferral.state != Deferral.State.APPROVED:
            new = date_row(old.tank, old.kind, _before_deferral(old), None)
            new.cause = Cause.DEFERRAL_ENDED
            new.recorded_at = now
            pairs.append((old, new))
    return pairs
