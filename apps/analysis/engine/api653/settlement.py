"""The `settlement` method."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..base import InputError, Model, Notice, Result, Step
from ..messages import Text, message
from . import settlement_limits as limits
from . import shape
from .cosine import CosineFit, fit_cosine, lobes
from .spans import (
    CLOSEST_STATIONS_DEG,
    WIDEST_GAP_M,
    Floats,
    Spans,
    spacing_warnings,
    spans_between,
)
from .units import Length, Stress, in_band, is_under

SOURCE = message("api653.annex_b", "API 653, Annex B")
LEAST_POINTS = 4
VALID_R_SQUARED = 0.9
WELD_CHECK_SHARE = 0.75
# Assumed: how far a level's readings scatter about the truth, at worst.
READING_ERROR_MM = 3.0

Depth = Annotated[float, Field(ge=0, le=1e5)]
SettlementVerdict = Literal["within_limits", "beyond_limits", "inconclusive"]


class EdgeInput(Model):
    width_m: Length = Field(description="Of the settled band, from the shell")
    depth_mm: Depth
    weld_angle_deg: float | None = Field(None, ge=0, le=90, description="To a radius")


class BulgeInput(Model):
    radius_m: Length
    depth_mm: Depth


class SettlementInput(Model):
    diameter_m: Length
    height_m: Length
    yield_mpa: Stress
    youngs_modulus_mpa: float = Field(limits.YOUNGS_MODULUS_MPA, ge=1000, le=1e6)
    elevations_mm: tuple[Annotated[float, Field(ge=-1e7, le=1e7)], ...] = Field(
        min_length=LEAST_POINTS, max_length=3600, description="In sequence around the shell"
    )
    angles_deg: tuple[Annotated[float, Field(ge=0, le=360)], ...] | None = Field(
        None, max_length=3600, description="Of each station, rising; by default evenly spaced"
    )
    open_top: bool = Field(False, description="True for an external floating roof or none")
    settled_arc_m: float | None = Field(None, ge=0.01, le=4000)
    arc_settlement_mm: Depth | None = Field(
        None, description="Over that arc; by default, highest less lowest point out of plane"
    )
    plumb_limit_mm: float | None = Field(
        None, gt=0, le=1e5, description="The owner's; by default H / 100, and at most 127"
    )
    edges: tuple[EdgeInput, ...] = Field((), max_length=100)
    bulges: tuple[BulgeInput, ...] = Field((), max_length=100)


class Station(Model):
    angle_deg: float
    measured_mm: float
    fitted_mm: float
    out_of_plane_mm: float
    deflection_mm: float
    limit_mm: float | None = Field(None, description="Its own, where stations are uneven")


class SettlementCheck(Model):
    name: Text
    measured_mm: float
    limit_mm: float
    acceptable: bool


class Settlement(Result):
    r_squared: float
    worst_deflection_mm: float
    limit_mm: float
    verdict: SettlementVerdict
    fit_valid: bool
    mean_mm: float = Field(description="The curve is mean + amplitude cos(angle - highest_at)")
    amplitude_mm: float
    highest_at_deg: float
    stations: tuple[Station, ...]
    arc: SettlementCheck | None = Field(
        description="Where the fit is poor or the first limit fails"
    )
    floor_checks: tuple[SettlementCheck, ...]
    out_of_plumb_mm: float | None = Field(None, description="At the top, from the rigid tilt")
    leans_too_far: bool = Field(
        False, description="It needs an assessment, so the verdict is inconclusive at best"
    )


class FloorSettlement(Result):
    checks: tuple[SettlementCheck, ...]


def settlement(inputs: SettlementInput) -> Settlement:
    """Out-of-plane settlement of a shell, with edge settlement and bulges (API 653)."""
    count = len(inputs.elevations_mm)
    circumference_m = math.pi * inputs.diameter_m
    if (inputs.settled_arc_m or 0) > circumference_m:
        raise InputError(
            "settled_arc_m",
            message("input.arc_too_long", "The arc is longer than the shell's circumference"),
        )
    angles_deg = _angles_deg(inputs)
    fit = fit_cosine(inputs.elevations_mm, inputs.angles_deg)
    spans = spans_between(angles_deg / 360 * circumference_m, circumference_m)
    if inputs.angles_deg or spans.skips_stations:
        fit = fit._replace(deflection_mm=spans.deflection_mm(fit.out_of_plane_mm))
    strain = inputs.yield_mpa / inputs.youngs_modulus_mpa
    limits_mm = [limits.three_point_limit_mm(m, inputs.height_m, strain) for m in spans.length_m]
    # The worst station is the one that uses most of its limit.
    used = abs(fit.deflection_mm) / limits_mm if inputs.angles_deg else abs(fit.deflection_mm)
    worst = int(used.argmax())
    worst_mm = float(abs(fit.deflection_mm[worst]))
    limit_mm = float(limits_mm[worst])
    spacing_m = float(spans.length_m[worst])
    steps = [
        Step(
            label=message("api653.rigid_tilt", "Rigid tilt"),
            formula=message("api653.rigid_tilt_formula", "a + b cos(angle - c), by least squares"),
            values=message(
                "api653.rigid_tilt_values",
                "{mean_mm:.1f} + {amplitude_mm:.1f} cos(angle - {highest_at_deg:.0f} deg)",
                mean_mm=fit.mean_mm,
                amplitude_mm=fit.amplitude_mm,
                highest_at_deg=fit.highest_at_deg,
            ),
            result=message(
                "api653.fit_quality",
                "R2 = {r_squared:.3f}, valid from 0.9",
                r_squared=fit.r_squared,
            ),
            source=SOURCE,
        ),
        Step(
            label=message("api653.worst_deflection", "Worst deflection"),
            formula=message(
                "api653.deflection_formula",
                "|U(i) - (U(i-1) + U(i+1)) / 2|, with U = measured - fitted",
            ),
            values=message("api653.station", "station {number}", number=worst + 1),
            result=message("api653.settlement", "{settlement_mm:.1f mm}", settlement_mm=worst_mm),
            source=SOURCE,
        ),
        Step(
            label=message("api653.three_point_limit", "Three-point limit"),
            formula="1000 x 11 L^2 Y / (2 E H)",
            values=f"1000 x 11 x {spacing_m:.3f}^2 x {inputs.yield_mpa:.1f} / "
            f"(2 x {inputs.youngs_modulus_mpa:.0f} x {inputs.height_m:.2f})",
            result=message("api653.settlement", "{settlement_mm:.1f mm}", settlement_mm=limit_mm),
            source=SOURCE,
        ),
    ]
    widest_m = np.diff(angles_deg, append=angles_deg[0] + 360).max() / 360 * circumference_m
    has_gap = bool(inputs.angles_deg) and not in_band(widest_m, WIDEST_GAP_M)
    warnings = spacing_warnings(spans, worst, widest_m if has_gap else None)
    valid = fit.r_squared >= VALID_R_SQUARED
    passes = not is_under(limit_mm, worst_mm)
    if not valid:
        text = message(
            "api653.poor_fit",
            "The cosine fits poorly (R2 = {r_squared:.2f}), so the arc limit applies.",
            r_squared=fit.r_squared,
        )
        warnings.append(Notice(code="poor_fit", message=text))
    arc = None if valid and passes else _arc(inputs, fit, spans, steps, warnings)
    if arc is not None:
        # Only an arc that an engineer has read from the plot may overturn a failure.
        passes = arc.acceptable and (passes or inputs.settled_arc_m is not None)
    needed = limits.least_stations(inputs.diameter_m)
    if count < needed:
        text = message(
            "api653.few_stations",
            "A tank of this diameter needs {needed} stations; the survey has {count}.",
            needed=needed,
            count=count,
        )
        warnings.append(Notice(code="few_stations", message=text))
    floor = floor_settlement(inputs.diameter_m, inputs.edges, inputs.bulges)
    lean_mm = shape.lean_mm(fit.amplitude_mm, inputs.diameter_m, inputs.height_m)
    plumb_limit_mm = inputs.plumb_limit_mm or shape.plumbness_limit_mm(inputs.height_m)
    leans_too_far = is_under(plumb_limit_mm, lean_mm)
    if leans_too_far:
        warnings.append(
            Notice(code="out_of_plumb", message=shape.lean_warning(lean_mm, plumb_limit_mm))
        )
    verdict: SettlementVerdict = "within_limits"
    if not (passes and all(check.acceptable for check in floor.checks)):
        verdict = "beyond_limits"
    elif count < needed or has_gap or (not valid and arc is None) or leans_too_far:
        verdict = "inconclusive"
    return Settlement(
        r_squared=fit.r_squared,
        worst_deflection_mm=worst_mm,
        limit_mm=limit_mm,
        verdict=verdict,
        fit_valid=valid,
        mean_mm=fit.mean_mm,
        amplitude_mm=fit.amplitude_mm,
        highest_at_deg=fit.highest_at_deg,
        stations=tuple(
            Station(
                angle_deg=angles_deg[index],
                measured_mm=measured_mm,
                fitted_mm=fit.fitted_mm[index],
                out_of_plane_mm=fit.out_of_plane_mm[index],
                deflection_mm=fit.deflection_mm[index],
                limit_mm=limits_mm[index] if inputs.angles_deg else None,
            )
            for index, measured_mm in enumerate(inputs.elevations_mm)
        ),
        arc=arc,
        floor_checks=floor.checks,
        out_of_plumb_mm=lean_mm,
        leans_too_far=leans_too_far,
        steps=(*steps, *floor.steps),
        warnings=(*warnings, *floor.warnings),
    )


def _angles_deg(inputs: SettlementInput) -> Floats:
    count = len(inputs.elevations_mm)
    if inputs.angles_deg is None:
        return 360 * np.arange(count, dtype=float) / count
    if len(inputs.angles_deg) != count:
        raise InputError(
            "angles_deg", message("input.angle_count", "Give one angle for each elevation")
        )
    gaps_deg = np.diff(inputs.angles_deg, append=inputs.angles_deg[0] + 360)
    if gaps_deg.min() < CLOSEST_STATIONS_DEG:
        raise InputError(
            "angles_deg",
            message("input.angle_order", "Each angle must be greater than the one before it"),
        )
    return np.array(inputs.angles_deg)


def _check(
    name: str, measured_mm: float, limit_mm: float, formula: str, values: str, steps: list[Step]
) -> SettlementCheck:
    result = message(
        "api653.limit_against_measured",
        "{limit_mm:.1f mm}, against {measured_mm:.1f mm} measured",
        limit_mm=limit_mm,
        measured_mm=measured_mm,
    )
    steps.append(
        Step(
            label=message("api653.limit_of", "{name}: limit", name=name),
            formula=formula,
            values=values,
            result=result,
            source=SOURCE,
        )
    )
    acceptable = not is_under(limit_mm, measured_mm)
    return SettlementCheck(
        name=name, measured_mm=measured_mm, limit_mm=limit_mm, acceptable=acceptable
    )


def _arc(
    inputs: SettlementInput,
    fit: CosineFit,
    spans: Spans,
    steps: list[Step],
    warnings: list[Notice],
) -> SettlementCheck | None:
    factor = limits.arc_factor(inputs.diameter_m, open_top=inputs.open_top)
    if factor is None:
        text = message(
            "api653.no_arc_limit",
            "API 653 gives no arc limit for this diameter and roof; it needs an analysis.",
        )
        warnings.append(Notice(code="out_of_range", message=text))
        return None
    slenderness = inputs.diameter_m / inputs.height_m
    strain = inputs.yield_mpa / inputs.youngs_modulus_mpa
    spacing_m = math.pi * inputs.diameter_m / len(inputs.elevations_mm)
    if inputs.settled_arc_m is None:
        found = lobes(fit.out_of_plane_mm, inputs.angles_deg)
        arcs = [(length * spacing_m, depth) for length, depth in found]
        if spans.skips_stations:
            # Between close stations, mere scatter crosses the curve every metre or so.
            span_m = float(np.median(spans.length_m))
            arcs = [(max(m, span_m), depth) for m, depth in arcs if depth > READING_ERROR_MM]
        text = message(
            "api653.arc_estimated",
            "The settled arc is estimated from where the readings cross the curve, and cannot "
            "overturn a failed three-point check. Read the arc from the plot and record it.",
        )
        warnings.append(Notice(code="arc_estimated", message=text))
    elif inputs.arc_settlement_mm is None:
        arcs = [
            (inputs.settled_arc_m, float(fit.out_of_plane_mm.max() - fit.out_of_plane_mm.min()))
        ]
    else:
        arcs = [(inputs.settled_arc_m, inputs.arc_settlement_mm)]
    arc_m, depth_mm = max(
        arcs,
        key=lambda arc: arc[1] / limits.arc_limit_mm(factor, arc[0], slenderness, strain),
        default=(spacing_m, 0.0),
    )
    return _check(
        message("api653.settled_arc", "Settled arc"),
        depth_mm,
        limits.arc_limit_mm(factor, arc_m, slenderness, strain),
        "min(83.33 K Sarc (D / H) (Y / E), 101.6)",
        f"min(83.33 x {factor} x {arc_m:.2f} x {slenderness:.3f} x {strain:.6f}, 101.6)",
        steps,
    )


def floor_settlement(
    diameter_m: float, edges: tuple[EdgeInput, ...], bulges: tuple[BulgeInput, ...]
) -> FloorSettlement:
    """Edge settlement and bulges against their limits."""
    steps: list[Step] = []
    checks = []
    warnings = []
    for number, edge in enumerate(edges, 1):
        name = message("api653.edge_settlement", "Edge settlement {number}", number=number)
        limit_mm = limits.edge_limit_mm(diameter_m, edge.width_m, edge.weld_angle_deg)
        values: str = message(
            "api653.diameter_and_width",
            "diameter {diameter_m:.1f m}, width {width_m:.2f m}",
            diameter_m=diameter_m,
            width_m=edge.width_m,
        )
        formula = message(
            "api653.edge_formula",
            "Be - (Be - Bew) sin(weld angle), from digitised charts (approximate)",
        )
        checks.append(_check(name, edge.depth_mm, limit_mm, formula, values, steps))
        ranges = ((diameter_m, limits.EDGE_DIAMETERS_M), (edge.width_m, limits.EDGE_WIDTHS_M))
        if not all(in_band(low, size) and in_band(size, high) for size, (low, high) in ranges):
            text = message(
                "api653.outside_edge_charts",
                "{name} lies outside the charts ({sizes}); their nearest edge is used.",
                name=name,
                sizes=values,
            )
            warnings.append(Notice(code="out_of_range", message=text))
        if edge.depth_mm > WELD_CHECK_SHARE * limit_mm:
            text = message(
                "api653.examine_welds",
                "{name} is over 75 % of its limit: examine the welds there.",
                name=name,
            )
            warnings.append(Notice(code="examine_welds", message=text))
    for number, bulge in enumerate(bulges, 1):
        limit_mm = limits.bulge_limit_mm(bulge.radius_m)
        values = f"30.83 x {bulge.radius_m:.3f}"
        checks.append(
            _check(
                message("api653.bulge", "Bulge {number}", number=number),
                bulge.depth_mm,
                limit_mm,
                "30.83 R",
                values,
                steps,
            )
        )
    return FloorSettlement(checks=tuple(checks), steps=tuple(steps), warnings=tuple(warnings))
