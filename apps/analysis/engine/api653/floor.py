"""The `floor-interval` method."""

from typing import Literal

from pydantic import Field

from ..base import InputError, Model, Notice, Result, Step
from ..messages import message
from . import floor_limits as limits
from .rates import remaining_life_years
from .units import LEAST_PLATE_MM, SOURCE, Gravity, Length, Plate, Rate, Stress, Thickness, is_under

Zone = Literal["centre", "critical_zone", "annular"]


class ZoneInput(Model):
    kind: Zone
    remaining_mm: Thickness = Field(description="The minimum measured thickness after repairs")
    soil_rate_mm_per_year: Rate
    product_rate_mm_per_year: Rate
    nominal_mm: Plate | None = None
    minimum_mm: Plate | None = Field(None, description="Overrides the standard's")
    threshold_remaining_mm: Thickness | None = Field(
        None, description="The thickness at the scan's reporting threshold"
    )


class Projection(Model):
    thickness_mm: Thickness
    width_mm: Thickness


class FloorInput(Model):
    zones: tuple[ZoneInput, ...] = Field(min_length=1, max_length=3)
    release_barrier: bool = False
    reinforced_lining: bool = Field(False, description="To API RP 652, thicker than 1.27 mm")
    lining_life_years: float = Field(0, ge=0, le=100, description="What is left of any lining's")
    cathodic_protection: bool = Field(False, description="Shown to be effective")
    critical_zone_rule: limits.CriticalZoneRule = "2003"
    rounded_metric: bool = Field(False, description="2.5 and 3 mm in the critical-zone rule")
    course_minimum_mm: Plate | None = Field(None, description="Of shell course 1")
    course_nominal_mm: Plate | None = Field(None, description="Of shell course 1, as built")
    course_stress_mpa: Stress | None = Field(None, description="Or give diameter and fill height")
    diameter_m: Length | None = None
    fill_height_m: Length | None = None
    specific_gravity: Gravity | None = None
    interpolate_annular: bool = False
    annular_allowance_mm: Thickness = Field(0, description="Added to the annular table's value")
    projection: Projection | None = Field(None, description="Of the floor outside the shell")
    target_years: float | None = Field(None, ge=0, le=100, description="An interval to repair for")


class ZoneResult(Model):
    kind: Zone
    minimum_mm: float
    rate_mm_per_year: float
    life_years: float | None = Field(description="None where the rate is zero")
    thickness_at_target_mm: float | None
    repair_below_mm: float | None = Field(description="Repair all that is thinner, for the target")


class FloorResult(Result):
    interval_years: float
    governed_by: Literal[Zone, "cap"]
    cap_years: float
    fit_for_service: bool
    zones: tuple[ZoneResult, ...]


def interval_cap_years(release_barrier: bool) -> float:
    """The longest internal interval: 20 years, or 30 with a release barrier (API 653)."""
    return 30.0 if release_barrier else 20.0


def repair_threshold_mm(minimum_mm: float, rate_mm_per_year: float, years: float) -> float:
    """RT = MRT + Or (StPr + UPr): the least thickness in mm that lasts `years` (API 653).

    >>> round(repair_threshold_mm(2.54, 0.2, 20), 2)
    6.54
    """
    return minimum_mm + years * rate_mm_per_year


def life_with_lining_years(bare_years: float, lined_years: float, lining_years: float) -> float:
    """The longest interval, given that a lining counts only if it lasts all of it (API 653).

    >>> life_with_lining_years(8, 16, 12), life_with_lining_years(8, 16, 5)
    (12, 8)
    """
    return max(bare_years, min(lined_years, lining_years))


