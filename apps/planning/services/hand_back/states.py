"""Keeps each tank's outages in step with its status and its internal inspections."""

import json
from datetime import date, timedelta

from django.db.models import Sum
from django.utils import timezone

from apps.inspections.models import Inspection
from apps.sites.log.write import save_record
from apps.sites.models import Change, User
from apps.tanks.models import Status, Tank

from ...models import Opening, Outage, OutageJob, Slot, TankPlan
from ..costs import planned_outage
from .periods import (
    HALF_YEAR,
    counted_internals,
    opening_under_way,
    period_of_opening,
)

# An inspection this long before a tank was first listed is history, and closes nothing.
HISTORY_BEFORE = timedelta(days=365)
# A report that comes later than this is no news of an outage for which work is still planned.
PROMPT_REPORT = timedelta(days=90)
# A tank that is emptied again so soon after an unsigned return is in the same outage.
RESUMED_WITHIN = timedelta(days=30)


def _slot_of(outage: Outage) -> Slot | None:
    programmes = outage.tank.site.programmes.in_force()
    return outage.tank.slots.filter(programme__in=programmes, outage_number=outage.number).first()


def _planned_on(outage: Outage) -> date | None:
    plan = TankPlan.objects.filter(tank=outage.tank).first()
    slot = _slot_of(outage)
    return (plan.pin_of(outage.number) if plan else None) or (slot.planned_on if slot else None)


def _is_news_of(outage: Outage, inspection: Inspection) -> bool:
    """Whether an inspection of a tank in service shows that this outage has taken place."""
    day = inspection.inspected_on
    age = timezone.localdate() - day
    if age <= PROMPT_REPORT:
        return True
    if planned_on := _planned_on(outage):
        return planned_on - day <= HALF_YEAR
    if outage.jobs.filter(done=False).exists():
        return False
    return age <= HALF_YEAR or day >= outage.listed_on


def _own_inspection(outage: Outage, internals: list[Inspection]) -> Inspection | None:
    """The first of those made while it was open, or else of the outage that it already has."""
    for opening in outage.openings.reverse():
        period = period_of_opening(opening)
        for one in internals:
            if period.first_day <= one.inspected_on <= period.last_day:
                return one
        if opening.ended_on is None:
            return None
    if outage.inspection is None:
        return None
    day = outage.inspection.inspected_on
    return next((one for one in internals if abs(one.inspected_on - day) <= HALF_YEAR), None)


def _after(outage: Outage, internals: list[Inspection]) -> list[Inspection]:
    """Those that are left for later outages."""
    if outage.inspection is None:
        return internals
    day = outage.inspection.inspected_on
    opening = outage.openings.last()
    last_day = opening.last_day if opening and day <= opening.last_day else day + HALF_YEAR
    return [one for one in internals if one.inspected_on > last_day]


def follow(tank: Tank, entered: Inspection | None = None, actor: User | None = None) -> None:
    """Settles each outage's state. Only the inspection just `entered` can close one more."""
    outages = list(tank.outages.select_related("inspection")) or [Outage(tank=tank, number=1)]
    if outages[0].pk is None:
        outages[0].save()
    stored = {outage.pk: (outage.state, outage.inspection_id) for outage in outages}
    under_way = opening_under_way(tank)
    earliest = outages[0].listed_on - HISTORY_BEFORE
    internals = list(counted_internals(tank))
    closed = 0
    for outage in outages:
        was_opened = outage.openings.exists()
        left = [one for one in internals if was_opened or one.inspected_on >= earliest]
        outage.inspection = _own_inspection(outage, left)
        if under_way and under_way.outage_id == outage.pk:
            closed = outage.number - 1
            break
        if outage.inspection is None and entered in left and outage.state == Outage.State.NEXT:
            # With a later outage on record, this one was closed until a withdrawal.
            was_closed = outage is not outages[-1] and entered.revision > 1
            if entered.inspected_on >= earliest and (was_closed or _is_news_of(outage, entered)):
                outage.inspection = entered
        if outage.inspection:
            closed = outage.number
        internals = _after(outage, internals)

    if closed == len(outages):
        outages.append(Outage(tank=tank, number=closed + 1))
    following = outages[closed]
    for outage in outages:
        outage.state = Outage.State.CLOSED if outage.number <= closed else Outage.State.LATER
    following.state = Outage.State.NEXT
    # The next one goes last, since a tank may never have two.
    for outage in sorted(outages, key=lambda outage: outage is following):
        if stored.get(outage.pk) != (outage.state, outage.inspection_id):
            outage.save()
    for outage in outages[:closed]:
        if stored[outage.pk][0] != Outage.State.CLOSED and _ended_knowingly(outage):
            _carry_jobs(actor, outage, following)
    for job in OutageJob.objects.filter(carried_from=following, done=False):
        job.outage, job.carried_from = following, None
        save_record(actor, job)


