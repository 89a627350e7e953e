"""Whether the thinned shell stands the site's wind, and the year in which it no longer will."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from ...api653 import buckling
from ...api653.buckling import BucklingCourse, BucklingInput, shell_bays, shell_buckling
from ...api653.external import UNKNOWN_RATE_YEARS
from ...base import Step
from ...dates import add_years, years_between
from ...messages import joined, message
from ..history import LONG_YEARS, same_outage
from ..inputs import Course, TankInputs
from ..ledger import Ledger, NoLedger
from ..phrases import as_sentence, mm_in_words
from ..shell.readings import wall_surveys
from ..shell.steel import course_name
from .history import span_rate
from .terms import Check

NAME = message("check.buckling", "Wind buckling")
THINNEST_MM = 0.01
# Courses that end further below the top of the shell leave some of it unrecorded.
LEAST_STACK_SHARE = 0.97


@dataclass(frozen=True)
class Ring:
    """A course's mean thickness on a day, and its rate of loss from then on."""

    course: Course
    on: date
    mean_mm: float
    rate_mm_per_year: float | None
    measured: bool

    def thickness_mm(self, day: date) -> float:
        loss_mm = (self.rate_mm_per_year or 0) * max(years_between(self.on, day), 0)
        return max(self.mean_mm - loss_mm, THINNEST_MM)


def _means(inputs: TankInputs, course: Course, *, with_lone: bool) -> list[tuple[date, float]]:
    """Oldest first. `with_lone`, a survey's only or least reading stands in for its mean."""
    surveys = wall_surveys(course) if with_lone else ()
    means = {s.inspected_on: s.least_mm for s in surveys if s.least_mm}
    for one in inputs.course_means:
        is_own = one.number == course.number and one.inspected_on >= course.in_service_on
        if is_own and (with_lone or one.readings > 1):
            means[one.inspected_on] = one.mean_mm
    return sorted(means.items())


def _ring(inputs: TankInputs, course: Course, *, with_lone: bool) -> Ring | None:
    means = _means(inputs, course, with_lone=False)
    every = _means(inputs, course, with_lone=True)
    # A later survey of several readings puts the lone ones out of use.
    if with_lone and every and not (means and same_outage(means[-1][0], every[-1][0])):
        means = every
    if not means:
        if course.nominal_mm is None:
            return None
        rate = course.estimated_rate_mm_per_year
        return Ring(course, course.in_service_on, course.nominal_mm, rate, measured=False)
    day, mean_mm = means[-1]
    before = [one for one in means if not same_outage(one[0], day)][-1:]
    if course.nominal_mm and not same_outage(course.in_service_on, day):
        before.append((course.in_service_on, course.nominal_mm))
    rates = (span_rate((mm, mean_mm, years_between(then, day))) for then, mm in before)
    return Ring(course, day, mean_mm, max(rates, default=None), measured=True)


def _girders_m(inputs: TankInputs) -> list[float] | None:
    tank = inputs.tank
    heights_m = [m for m in (tank.wind_girder_1_m, tank.wind_girder_2_m, tank.wind_girder_3_m) if m]
    if tank.wind_girders is None:
        return heights_m or None
    # A height beyond the number of girders is left over, and stiffens nothing.
    return heights_m[: tank.wind_girders] if len(heights_m) >= tank.wind_girders else None


def _is_whole_shell(inputs: TankInputs, rings: list[Ring]) -> bool:
    heights_m = [ring.course.height_m or 0 for ring in rings]
    numbers = [ring.course.number for ring in rings]
    if not rings or not all(heights_m) or numbers != list(range(1, len(inputs.courses) + 1)):
        return False
    return sum(heights_m) >= LEAST_STACK_SHARE * (inputs.tank.height_m or 0)


def _lacks(inputs: TankInputs, rings: list[Ring]) -> list[str]:
    lacking = {
        message("check.lacks_wind", "the site's wind speed"): not inputs.policy.wind_km_per_h,
        message("check.lacks_girders", "the tank's wind girders"): _girders_m(inputs) is None,
        message("check.lacks_diameter", "the diameter"): inputs.tank.diameter_m is None,
        message(
            "check.lacks_courses", "the height and thickness of every course"
        ): not _is_whole_shell(inputs, rings),
    }
    return [text for text, lacks in lacking.items() if lacks]


def _shell(inputs: TankInputs, rings: list[Ring], day: date) -> BucklingInput:
    """As it is on a day. `date.min` takes each course as it was last measured, or built."""
    courses = tuple(
        BucklingCourse(height_m=ring.course.height_m or 0, thickness_mm=ring.thickness_mm(day))
        for ring in rings
    )
    top_m = sum(course.height_m for course in courses)
    return BucklingInput(
        diameter_m=inputs.tank.diameter_m or 0,
        wind_km_per_h=inputs.policy.wind_km_per_h or 0,
        courses=courses,
        girders_m=tuple(m for m in _girders_m(inputs) or () if m < top_m),
    )


