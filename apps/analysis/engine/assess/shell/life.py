"""The remaining life of a shell course or the roof."""

from collections.abc import Iterable
from typing import Any

from ...api653.rates import corrosion_rate, remaining_life_years
from ...api653.units import SOURCE, is_under
from ...base import Step
from ...dates import add_years, years_between
from ...messages import message
from ..details import Rates, Spot, WallDetail
from ..history import (
    LEAST_LOSS_MM,
    WEAK_GRADES,
    end_in_words,
    rate_in_words,
    same_outage,
    unfit_in_words,
)
from ..inputs import TankInputs
from ..ledger import Ledger
from ..phrases import exact_rate_in_words, ungraded_warning, years_in_words
from ..rates.decisions import note_decisions
from ..rates.estimated_rates import estimated_wall_rate
from ..rates.least_rate import least_rate_step
from ..verdict import RateStatus
from .readings import grades_by_outage, measured_places, place_rates, wall_surveys
from .spots import Wall, has_failed, place_label, place_spots, reaches_in_words, worst_spot


def assess_wall(inputs: TankInputs, wall: Wall, ledger: Ledger) -> WallDetail:
    """The rate and life of a course or the roof, by the place that reaches its limit first."""
    common: dict[str, Any] = {
        "name": wall.name,
        "nominal_mm": wall.record.nominal_mm,
        "minimum_mm": wall.minimum_mm,
        "minimum_reason": wall.why,
    }
    places = measured_places(wall.record)
    if not places:
        return _unmeasured(inputs, wall, common, ledger)
    note_decisions(wall.name, wall.record, ledger)
    steps = list(wall.steps)
    rates = {}
    for place in places:
        rates[place.name], working = place_rates(
            wall.record, place, place_label(wall.name, place.name)
        )
        steps += working
    least_rate, status = _least_rate(inputs, wall, list(rates.values()), steps, ledger)
    general = rates.get("", Rates())
    chosen = wall.record.governing_rate
    least_rate = max(least_rate, general.governing_if(chosen))
    spots = []
    earlier_spots = []
    least_mm = {}
    for place in places:
        own = place_spots(wall, place, rates[place.name], least_rate, ledger)
        if spot := worst_spot(own):
            spots.append(spot)
            # An older, thicker reading may end the life, but it is not the least that was read.
            least_mm[place.name] = min(one.thickness_mm for one in own)
            earlier_spots += [one for one in own if one.reaches_limit_on < spot.reaches_limit_on]
    steps += [
        Step(
            label=message(
                "assess.life_from",
                "{name}: remaining life from {day}",
                name=place_label(wall.name, spot.name),
                day=spot.measured_on,
            ),
            formula=message("shell.life_formula", "(thickness - limit) / rate"),
            values=f"({spot.thickness_mm:.2f} - {spot.limit_mm:.2f}) / {spot.rate_mm_per_year:.4f}",
            result=years_in_words(spot.life_years),
            source=SOURCE,
        )
        for spot in spots
    ]
    rate = max(least_rate, *(each.governing_if(chosen) for each in rates.values()))
    ledger.source(
        message("assess.corrosion_rate_of", "{name}: corrosion rate", name=wall.name),
        rate_in_words(rate),
        status,
    )
    worst = worst_spot(spots)
    failed = worst is not None and has_failed(worst)
    plain = next((spot for spot in spots if not spot.name), worst)
    known = worst is not None and (wall.minimum_mm is not None or failed)
    return WallDetail(
        least_mm=least_mm[plain.name] if plain else None,
        measured_on=max(place.gaugings[-1].on for place in places),
        rate_mm_per_year=rate,
        rate_status=status,
        reaches_minimum_on=worst.reaches_limit_on if worst and known else None,
        life_years=worst.life_years if worst and known else None,
        reason=_reason(wall, worst, status, unfit=failed),
        unfit=failed,
        grades=grades_by_outage(wall.record),
        steps=tuple(steps),
        rates=general,
        rate_known=not _doubt(wall, rates.values()),
        spots=tuple(spots),
        earlier_spots=tuple(earlier_spots),
        **common,
    )


