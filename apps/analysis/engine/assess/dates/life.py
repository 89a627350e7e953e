"""Dates on the remaining-life basis (API 653)."""

from collections.abc import Sequence
from datetime import date

from ...api653 import external
from ...api653.first_interval import BASE_YEARS
from ...api653.units import SOURCE
from ...base import Notice, Step
from ...dates import add_months, add_years, years_between
from ..details import CourseDetail, ZoneDetail
from ..floor.minimums import has_zone
from ..history import counted_from, last_inspected_on, span_in_words, start_in_words
from ..inputs import InspectionKind, TankInputs
from ..verdict import Candidate


def _dated(due_on: date, reason: str, steps: Sequence[Step]) -> Candidate:
    return Candidate(basis="remaining_life", due_on=due_on, reason=reason, steps=tuple(steps))


def internal_candidate(
    inputs: TankInputs, zones: Sequence[ZoneDetail], fixed: Candidate
) -> Candidate:
    """The earliest zone. The fixed interval stands in for a part of the floor that has no date."""
    steps = tuple(step for zone in zones for step in zone.steps)
    lacks = [zone.due_reason for zone in zones if zone.due_on is None]
    if not has_zone(inputs, "centre"):
        lacks.insert(0, "The floor's centre plates are not recorded")
    dates = [(zone.due_on, zone.due_reason) for zone in zones if zone.due_on]
    if not dates:
        return Candidate(
            basis="remaining_life",
            due_on=None,
            reason=lacks[0],
            steps=steps,
            warnings=_first_interval_warning(inputs, fixed),
        )
    if lacks and fixed.due_on:
        # A stand-in never undercuts a life that has been worked out to end sooner.
        dates += [(z.reaches_minimum_on, z.reason) for z in zones if z.reaches_minimum_on]
        dates.append((fixed.due_on, f"{lacks[0]}, so the fixed interval stands in (EEMUA 159)"))
        steps += fixed.steps
    due_on, reason = min(dates, key=lambda dated: dated[0])
    return _dated(due_on, reason, steps)


def _first_interval_warning(inputs: TankInputs, fixed: Candidate) -> tuple[Notice, ...]:
    first_on = add_years(counted_from(inputs, "internal"), BASE_YEARS)
    if last_inspected_on(inputs, "internal") or first_on >= (fixed.due_on or first_on):
        return ()
    message = (
        f"Without credits, API 653 would have this floor first inspected by {first_on}, before "
        "the fixed interval ends. Record the floor and its safeguards."
    )
    return (Notice(code="first_interval", message=message),)


def external_candidate(
    inputs: TankInputs, kind: InspectionKind, courses: Sequence[CourseDetail]
) -> Candidate:
    start_on, since = counted_from(inputs, kind), start_in_words(inputs, kind)
    if kind == "routine":
        due_on = add_months(start_on, external.ROUTINE_MONTHS)
        step = Step(label="Due", values=f"{start_on} + 1 month", result=str(due_on), source=SOURCE)
        return _dated(due_on, f"{SOURCE} allows at most 1 month from {since}", [step])
    options = [_by_course(kind, course, start_on, since) for course in courses]
    due_on, reason, _ = min(
        options or [_without_life(kind, "the shell", start_on, since)], key=lambda each: each[0]
    )
    steps = [
        step
        for course, option in zip(courses, options, strict=True)
        for step in (*course.steps, option[2])
    ]
    return _dated(due_on, reason, steps or [_without_life(kind, "the shell", start_on, since)[2]])


def _without_life(
    kind: InspectionKind, name: str, start_on: date, since: str
) -> tuple[date, str, Step]:
    visual = kind == "external_visual"
    years = (external.visual_interval_years if visual else external.thickness_interval_years)(None)
    due_on, span = add_years(start_on, years), span_in_words(years)
    reason = f"{SOURCE} allows {span} from {since} while {name} has no measured life"
    step = Step(
        label=f"Interval while {name} has no measured life",
        values=f"{start_on} + {span}",
        result=str(due_on),
        source=SOURCE,
    )
    return due_on, reason, step


def _by_course(
    kind: InspectionKind, course: CourseDetail, start_on: date, since: str
) -> tuple[date, str, Step]:
    blind = _without_life(kind, course.name.lower(), start_on, since)
    if not (course.measured_on and course.reaches_minimum_on):
        return blind
    visual = kind == "external_visual"
    # Thickness is due from the course's own last reading; a later visual has less life before it.
    life_from = max(course.measured_on, start_on) if visual else course.measured_on
    from_on = start_on if visual else life_from
    life = max(years_between(life_from, course.reaches_minimum_on), 0)
    rule = external.visual_interval_years if visual else external.thickness_interval_years
    years = rule(life)
    cap, divisor, share = (5, 4, "a quarter") if visual else (15, 2, "half")
    due_on, span = add_years(from_on, years), span_in_words(years)
    step = Step(
        label=f"{course.name}: interval from {from_on}",
        formula=f"min({cap}, remaining life / {divisor})",
        values=f"min({cap}, {life:.2f} / {divisor})",
        result=f"{years:.2f} years, to {due_on}",
        source=SOURCE,
    )
    if not course.rate_known and blind[0] < due_on:
        return blind
    if course.unfit:
        return due_on, course.reason, step
    if years == cap:
        origin = since if from_on == start_on else f"the shell's readings of {from_on.year}"
        return due_on, f"{SOURCE} allows at most {span} from {origin}", step
    cause = course.reason.removesuffix(f" ({SOURCE})")
    return due_on, f"{cause}, and {SOURCE} allows {share} of that life, {span}", step
