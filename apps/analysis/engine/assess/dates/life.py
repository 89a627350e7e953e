"""Dates on the remaining-life basis (API 653)."""

from collections.abc import Sequence
from datetime import date

from ...api653 import external
from ...api653.first_interval import BASE_YEARS
from ...api653.units import SOURCE
from ...base import Notice, Step
from ...dates import add_months, add_years, years_between
from ...messages import message, on_day
from ..details import CourseDetail, ZoneDetail
from ..floor.minimums import has_zone
from ..history import counted_from, last_inspected_on, span_in_words, start_in_words
from ..inputs import InspectionKind, TankInputs
from ..shell.spots import has_failed, reaches_in_words, worst_spot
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
        lacks.insert(
            0, message("dates.no_centre_plates", "The floor's centre plates are not recorded")
        )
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
        dates.append(
            (
                fixed.due_on,
                message(
                    "dates.fixed_stands_in",
                    "{lack}, so the fixed interval is used instead (EEMUA 159 5th edition, table "
                    "B.3-1)",
                    lack=lacks[0],
                ),
            )
        )
        steps += fixed.steps
    due_on, reason = min(dates, key=lambda dated: dated[0])
    return _dated(due_on, reason, steps)


def _first_interval_warning(inputs: TankInputs, fixed: Candidate) -> tuple[Notice, ...]:
    first_on = add_years(counted_from(inputs, "internal"), BASE_YEARS)
    if last_inspected_on(inputs, "internal") or first_on >= (fixed.due_on or first_on):
        return ()
    text = message(
        "dates.first_interval",
        "Without credits, API 653 would have this floor first inspected by {first_on}, before the "
        "fixed interval ends. Record the floor and its safeguards.",
        first_on=first_on,
    )
    return (Notice(code="first_interval", message=text),)


def external_candidate(
    inputs: TankInputs, kind: InspectionKind, courses: Sequence[CourseDetail]
) -> Candidate:
    """The date of a round or an external inspection: that of the course which is due first."""
    start_on = counted_from(inputs, kind)
    since = start_in_words(inputs, kind)
    if kind == "routine":
        due_on = add_months(start_on, external.ROUTINE_MONTHS)
        step = Step(
            label=message("dates.due", "Due"),
            values=message("dates.start_plus_month", "{start_on} + 1 month", start_on=start_on),
            result=on_day(due_on),
            source=SOURCE,
        )
        return _dated(
            due_on,
            message(
                "dates.routine_limit",
                "{source} allows at most 1 month from {since}",
                source=SOURCE,
                since=since,
            ),
            [step],
        )
    if not courses:
        due_on, reason, step = _without_life(
            kind, message("dates.the_shell", "the shell"), start_on, since
        )
        return _dated(due_on, reason, [step])
    options = [_by_course(kind, course, start_on, since) for course in courses]
    # Of courses with the same date, one that was never measured is the likeliest to keep it.
    # But no reading puts a visual inspection back, so there the cap is the better reason.
    visual = kind == "external_visual"
    first = min(
        range(len(courses)), key=lambda n: (options[n][0], bool(courses[n].measured_on) != visual)
    )
    due_on, reason, _ = options[first]
    steps: list[Step] = []
    for course, (_, _, step) in zip(courses, options, strict=True):
        steps += [*course.steps, step]
    return _dated(due_on, reason, steps)


def _without_life(
    kind: InspectionKind, name: str, start_on: date, since: str
) -> tuple[date, str, Step]:
    """The date, its reason and its working, where no remaining life is known."""
    visual = kind == "external_visual"
    years = (external.visual_interval_years if visual else external.thickness_interval_years)(None)
    due_on = add_years(start_on, years)
    span = span_in_words(years)
    reason = message(
        "dates.no_measured_life",
        "{source} allows {span} from {since} while {name:lower} has no measured life",
        source=SOURCE,
        span=span,
        since=since,
        name=name,
    )
    step = Step(
        label=message(
            "dates.interval_without_life",
            "Interval while {name:lower} has no measured life",
            name=name,
        ),
        values=message(
            "dates.start_plus_span", "{start_on} + {span}", start_on=start_on, span=span
        ),
        result=on_day(due_on),
        source=SOURCE,
    )
    return due_on, reason, step


def _by_course(
    kind: InspectionKind, course: CourseDetail, start_on: date, since: str
) -> tuple[date, str, Step]:
    """The date that one course calls for, its reason and its working."""
    blind = _without_life(kind, course.name, start_on, since)
    if not (course.measured_on and course.reaches_minimum_on):
        return blind
    visual = kind == "external_visual"
    # Thickness is due from the course's own last reading; a later visual has less life before it.
    life_from = max(course.measured_on, start_on) if visual else course.measured_on
    from_on = start_on if visual else life_from
    life = max(years_between(life_from, course.reaches_minimum_on), 0)
    rule = external.visual_interval_years if visual else external.thickness_interval_years
    years = rule(life)
    cap = 5 if visual else 15
    divisor = 4 if visual else 2
    due_on = add_years(from_on, years)
    # Readings cannot have called for a visit before they were taken.
    shown_on = min(course.measured_on, add_years(from_on, cap))
    overtaken = visual and due_on < shown_on
    if overtaken:
        due_on = shown_on
    if overtaken and shown_on < course.measured_on:
        years = cap
    span = span_in_words(years)
    values = f"min({cap}, {life:.2f} / {divisor})"
    if overtaken:
        values = message(
            "dates.not_before", "{values}, but not before {day}", values=values, day=shown_on
        )
    step = Step(
        label=message(
            "dates.course_interval",
            "{name}: interval from {from_on}",
            name=course.name,
            from_on=from_on,
        ),
        formula=message(
            "dates.share_of_life_formula",
            "min({cap}, remaining life / {divisor})",
            cap=cap,
            divisor=divisor,
        ),
        values=values,
        result=message(
            "assess.years_to",
            "{years:.2f} years, to {day}",
            years=years_between(from_on, due_on) if overtaken else years,
            day=due_on,
        ),
        source=SOURCE,
    )
    if not course.rate_known and blind[0] < due_on:
        reason = message(
            "dates.no_sound_rate",
            "{source} allows {span} from {since} while no inspection of effectiveness C or better "
            "gives the rate of {name:lower}",
            source=SOURCE,
            span=span_in_words(external.UNKNOWN_RATE_YEARS),
            since=since,
            name=course.name,
        )
        return blind[0], reason, blind[2]
    if years == cap:
        origin = (
            since
            if from_on == start_on
            else message(
                "dates.since_shell_readings", "the shell's readings of {year}", year=from_on.year
            )
        )
        return (
            due_on,
            message(
                "dates.longest_interval",
                "{source} allows at most {span} from {origin}",
                source=SOURCE,
                span=span,
                origin=origin,
            ),
            step,
        )
    spot = worst_spot(course.spots)
    assert spot is not None  # A measured course has its life from one of its spots.
    if has_failed(spot):
        return due_on, course.reason, step
    cause = reaches_in_words(course.name, spot, course.rate_status or "measured")
    if visual:
        reason = message(
            "dates.quarter_of_life",
            "{cause}, and {source} allows a quarter of that life, {span}",
            cause=cause,
            source=SOURCE,
            span=span,
        )
    else:
        reason = message(
            "dates.half_of_life",
            "{cause}, and {source} allows half of that life, {span}",
            cause=cause,
            source=SOURCE,
            span=span,
        )
    if overtaken:
        reason = message(
            "dates.had_passed", "{reason}, which had passed when it was measured", reason=reason
        )
    return due_on, reason, step
