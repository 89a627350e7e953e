"""Follows each measured place of a shell course or the roof from survey to survey."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from ...api653.rates import corrosion_rate
from ...api653.shell_limits import LEAST_AREA_READINGS, LEAST_SHARE_OF_MINIMUM
from ...base import Step
from ...dates import years_between
from ...messages import message
from ..details import Rates
from ..history import WEAK_GRADES, outages_before, same_outage
from ..inputs import Course, Grade, Roof, ThicknessSurvey
from ..phrases import exact_rate_in_words


@dataclass(frozen=True)
class Gauging:
    """One place's thickness in one survey. `weak`: the survey was of grade D or E."""

    on: date
    found_mm: float
    left_mm: float | None  # None once repairs cover it
    weak: bool
    repaired: bool
    comparable: bool = True
    patch_mm: float | None = None


@dataclass
class Place:
    """The plate in general, or the mean or the least reading of a thinned area."""

    name: str
    above_bottom_m: float | None = None
    share_of_minimum: float = 1.0
    gaugings: list[Gauging] = field(default_factory=list)

    @property
    def still_valid(self) -> list[Gauging]:
        """Those that no later outage measured again to grade C or better."""
        return [
            gauging
            for gauging in self.gaugings
            if all(later.weak or same_outage(gauging.on, later.on) for later in self.gaugings)
        ]

    standing = still_valid  # Its name in release 0.1.0.

    @property
    def unrepaired(self) -> list[Gauging]:
        """Those that no later outage's repairs can have covered."""
        last_on = max((each.on for each in self.gaugings if each.repaired), default=date.min)
        return [gauging for gauging in self.gaugings if gauging.on >= last_on]

    def left_before(self, gauging: Gauging) -> Iterator[tuple[date, float]]:
        """The least thickness that each outage left, back to the last of grade C or better."""
        for outage in outages_before(gauging.on, [g for g in self.gaugings if g.comparable]):
            if left_mm := [each.left_mm for each in outage if each.left_mm is not None]:
                yield outage[-1].on, min(left_mm)
            if not all(each.weak for each in outage):
                return


def wall_surveys(wall: Course | Roof) -> list[ThicknessSurvey]:
    """Those with readings since the wall went into service, oldest first."""
    surveys = (s for s in wall.surveys if s.least_mm is not None or s.thinned_areas)
    own = (survey for survey in surveys if survey.inspected_on >= wall.in_service_on)
    return sorted(own, key=lambda survey: survey.inspected_on)


def grades_by_outage(wall: Course | Roof) -> tuple[Grade, ...]:
    """Oldest first. The files of one outage are one inspection, as effective as the weakest."""
    grades: list[Grade] = []
    first_day = None
    for survey in wall_surveys(wall):
        if first_day and same_outage(first_day, survey.inspected_on):
            grades[-1] = max(grades[-1], survey.grade)
        else:
            first_day = survey.inspected_on
            grades.append(survey.grade)
    return tuple(grades)


def measured_places(wall: Course | Roof) -> list[Place]:
    """Each place that still counts, with its gaugings oldest first."""
    places: dict[str, Place] = {}
    for survey in wall_surveys(wall):
        seen = _readings(survey, averaged=isinstance(wall, Course))
        if survey.grade == "A" or survey.repaired:
            # An inspection this thorough would have listed an area that was still thin.
            listed = {place.name for place, _ in seen}
            places = {
                name: place
                for name, place in places.items()
                if not name
                or name in listed
                or same_outage(place.gaugings[-1].on, survey.inspected_on)
            }
        for place, (found_mm, left_mm) in seen:
            earlier = places.get(place.name, place).gaugings
            weak = survey.grade in WEAK_GRADES
            place.gaugings = [
                *earlier,
                Gauging(
                    survey.inspected_on,
                    found_mm,
                    left_mm,
                    weak,
                    survey.repaired,
                    survey.comparable,
                    None if place.name else survey.patch_mm,
                ),
            ]
            places[place.name] = place
    return list(places.values())


def _readings(
    survey: ThicknessSurvey, *, averaged: bool
) -> list[tuple[Place, tuple[float, float | None]]]:
    """Each place of a survey, with its thickness as found and as left."""
    readings: list[tuple[Place, tuple[float, float | None]]] = []
    general_mm = survey.left_mm if survey.least_mm is None else survey.least_mm
    if general_mm is not None:
        readings.append(
            (Place(""), (general_mm, survey.left_mm if survey.repaired else general_mm))
        )
    for area in survey.thinned_areas:
        area_name = message("shell.area", "area {name}", name=area.name)
        checks = [(area_name, area.least_mm, 1.0)]
        if area.readings >= LEAST_AREA_READINGS:
            # A roof is judged on its average alone, but for holes.
            share = LEAST_SHARE_OF_MINIMUM if averaged else 0.0
            least_name = message("shell.area_least", "area {name}, lowest reading", name=area.name)
            checks = [(area_name, area.mean_mm, 1.0), (least_name, area.least_mm, share)]
        readings += [
            (Place(name, area.above_course_bottom_m, share), (mm, mm)) for name, mm, share in checks
        ]
    return readings


def place_rates(wall: Course | Roof, place: Place, label: str) -> tuple[Rates, list[Step]]:
    """From the thickness as found: a repair keeps the rate."""
    long_spans = []
    short_spans = []
    for gauging in place.still_valid:
        if wall.nominal_mm is not None:
            age_years = years_between(wall.in_service_on, gauging.on)
            long_spans.append((wall.nominal_mm, gauging.found_mm, age_years))
        for then_on, then_mm in place.left_before(gauging):
            short_spans.append((then_mm, gauging.found_mm, years_between(then_on, gauging.on)))
    rates = {}
    steps = []
    if long_spans:
        rates["long_term"], step = _fastest(
            long_spans,
            message("shell.long_term_rate", "{name}: long-term rate", name=label),
            message("shell.long_term_formula", "(nominal - now) / years"),
        )
        steps.append(step)
    if short_spans:
        rates["short_term"], step = _fastest(
            short_spans,
            message("shell.short_term_rate", "{name}: short-term rate", name=label),
            message("shell.short_term_formula", "(before - now) / years"),
        )
        steps.append(step)
    return Rates(**rates), steps


def _fastest(
    spans: list[tuple[float, float, float]], label: str, formula: str
) -> tuple[float, Step]:
    """The greatest rate and its working. A span is a thickness, a later one, and the years."""
    rate, then_mm, now_mm, years = max(
        (corrosion_rate(then_mm - now_mm, years), then_mm, now_mm, years)
        for then_mm, now_mm, years in spans
    )
    values = f"({then_mm:.2f} - {now_mm:.2f}) / {years:.2f}"
    return rate, Step(label=label, formula=formula, values=values, result=exact_rate_in_words(rate))
