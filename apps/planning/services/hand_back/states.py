"""Keeps each tank's outages in step with its status and its internal inspections."""

from copy import copy
from datetime import date, timedelta

from django.utils import timezone

from apps.inspections.models import Inspection
from apps.sites.models import User
from apps.tanks.models import Status, Tank

from ...models import Opening, Outage, OutageJob, Slot, TankPlan
from .periods import HALF_YEAR, Period, period_among
from .tank_records import TankRecords, open_since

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


def _openings_of(outage: Outage, openings: list[Opening]) -> list[Opening]:
    return [opening for opening in openings if opening.outage_id == outage.pk]


def _under_way(openings: list[Opening]) -> Opening | None:
    return next((opening for opening in openings if opening.ended_on is None), None)


def _jobs_of(records: TankRecords, outage: Outage) -> list[OutageJob]:
    return [job for job in records.jobs() if job.outage_id == outage.pk]


def _is_news_of(records: TankRecords, outage: Outage, inspection: Inspection) -> bool:
    """Whether an inspection of a tank in service shows that this outage has taken place."""
    day = inspection.inspected_on
    age = timezone.localdate() - day
    if age <= PROMPT_REPORT:
        return True
    if planned_on := _planned_on(outage):
        return planned_on - day <= HALF_YEAR
    if not all(job.done for job in _jobs_of(records, outage)):
        return False
    return age <= HALF_YEAR or day >= outage.listed_on


def _own_inspection(
    outage: Outage, internals: list[Inspection], periods: list[tuple[Opening, Period]]
) -> Inspection | None:
    """The first of those made while it was open, or else of the outage that it already has."""
    for opening, period in reversed(periods):
        for one in internals:
            if period.first_day <= one.inspected_on <= period.last_day:
                return one
        if opening.ended_on is None:
            return None
    if outage.inspection is None:
        return None
    day = outage.inspection.inspected_on
    return next((one for one in internals if abs(one.inspected_on - day) <= HALF_YEAR), None)


def _after(
    outage: Outage, internals: list[Inspection], openings: list[Opening]
) -> list[Inspection]:
    """Those that are left for later outages."""
    if outage.inspection is None:
        return internals
    day = outage.inspection.inspected_on
    opening = openings[-1] if openings else None
    last_day = opening.last_day if opening and day <= opening.last_day else day + HALF_YEAR
    return [one for one in internals if one.inspected_on > last_day]


def follow(tank: Tank, entered: Inspection | None = None, actor: User | None = None) -> None:
    settle(TankRecords(tank, actor), entered)


def settle(records: TankRecords, entered: Inspection | None = None) -> None:
    """Settles each outage's state. Only the inspection just `entered` can close one more."""
    outages = records.outages() or [Outage(tank=records.tank, number=1)]
    if outages[0].pk is None:
        records.put(outages[0])
    stored = {outage.pk: copy(outage) for outage in outages}
    openings, all_internals = records.openings(), records.internals()
    under_way = _under_way(openings)
    earliest = outages[0].listed_on - HISTORY_BEFORE
    internals, closed = all_internals, 0
    for outage in outages:
        own = _openings_of(outage, openings)
        periods = [
            (one, period_among(one, openings, stored.values(), all_internals)) for one in own
        ]
        left = [one for one in internals if own or one.inspected_on >= earliest]
        outage.inspection = _own_inspection(outage, left, periods)
        if under_way and under_way.outage_id == outage.pk:
            closed = outage.number - 1
            break
        if outage.inspection is None and entered in left and outage.state == Outage.State.NEXT:
            # With a later outage on record, this one was closed until a withdrawal.
            was_closed = outage is not outages[-1] and entered.revision > 1
            is_recent = entered.inspected_on >= earliest
            if is_recent and (was_closed or _is_news_of(records, outage, entered)):
                outage.inspection = entered
        if outage.inspection:
            closed = outage.number
        internals = _after(outage, internals, own)

    if closed == len(outages):
        outages.append(Outage(tank=records.tank, number=closed + 1))
    following = outages[closed]
    for outage in outages:
        outage.state = Outage.State.CLOSED if outage.number <= closed else Outage.State.LATER
    following.state = Outage.State.NEXT
    # The next one goes last, since a tank may never have two.
    for outage in sorted(outages, key=lambda outage: outage is following):
        was = stored.get(outage.pk)
        if not was or (was.state, was.inspection_id) != (outage.state, outage.inspection_id):
            records.put(outage)
    for outage in outages[:closed]:
        if stored[outage.pk].state != Outage.State.CLOSED and _ended_knowingly(outage, openings):
            _carry_jobs(records, outage, following)
    for job in records.jobs():
        if job.carried_from_id == following.pk and not job.done:
            job.outage, job.carried_from = following, None
            records.save(job)


