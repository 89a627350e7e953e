"""When a tank was last inspected, and how its dates are put into words."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Protocol, TypeVar

from ..api653.rates import SHORTEST_SPAN_YEARS
from ..dates import years_between
from ..messages import message
from .inputs import Course, FloorZone, InspectionKind, Roof, TankInputs

WEAK_GRADES = ("D", "E")
# A gauge cannot tell a smaller loss from none, so no measured rate is taken as less.
LEAST_LOSS_MM = 0.1
LONG_YEARS = 100
KIND_NAMES: dict[InspectionKind, str] = {
    "routine": message("assess.routine", "routine round"),
    "external_visual": message("assess.external_visual", "external visual inspection"),
    "external_thickness": message("assess.external_thickness", "external thickness inspection"),
    "internal": message("assess.internal", "internal inspection"),
}


class Dated(Protocol):
    @property
    def on(self) -> date: ...


Visit = TypeVar("Visit", bound=Dated)


def same_outage(earlier: date, later: date) -> bool:
    """Whether `later` is too soon after `earlier` to give a rate; true too if it is before."""
    return years_between(earlier, later) < SHORTEST_SPAN_YEARS


def outages_before(day: date, visits: Sequence[Visit]) -> Iterator[list[Visit]]:
    """The outages before that of `day`, the latest first. `visits` are oldest first."""
    earlier = [visit for visit in visits if not same_outage(visit.on, day)]
    while earlier:
        outage = [visit for visit in earlier if same_outage(visit.on, earlier[-1].on)]
        yield outage
        earlier = earlier[: -len(outage)]


def survey_days(component: FloorZone | Course | Roof) -> list[date]:
    """The days of its surveys since it went into service."""
    days = (survey.inspected_on for survey in component.surveys)
    return [day for day in days if day >= component.in_service_on]


def floor_installed_on(inputs: TankInputs) -> date:
    """A floor is as old as its oldest zone."""
    return min((zone.in_service_on for zone in inputs.zones), default=inputs.tank.built_on)


def last_inspected_on(inputs: TankInputs, kind: InspectionKind) -> date | None:
    """The last inspection of a kind, counting surveys as inspections; None if there is none."""
    days = [past.inspected_on for past in inputs.inspections if past.kind == kind]
    if kind == "internal":
        days += [day for zone in inputs.zones for day in survey_days(zone)]
        days = [day for day in days if day >= floor_installed_on(inputs)]
    if kind == "external_thickness":
        # Shell readings count whichever inspection took them, once every measured course has one.
        days += _oldest_last([survey_days(course) for course in inputs.courses])
    return max(days, default=None)


def _oldest_last(days_by_course: Sequence[list[date]]) -> list[date]:
    return sorted(max(days) for days in days_by_course if days)[:1]


def counted_from(inputs: TankInputs, kind: InspectionKind) -> date:
    """The day from which an interval runs: the last inspection, or else the installation.

    No register lists the rounds of the past, so they run from the day that the tank was entered.
    """
    if kind == "routine" and inputs.tank.entered_on:
        return last_inspected_on(inputs, kind) or max(inputs.tank.entered_on, inputs.tank.built_on)
    installed_on = floor_installed_on(inputs) if kind == "internal" else inputs.tank.built_on
    return last_inspected_on(inputs, kind) or installed_on


def start_in_words(inputs: TankInputs, kind: InspectionKind) -> str:
    """What happened on the day of `counted_from`."""
    year = counted_from(inputs, kind).year
    if last_inspected_on(inputs, kind):
        return message(
            "assess.since_inspection",
            "the {inspection} of {year}",
            inspection=KIND_NAMES[kind],
            year=year,
        )
    if kind == "routine" and counted_from(inputs, kind) == inputs.tank.entered_on:
        day = inputs.tank.entered_on
        return message("assess.since_entry", "the tank's entry on {day}", day=day)
    if kind == "internal":
        return message("assess.since_installation", "the floor's installation in {year}", year=year)
    return message("assess.since_construction", "the tank's construction in {year}", year=year)


def span_in_words(number: float, unit: str = "year") -> str:
    """A number of years or months, to one decimal.

    >>> span_in_words(12.04), span_in_words(1, "month")
    ('12 years', '1 month')
    """
    rounded = round(number, 1)
    if rounded == 1:
        return (
            message("assess.one_month", "1 month")
            if unit == "month"
            else message("assess.one_year", "1 year")
        )
    if unit == "month":
        return message("assess.months", "{months:g} months", months=rounded)
    return message("assess.years", "{years:g} years", years=rounded)


def end_in_words(ends_on: date, life_years: float) -> str:
    """The year in which a life ends, unless it is too far off to mean anything.

    >>> end_in_words(date(2031, 5, 1), 12), end_in_words(date(2774, 5, 1), 749)
    ('in 2031', 'in over 100 years')
    """
    if life_years <= LONG_YEARS:
        return message("assess.in_year", "in {year}", year=ends_on.year)
    return message("assess.far_off", "in over {long_years} years", long_years=LONG_YEARS)


def rate_in_words(rate_mm_per_year: float, status: str = "measured") -> str:
    """A rate, marked unless it was measured.

    >>> rate_in_words(0.2), rate_in_words(0.0042, "estimated")
    ('0.20 mm a year', 'an estimated 0.004 mm a year')
    """
    if rate_mm_per_year >= 0.095:
        rate = message(
            "assess.rate", "{rate_mm_per_year:.2f mm} a year", rate_mm_per_year=rate_mm_per_year
        )
    else:
        rate = message(
            "assess.slow_rate",
            "{rate_mm_per_year:.3f mm} a year",
            rate_mm_per_year=rate_mm_per_year,
        )
    if status == "measured":
        return rate
    if status == "estimated":
        return message("assess.estimated_rate", "an estimated {rate}", rate=rate)
    return message("assess.assumed_rate", "an assumed {rate}", rate=rate)


def unfit_in_words(name: str, thickness_mm: float, minimum_mm: float, day: date) -> str:
    """Why a component is not fit for service."""
    if thickness_mm <= 0:
        return message("assess.hole_found", "{name}: a hole was found on {day}", name=name, day=day)
    return message(
        "assess.under_minimum",
        "{name}: {thickness_mm:.2f mm} was left on {day}, under the required thickness of "
        "{minimum_mm:.2f mm}",
        name=name,
        thickness_mm=thickness_mm,
        day=day,
        minimum_mm=minimum_mm,
    )
