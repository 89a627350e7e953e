"""The state and the API 653 interval of each floor zone."""

from datetime import date
from typing import Any

from ...api653.floor import interval_cap_years, repair_threshold_mm
from ...api653.floor_limits import ZONE_NAMES, Limit
from ...api653.units import SOURCE
from ...base import Step
from ...dates import add_years, years_between
from ...messages import joined, message
from ..details import Rates, ZoneDetail
from ..history import (
    end_in_words,
    rate_in_words,
    same_outage,
    unfit_in_words,
)
from ..inputs import FloorZone, TankInputs
from ..ledger import Ledger, NoLedger
from ..phrases import mm_in_words
from ..shell.design import ShellDesign
from .interval import zone_due
from .life import (
    Life,
    awaits_plate_count,
    first_under_minimum,
    is_lined,
    life_of,
    lining_ends_on,
    thinnest_places,
    warn_of_coverage,
    zone_life,
)
from .minimums import critical_minimum, zone_minimum
from .patches import patch_points, too_thin_patch
from .rates import ZoneRate, rate_from_scans, unmeasured_rate
from .readings import Scan, read_surveys, reference_thickness_mm, still_valid

CRITICAL_ZONE_WIDTH_MM = 75


def assess_zones(inputs: TankInputs, shell: ShellDesign, ledger: Ledger) -> tuple[ZoneDetail, ...]:
    """Each zone's life and date. Scanned zones are rated first, as the others borrow from them."""
    scans = {}
    valid_scans = {}
    rates = {}
    for zone in inputs.zones:
        nominal_mm = reference_thickness_mm(zone)
        scans[zone.kind] = [] if nominal_mm is None else read_surveys(zone, nominal_mm)
        valid_scans[zone.kind] = still_valid(scans[zone.kind], zone.plate_count)
        if scans[zone.kind]:
            rates[zone.kind] = rate_from_scans(
                inputs, zone, scans[zone.kind], valid_scans[zone.kind], ledger
            )
            if not isinstance(ledger, NoLedger):
                warn_of_coverage(zone, scans[zone.kind], valid_scans[zone.kind], ledger)
    fastest = max((rate.bare for rate in rates.values()), default=0)
    return tuple(
        _zone(
            inputs,
            zone,
            shell,
            scans[zone.kind],
            valid_scans[zone.kind],
            rates.get(zone.kind) or unmeasured_rate(inputs, zone, fastest, ledger),
            ledger,
        )
        for zone in inputs.zones
    )


