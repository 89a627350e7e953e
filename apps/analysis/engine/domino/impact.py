"""The `impact` method."""

from typing import Self

from pydantic import Field, model_validator

from ..base import InputError, Model, Notice, Result, Step
from ..messages import Text, message
from .assumptions import Fraction, FragmentShape, PerforationModel, ShellThickness, TankInput
from .blast import margin_step
from .flexure import beam
from .limit_states import impact_log_ratios, margin, tilt_limit_rad
from .loads import crushed_length_m, crushing_force_n, riera_force
from .notices import MEANING, strike_notices
from .perforation import FORMULAS, Strike, ballistic_limit_m_s, outside_range
from .tank import TENSILE_OVER_YIELD, Projectile, Tank


class StruckTank(TankInput):
    tensile_mpa: float | None = Field(None, ge=10, le=5000, description="Null: 1.5 times yield")
    span_m: float | None = Field(
        None, ge=0.01, le=100, description="Free span of the struck plate. Null: the height"
    )

    @property
    def tensile_ratio(self) -> float:
        return self.tensile_mpa / self.yield_mpa if self.tensile_mpa else TENSILE_OVER_YIELD

    @model_validator(mode="after")
    def _yields_before_it_breaks(self) -> Self:
        if self.tensile_ratio < 1:
            raise InputError(
                "tensile_mpa", message("input.under_yield", "must be at least the yield strength")
            )
        return self


class ImpactInput(StruckTank):
    shell_mm: ShellThickness
    fill: Fraction
    fragment: FragmentShape


class Perforation(Model):
    model: PerforationModel
    title: Text
    critical_energy_j: float
    ballistic_limit_m_s: float
    margin: float
    in_range: bool | None = Field(description="Null: the formula has no known range")
    outside: tuple[str, ...] = Field(description="The quantities that are out of range")
    confirmed: bool


class ImpactMargins(Model):
    """Each is 1 - demand/capacity; negative fails. The last two assume no perforation."""

    perforation: float
    impact_flexure: float
    impact_overturning: float


class ImpactResult(Result):
    mass_kg: float
    energy_j: float
    peak_force_kn: float
    duration_ms: float
    crushed_length_m: float
    margins: ImpactMargins
    formulas: tuple[Perforation, ...]


def _perforation(model: PerforationModel, strike: Strike) -> Perforation:
    formula = FORMULAS[model]
    ranges = outside_range(model, strike)
    outside = tuple(name for name, flags in ranges.items() if flags[0])
    energy = formula.energy_j(strike)[0]
    return Perforation(
        model=model,
        title=formula.title,
        critical_energy_j=energy,
        ballistic_limit_m_s=ballistic_limit_m_s(model, strike)[0],
        margin=1 - strike.projectile.energy_j[0] / energy,
        in_range=not outside if ranges else None,
        outside=outside,
        confirmed=formula.confirmed,
    )


def _steps(inputs: ImpactInput, tank: Tank, strike: Strike, found: ImpactResult) -> list[Step]:
    assumptions = inputs.assumptions
    margins = found.margins
    formula = FORMULAS[assumptions.perforation_model]
    critical = f"{formula.energy_j(strike)[0]:.4g} J"
    crushing = crushing_force_n(strike.projectile, assumptions)[0]
    strength = beam(tank, assumptions.impact_at_top).yield_force_n[0]
    return [
        Step(
            label=message("domino.energy_to_pierce", "Energy to pierce the shell"),
            formula=formula.equation,
            values=message(
                "domino.energy_to_pierce_values",
                "e = {shell_mm:.2f mm}, d = {diameter_m:.3f m}, w = {span_m:.2f m}, su = "
                "{tensile_mpa:.0f MPa}; used in SI units",
                shell_mm=inputs.shell_mm,
                diameter_m=strike.d[0],
                span_m=strike.w[0],
                tensile_mpa=strike.su[0] / 1000000.0,
            ),
            result=critical,
            source=formula.title,
        ),
        margin_step(
            message("domino.perforation", "Perforation"),
            "1 - (m V^2/2) / Ecr",
            message(
                "domino.perforation_values",
                "m = {mass_kg:.4g kg}, V = {speed_m_s:g m/s}, Ecr = {critical}",
                mass_kg=found.mass_kg,
                speed_m_s=inputs.fragment.speed_m_s,
                critical=critical,
            ),
            margins.perforation,
        ),
        Step(
            label=message("domino.peak_force", "Peak force"),
            formula="Pc + alpha (m/L) V^2",
            values=message(
                "domino.peak_force_values",
                "Pc = {crushing_kn:.0f} kN, alpha = {momentum_factor:g}, L = {length_m:.2f m}",
                crushing_kn=crushing / 1000,
                momentum_factor=assumptions.momentum_factor,
                length_m=inputs.fragment.length_m,
            ),
            result=message(
                "domino.force_and_duration",
                "{peak_force_kn:.0f} kN, over {duration_ms:.1f} ms",
                peak_force_kn=found.peak_force_kn,
                duration_ms=found.duration_ms,
            ),
            source=message("domino.riera", "Riera's momentum balance"),
        ),
        margin_step(
            message("domino.flexure", "Flexure"),
            "1 - K max|x| / (DIF Fy)",
            f"DIF = {assumptions.dynamic_increase:g}, Fy = {strength / 1000:.0f} kN",
            margins.impact_flexure,
        ),
        margin_step(
            message("domino.overturning", "Overturning"),
            message("domino.tilt_formula", "1 - tilt/limit"),
            message(
                "domino.tilt_limit",
                "limit {limit_rad:.4f} rad",
                limit_rad=tilt_limit_rad(tank, assumptions)[0],
            ),
            margins.impact_overturning,
        ),
    ]


def impact(inputs: ImpactInput) -> ImpactResult:
    """Margins of a tank against perforation, flexure and overturning by one fragment."""
    assumptions = inputs.assumptions
    tank = Tank.of(inputs, inputs.shell_mm, inputs.fill, tensile_ratio=inputs.tensile_ratio)
    projectile = Projectile.of(inputs.fragment, assumptions.steel_density_kg_m3)
    strike = Strike.of(tank, projectile, assumptions.rupture_strain, inputs.span_m)
    ratios = impact_log_ratios(tank, projectile, assumptions, span_m=inputs.span_m)
    history = riera_force(projectile, assumptions)
    warnings = [MEANING, *strike_notices(strike, assumptions)]
    if ratios["perforation"][0] > 0:
        text = message(
            "domino.perforated",
            "The shell is pierced, so the margins of flexure and overturning do not apply.",
        )
        warnings.append(Notice(code="perforated", message=text))
    found = ImpactResult(
        mass_kg=projectile.mass_kg[0],
        energy_j=projectile.energy_j[0],
        peak_force_kn=history.force_n.max() / 1000,
        duration_ms=history.times_s[-1, 0] * 1000,
        crushed_length_m=crushed_length_m(projectile, assumptions)[0],
        margins=ImpactMargins(**{str(mode): margin(ratio)[0] for mode, ratio in ratios.items()}),
        formulas=tuple(_perforation(model, strike) for model in FORMULAS),
        warnings=tuple(warnings),
    )
    return found.model_copy(update={"steps": tuple(_steps(inputs, tank, strike, found))})
