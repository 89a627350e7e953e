"""The longest interval that API 653 allows a floor zone, first or later."""

from datetime import date

from ...api653.first_interval import FirstInterval, FirstIntervalInput, first_interval
from ...api653.floor import interval_cap_years
from ...api653.floor_limits import ZONE_NAMES
from ...api653.units import SOURCE
from ...base import Step
from ...dates import add_years, years_between
from ...messages import message, on_day
from ..history import (
    last_inspected_on,
    same_outage,
    span_in_words,
)
from ..inputs import FloorZone, TankInputs
from ..ledger import Ledger
from .life import (
    Life,
    is_lined,
    lining_ends_on,
)
from .minimums import note_unknown_barrier
from .readings import Scan


def zone_due(
    inputs: TankInputs,
    zone: FloorZone,
    scans: list[Scan],
    life: Life | None,
    reason: str,
    ledger: Ledger,
) -> tuple[date | None, str, tuple[Step, ...]]:
    """The zone's life, cut to the longest interval that API 653 allows it."""
    name = ZONE_NAMES[zone.kind]
    new_on = zone.in_service_on
    start_on = scans[-1].on if scans else _last_seen_on(inputs, zone)
    opened_on = last_inspected_on(inputs, "internal") or new_on
    if not same_outage(start_on, opened_on):
        ledger.warn(
            "not_measured",
            message(
                "floor.not_measured",
                "{name}: the internal inspection of {opened_year} has no readings here, so the "
                "remaining life runs from {start_year}. Record them, or the minimum measured "
                "thickness.",
                name=name,
                opened_year=opened_on.year,
                start_year=start_on.year,
            ),
        )
        if not scans:
            return (
                None,
                message(
                    "floor.no_readings",
                    "No internal inspection has readings of the {name:lower}",
                    name=name,
                ),
                (),
            )
    barrier = inputs.tank.release_barrier
    if barrier is None:
        note_unknown_barrier(ledger)
    if same_outage(new_on, start_on) and zone.replaced_floor_rate_mm_per_year is None:
        limit_on, credits = first_inspection(inputs, zone)
        ledger.add(credits.warnings)
        steps = credits.steps
        span = span_in_words(years_between(new_on, limit_on))
        words = message(
            "floor.first_inspection",
            "{source} allows {span} from installation in {year} to the first inspection of the "
            "{name:lower}",
            source=SOURCE,
            span=span,
            year=new_on.year,
            name=name,
        )
    else:
        years = interval_cap_years(bool(barrier))
        limit_on = add_years(start_on, years)
        words = message(
            "floor.longest_interval",
            "{source} allows at most {span} from {year}",
            source=SOURCE,
            span=span_in_words(years),
            year=start_on.year,
        )
        formula = message("floor.cap_formula", "20 years, or 30 with a release barrier")
        result = message(
            "floor.span_to", "{span}, to {limit_on}", span=span_in_words(years), limit_on=limit_on
        )
        steps = (
            Step(
                label=message("floor.cap", "{name}: cap", name=name),
                formula=formula,
                result=result,
                source=SOURCE,
            ),
        )
    if life and life.ends_on <= limit_on:
        return life.ends_on, reason, steps
    return limit_on, words, steps


def _last_seen_on(inputs: TankInputs, zone: FloorZone) -> date:
    """Of a zone with no readings. The owner may say that a ring was inspected with the rest."""
    days = [zone.in_service_on]
    if zone.kind == "annular" and inputs.tank.ring_inspected:
        days += [survey.inspected_on for other in inputs.zones for survey in other.surveys]
    return max(days)


def first_inspection(inputs: TankInputs, zone: FloorZone) -> tuple[date, FirstInterval]:
    """By credits. A lining's credit ends with the lining's life, where that is known."""
    tank = inputs.tank
    allowances = [z.corrosion_allowance_mm for z in (zone, *inputs.zones)]
    safeguards = FirstIntervalInput(
        cathodic_protection=tank.cathodic_protection == "to_api651",
        release_barrier=bool(tank.release_barrier) and tank.barrier_to_api650,
        corrosion_allowance_mm=next((mm for mm in allowances if mm is not None), 0),
        stainless=tank.steel != "carbon",
    )
    bare = first_interval(safeguards)
    bare_on = add_years(zone.in_service_on, bare.interval_years)
    if not is_lined(tank):
        return bare_on, bare
    lining = "reinforced" if tank.lining == "reinforced" else "thin"
    lined = first_interval(safeguards.model_copy(update={"lining": lining}))
    lined_on = add_years(zone.in_service_on, lined.interval_years)
    ends_on = lining_ends_on(tank, zone) or lined_on
    if ends_on <= bare_on:
        return bare_on, bare
    if ends_on < lined_on:
        step = Step(
            label=message("floor.lining_credit_ends", "The lining's credit ends with its life"),
            result=on_day(ends_on),
        )
        return ends_on, lined.model_copy(update={"steps": (*lined.steps, step)})
    return lined_on, lined
