"""Brings back a deferral once the inspection that had closed it is withdrawn."""

import json
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from apps.inspections.models import Inspection, InspectionKind
from apps.sites.log.history import entries_of, logged_text
from apps.sites.log.write import save_record
from apps.sites.models import Change
from apps.tanks.models import Tank

from ..engine.messages import message
from ..models import Assessment, Deferral, DueDate
from .added_risk import start_withdrawn


def _withdrawn_kinds(tank: Tank, since_sequence: int) -> set[str]:
    """The kinds of date that an inspection served, if it was withdrawn after that entry."""
    entries = Change.objects.filter(
        tank_id=tank.pk, model=Inspection._meta.label_lower, sequence__gt=since_sequence
    )
    withdrawn = tank.inspections.filter(
        state=Inspection.State.WITHDRAWN, pk__in=entries.values("object_id")
    )
    kinds = set(withdrawn.values_list("kind", flat=True))
    if InspectionKind.INTERNAL in kinds:
        kinds.add(InspectionKind.EXTERNAL_THICKNESS)
    return kinds


def _closed_by_inspection_on(deferral: Deferral) -> date | None:
    """The day of the inspection that closed it: the next date was counted from that day."""
    closing = entries_of(deferral).latest("sequence")
    later = Change.objects.filter(
        tank_id=deferral.tank_id, model=DueDate._meta.label_lower, sequence__gt=closing.sequence
    )
    rows = map(json.loads, later.order_by("sequence").values_list("after", flat=True))
    start = next((row["counted_from"] for row in rows if row["kind"] == deferral.kind), None)
    if start is None or closing.actor_id or date.fromisoformat(start) <= deferral.counted_from:
        return None
    return date.fromisoformat(start)


def _reopen(deferral: Deferral) -> None:
    tank = deferral.tank
    in_force = tank.due_dates.in_force().filter(kind=deferral.kind).first()
    was_granted = deferral.decided_at is not None
    is_bound = was_granted and tank.approvals.approved().exists()
    if is_bound and in_force and in_force.due_on < deferral.deferred_to:
        # A withdrawal alone never moves an approved tank's date later.
        deferral.state = Deferral.State.SUSPENDED
        deferral.end_reason = message(
            "deferral.withdrawn_gave_sooner",
            "The inspection that closed it was withdrawn, but the date in force had become {day}, "
            "which is before the deferred date.",
            day=in_force.due_on,
        )
    else:
        deferral.state = Deferral.State.APPROVED if was_granted else Deferral.State.REQUESTED
        deferral.ended_at = None
        deferral.end_reason = ""
    save_record(None, deferral)


def reopen_deferrals(tank: Tank, latest: Assessment, since_sequence: int) -> None:
    """Call it before the deferrals are reviewed, which suspends one that no longer holds."""
    closed = list(tank.deferrals.filter(state=Deferral.State.CLOSED).order_by("pk"))
    if not closed:
        return
    kinds = _withdrawn_kinds(tank, since_sequence)
    withdrawn = tank.inspections.filter(state=Inspection.State.WITHDRAWN)
    for deferral in closed:
        kind = deferral.kind
        if kind not in kinds or latest.dates[kind].counted_from > deferral.counted_from:
            continue
        inspected_on = _closed_by_inspection_on(deferral)
        if inspected_on is None or not _once_dated(withdrawn, inspected_on):
            continue
        if not _was_replaced(deferral):
            _make_room(deferral)
            _reopen(deferral)


def _was_replaced(deferral: Deferral) -> bool:
    """By a request for the same cycle that was made after it was closed."""
    rivals = deferral.tank.deferrals.filter(
        kind=deferral.kind, counted_from__lte=deferral.counted_from
    )
    return Change.objects.filter(
        model=Deferral._meta.label_lower,
        action=Change.Action.ADD,
        object_id__in=rivals.values("pk"),
        sequence__gt=entries_of(deferral).latest("sequence").sequence,
    ).exists()


def _once_dated(inspections: QuerySet[Inspection], day: date) -> bool:
    entries = Change.objects.filter(
        model=Inspection._meta.label_lower, object_id__in=inspections.values("pk")
    )
    return entries.annotate(day=logged_text("inspected_on")).filter(day=day.isoformat()).exists()


def _make_room(deferral: Deferral) -> None:
    """Suspends those that were counted from the withdrawn inspection: a tank has one at a time."""
    live = deferral.tank.deferrals.live().filter(kind=deferral.kind)
    for other in live.filter(counted_from__gt=deferral.counted_from):
        other.state = Deferral.State.SUSPENDED
        other.ended_at = timezone.now()
        other.end_reason = start_withdrawn()
        save_record(None, other)