def _zone(
    inputs: TankInputs,
    zone: FloorZone,
    shell: ShellDesign,
    scans: list[Scan],
    valid_scans: list[Scan],
    rate: ZoneRate,
    ledger: Ledger,
) -> ZoneDetail:
    name = ZONE_NAMES[zone.kind]
    limit = zone_minimum(inputs, zone, shell, ledger)
    common: dict[str, Any] = {
        "name": name,
        "kind": zone.kind,
        "nominal_mm": zone.nominal_mm,
        "rate_status": rate.status,
        "unlined_rate_mm_per_year": rate.bare,
        "grades": tuple(scan.grade for scan in scans),
        "soil": rate.sides.get("soil_mm", Rates()),
        "product": rate.sides.get("product_mm", Rates()),
        "unknown_side": rate.sides.get("either_mm", Rates()),
    }
    nominal_mm = reference_thickness_mm(zone) if scans else zone.nominal_mm
    if nominal_mm is None or not rate.bare:
        return _without_life(inputs, zone, limit, rate, common, ledger)

    patches = patch_points(zone, scans, rate.bare)
    points = thinnest_places(zone, nominal_mm, valid_scans) + patches
    life = zone_life(inputs.tank, zone, points, limit, rate, ledger)
    failed = first_under_minimum(scans, valid_scans, life.limit.mm)
    if failed := failed or too_thin_patch(patches, life.limit.mm):
        life = Life(failed, life.limit, life.rate, 0, failed.on)
    point = life.point
    ledger.source(
        message("assess.corrosion_rate_of", "{name}: corrosion rate", name=name),
        rate_in_words(life.rate),
        rate.status,
    )
    ledger.source(
        message("assess.thickness_left_of", "{name}: remaining thickness", name=name),
        mm_in_words(point.thickness_mm),
        "measured" if point.seen else "assumed",
        message("floor.from_origin", "From {origin}", origin=point.origin),
    )
    reason = _reason(zone, life, rate, unfit=failed is not None)
    start_on = scans[-1].on if scans else zone.in_service_on
    is_older = point.on < start_on and not same_outage(point.on, start_on)
    lacks_count = awaits_plate_count(zone, valid_scans) and point.on == valid_scans[0].on
    if point.is_patch and not (failed or life.lining_ends):
        reason = message(
            "floor.from_patch",
            "{reason}, going by a patch of {left_mm:.2f mm}",
            reason=reason,
            left_mm=point.thickness_mm,
        )
    elif is_older and not (failed or life.lining_ends) and lacks_count:
        reason = message(
            "floor.from_summary",
            "{reason}, counted from the {left_mm:.2f mm} of {year} until the number of plates is "
            "recorded",
            reason=reason,
            left_mm=point.thickness_mm,
            year=point.on.year,
        )
    elif is_older and point.seen and not (failed or life.lining_ends):
        reason = message(
            "floor.from_older_reading",
            "{reason}, counted from the {left_mm:.2f mm} of {year} for lack of a sound scan since",
            reason=reason,
            left_mm=point.thickness_mm,
            year=point.on.year,
        )
    due_on, due_reason, due_steps = zone_due(inputs, zone, scans, life, reason, ledger)
    if zone.kind == "centre" and len(inputs.zones) == 1 and not failed:
        _note_critical_zone(inputs, zone, shell, life, due_on, ledger)
    left = Step(
        label=message(
            "floor.thickness_left_on",
            "{name}: remaining thickness on {day}",
            name=name,
            day=point.on,
        ),
        formula=point.origin,
        values=message("floor.plate", "plate {plate}", plate=point.plate) if point.plate else "",
        result=mm_in_words(point.thickness_mm),
    )
    cap_years = interval_cap_years(bool(inputs.tank.release_barrier))
    lining_end = lining_ends_on(inputs.tank, zone) or date.min
    outlasts = is_lined(inputs.tank) and lining_end >= add_years(start_on, cap_years)
    lasting = (life.limit.mm, rate.lined) if outlasts else (limit.mm, rate.bare)
    return ZoneDetail(
        least_mm=point.thickness_mm if scans else None,
        measured_on=point.on if scans else None,
        minimum_mm=life.limit.mm,
        rate_mm_per_year=life.rate,
        reaches_minimum_on=life.ends_on,
        minimum_reason=_why(life.limit.step),
        life_years=life.years,
        reason=reason,
        unfit=failed is not None,
        steps=(life.limit.step, left, *rate.steps, life.step(name), *due_steps),
        governing_plate=point.plate,
        patch_governs=point.is_patch,
        interval_years=due_on and max(years_between(start_on, due_on), 0.0),
        due_on=due_on,
        due_reason=due_reason,
        repair_below_mm=repair_threshold_mm(*lasting, cap_years) if scans else None,
        **common,
    )


def _without_life(
    inputs: TankInputs,
    zone: FloorZone,
    limit: Limit,
    rate: ZoneRate,
    common: dict[str, Any],
    ledger: Ledger,
) -> ZoneDetail:
    """A zone that lacks its thickness, or a stainless one that lacks a rate."""
    name = ZONE_NAMES[zone.kind]
    rate_name = message("assess.corrosion_rate_of", "{name}: corrosion rate", name=name)
    if rate.bare:
        ledger.source(rate_name, rate_in_words(rate.bare), rate.status)
    else:
        ledger.open_facts.add("corrosion_rate")
        common = common | {"rate_status": None}
    due_on = None
    steps: tuple[Step, ...] = ()
    if zone.nominal_mm is None:
        reason: str = message(
            "floor.nominal_not_recorded",
            "The nominal thickness of the {name:lower} is not recorded",
            name=name,
        )
        due_reason = reason
    else:
        reason = message(
            "floor.stainless_needs_rate",
            "Stainless steel needs a measured or an owner's rate for the {name:lower}",
            name=name,
        )
        due_on, due_reason, steps = zone_due(inputs, zone, [], None, reason, ledger)
    ledger.warn(
        "not_assessed",
        message("floor.not_assessed", "{reason}, so no life can be worked out.", reason=reason),
    )
    return ZoneDetail(
        least_mm=None,
        measured_on=None,
        minimum_mm=limit.mm,
        rate_mm_per_year=rate.bare or None,
        reaches_minimum_on=None,
        minimum_reason=_why(limit.step),
        life_years=None,
        reason=reason,
        steps=steps,
        interval_years=due_on and years_between(zone.in_service_on, due_on),
        due_on=due_on,
        due_reason=due_reason,
        **common,
    )