def _ended_knowingly(outage: Outage) -> bool:
    """False where a fresh survey is all that is known: its jobs may still be under way."""
    if outage.inspection is None or outage.openings.exists():
        return True
    return timezone.localdate() - outage.inspection.inspected_on > PROMPT_REPORT


def _carry_jobs(actor: User | None, ended: Outage, following: Outage) -> None:
    for job in ended.jobs.filter(done=False).exclude(trade=OutageJob.Trade.MONITORING):
        job.outage, job.carried_from = following, ended
        save_record(actor, job)


def _take_plan(opening: Opening) -> None:
    slot = _slot_of(opening.outage)
    sources = Opening.PlanSource
    if slot:
        opening.planned_days, opening.planned_cost = slot.outage_days, slot.cost
        opening.plan_source = sources.PLACEHOLDERS if slot.assumed else sources.PROGRAMME
        return
    planned = planned_outage(opening.tank)
    jobs = opening.outage.jobs.exclude(trade=OutageJob.Trade.MONITORING)
    opening.planned_days = planned.days
    opening.planned_cost = planned.cost + (jobs.aggregate(total=Sum("cost"))["total"] or 0)
    opening.plan_source = sources.PLACEHOLDERS if planned.placeholder else sources.FIGURES


def open_since(tank: Tank) -> date:
    """The day on which its status was last set to out of service."""
    since = None
    entries = Change.objects.filter(model=Tank._meta.label_lower, object_id=tank.pk)
    for recorded_at, after in entries.order_by("-sequence").values_list("recorded_at", "after"):
        if after and json.loads(after)["status"] == Status.OPEN:
            since = timezone.localdate(recorded_at)
        elif since:
            break
    return since or timezone.localdate()


def likely_first_day(tank: Tank) -> date:
    """What to offer as the day of opening: no later than a fresh survey that came first."""
    day = open_since(tank) if tank.status == Status.OPEN else timezone.localdate()
    inspection = _outage_opened_on(tank, day, day_assumed=True).inspection
    return min(day, inspection.inspected_on) if inspection else day


def _outage_opened_on(tank: Tank, day: date, *, day_assumed: bool) -> Outage:
    """The next one, unless the survey of this opening came first and closed it."""
    last = tank.outages.filter(state=Outage.State.CLOSED).last()
    if last and last.inspection and not last.openings.exists():
        earliest = day - PROMPT_REPORT if day_assumed else day
        if last.inspection.inspected_on >= earliest:
            return last
    return tank.outages.get(state=Outage.State.NEXT)


def begin(actor: User | None, tank: Tank, day: date | None = None) -> Opening:
    """Records that the tank is out of service. Without `day`, since its status says so."""
    opened_on = day or max(open_since(tank), tank.built_on)
    last = tank.openings.last()
    unsigned = last is not None and last.ending == Opening.Ending.UNSIGNED
    if last and unsigned and last.opened_on <= opened_on <= last.last_day + RESUMED_WITHIN:
        opening = last
        opening.ended_on, opening.ending, opening.ended_by = None, "", None
    else:
        outage = _outage_opened_on(tank, opened_on, day_assumed=day is None)
        opening = Opening(tank=tank, outage=outage, opened_on=opened_on, day_assumed=day is None)
        _take_plan(opening)
    save_record(actor, opening)
    follow(tank, actor=actor)
    return opening


def end(actor: User | None, opening: Opening, ending: str) -> None:
    opening.ended_on, opening.ending, opening.ended_by = opening.last_day, ending, actor
    save_record(actor, opening)
    follow(opening.tank, actor=actor)


def follow_status(actor: User | None, tank: Tank, was: str | None) -> None:
    """Every way of setting the status comes here. The gate has ended the opening beforehand."""
    if tank.removed_at:
        return
    opening = opening_under_way(tank)
    if tank.status == Status.OPEN:
        if opening is None:
            begin(actor, tank)
        return
    if opening is None and was == Status.OPEN and not tank.openings.exists():
        opening = begin(actor, tank)
    if opening:
        retired = tank.status == Status.RETIRED
        end(actor, opening, Opening.Ending.RETIRED if retired else Opening.Ending.UNSIGNED)