def _fails_on(inputs: TankInputs, rings: list[Ring], start_on: date) -> date | None:
    """By bisection, since the shell only gets weaker. None if it lasts a century."""
    load_kpa = buckling.load_kpa(inputs.policy.wind_km_per_h or 0)

    def stands(ordinal: int) -> bool:
        bays = shell_bays(_shell(inputs, rings, date.fromordinal(ordinal)))
        return min(bay.resists_kpa for bay in bays) >= load_kpa

    stands_on = start_on.toordinal()
    fails_on = add_years(start_on, LONG_YEARS).toordinal()
    if stands(fails_on):
        return None
    while fails_on - stands_on > 1:
        middle = (stands_on + fails_on) // 2
        if stands(middle):
            stands_on = middle
        else:
            fails_on = middle
    return date.fromordinal(stands_on)


def _ring_step(ring: Ring) -> Step:
    how = message("check.as_built", "as built; never measured")
    if ring.measured:
        how = message("check.mean_of_day", "mean of the readings of {day}", day=ring.on)
    if ring.rate_mm_per_year:
        how = message(
            "check.mean_and_rate",
            "{how}; it loses {rate_mm_per_year:.4f mm} a year",
            how=how,
            rate_mm_per_year=ring.rate_mm_per_year,
        )
    return Step(label=course_name(ring.course), formula=how, result=mm_in_words(ring.mean_mm))


def _with_rates(rings: list[Ring]) -> list[Ring]:
    """A course with no rate of its own takes the mean of the others, from the last survey on."""
    rates = [ring.rate_mm_per_year for ring in rings if ring.measured and ring.rate_mm_per_year]
    if not rates:
        return rings
    last_on = max(ring.on for ring in rings if ring.measured)
    rate = sum(rates) / len(rates)
    return [
        ring
        if ring.rate_mm_per_year
        else replace(ring, rate_mm_per_year=rate, on=ring.on if ring.measured else last_on)
        for ring in rings
    ]


def _rings(inputs: TankInputs, *, with_lone: bool) -> list[Ring]:
    courses = sorted(inputs.courses, key=lambda course: course.number)
    return [ring for course in courses if (ring := _ring(inputs, course, with_lone=with_lone))]


def check_wind(inputs: TankInputs, ledger: Ledger) -> Check:
    """A lone reading is mostly a course's thinnest spot. It can pass a shell, but reject none."""
    rings, by_means = _rings(inputs, with_lone=True), _rings(inputs, with_lone=False)
    harsh = _judge(inputs, rings, ledger)
    if rings == by_means or harsh.status == "needs_data":
        return harsh
    fair = _judge(inputs, by_means, NoLedger())
    if fair.status == "unfit":
        return fair
    changes: dict[str, Any] = {"fails_on": fair.fails_on}
    if harsh.fails_on and harsh.measured_on:
        soonest_on = add_years(harsh.measured_on, UNKNOWN_RATE_YEARS)
        changes["measure_by"] = max(harsh.fails_on, soonest_on)
        changes["reason"] = message(
            "check.buckling_lone_readings",
            "{reason}, if a course is as thin all round as its only reading. Take several "
            "readings of each course",
            reason=harsh.reason,
        )
    if harsh.status == "unfit":
        changes["status"] = "needs_data"
        ledger.warn("buckling_needs_readings", as_sentence(changes.get("reason", harsh.reason)))
    return harsh.model_copy(update=changes)


def _judge(inputs: TankInputs, rings: list[Ring], ledger: Ledger) -> Check:
    """Without the wind and the girders it needs data, and rejects nothing."""
    if lacks := _lacks(inputs, rings):
        needs = message("check.needs", "{name} needs {facts}", name=NAME, facts=joined(lacks))
        return Check(
            kind="buckling", name=NAME, status="needs_data", reason=needs, source=buckling.SOURCE
        )
    rings = _with_rates(rings)
    found = shell_buckling(_shell(inputs, rings, date.min))
    ledger.add(found.warnings)
    measured_on = max((ring.on for ring in rings if ring.measured), default=None)
    reason: str = message(
        "check.buckling_resists",
        "{name}: the shell {state} resists {resists_kpa:.2f kPa} against a load of "
        "{load_kpa:.2f kPa}",
        name=NAME,
        state=message("check.measured_in", "as measured in {year}", year=measured_on.year)
        if measured_on
        else message("check.built", "as built"),
        resists_kpa=found.resists_kpa,
        load_kpa=found.load_kpa,
    )
    fails_on = measured_on
    if found.stable:
        reason, fails_on = _outlook(inputs, rings, reason, measured_on)
    return Check(
        kind="buckling",
        name=NAME,
        status="passes" if found.stable else "unfit",
        reason=reason,
        source=buckling.SOURCE,
        measured_on=measured_on,
        fails_on=fails_on,
        steps=(*map(_ring_step, rings), *found.steps),
    )


def _outlook(
    inputs: TankInputs, rings: list[Ring], reason: str, measured_on: date | None
) -> tuple[str, date | None]:
    if not any(ring.rate_mm_per_year for ring in rings):
        text = message(
            "check.buckling_no_rate", "{reason}; no rate tells for how long", reason=reason
        )
        return text, None
    day = _fails_on(inputs, rings, measured_on or min(ring.on for ring in rings))
    if day is None:
        text = message("check.buckling_lasts", "{reason}, and will for 100 years", reason=reason)
        return text, None
    text = message(
        "check.buckling_fails",
        "{reason}, and becomes too thin in {year}",
        reason=reason,
        year=day.year,
    )
    return text, day