def _why(step: Step) -> str:
    """A minimum's working on one line."""
    working = joined([part for part in (step.formula, step.values) if part], " = ")
    if step.source:
        return message("assess.cited", "{text} ({source})", text=working, source=step.source)
    return working


def _reason(zone: FloorZone, life: Life, rate: ZoneRate, *, unfit: bool) -> str:
    """When the zone reaches its minimum, or why it has no life left."""
    name = ZONE_NAMES[zone.kind]
    point = life.point
    minimum_mm = life.limit.mm
    if unfit:
        where = (
            message("floor.zone_and_plate", "{name} (plate {plate})", name=name, plate=point.plate)
            if point.plate
            else name
        )
        if point.is_patch:
            return message(
                "floor.patch_under_minimum",
                "{name}: the patch of {day} is {left_mm:.2f mm} thick, under the required "
                "thickness of {minimum_mm:.2f mm}",
                name=where,
                day=point.on,
                left_mm=point.thickness_mm,
                minimum_mm=minimum_mm,
            )
        return unfit_in_words(where, point.thickness_mm, minimum_mm, point.on)
    if life.lining_ends:
        return message(
            "floor.lining_ends",
            "The lining on the {name:lower} ends its life in {year} ({source})",
            name=name,
            year=life.ends_on.year,
            source=SOURCE,
        )
    if life.years == 0 and not point.seen:
        return message(
            "floor.no_margin",
            "{name}: {origin} leaves no margin over {minimum_mm:.2f mm} ({source})",
            name=name,
            origin=point.origin,
            minimum_mm=minimum_mm,
            source=SOURCE,
        )
    when = end_in_words(life.ends_on, life.years)
    at_rate = rate_in_words(life.rate, rate.status)
    if zone.kind == "centre":
        return message(
            "floor.plates_reach_minimum",
            "{name} reach {minimum_mm:.2f mm} {when} at {rate} ({source})",
            name=name,
            minimum_mm=minimum_mm,
            when=when,
            rate=at_rate,
            source=SOURCE,
        )
    return message(
        "floor.reaches_minimum",
        "{name} reaches {minimum_mm:.2f mm} {when} at {rate} ({source})",
        name=name,
        minimum_mm=minimum_mm,
        when=when,
        rate=at_rate,
        source=SOURCE,
    )


def _note_critical_zone(
    inputs: TankInputs,
    zone: FloorZone,
    shell: ShellDesign,
    life: Life,
    due_on: date | None,
    ledger: Ledger,
) -> None:
    """For a floor recorded as one zone: warns of the stricter minimum beside the shell."""
    critical = critical_minimum(inputs, zone, shell, Ledger())
    if critical.mm <= life.limit.mm or zone.minimum_mm is not None or not zone.surveys:
        return
    note = message("floor.no_own_component", "It is not recorded as a component of its own")
    ledger.source(
        message("floor.critical_zone", "Critical zone"),
        message("floor.holds_no_readings", "holds none of the readings"),
        "assumed",
        note,
    )
    ends_on = life_of([life.point], critical, life.rate).ends_on
    if due_on and due_on <= ends_on:
        return
    ledger.warn(
        "no_critical_zone",
        message(
            "floor.no_critical_zone",
            "The critical zone is not recorded. If the thinnest place lies within "
            "{width_mm:.0f mm} of the shell, its required thickness is {critical_mm:.2f mm} and "
            "the tank is due by {ends_on}.",
            width_mm=CRITICAL_ZONE_WIDTH_MM,
            critical_mm=critical.mm,
            ends_on=ends_on,
        ),
    )
