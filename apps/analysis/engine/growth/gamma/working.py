"""The warnings and the working of `gamma-process`."""

from collections.abc import Iterator

import numpy as np

from ...base import Notice, Step
from ...messages import message
from .. import stress_strength as plate
from .inputs import GammaInput, StressStrength
from .limits import LimitState
from .paths import Path, threshold_mm

SUBSTITUTE = message(
    "gamma.substitute_model",
    "Clamped circular plate; this project's substitute for the paper's lost equation",
)
FEW_READINGS = 5
NAMES = {
    "depth": message("gamma.by_depth", "depth"),
    "stress_strength": message("gamma.by_stress_and_strength", "stress and strength"),
}


def data_notices(inputs: GammaInput, paths: list[Path]) -> Iterator[Notice]:
    """Where the readings are too few, fall, or leave something to be assumed."""
    measured = sum(bool(path.first or path.increments) for path in paths)
    if measured < FEW_READINGS:
        yield Notice(
            code="few_readings",
            message=message(
                "gamma.few_readings",
                "Areas with a measured loss: {measured}. The priors decide much of this fit.",
                measured=measured,
            ),
        )
    elif not any(path.increments for path in paths):
        yield Notice(
            code="no_repeat_readings",
            message=message(
                "gamma.no_repeat_readings",
                "No area was seen to grow between two inspections, so steady growth is assumed "
                "and the priors decide how far an area keeps its own rate.",
            ),
        )
    if fell := sum(path.fell for path in paths):
        yield Notice(
            code="readings_fall",
            message=message(
                "gamma.readings_fall",
                "In {fell} of {areas} areas a reading is no deeper than the one before. The fit "
                "merges such readings; the forecast starts from the deepest.",
                fell=fell,
                areas=len(paths),
            ),
        )
    if unscanned := sum(path.start.age_years == 0 for path in paths):
        yield Notice(
            code="unscanned_areas",
            message=message(
                "gamma.unscanned_areas",
                "{unscanned} of {areas} areas were never scanned and are taken to corrode like "
                "the others.",
                unscanned=unscanned,
                areas=len(paths),
            ),
        )
    for inspection in inputs.inspections:
        if inspection.threshold_mm is None and not all(inspection.depths_mm.values()):
            yield Notice(
                code="threshold_assumed",
                message=message(
                    "gamma.threshold_assumed",
                    "The inspection at {age_years:.1f} years states no reporting threshold; "
                    "{threshold_mm:.2f mm} is assumed.",
                    age_years=inspection.age_years,
                    threshold_mm=threshold_mm(inspection, inputs.nominal_mm),
                ),
            )
    if inputs.prediction == "posterior_means":
        yield Notice(
            code="posterior_means",
            message=message(
                "gamma.posterior_means",
                "Every area is given the mean loss, as in the paper. That leaves out the scatter "
                "of corrosion, the deepest pit and repairs, and understates the risk.",
            ),
        )


def limit_notices(inputs: GammaInput, state: LimitState) -> Iterator[Notice]:
    """A warning if the target is already passed when the forecast starts."""
    if state.limit_age_whole_floor_years == inputs.start_age_years:
        yield Notice(
            code="target_already_passed",
            message=message(
                "gamma.target_already_passed",
                "By {limit_state}, the whole floor's chance of failure is already at or over "
                "{target_probability:g} when the forecast starts.",
                limit_state=NAMES[state.kind],
                target_probability=inputs.target_probability,
            ),
        )


def limit_step(inputs: GammaInput, state: LimitState) -> Step:
    """The ages at which the whole floor, and one area, reach the target probability."""
    floor, area = (
        message("gamma.beyond_horizon", "beyond the horizon")
        if age is None
        else message("gamma.years", "{years:.1f} years", years=age)
        for age in (state.limit_age_whole_floor_years, state.limit_age_per_area_years)
    )
    return Step(
        label=message(
            "gamma.limit_age",
            "Age at a probability of {target_probability:g}, by {limit_state}",
            target_probability=inputs.target_probability,
            limit_state=NAMES[state.kind],
        ),
        formula=message("gamma.limit_formula", "P(loss > critical depth)"),
        values=message(
            "gamma.limit_values",
            "critical depth {critical_depth_mm:.2f mm}; the thickness scatters by {percent:g} %",
            critical_depth_mm=state.critical_depth_mm,
            percent=100 * inputs.thickness_cov,
        ),
        result=message(
            "gamma.floor_and_area_ages",
            "{floor} for the whole floor; {area} per area",
            floor=floor,
            area=area,
        ),
    )