def _reason(wall: Wall, spot: Spot | None, status: RateStatus, *, unfit: bool) -> str:
    if spot is None:
        return message(
            "shell.no_reading_outside_repairs",
            "{name} has no reading outside its repairs",
            name=wall.name,
        )
    label = place_label(wall.name, spot.name)
    if unfit:
        reason = unfit_in_words(label, spot.thickness_mm, spot.limit_mm, spot.measured_on)
        if wall.assumed and spot.thickness_mm > 0:
            return message(
                "shell.rests_on_assumptions",
                "{reason}, which rests on assumed values",
                reason=reason,
            )
        return reason
    if wall.minimum_mm is None:
        return message(
            "shell.reaches_least_plate",
            "{name}, whose own required thickness is not known, reaches {limit_mm:.2f mm} {when} "
            "at {rate} ({source})",
            name=label,
            limit_mm=spot.limit_mm,
            when=end_in_words(spot.reaches_limit_on, spot.life_years),
            rate=rate_in_words(spot.rate_mm_per_year, status),
            source=SOURCE,
        )
    return message(
        "assess.cited",
        "{text} ({source})",
        text=reaches_in_words(wall.name, spot, status),
        source=SOURCE,
    )


def _doubt(wall: Wall, rates: Iterable[Rates]) -> str:
    """Why the readings cannot set the rate alone; empty where they can."""
    latest = wall_surveys(wall.record)[-1]
    if latest.grade in WEAK_GRADES and latest.grade_assumed:
        return message("shell.ungraded", "its last inspection's effectiveness is not recorded")
    if latest.grade in WEAK_GRADES:
        return message(
            "shell.weak_grade",
            "its last inspection was of effectiveness {grade}",
            grade=latest.grade,
        )
    if same_outage(wall.record.in_service_on, latest.inspected_on):
        return message("shell.read_when_new", "it was new when it was measured")
    if all(each.long_term is None and each.short_term is None for each in rates):
        return message("shell.no_nominal", "its nominal thickness is not recorded")
    return ""


def _warn_of_doubt(inputs: TankInputs, wall: Wall, doubt: str, ledger: Ledger) -> None:
    """A weak grade is the whole inspection's, so one warning serves every course."""
    latest = wall_surveys(wall.record)[-1]
    if inputs.tank.steel != "carbon" and not wall.record.estimated_rate_mm_per_year:
        return  # No estimate is used.
    if latest.grade not in WEAK_GRADES:
        text = message(
            "shell.weak_evidence",
            "{name}: {doubt}, so its rate is at least the estimated one.",
            name=wall.name,
            doubt=doubt,
        )
        ledger.warn("weak_evidence", text)
    elif latest.grade_assumed:
        ledger.warn("ungraded", ungraded_warning())
    else:
        text = message(
            "shell.weak_inspection",
            "Shell and roof: the readings of {day} are of effectiveness {grade}, so their rates "
            "are at least the estimated ones.",
            day=latest.inspected_on,
            grade=latest.grade,
        )
        ledger.warn("weak_evidence", text)


