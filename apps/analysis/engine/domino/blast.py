"""The `blast` method."""

import math

from pydantic import Field

from ..base import Model, Result, Step
from ..messages import message
from .assumptions import Duration, Fraction, Overpressure, ShellThickness, Signature, TankInput
from .buckling import buckling_pressure_pa, critical_waves, worst_mode
from .flexure import beam
from .limit_states import blast_log_ratios, margin, tilt_limit_rad
from .loads import Pulse, blast_force, reflected_pa
from .notices import MEANING, pressure_notices, shell_notices
from .tank import ATMOSPHERE_PA, Tank, Wave

SOURCE = message("domino.source", "Noret et al., rebuilt from standard mechanics")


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
    """The working of one margin, 1 - demand/capacity, which fails below 0."""
    if margin_value < 0:
        result = message("domino.margin_fails", "{margin:.4g} (fails)", margin=margin_value)
    else:
        result = message("domino.margin_holds", "{margin:.4g} (holds)", margin=margin_value)
    return Step(label=label, formula=formula, values=values, result=result, source=SOURCE)


def _steps(inputs: BlastInput, tank: Tank, wave: Wave, found: BlastResult) -> tuple[Step, ...]:
    assumptions = inputs.assumptions
    margins = found.margins
    pressure = message(
        "domino.reflected_pressure_is",
        "Pr = {reflected_pressure_kpa:.2f kPa}",
        reflected_pressure_kpa=found.reflected_pressure_kpa,
    )
    spring = beam(tank)
    force_kn = found.peak_force_kn
    strength_kn = spring.yield_force_n[0] / 1000
    tilt_limit = tilt_limit_rad(tank, assumptions)[0]
    waves = worst_mode(tank, wave, Pulse.of(inputs.signature, assumptions), assumptions)[1][0]
    return (
        Step(
            label=message("domino.reflected_pressure", "Reflected pressure"),
            formula="2 dP (7 P0 + 4 dP) / (7 P0 + dP)",
            values=message(
                "domino.reflected_pressure_values",
                "dP = {overpressure_kpa:.2f kPa}, P0 = {atmosphere_kpa:g kPa}",
                overpressure_kpa=inputs.overpressure_kpa,
                atmosphere_kpa=ATMOSPHERE_PA / 1000,
            ),
            result=pressure,
            source="MSB B06-105",
        ),
        margin_step(
            message("domino.static_flexure", "Static flexure"),
            message("domino.static_flexure_formula", "1 - F/Fy, with Fy = 2 pi R^2 e sy / H"),
            message(
                "domino.static_flexure_values",
                "F = {force_kn:.0f} kN at its peak, Fy = {strength_kn:.0f} kN",
                force_kn=force_kn,
                strength_kn=strength_kn,
            ),
            margins.static_flexure,
        ),
        margin_step(
            message("domino.static_overturning", "Static overturning"),
            "1 - F (H/2) / (m g R)",
            message(
                "domino.static_overturning_values",
                "F = {force_kn:.0f} kN, H = {height_m:.1f m}, m = {mass_kg:.0f kg}, R = "
                "{radius_m:.2f m}",
                force_kn=force_kn,
                height_m=inputs.height_m,
                mass_kg=tank.mass_kg[0],
                radius_m=inputs.diameter_m / 2,
            ),
            margins.static_overturning,
        ),
        margin_step(
            message("domino.static_buckling", "Static buckling"),
            "1 - Pr/Pcr",
            message(
                "domino.static_buckling_values",
                "{pressure}, Pcr = {buckling_pressure_kpa:.3f kPa} in {waves:.0f} waves",
                pressure=pressure,
                buckling_pressure_kpa=found.buckling_pressure_kpa,
                waves=critical_waves(tank, assumptions)[0],
            ),
            margins.static_buckling,
        ),
        margin_step(
            message("domino.dynamic_flexure", "Dynamic flexure"),
            "1 - K max|x| / (DIF Fy)",
            message(
                "domino.dynamic_flexure_values",
                "period {period_ms:.1f} ms, DIF = {dynamic_increase:g}, Fy = {strength_kn:.0f} kN",
                period_ms=2000 * math.pi / spring.frequency_rad_s[0],
                dynamic_increase=assumptions.dynamic_increase,
                strength_kn=strength_kn,
            ),
            margins.dynamic_flexure,
        ),
        margin_step(
            message("domino.dynamic_overturning", "Dynamic overturning"),
            message("domino.tilt_formula", "1 - tilt/limit"),
            message(
                "domino.tilt_and_limit",
                "tilt {tilt_rad:.4f} rad, limit {limit_rad:.4f} rad",
                tilt_rad=(1 - margins.dynamic_overturning) * tilt_limit,
                limit_rad=tilt_limit,
            ),
            margins.dynamic_overturning,
        ),
        margin_step(
            message("domino.dynamic_buckling", "Dynamic buckling"),
            message("domino.dynamic_buckling_formula", "1 - growth of a dent/limit"),
            message(
                "domino.dynamic_buckling_values",
                "{times:.4g} times its limit, in {waves:.0f} waves",
                times=1 - margins.dynamic_buckling,
                waves=waves,
            ),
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