def _pressure_pa(case: StressStrength) -> float:
    return float(plate.bearing_pressure_pa(case, np.array(plate.floor_radius_m(case))))


def stress_notices(case: StressStrength, remaining_mm: float) -> Iterator[Notice]:
    """What the stress-strength model assumes, and where this case leaves its range."""
    yield Notice(
        code="stress_strength_substitute",
        message=message(
            "gamma.stress_strength_substitute",
            "The stress-strength limit state is a what-if and is not the paper's equation. The "
            "void radius of {void_radius_m:.2f m} decides it, and local yield is not a leak.",
            void_radius_m=case.void_radius_m,
        ),
    )
    if case.concentration is None:
        yield Notice(
            code="unconfirmed_concentration",
            message=message(
                "gamma.unconfirmed_concentration",
                "The default stress concentration formula is unconfirmed.",
            ),
        )
    sag = plate.deflection_mm(case, _pressure_pa(case), max(remaining_mm, 1e-3))
    if sag > remaining_mm / 2:
        yield Notice(
            code="large_deflection",
            message=message(
                "gamma.large_deflection",
                "At the critical depth the plate sags {sag_mm:.2f mm}, over half of the "
                "{remaining_mm:.2f mm} left, so plate theory overstates the stress.",
                sag_mm=sag,
                remaining_mm=remaining_mm,
            ),
        )
    if case.concentration is None and case.pit_mouth_mm > 400 * case.void_radius_m:
        yield Notice(
            code="pit_not_small",
            message=message(
                "gamma.pit_not_small",
                "The pit is over a fifth as wide as the void; the model needs a small pit.",
            ),
        )


def stress_steps(case: StressStrength, nominal_mm: float, depth_mm: float) -> Iterator[Step]:
    """The working from the liquid's weight to the stress under a pit of this depth."""
    pressure = _pressure_pa(case)
    depth = np.array(min(depth_mm, nominal_mm - 1e-3))
    factor = plate.concentration_factor(case, depth)
    stress_mpa = float(plate.pit_stress_mpa(case, np.array(pressure), np.array(nominal_mm), depth))
    yield Step(
        label=message("gamma.bearing_pressure", "Bearing pressure"),
        formula="q = g H (rho r^2 + 2 r ts rho_s) / R^2",
        values=message(
            "gamma.bearing_pressure_values",
            "H = {liquid_height_m:.1f m}, rho = {density_kg_m3:g} kg/m3, r = "
            "{tank_radius_m:.2f m}, ts = {shell_mm:.1f mm}, R = {floor_radius_m:.2f m}",
            liquid_height_m=case.liquid_height_m,
            density_kg_m3=case.density_kg_m3,
            tank_radius_m=case.tank_radius_m,
            shell_mm=case.shell_mm,
            floor_radius_m=plate.floor_radius_m(case),
        ),
        result=message(
            "gamma.pressure", "{pressure_mpa:.4f MPa}", pressure_mpa=pressure / 1000000.0
        ),
        source=SUBSTITUTE,
    )
    fit = case.concentration
    if fit:
        pit = message("gamma.pit_depth", "d = {depth_mm:.2f mm}", depth_mm=float(depth))
    else:
        pit = message(
            "gamma.pit_depth_and_mouth",
            "d = {depth_mm:.2f mm}, w = {pit_mouth_mm:.1f mm}",
            depth_mm=float(depth),
            pit_mouth_mm=case.pit_mouth_mm,
        )
    yield Step(
        label=message("gamma.concentration", "Stress concentration at the critical depth"),
        formula=f"K = {fit.intercept:g} + {fit.per_mm:g} d"
        if fit
        else "K = (1 + 6.6 d/w) / (1 + 2 d/w)",
        values=pit,
        result=f"{factor:.3f}",
        source=message("gamma.users_fit", "The user's fit")
        if fit
        else message("gamma.unconfirmed", "Unconfirmed"),
    )
    yield Step(
        label=message("gamma.stress_at_critical_depth", "Stress at the critical depth"),
        formula="K x 0.75 q a^2 / (h - d)^2",
        values=message(
            "gamma.stress_values",
            "a = {void_radius_m:.3f m}, h = {nominal_mm:.2f mm}",
            void_radius_m=case.void_radius_m,
            nominal_mm=nominal_mm,
        ),
        result=message(
            "gamma.stress_against_yield",
            "{stress_mpa:.0f MPa}, against a yield strength of {yield_mpa:.0f MPa}",
            stress_mpa=stress_mpa,
            yield_mpa=case.yield_mpa,
        ),
        source=SUBSTITUTE,
    )