def _ended_knowingly(outage: Outage, openings: list[Opening]) -> bool:
    """False where a fresh survey is all that is known: its jobs may still be under way."""
    if outage.inspection is None or _openings_of(outage, openings):
        return True
    return timezone.localdate() - outage.inspection.inspected_on > PROMPT_REPORT


def _carry_jobs(records: TankRecords, ended: Outage, following: Outage) -> None:
    for job in _jobs_of(records, ended):
        if not job.done and job.trade != OutageJob.Trade.MONITORING:
            job.outage, job.carried_from = following, ended
            records.save(job)


def _take_plan(records: TankRecords, opening: Opening) -> None:
    slot = _slot_of(opening.outage)
    sources = Opening.PlanSource
    if slot:
        opening.planned_days, opening.planned_cost = slot.outage_days, slot.cost
        opening.plan_source = sources.PLACEHOLDERS if slot.assumed else sources.PROGRAMME
        return
    planned = records.costs().outage(opening.tank)
    jobs = (j for j in _jobs_of(records, opening.outage) if j.trade != OutageJob.Trade.MONITORING)
    opening.planned_days = planned.days
    opening.planned_cost = planned.cost + sum(job.cost or 0 for job in jobs)
    opening.plan_source = sources.PLACEHOLDERS if planned.placeholder else sources.FIGURES


def likely_first_day(tank: Tank) -> date:
    """What to offer as the day of opening: no later than a fresh survey that came first."""
    day = open_since(tank) if tank.status == Status.OPEN else timezone.localdate()
    inspection = _outage_opened_on(TankRecords(tank), day, day_assumed=True).inspection
    return min(day, inspection.inspected_on) if inspection else day


def _outage_opened_on(records: TankRecords, day: date, *, day_assumed: bool) -> Outage:
    """The next one, unless the survey of this opening came first and closed it."""
    last_in_state = {outage.state: outage for outage in records.outages()}
    last = last_in_state.get(Outage.State.CLOSED)
    if last and last.inspection and not _openings_of(last, records.openings()):
        earliest = day - PROMPT_REPORT if day_assumed else day
        if last.inspection.inspected_on >= earliest:
            return last
    return last_in_state[Outage.State.NEXT]


def begin(actor: User | None, tank: Tank, day: date | None = None) -> Opening:
    """Records that the tank is out of service. Without `day`, since its status says so."""
    return _begin(TankRecords(tank, actor), day)


def _begin(records: TankRecords, day: date | None = None) -> Opening:
    tank = records.tank
    opened_on = day or max(records.open_since(), tank.built_on)
    last = next(reversed(records.openings()), None)
    unsigned = last is not None and last.ending == Opening.Ending.UNSIGNED
    if last and unsigned and last.opened_on <= opened_on <= last.last_day + RESUMED_WITHIN:
        opening = last
        opening.ended_on, opening.ending, opening.ended_by = None, "", None
    else:
        outage = _outage_opened_on(records, opened_on, day_assumed=day is None)
        opening = Opening(tank=tank, outage=outage, opened_on=opened_on, day_assumed=day is None)
        _take_plan(records, opening)
    records.save(opening)
    settle(records)
    return opening


def end(actor: User | None, opening: Opening, ending: str) -> None:
    _end(TankRecords(opening.tank, actor), opening, ending)


def _end(records: TankRecords, opening: Opening, ending: str) -> None:
    opening.ended_on, opening.ending, opening.ended_by = opening.last_day, ending, records.actor
    records.save(opening)
    settle(records)


def follow_status(records: TankRecords, was: str | None) -> None:
    """Every way of setting the status comes here. The gate has ended the opening beforehand."""
    tank = records.tank
    if tank.removed_at:
        return
    openings = records.openings()
    opening = _under_way(openings)
    if tank.status == Status.OPEN:
        if opening is None:
            _begin(records)
        return
    if was == Status.OPEN and not openings:
        opening = _begin(records)
    if opening:
        retired = tank.status == Status.RETIRED
        _end(records, opening, Opening.Ending.RETIRED if retired else Opening.Ending.UNSIGNED)
