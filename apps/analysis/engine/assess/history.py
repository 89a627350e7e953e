"""When a tank was last looked at, and how its dates are put into words."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Protocol, TypeVar

from ..api653.rates import SHORTEST_SPAN_YEARS
from ..dates import years_between
from .inputs import Course, FloorZone, InspectionKind, Roof, TankInputs

WEAK_GRADES = ("D", "E")
# A gauge cannot tell a smaller loss from none, so no measured rate is taken as less.
LEAST_LOSS_MM = 0.1
LONG_YEARS = 100
KIND_NAMES: dict[InspectionKind, str] = {
    "routine": "routine round",
    "external_visual": "external visual inspection",
    "external_thickness": "external thickness inspection",
    "internal": "internal inspection",
}


class Dated(Protocol):
    @property
    def on(self) -> date: ...


Visit = TypeVar("Visit", bound=Dated)


def same_outage(earlier: date, later: date) -> bool:
    return years_between(earlier, later) < SHORTEST_SPAN_YEARS


def outages_before(day: date, visits: Sequence[Visit]) -> Iterator[list[Visit]]:
    """The outages before that of `day`, the latest first. `visits` are oldest first."""
    earlier = [visit for visit in visits if not same_outage(visit.on, day)]
    while earlier:
        outage = [visit for visit in earlier if same_outage(visit.on, earlier[-1].on)]
        yield outage
        earlier = earlier[: -len(outage)]


def survey_days(component: FloorZone | Course | Roof) -> list[date]:
    days = (survey.inspected_on for survey in component.surveys)
    return [day for day in days if day >= component.in_service_on]


def floor_installed_on(inputs: TankInputs) -> date:
    """A floor is as old as its oldest zone."""
    return min((zone.in_service_on for zone in inputs.zones), default=inputs.tank.built_on)


def last_inspected_on(inputs: TankInputs, kind: InspectionKind) -> date | None:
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
    installed_on = floor_installed_on(inputs) if kind == "internal" else inputs.tank.built_on
    return last_inspected_on(inputs, kind) or installed_on


def start_in_words(inputs: TankInputs, kind: InspectionKind) -> str:
    year = counted_from(inputs, kind).year
    if last_inspected_on(inputs, kind):
        return f"the {KIND_NAMES[kind]} of {year}"
    if kind == "internal":
        return f"the floor's installation in {year}"
    return f"the tank's construction in {year}"


def span_in_words(number: float, unit: str = "year") -> str:
    """A number of years or months, to one decimal.

    >>> span_in_words(12.04), span_in_words(1, "month")
    ('12 years', '1 month')
    """
    rounded = round(number, 1)
    return f"{rounded:g} {unit}{'' if rounded == 1 else 's'}"


def end_in_words(ends_on: date, life_years: float) -> str:
    """The year in which a life ends, unless it is too far off to mean anything.

    >>> end_in_words(date(2031, 5, 1), 12), end_in_words(date(2774, 5, 1), 749)
    ('in 2031', 'in over 100 years')
    """
    return f"in {ends_on.year}" if life_years <= LONG_YEARS else f"in over {LONG_YEARS} years"


def rate_in_words(rate_mm_per_year: float, status: str = "measured") -> str:
    """A rate, marked unless it was measured.

    >>> rate_in_words(0.2), rate_in_words(0.0042, "estimated")
    ('0.20 mm a year', 'an estimated 0.004 mm a year')
    """
    figure = f"{rate_mm_per_year:.{2 if rate_mm_per_year >= 0.095 else 3}f} mm a year"
    return figure if status == "measured" else f"an {status} {figure}"


def unfit_in_words(name: str, thickness_mm: float, minimum_mm: float, day: date) -> str:
    if thickness_mm <= 0:
        return f"{name}: a hole was found on {day}"
    return (
        f"{name}: {thickness_mm:.2f} mm was left on {day}, under the minimum of {minimum_mm:.2f} mm"
    )
