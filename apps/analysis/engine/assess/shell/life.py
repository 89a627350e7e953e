"""The remaining life of a shell course or the roof."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from ...api653.rates import corrosion_rate, remaining_life_years
from ...api653.units import SOURCE, is_under
from ...base import Step
from ...dates import add_years, years_between
from ..details import Rates, Spot, WallDetail
from ..floor.rates import least_rate_step
from ..history import (
    LEAST_LOSS_MM,
    WEAK_GRADES,
    end_in_words,
    rate_in_words,
    same_outage,
    unfit_in_words,
)
from ..inputs import Course, Roof, TankInputs
from ..ledger import Ledger
from ..rates.estimated_rates import estimated_wall_rate
from ..verdict import RateStatus
from .readings import Place, measured_places, place_rates, wall_surveys


@dataclass(frozen=True)
class Wall:
    """A course or the roof. Without a known minimum, `limit_mm` gives the least of any plate."""

    name: str
    record: Course | Roof
    minimum_mm: float | None
    why: str
    limit_mm: Callable[[Place], float]
    steps: tuple[Step, ...] = ()
    assumed: bool = False


def assess_wall(inputs: TankInputs, wall: Wall, ledger: Ledger) -> WallDetail:
    common: dict[str, Any] = {
        "name": wall.name,
        "nominal_mm": wall.record.nominal_mm,
        "minimum_mm": wall.minimum_mm,
        "minimum_reason": wall.why,
    }
    places = measured_places(wall.record)
    if not places:
        return _unmeasured(inputs, wall, common, ledger)
    steps = list(wall.steps)
    rates = {}
    for place in places:
        rates[place.name], working = place_rates(wall.record, place, _label(wall, place.name))
        steps += working
    least_rate, status = _least_rate(inputs, wall, list(rates.values()), steps, ledger)
    general = rates.get("", Rates())
    least_rate = max(least_rate, general.governing)
    spots = [
        spot
        for place in places
        if (spot := _spot(wall, place, rates[place.name], least_rate, ledger))
    ]
    steps += [
        Step(
            label=f"{_label(wall, spot.name)}: life from {spot.measured_on}",
            formula="(thickness - limit) / rate",
            values=f"({spot.thickness_mm:.2f} - {spot.limit_mm:.2f}) / {spot.rate_mm_per_year:.4f}",
            result=f"{spot.life_years:.2f} years",
            source=SOURCE,
        )
        for spot in spots
    ]
    rate = max(least_rate, *(each.governing for each in rates.values()))
    ledger.source(f"{wall.name}: corrosion rate", rate_in_words(rate), status)
    worst = _worst(spots)
    failed = worst is not None and _has_failed(worst)
    plain = next((spot for spot in spots if not spot.name), worst)
    known = worst is not None and (wall.minimum_mm is not None or failed)
    return WallDetail(
        least_mm=plain.thickness_mm if plain else None,
        measured_on=max(place.gaugings[-1].on for place in places),
        rate_mm_per_year=rate,
        rate_status=status,
        reaches_minimum_on=worst.reaches_limit_on if worst and known else None,
        life_years=worst.life_years if worst and known else None,
        reason=_reason(wall, worst, status, unfit=failed),
        unfit=failed,
        grades=tuple(survey.grade for survey in wall_surveys(wall.record)),
        steps=tuple(steps),
        rates=general,
        rate_known=not _doubt(wall, rates.values()),
        spots=tuple(spots),
        **common,
    )


def _label(wall: Wall, place: str) -> str:
    return f"{wall.name} ({place})" if place else wall.name


def _reason(wall: Wall, spot: Spot | None, status: RateStatus, *, unfit: bool) -> str:
    if spot is None:
        return f"{wall.name} has no reading outside its repairs"
    label = _label(wall, spot.name)
    doubt = ", which rests on assumed values" if wall.assumed and spot.thickness_mm > 0 else ""
    if unfit:
        return unfit_in_words(label, spot.thickness_mm, spot.limit_mm, spot.measured_on) + doubt
    if wall.minimum_mm is None:
        label = f"{label}, whose own minimum is not known,"
    return (
        f"{label} reaches {spot.limit_mm:.2f} mm "
        f"{end_in_words(spot.reaches_limit_on, spot.life_years)} at "
        f"{rate_in_words(spot.rate_mm_per_year, status)} ({SOURCE})"
    )


def _has_failed(spot: Spot) -> bool:
    return spot.thickness_mm <= 0 or is_under(spot.thickness_mm, spot.limit_mm)


def _worst(spots: list[Spot]) -> Spot | None:
    failed = [spot for spot in spots if _has_failed(spot)]
    return min(failed or spots, key=lambda spot: spot.reaches_limit_on, default=None)


def _spot(wall: Wall, place: Place, rates: Rates, least_rate: float, ledger: Ledger) -> Spot | None:
    rate, limit_mm = max(rates.governing, least_rate), wall.limit_mm(place)

    def spot(on: date, left_mm: float) -> Spot:
        years = remaining_life_years(left_mm, limit_mm, rate)
        return Spot(
            name=place.name,
            measured_on=on,
            thickness_mm=left_mm,
            limit_mm=limit_mm,
            rates=rates,
            rate_mm_per_year=rate,
            life_years=years,
            reaches_limit_on=add_years(on, years),
        )

    # A later, thicker reading does not mend a place that was found too thin.
    found = (spot(each.on, each.left_mm) for each in place.unrepaired if each.left_mm is not None)
    spots = list(filter(_has_failed, found))
    for gauging in place.standing:
        left_mm = gauging.left_mm
        if left_mm is None and (left_mm := _outside_repairs_mm(wall, place, limit_mm)):
            note = "Repairs cover every reading"
            ledger.source(f"{wall.name}: thickness left", f"{left_mm:.2f} mm", "assumed", note)
            ledger.warn("not_measured", f"{wall.name}: {note.lower()}. Measure the rest of it.")
        if left_mm is not None:
            spots.append(spot(gauging.on, left_mm))
    return _worst(spots)


def _outside_repairs_mm(wall: Wall, place: Place, limit_mm: float) -> float | None:
    """The last sound reading that no repair covers, or else the nominal thickness."""
    sound = [g.left_mm for g in place.gaugings if g.left_mm and not is_under(g.left_mm, limit_mm)]
    return sound[-1] if sound else wall.record.nominal_mm


def _doubt(wall: Wall, rates: Iterable[Rates]) -> str:
    """Why the readings cannot set the rate alone; empty where they can."""
    latest = wall_surveys(wall.record)[-1]
    if latest.grade in WEAK_GRADES:
        return f"its last inspection was of grade {latest.grade}"
    if same_outage(wall.record.in_service_on, latest.inspected_on):
        return "it was new when it was measured"
    if all(each == Rates() for each in rates):
        return "its nominal thickness is not recorded"
    return ""


def _least_rate(
    inputs: TankInputs, wall: Wall, rates: list[Rates], steps: list[Step], ledger: Ledger
) -> tuple[float, RateStatus]:
    """The rate below which no place is taken to corrode, and the standing of the governing one."""
    latest, measured = wall_surveys(wall.record)[-1], max(each.governing for each in rates)
    terms = [term for each in rates for term in (each.long_term, each.short_term)]
    if any(term is not None and term <= 0 for term in terms):
        ledger.warn(
            "no_rate",
            f"{wall.name} reads no thinner in {latest.inspected_on.year} than before. That is no "
            "proof of an endless life; check the readings and the nominal thickness.",
        )
    if doubt := _doubt(wall, rates):
        estimate = estimated_wall_rate(inputs, wall.record, ledger)
        ledger.warn(
            "weak_evidence", f"{wall.name}: {doubt}, so its rate is at least the estimated one."
        )
        label, result = f"{wall.name}: least rate, as {doubt}", f"{estimate.rate:.4f} mm a year"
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
    record, name, minimum_mm = wall.record, wall.name, wall.minimum_mm
    estimate = estimated_wall_rate(inputs, wall.record, ledger)
    ledger.source(
        f"{name}: corrosion rate", rate_in_words(estimate.rate), "estimated", estimate.origin
    )
    reason, steps, unfit = f"{name} has not been measured", wall.steps, False
    years = day = None
    if record.nominal_mm and minimum_mm and (estimate.rate or record.nominal_mm < minimum_mm):
        years = remaining_life_years(record.nominal_mm, minimum_mm, estimate.rate)
        day = add_years(record.in_service_on, years)
        values = f"({record.nominal_mm:.2f} - {minimum_mm:.2f}) / {estimate.rate:.4f}"
        step = Step(
            label=f"{name}: life from {record.in_service_on}",
            formula="(nominal - minimum) / estimated rate",
            values=values,
            result=f"{years:.2f} years",
        )
        steps = (*steps, *estimate.steps, step)
        reason = (
            f"{name}, never measured, reaches {minimum_mm:.2f} mm {end_in_words(day, years)} at "
            f"{rate_in_words(estimate.rate, 'estimated')}"
        )
        if is_under(record.nominal_mm, minimum_mm):
            unfit = not wall.assumed
            reason = (
                f"{name} was built {record.nominal_mm:.2f} mm thick, under its "
                f"{'assumed ' * wall.assumed}minimum of {minimum_mm:.2f} mm"
            )
            if wall.assumed:
                ledger.warn("minimum_assumed", f"{reason}. Record its steel, joints and liquid.")
                years = day = None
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
