"""The warnings and the working of `gamma-process`."""

from collections.abc import Iterator

import numpy as np

from ...base import Notice, Step
from .. import stress_strength as plate
from .inputs import GammaInput, StressStrength
from .limits import LimitState
from .paths import Path, threshold_mm

SUBSTITUTE = "Clamped circular plate; this project's substitute for the paper's lost equation"
FEW_READINGS = 5
NAMES = {"depth": "depth", "stress_strength": "stress and strength"}


def data_notices(inputs: GammaInput, paths: list[Path]) -> Iterator[Notice]:
    measured = sum(bool(path.first or path.increments) for path in paths)
    if measured < FEW_READINGS:
        yield Notice(
            code="few_readings",
            message=f"Areas with a measured loss: {measured}. The priors decide much of this fit.",
        )
    elif not any(path.increments for path in paths):
        yield Notice(
            code="no_repeat_readings",
            message="No area was seen to grow between two inspections, so steady growth is "
            "assumed and the priors decide how far an area keeps its own rate.",
        )
    if fell := sum(path.fell for path in paths):
        yield Notice(
            code="readings_fall",
            message=f"In {fell} of {len(paths)} areas a reading is no deeper than the one before. "
            "The fit merges such readings; the forecast starts from the deepest.",
        )
    if unscanned := sum(path.start.age_years == 0 for path in paths):
        yield Notice(
            code="unscanned_areas",
            message=f"{unscanned} of {len(paths)} areas were never scanned and are taken to "
            "corrode like the others.",
        )
    for inspection in inputs.inspections:
        if inspection.threshold_mm is None and not all(inspection.depths_mm.values()):
            yield Notice(
                code="threshold_assumed",
                message=f"The inspection at {inspection.age_years:.1f} years states no reporting "
                f"threshold; {threshold_mm(inspection, inputs.nominal_mm):.2f} mm is assumed.",
            )
    if inputs.prediction == "posterior_means":
        yield Notice(
            code="posterior_means",
            message="Every area is given the mean loss, as in the paper. That leaves out the "
            "scatter of corrosion, the deepest pit and repairs, and understates the risk.",
        )


def limit_notices(inputs: GammaInput, state: LimitState) -> Iterator[Notice]:
    if state.limit_age_whole_floor_years == inputs.start_age_years:
        yield Notice(
            code="target_already_passed",
            message=f"By {NAMES[state.kind]}, the whole floor's chance of failure is already at "
            f"or over {inputs.target_probability:g} when the forecast starts.",
        )


def limit_step(inputs: GammaInput, state: LimitState) -> Step:
    floor, area = (
        "beyond the horizon" if age is None else f"{age:.1f} years"
        for age in (state.limit_age_whole_floor_years, state.limit_age_per_area_years)
    )
    return Step(
        label=f"Age at a probability of {inputs.target_probability:g}, by {NAMES[state.kind]}",
        formula="P(loss > critical depth)",
        values=f"critical depth {state.critical_depth_mm:.2f} mm; the thickness scatters by "
        f"{100 * inputs.thickness_cov:g} %",
        result=f"{floor} for the whole floor; {area} per area",
    )


def _pressure_pa(case: StressStrength) -> float:
    return float(plate.bearing_pressure_pa(case, np.array(plate.floor_radius_m(case))))


def stress_notices(case: StressStrength, remaining_mm: float) -> Iterator[Notice]:
    yield Notice(
        code="stress_strength_substitute",
        message="The stress-strength limit state is a what-if and is not the paper's equation. "
        f"The void radius of {case.void_radius_m:.2f} m decides it, and local yield is not a leak.",
    )
    if case.concentration is None:
        yield Notice(
            code="unconfirmed_concentration",
            message="The default stress concentration formula is unconfirmed.",
        )
    sag = plate.deflection_mm(case, _pressure_pa(case), max(remaining_mm, 1e-3))
    if sag > remaining_mm / 2:
        yield Notice(
            code="large_deflection",
            message=f"At the critical depth the plate sags {sag:.2f} mm, over half of the "
            f"{remaining_mm:.2f} mm left, so plate theory overstates the stress.",
        )
    if case.concentration is None and case.pit_mouth_mm > 400 * case.void_radius_m:
        yield Notice(
            code="pit_not_small",
            message="The pit is over a fifth as wide as the void; the model needs a small pit.",
        )


def stress_steps(case: StressStrength, nominal_mm: float, depth_mm: float) -> Iterator[Step]:
    pressure, depth = _pressure_pa(case), np.array(min(depth_mm, nominal_mm - 1e-3))
    factor = plate.concentration_factor(case, depth)
    stress = plate.pit_stress_mpa(case, np.array(pressure), np.array(nominal_mm), depth)
    yield Step(
        label="Bearing pressure",
        formula="q = g H (rho r^2 + 2 r ts rho_s) / R^2",
        values=f"H = {case.liquid_height_m:.1f} m, rho = {case.density_kg_m3:g} kg/m3, "
        f"r = {case.tank_radius_m:.2f} m, ts = {case.shell_mm:.1f} mm, "
        f"R = {plate.floor_radius_m(case):.2f} m",
        result=f"{pressure / 1e6:.4f} MPa",
        source=SUBSTITUTE,
    )
    fit = case.concentration
    yield Step(
        label="Stress concentration at the critical depth",
        formula=f"K = {fit.intercept:g} + {fit.per_mm:g} d"
        if fit
        else "K = (1 + 6.6 d/w) / (1 + 2 d/w)",
        values=f"d = {depth:.2f} mm" + ("" if fit else f", w = {case.pit_mouth_mm:.1f} mm"),
        result=f"{factor:.3f}",
        source="The user's fit" if fit else "Unconfirmed",
    )
    yield Step(
        label="Stress at the critical depth",
        formula="K x 0.75 q a^2 / (h - d)^2",
        values=f"a = {case.void_radius_m:.3f} m, h = {nominal_mm:.2f} mm",
        result=f"{stress:.0f} MPa, against a yield strength of {case.yield_mpa:.0f} MPa",
        source=SUBSTITUTE,
    )
