"""Decides which date governs: evidence shortens one at once, and extending it needs approval.

Each date computed since the last approval is a promise to inspect by then. It binds until a later
inspection closes its cycle or a manager approves anew, and the earliest that binds is in force.
docs/approvals.md gives the rules in full.
"""

from dataclasses import dataclass, replace
from datetime import date

from apps.inspections.models import InspectionKind, OwnDate
from apps.inspections.services.own_dates import last_inspected_on
from apps.tanks.models import Tank

from ..models import Assessment, ComputedDate, DateStanding, TankState
from .cycles import Cycles
from .own_dates import why_set_aside, with_own_date
from .rounds import routine_date


@dataclass(frozen=True)
class Promise:
    """A computed date, with the assessment that gave it."""

    assessment: Assessment
    computed: ComputedDate


@dataclass(frozen=True)
class GoverningDate:
    """What governs one kind of inspection, before any deferral."""

    promise: Promise
    standing: DateStanding
    # The earliest day of minimum thickness among the promises that bind. No deferral may pass it.
    minimum_on: date | None
    # The day of an inspection of this kind that was recorded since the dates were last settled.
    closed_before: date = date.min
    # The earliest end of a longest interval among those promises. No deferral may pass it either.
    longest_on: date | None = None
    # The one with the earliest measured date among those promises, so that blanking a field
    # never puts off the day on which an approved date is overdue.
    measured: ComputedDate | None = None
    # What the latest assessment still lacks.
    open_facts: tuple[str, ...] = ()
    # The operator's own date, while it stands in for the cautious one.
    own: OwnDate | None = None


def under_own_date(governing: GoverningDate, own: OwnDate) -> GoverningDate:
    """The same, with the operator's own date in place of the cautious one."""
    computed = governing.promise.computed
    minimum_on = governing.minimum_on
    if minimum_on:
        # The cautious day is set aside too. By the readings, it is not before the measured date.
        minimum_on = max(minimum_on, computed.measured_on)
    promise = Promise(governing.promise.assessment, with_own_date(computed, own))
    return replace(governing, promise=promise, minimum_on=minimum_on, measured=computed, own=own)


def _earliest(promises: list[Promise]) -> Promise:
    """Of two with the same date, the newer assessment's."""
    return min(promises, key=lambda promise: (promise.computed.due_on, -promise.assessment.pk))


class DateRules:
    """One tank's approval, deferrals, assessments and inspections, which decide its dates."""

    def __init__(self, tank: Tank, state: TankState, latest: Assessment) -> None:
        self.tank = tank
        self.latest = latest
        self.approval = tank.approvals.approved().first()
        self.fit = latest.fit_for_service and state.fit_for_service
        own_dates = tank.own_dates.select_related("upload__file")
        self.own_dates = {} if self.approval else {own.kind: own for own in own_dates}
        self.deferrals = list(tank.deferrals.live())
        # The approved assessment, then each one after it.
        self.since_approval: list[Assessment] = []
        if self.approval:
            since = tank.assessments.light().filter(pk__gte=self.approval.assessment_id)
            self.since_approval = list(since.order_by("pk"))
        needs_cycles = self.approval or self.deferrals
        self.cycles = Cycles(tank, state.settled_sequence) if needs_cycles else None

    def rule(self, kind: str, *, just_approved: bool = False) -> GoverningDate:
        """The date that governs one kind of inspection, and its approval status."""
        governing = self._computed(kind, just_approved=just_approved)
        own = self.own_dates.get(kind)
        if own is None:
            return governing
        computed = governing.promise.computed
        inspected_on = last_inspected_on(self.tank, kind)
        if why_set_aside(own, computed, inspected_on, fit=self.fit, approved=bool(self.approval)):
            return governing
        return under_own_date(governing, own)

    def _computed(self, kind: str, *, just_approved: bool) -> GoverningDate:
        if kind == InspectionKind.ROUTINE:
            routine = Promise(self.latest, routine_date(self.tank, self.latest))
            return GoverningDate(
                routine,
                DateStanding.ROUTINE,
                routine.computed.minimum_on,
                open_facts=routine.computed.open_facts,
            )

        newest = Promise(self.latest, self.latest.dates[kind])
        open_facts = newest.computed.open_facts
        start_on = newest.computed.counted_from
        newly_closed = self.cycles.newly_closed_before(kind, start_on) if self.cycles else date.min
        if self.approval is None or self.cycles is None:
            minimum_on = newest.computed.minimum_on
            longest_on = newest.computed.longest_on
            return GoverningDate(
                newest,
                DateStanding.UNAPPROVED,
                minimum_on,
                newly_closed,
                longest_on,
                open_facts=open_facts,
            )

        closed = self.cycles.closed_before(kind, start_on)
        promises = [Promise(each, each.dates[kind]) for each in self.since_approval]
        binding = [newest, *(each for each in promises if each.computed.counted_from >= closed)]
        if not just_approved:
            binding += self._last_in_force(kind, promises, newly_closed)

        approved = promises[0]
        governing = _earliest(binding)
        if min(governing.computed.counted_from, closed) > approved.computed.counted_from:
            # An inspection since the approval has started a new cycle.
            standing = DateStanding.PROVISIONAL
        elif governing.computed.due_on == approved.computed.due_on:
            standing = DateStanding.APPROVED
            governing = approved
        else:
            standing = DateStanding.SHORTENED
        limits = [each.computed.minimum_on for each in binding if each.computed.minimum_on]
        ends = [each.computed.longest_on for each in binding if each.computed.longest_on]
        return GoverningDate(
            governing,
            standing,
            min(limits, default=None),
            newly_closed,
            min(ends, default=None),
            measured=min((each.computed for each in binding), key=lambda each: each.measured_on),
            open_facts=open_facts,
        )

    def _last_in_force(
        self, kind: str, promises: list[Promise], newly_closed: date
    ) -> list[Promise]:
        """The promise that was last in force, unless a new inspection has just closed its cycle.

        Without it, undoing an edit that had reopened an old cycle would close that cycle again.
        """
        last = self.tank.due_dates.filter(kind=kind).order_by("-pk").first()
        if last is None or last.counted_from < newly_closed:
            return []
        return [each for each in promises if each.assessment.pk == last.assessment_id]