def floor_interval(inputs: FloorInput) -> FloorResult:
    """Years to the next internal inspection, from the floor's thickness and rates (API 653)."""
    if len({zone.kind for zone in inputs.zones}) < len(inputs.zones):
        raise InputError("zones", "Give each kind of zone once")
    steps: list[Step] = []
    warnings: list[Notice] = []
    zones = [_zone(inputs, zone, steps, warnings) for zone in inputs.zones]
    edge = inputs.projection
    if edge and not limits.projection_is_acceptable(edge.thickness_mm, edge.width_mm):
        text = message(
            "api653.projection_too_small",
            "The floor outside the shell must be {thickness_mm:.2f mm} thick and "
            "{width_mm:.2f mm} wide.",
            thickness_mm=LEAST_PLATE_MM,
            width_mm=round(limits.PROJECTION_WIDTH_MM, 3),
        )
        warnings.append(Notice(code="under_minimum", message=text))

    cap_years = interval_cap_years(inputs.release_barrier)
    if (inputs.target_years or 0) > cap_years:
        text = message(
            "api653.target_past_cap",
            "No repair extends the interval past the cap of {cap_years:.0f} years.",
            cap_years=cap_years,
        )
        warnings.append(Notice(code="target_past_cap", message=text))
    fit = all(warning.code != "under_minimum" for warning in warnings)
    lives: dict[Literal[Zone, "cap"], float] = {
        zone.kind: zone.life_years for zone in zones if zone.life_years is not None
    }
    lives["cap"] = cap_years
    governing = min(lives, key=lives.__getitem__)
    years = lives[governing] if fit else 0.0
    steps.append(
        Step(
            label=message("api653.interval", "Interval"),
            formula=message(
                "api653.interval_formula",
                "the shortest of the zones' remaining lives and the cap; 0 until a thin floor is "
                "repaired",
            ),
            values=", ".join(f"{life:.2f}" for life in lives.values()),
            result=message("api653.years", "{years:.2f} years", years=years),
            source=SOURCE,
        )
    )
    return FloorResult(
        interval_years=years,
        governed_by=governing,
        cap_years=cap_years,
        fit_for_service=fit,
        zones=tuple(zones),
        steps=tuple(steps),
        warnings=tuple(warnings),
    )


def _minimum(inputs: FloorInput, zone: ZoneInput) -> limits.Limit:
    if zone.minimum_mm is not None:
        return limits.zone_limit(
            zone.kind, zone.minimum_mm, message("api653.as_given", "as given"), source=""
        )
    if zone.kind == "centre":
        return limits.centre_minimum(
            release_barrier=inputs.release_barrier, reinforced_lining=inputs.reinforced_lining
        )
    if zone.kind == "critical_zone":
        rule = inputs.critical_zone_rule
        course_mm = inputs.course_minimum_mm
        if rule == "2003" and zone.nominal_mm is None and course_mm is None:
            raise InputError("course_minimum_mm", "The critical zone needs this or its nominal_mm")
        return limits.critical_zone_minimum(
            rule, zone.nominal_mm, course_mm, rounded_metric=inputs.rounded_metric
        )
    return _annular_minimum(inputs)


def _annular_minimum(inputs: FloorInput) -> limits.Limit:
    course_mm = inputs.course_nominal_mm
    gravity = inputs.specific_gravity
    if course_mm is None or gravity is None:
        field = "course_nominal_mm" if course_mm is None else "specific_gravity"
        raise InputError(field, "The annular ring needs this, or its own required thickness")
    stress_mpa = inputs.course_stress_mpa
    fill_m = inputs.fill_height_m
    if stress_mpa is None:
        if inputs.diameter_m is None or fill_m is None:
            raise InputError("course_stress_mpa", "Give this, or diameter_m and fill_height_m")
        stress_mpa = limits.first_course_stress_mpa(inputs.diameter_m, fill_m, course_mm, gravity)
    limit = limits.annular_minimum(
        course_mm, stress_mpa, gravity, fill_height_m=fill_m, interpolate=inputs.interpolate_annular
    )
    if limit.out_of_range:
        raise InputError(
            "zones",
            message(
                "api653.give_annular_minimum",
                "{why}; give the ring's required thickness",
                why=limit.out_of_range,
            ),
        )
    if not (allowance_mm := inputs.annular_allowance_mm):
        return limit
    values = message(
        "api653.table_plus_allowance_values",
        "{tabulated:.2f} (for {case}) + {allowance:.2f}",
        tabulated=limit.mm,
        case=limit.step.values,
        allowance=allowance_mm,
    )
    return limits.zone_limit(
        "annular",
        limit.mm + allowance_mm,
        message("api653.table_plus_allowance", "table + allowance"),
        values,
    )


