"""The `blast` method."""

import math

from pydantic import Field

from ..base import Model, Result, Step
from .assumptions import Duration, Fraction, Overpressure, ShellThickness, Signature, TankInput
from .buckling import buckling_pressure_pa, critical_waves, worst_mode
from .flexure import beam
from .limit_states import blast_log_ratios, margin, tilt_limit_rad
from .loads import Pulse, blast_force, reflected_pa
from .notices import MEANING, pressure_notices, shell_notices
from .tank import Tank, Wave

SOURCE = "Noret et al., rebuilt from standard mechanics"


class BlastInput(TankInput):
    shell_mm: ShellThickness = Field(description="Mean over the height")
    fill: Fraction
    overpressure_kpa: Overpressure
    duration_ms: Duration
    signature: Signature


class BlastMargins(Model):
    """Each is 1 - demand/capacity; negative fails."""

    static_flexure: float
    static_overturning: float
    static_buckling: float
    dynamic_flexure: float
    dynamic_overturning: float
    dynamic_buckling: float


class BlastResult(Result):
    buckling_pressure_kpa: float
    reflected_pressure_kpa: float
    peak_force_kn: float
    margins: BlastMargins


def margin_step(label: str, formula: str, values: str, margin_value: float) -> Step:
    verdict = "fails" if margin_value < 0 else "holds"
    result = f"{margin_value:.4g} ({verdict})"
    return Step(label=label, formula=formula, values=values, result=result, source=SOURCE)


def _steps(inputs: BlastInput, tank: Tank, wave: Wave, found: BlastResult) -> tuple[Step, ...]:
    assumptions, margins, spring = inputs.assumptions, found.margins, beam(tank)
    pressure = f"Pr = {found.reflected_pressure_kpa:.2f} kPa"
    force, strength = (
        f"F = {found.peak_force_kn:.0f} kN",
        f"{spring.yield_force_n[0] / 1000:.0f} kN",
    )
    tilt_limit = tilt_limit_rad(tank, assumptions)[0]
    waves = worst_mode(tank, wave, Pulse.of(inputs.signature, assumptions), assumptions)[1][0]
    return (
        Step(
            label="Reflected pressure",
            formula="2 dP (7 P0 + 4 dP) / (7 P0 + dP)",
            values=f"dP = {inputs.overpressure_kpa:.2f} kPa, P0 = 101.325 kPa",
            result=pressure,
            source="MSB B06-105",
        ),
        margin_step(
            "Static flexure",
            "1 - F/Fy, with Fy = 2 pi R^2 e sy / H",
            f"{force} at its peak, Fy = {strength}",
            margins.static_flexure,
        ),
        margin_step(
            "Static overturning",
            "1 - F (H/2) / (m g R)",
            f"{force}, H = {inputs.height_m:.1f} m, m = {tank.mass_kg[0]:.0f} kg, "
            f"R = {inputs.diameter_m / 2:.2f} m",
            margins.static_overturning,
        ),
        margin_step(
            "Static buckling",
            "1 - Pr/Pcr",
            f"{pressure}, Pcr = {found.buckling_pressure_kpa:.3f} kPa in "
            f"{critical_waves(tank, assumptions)[0]:.0f} waves",
            margins.static_buckling,
        ),
        margin_step(
            "Dynamic flexure",
            "1 - K max|x| / (DIF Fy)",
            f"period {2000 * math.pi / spring.frequency_rad_s[0]:.1f} ms, "
            f"DIF = {assumptions.dynamic_increase:g}, Fy = {strength}",
            margins.dynamic_flexure,
        ),
        margin_step(
            "Dynamic overturning",
            "1 - tilt/limit",
            f"tilt {(1 - margins.dynamic_overturning) * tilt_limit:.4f} rad, "
            f"limit {tilt_limit:.4f} rad",
            margins.dynamic_overturning,
        ),
        margin_step(
            "Dynamic buckling",
            "1 - growth of a dent/limit",
            f"{1 - margins.dynamic_buckling:.4g} times its limit, in {waves:.0f} waves",
            margins.dynamic_buckling,
        ),
    )


def blast(inputs: BlastInput) -> BlastResult:
    """Margins of a tank against flexure, overturning and buckling under one blast wave."""
    assumptions = inputs.assumptions
    tank = Tank.of(inputs, inputs.shell_mm, inputs.fill)
    wave = Wave(1000 * inputs.overpressure_kpa, inputs.duration_ms / 1000)
    ratios = blast_log_ratios(tank, wave, inputs.signature, assumptions)
    pulse = Pulse.of(inputs.signature, assumptions)
    found = BlastResult(
        buckling_pressure_kpa=buckling_pressure_pa(tank, assumptions)[0] / 1000,
        reflected_pressure_kpa=reflected_pa(wave.overpressure_pa)[0] / 1000,
        peak_force_kn=blast_force(tank, wave, pulse, assumptions.travel_delay).force_n.max() / 1000,
        margins=BlastMargins(**{str(mode): margin(ratio)[0] for mode, ratio in ratios.items()}),
        warnings=(
            MEANING,
            *shell_notices(tank, assumptions),
            *pressure_notices(inputs.overpressure_kpa),
        ),
    )
    return found.model_copy(update={"steps": _steps(inputs, tank, wave, found)})
