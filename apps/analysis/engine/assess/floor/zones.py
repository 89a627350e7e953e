"""The state and the API 653 interval of each floor zone."""

from datetime import date
from typing import Any

from ...api653.first_interval import FirstInterval, FirstIntervalInput, first_interval
from ...api653.floor import interval_cap_years, repair_threshold_mm
from ...api653.floor_limits import ZONE_NAMES
from ...api653.units import SOURCE
from ...base import Step
from ...dates import add_years, years_between
from ..details import Rates, ZoneDetail
from ..history import (
    end_in_words,
    last_inspected_on,
    rate_in_words,
    same_outage,
    span_in_words,
    unfit_in_words,
)
from ..inputs import FloorZone, TankInputs
from ..ledger import Ledger
from ..shell.design import ShellDesign
from .life import (
    Life,
    first_unfit,
    is_lined,
    life_of,
    lining_ends_on,
    thinnest_points,
    warn_of_gaps,
    zone_life,
)
from .minimums import critical_minimum, note_unknown_barrier, zone_minimum
from .rates import ZoneRate, measured_rate, unmeasured_rate
from .readings import Look, read_surveys, reference_thickness_mm, standing


def assess_zones(inputs: TankInputs, shell: ShellDesign, ledger: Ledger) -> tuple[ZoneDetail, ...]:
    looks, stands, rates = {}, {}, {}
    for zone in inputs.zones:
        nominal_mm = reference_thickness_mm(zone)
        looks[zone.kind] = [] if nominal_mm is None else read_surveys(zone, nominal_mm)
        stands[zone.kind] = standing(looks[zone.kind], zone.plate_count)
        if looks[zone.kind]:
            rates[zone.kind] = measured_rate(
                inputs, zone, looks[zone.kind], stands[zone.kind], ledger
            )
            warn_of_gaps(zone, looks[zone.kind], stands[zone.kind], ledger)
    fastest = max((rate.bare for rate in rates.values()), default=0)
    return tuple(
        _zone(
            inputs,
            zone,
            shell,
            looks[zone.kind],
            stands[zone.kind],
            rates.get(zone.kind) or unmeasured_rate(inputs, zone, fastest, ledger),
            ledger,
        )
        for zone in inputs.zones
    )


def _zone(
    inputs: TankInputs,
    zone: FloorZone,
    shell: ShellDesign,
    looks: list[Look],
    stands: list[Look],
    rate: ZoneRate,
    ledger: Ledger,
) -> ZoneDetail:
    name, limit = ZONE_NAMES[zone.kind], zone_minimum(inputs, zone, shell, ledger)
    common: dict[str, Any] = {
        "name": name,
        "kind": zone.kind,
        "nominal_mm": zone.nominal_mm,
        "rate_status": rate.status,
        "unlined_rate_mm_per_year": rate.bare,
        "grades": tuple(look.grade for look in looks),
        "soil": rate.sides.get("soil_mm", Rates()),
        "product": rate.sides.get("product_mm", Rates()),
        "unknown_side": rate.sides.get("either_mm", Rates()),
    }
    nominal_mm = reference_thickness_mm(zone) if looks else zone.nominal_mm
    if nominal_mm is None:
        reason = f"The nominal thickness of the {name.lower()} is not recorded"
        ledger.warn("not_assessed", f"{reason}, so no life can be worked out.")
        ledger.source(f"{name}: corrosion rate", rate_in_words(rate.bare), rate.status)
        return ZoneDetail(
            least_mm=None,
            measured_on=None,
            minimum_mm=limit.mm,
            rate_mm_per_year=rate.bare,
            reaches_minimum_on=None,
            minimum_reason=_why(limit.step),
            life_years=None,
            reason=reason,
            due_reason=reason,
            **common,
        )

    points = thinnest_points(zone, nominal_mm, stands)
    life = zone_life(inputs.tank, zone, points, limit, rate, ledger)
    if failed := first_unfit(looks, stands, life.limit.mm):
        life = Life(failed, life.limit, life.rate, 0, failed.on)
    if zone.kind == "centre" and len(inputs.zones) == 1 and not failed:
        _note_critical_zone(inputs, zone, shell, life, ledger)
    point = life.point
    ledger.source(f"{name}: corrosion rate", rate_in_words(life.rate), rate.status)
    ledger.source(
        f"{name}: thickness left",
        f"{point.thickness_mm:.2f} mm",
        "measured" if point.seen else "assumed",
        f"From {point.origin}",
    )
    reason = _reason(name, life, rate, unfit=failed is not None)
    start_on = looks[-1].on if looks else zone.in_service_on
    due_on, due_reason, due_steps = _due(inputs, zone, looks, life, reason, ledger)
    left = Step(
        label=f"{name}: thickness left on {point.on}",
        formula=point.origin,
        values=point.plate and f"plate {point.plate}",
        result=f"{point.thickness_mm:.2f} mm",
    )
    cap_years = interval_cap_years(bool(inputs.tank.release_barrier))
    lining_end = lining_ends_on(inputs.tank, zone) or date.min
    outlasts = is_lined(inputs.tank) and lining_end >= add_years(start_on, cap_years)
    lasting = (life.limit.mm, rate.lined) if outlasts else (limit.mm, rate.bare)
    return ZoneDetail(
        least_mm=point.thickness_mm if looks else None,
        measured_on=point.on if looks else None,
        minimum_mm=life.limit.mm,
        rate_mm_per_year=life.rate,
        reaches_minimum_on=life.ends_on,
        minimum_reason=_why(life.limit.step),
        life_years=life.years,
        reason=reason,
        unfit=failed is not None,
        steps=(life.limit.step, left, *rate.steps, life.step(name), *due_steps),
        governing_plate=point.plate,
        interval_years=due_on and max(years_between(start_on, due_on), 0.0),
        due_on=due_on,
        due_reason=due_reason,
        repair_below_mm=repair_threshold_mm(*lasting, cap_years) if looks else None,
        **common,
    )