def _zone(
    inputs: FloorInput, zone: ZoneInput, steps: list[Step], warnings: list[Notice]
) -> ZoneResult:
    name = limits.ZONE_NAMES[zone.kind]
    limit = _minimum(inputs, zone)
    if zone.kind == "critical_zone" and zone.minimum_mm is None:
        warnings += limits.stricter_rule_warnings(
            limit, inputs.course_minimum_mm, rounded_metric=inputs.rounded_metric
        )
    left_mm = zone.remaining_mm
    if is_under(left_mm, limit.mm):
        text = message(
            "api653.under_minimum",
            "{name}: {left_mm:.2f mm} is left, under the required thickness of "
            "{minimum_mm:.2f mm}.",
            name=name,
            left_mm=left_mm,
            minimum_mm=limit.mm,
        )
        warnings.append(Notice(code="under_minimum", message=text))
    if zone.threshold_remaining_mm is not None:
        left_mm = min(left_mm, zone.threshold_remaining_mm)
    soil = 0.0 if inputs.cathodic_protection else max(zone.soil_rate_mm_per_year, 0)
    product = max(zone.product_rate_mm_per_year, 0)
    if soil + product == 0 or min(zone.soil_rate_mm_per_year, zone.product_rate_mm_per_year) < 0:
        text = message(
            "api653.zone_has_no_rate",
            "{name}: a zero or negative rate is no proof of long life. Check it.",
            name=name,
        )
        warnings.append(Notice(code="no_rate", message=text))

    bare = remaining_life_years(left_mm, limit.mm, soil + product)
    lined = remaining_life_years(left_mm, limit.mm, soil)
    life = life_with_lining_years(bare, lined, inputs.lining_life_years)
    counted = 0.0 if life > bare else product
    if bare < life < lined:
        result = message(
            "api653.years_until_lining_ends", "{years:.2f} years, when the lining ends", years=life
        )
    else:
        result = message("api653.years", "{years:.2f} years", years=life)
    steps += [
        limit.step,
        Step(
            label=message("api653.life_of", "{name}: life", name=name),
            formula="(RT - MRT) / (StPr + UPr)",
            values=f"({left_mm:.2f} - {limit.mm:.2f}) / ({counted:.4f} + {soil:.4f})",
            result=result,
            source=SOURCE,
        ),
    ]
    at_target_mm = repair_mm = None
    if (years := inputs.target_years) is not None:
        rate = soil + (0 if inputs.lining_life_years >= years else product)
        at_target_mm = max(left_mm - years * rate, 0)
        repair_mm = repair_threshold_mm(limit.mm, rate, years)
        ceilings = (zone.threshold_remaining_mm, zone.nominal_mm)
        if any(mm is not None and is_under(mm, repair_mm) for mm in ceilings):
            text = message(
                "api653.target_out_of_reach",
                "{name}: {years:g} years need {repair_mm:.2f mm}, more than the plate or the "
                "scan's threshold can show. Patches alone will not do.",
                name=name,
                years=years,
                repair_mm=repair_mm,
            )
            warnings.append(Notice(code="target_out_of_reach", message=text))
    return ZoneResult(
        kind=zone.kind,
        minimum_mm=limit.mm,
        rate_mm_per_year=soil + counted,
        life_years=life if soil + product > 0 or life == 0 else None,
        thickness_at_target_mm=at_target_mm,
        repair_below_mm=repair_mm,
    )