def _least_rate(
    inputs: TankInputs, wall: Wall, rates: list[Rates], steps: list[Step], ledger: Ledger
) -> tuple[float, RateStatus]:
    """The rate below which no place is taken to corrode, and the status of the governing one."""
    latest = wall_surveys(wall.record)[-1]
    measured = max(each.governing_if(wall.record.governing_rate) for each in rates)
    terms = [term for each in rates for term in (each.long_term, each.short_term)]
    if any(term is not None and term <= 0 for term in terms):
        ledger.warn(
            "no_rate",
            message(
                "shell.no_thinner",
                "{name} reads no thinner in {year} than before. That is no proof of unlimited "
                "life; check the readings and the nominal thickness.",
                name=wall.name,
                year=latest.inspected_on.year,
            ),
        )
    if doubt := _doubt(wall, rates):
        estimate = estimated_wall_rate(inputs, wall.record, ledger)
        _warn_of_doubt(inputs, wall, doubt, ledger)
        label = message(
            "shell.least_rate", "{name}: minimum rate, as {doubt}", name=wall.name, doubt=doubt
        )
        result = exact_rate_in_words(estimate.rate)
        steps += [*estimate.steps, Step(label=label, formula=estimate.origin, result=result)]
        if estimate.rate > 0:
            return estimate.rate, "estimated" if estimate.rate > measured else "measured"
    age_years = years_between(wall.record.in_service_on, latest.inspected_on)
    least = corrosion_rate(LEAST_LOSS_MM, age_years)
    if measured < least:
        steps.append(least_rate_step(wall.name, age_years))
    return least, "assumed" if measured < least else "measured"


def _unmeasured(
    inputs: TankInputs, wall: Wall, common: dict[str, Any], ledger: Ledger
) -> WallDetail:
    """Only the owner's rate dates the end of a wall that nobody has measured. API 581's general
    figure is a reason to measure it from outside, not to open the tank."""
    record = wall.record
    name = wall.name
    minimum_mm = wall.minimum_mm
    estimate = estimated_wall_rate(inputs, wall.record, ledger)
    ledger.source(
        message("assess.corrosion_rate_of", "{name}: corrosion rate", name=name),
        rate_in_words(estimate.rate),
        "estimated",
        estimate.origin,
    )
    reason: str = message("shell.not_measured", "{name} has not been measured", name=name)
    steps = wall.steps
    unfit = False
    years = None
    day = None
    if record.nominal_mm and minimum_mm and (estimate.rate or record.nominal_mm < minimum_mm):
        years = remaining_life_years(record.nominal_mm, minimum_mm, estimate.rate)
        day = add_years(record.in_service_on, years)
        values = f"({record.nominal_mm:.2f} - {minimum_mm:.2f}) / {estimate.rate:.4f}"
        step = Step(
            label=message(
                "assess.life_from",
                "{name}: remaining life from {day}",
                name=name,
                day=record.in_service_on,
            ),
            formula=message("shell.estimated_life_formula", "(nominal - t-min) / estimated rate"),
            values=values,
            result=years_in_words(years),
        )
        steps = (*steps, *estimate.steps, step)
        reason = message(
            "shell.unmeasured_reaches_minimum",
            "{name}, never measured, reaches {minimum_mm:.2f mm} {when} at {rate}",
            name=name,
            minimum_mm=minimum_mm,
            when=end_in_words(day, years),
            rate=rate_in_words(estimate.rate, "estimated"),
        )
        if is_under(record.nominal_mm, minimum_mm):
            unfit = True
            reason = _built_too_thin(wall, record.nominal_mm, minimum_mm)
    return WallDetail(
        least_mm=None,
        measured_on=None,
        rate_mm_per_year=estimate.rate,
        rate_status="estimated",
        reaches_minimum_on=day if unfit or record.estimated_rate_mm_per_year else None,
        measure_by=day,
        life_years=years,
        reason=reason,
        unfit=unfit,
        steps=steps,
        **common,
    )


def _built_too_thin(wall: Wall, nominal_mm: float, minimum_mm: float) -> str:
    if wall.assumed:
        return message(
            "shell.built_under_assumed",
            "{name} was built {nominal_mm:.2f mm} thick, under its assumed required thickness of "
            "{minimum_mm:.2f mm}",
            name=wall.name,
            nominal_mm=nominal_mm,
            minimum_mm=minimum_mm,
        )
    return message(
        "shell.built_too_thin",
        "{name} was built {nominal_mm:.2f mm} thick, under its required thickness of "
        "{minimum_mm:.2f mm}",
        name=wall.name,
        nominal_mm=nominal_mm,
        minimum_mm=minimum_mm,
    )