def _why(step: Step) -> str:
    working = " = ".join(part for part in (step.formula, step.values) if part)
    return f"{working} ({step.source})" if step.source else working


def _reason(name: str, life: Life, rate: ZoneRate, *, unfit: bool) -> str:
    point, minimum_mm = life.point, life.limit.mm
    if unfit:
        where = f"{name} (plate {point.plate})" if point.plate else name
        return unfit_in_words(where, point.thickness_mm, minimum_mm, point.on)
    if life.lining_ends:
        return f"The lining on the {name.lower()} ends its life in {life.ends_on.year} ({SOURCE})"
    if life.years == 0 and not point.seen:
        return f"{name}: {point.origin} leaves no margin over {minimum_mm:.2f} mm ({SOURCE})"
    verb = "reach" if name.endswith("s") else "reaches"
    return (
        f"{name} {verb} {minimum_mm:.2f} mm {end_in_words(life.ends_on, life.years)} at "
        f"{rate_in_words(life.rate, rate.status)} ({SOURCE})"
    )


def _note_critical_zone(
    inputs: TankInputs, zone: FloorZone, shell: ShellDesign, life: Life, ledger: Ledger
) -> None:
    critical = critical_minimum(inputs, zone, shell, Ledger())
    if critical.mm <= life.limit.mm or zone.minimum_mm is not None or not zone.surveys:
        return
    note = "It is not recorded as a component of its own"
    ledger.source("Critical zone", "holds none of the readings", "assumed", note)
    ledger.warn(
        "no_critical_zone",
        "The critical zone is not recorded. If the thinnest place lies within 75 mm of the shell, "
        f"its minimum is {critical.mm:.2f} mm and the tank is due by "
        f"{life_of([life.point], critical, life.rate).ends_on}.",
    )


def _due(
    inputs: TankInputs, zone: FloorZone, looks: list[Look], life: Life, reason: str, ledger: Ledger
) -> tuple[date | None, str, tuple[Step, ...]]:
    """The zone's life, cut to the longest interval that API 653 allows it."""
    name, new_on = ZONE_NAMES[zone.kind], zone.in_service_on
    start_on = looks[-1].on if looks else new_on
    opened_on = last_inspected_on(inputs, "internal") or new_on
    if not same_outage(start_on, opened_on):
        ledger.warn(
            "not_measured",
            f"{name}: the internal inspection of {opened_on.year} has no readings here, so the "
            f"life runs from {start_on.year}. Record them, or the least thickness found.",
        )
        if not looks:
            return None, f"No internal inspection has readings of the {name.lower()}", ()
    barrier = inputs.tank.release_barrier
    if barrier is None:
        note_unknown_barrier(ledger)
    if same_outage(new_on, start_on) and zone.replaced_floor_rate_mm_per_year is None:
        limit_on, credits = first_inspection(inputs, zone)
        ledger.add(credits.warnings)
        steps = credits.steps
        span = span_in_words(years_between(new_on, limit_on))
        words = (
            f"{SOURCE} allows {span} from installation in {new_on.year} to the first "
            f"inspection of the {name.lower()}"
        )
    else:
        years = interval_cap_years(bool(barrier))
        limit_on = add_years(start_on, years)
        words = f"{SOURCE} allows at most {span_in_words(years)} from {start_on.year}"
        formula = "20 years, or 30 with a release barrier"
        result = f"{span_in_words(years)}, to {limit_on}"
        steps = (Step(label=f"{name}: cap", formula=formula, result=result, source=SOURCE),)
    return (life.ends_on, reason, steps) if life.ends_on <= limit_on else (limit_on, words, steps)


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
        step = Step(label="The lining's credit ends with its life", result=str(ends_on))
        return ends_on, lined.model_copy(update={"steps": (*lined.steps, step)})
    return lined_on, lined
