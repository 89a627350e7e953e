"""An explosion or a fragment on one state of a shell, as a problem in random variables."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..base import Notice, Step
from ..messages import message
from ..reliability.variables import LogNormal, Samples, Uniform, Variables
from . import sources
from .inputs import DominoInput, Explosion, Fragment, ShellState
from .limit_states import (
    BLAST_MODES,
    DYNAMIC_MODES,
    IMPACT_MODES,
    LogRatios,
    Mode,
    blast_log_ratios,
    impact_log_ratios,
)
from .notices import about_scenario, pressure_notices, strike_notices
from .perforation import Strike
from .probits import THRESHOLD_KPA, blast_probit
from .results import BlastLoad
from .tank import Projectile, Tank, Wave


@dataclass(frozen=True)
class Case:
    name: str
    kind: Literal["explosion", "fragment"]
    frequency_per_year: float
    modes: tuple[Mode, ...]
    counted: tuple[Mode, ...]
    variables: Variables
    log_ratios: Callable[[Samples, Collection[Mode]], LogRatios]


def mean_tank(inputs: DominoInput, state: ShellState) -> Tank:
    """Buckling takes the uniform thickness that is as strong as the stepped shell.

    The buckling pressure goes as e^2.5/H, so that thickness is (H / sum of h_i/e_i^2.5)^0.4.
    """
    heights, thicknesses = np.array([(c.height_m, c.thickness_mm) for c in state.courses]).T
    mean = np.average(thicknesses, weights=heights)
    return Tank.of(
        inputs,
        shell_mm=mean,
        fill=(inputs.fill_low + inputs.fill_high) / 2,
        tensile_ratio=inputs.tensile_ratio,
        buckling_ratio=np.average(thicknesses**-2.5, weights=heights) ** -0.4 / mean,
        thinnest_ratio=thicknesses.min() / mean,
    )


def _factor(cov: float) -> LogNormal:
    return LogNormal(1, cov)


def tank_variables(inputs: DominoInput, state: ShellState) -> Variables:
    """All but the fill are factors on their means, as are the variables of a scenario."""
    return {
        "fill": Uniform(inputs.fill_low, inputs.fill_high),
        "thickness": _factor(state.thickness_cov),
        "yield_strength": _factor(inputs.yield_cov),
    }


def sampled_tanks(tank: Tank, x: Samples) -> Tank:
    """One tank for each sample of fill, thickness and yield strength."""
    shell_m = tank.shell_m * x["thickness"]
    yield_pa = tank.yield_pa * x["yield_strength"]
    return replace(tank, fill=x["fill"], shell_m=shell_m, yield_pa=yield_pa)


def counted_blast_modes(inputs: DominoInput) -> tuple[Mode, ...]:
    """The modes whose failure counts as damage by blast."""
    return BLAST_MODES if inputs.static_modes_count else DYNAMIC_MODES


def _arrival(source: Explosion) -> tuple[sources.Arrival, str]:
    """The wave at the tank, and the model that gave it."""
    if source.distance_m is None:
        given = 1000 * (source.overpressure_kpa or 0), (source.duration_ms or 0) / 1000
        return sources.Arrival(*given, scaled_distance=0, in_range=True), ""
    if source.cloud_m3 and source.strength:
        wave = sources.multi_energy(source.cloud_m3, source.strength, source.distance_m)
        return wave, message(
            "domino.multi_energy_model",
            "TNO multi-energy, {cloud_m3:g m3} at strength {strength}",
            cloud_m3=source.cloud_m3,
            strength=source.strength,
        )
    tnt_kg = source.tnt_kg or sources.tnt_equivalent_kg(
        source.fuel_kg or 0, source.heat_of_combustion_mj_kg * 1e6, source.tnt_efficiency
    )
    if source.tnt_curves == "kinney_graham":
        wave = sources.kinney_graham(sources.GROUND_FACTOR * tnt_kg, source.distance_m)
        return wave, message(
            "domino.kinney_graham_model",
            "Kinney-Graham, {ground_factor} x {tnt_kg:g kg} of TNT",
            ground_factor=sources.GROUND_FACTOR,
            tnt_kg=tnt_kg,
        )
    wave = sources.kingery_bulmash(tnt_kg, source.distance_m)
    return wave, message(
        "domino.kingery_bulmash_model", "Kingery-Bulmash, {tnt_kg:g kg} of TNT", tnt_kg=tnt_kg
    )


def blast_load(source: Explosion) -> BlastLoad:
    """The mean wave that reaches the tank, with the verdicts of the rules of thumb."""
    wave, _ = _arrival(source)
    return BlastLoad(
        name=source.name,
        overpressure_kpa=wave.overpressure_pa / 1000,
        duration_ms=wave.duration_s * 1000,
        signature=source.signature or (3 if source.cloud_m3 else 1),
        over_threshold=wave.overpressure_pa >= 1000 * THRESHOLD_KPA,
        probit_probability=blast_probit(wave.overpressure_pa),
    )


def source_steps(source: Explosion) -> Iterator[Step]:
    """The working of the wave at the tank; none where that wave was given."""
    wave, model = _arrival(source)
    if model:
        yield Step(
            label=message("domino.blast_from", "Blast from {name}", name=source.name),
            values=message(
                "domino.distance_and_scaled",
                "distance {distance_m:.1f m}, scaled {scaled_distance:.3g}",
                distance_m=source.distance_m,
                scaled_distance=wave.scaled_distance,
            ),
            result=message(
                "domino.overpressure_and_duration",
                "{overpressure_kpa:.2f kPa} for {duration_ms:.1f} ms",
                overpressure_kpa=wave.overpressure_pa / 1000,
                duration_ms=wave.duration_s * 1000,
            ),
            source=model,
        )


def _curves_name(source: Explosion) -> str:
    if source.cloud_m3 and source.strength:
        return message("domino.multi_energy", "TNO multi-energy")
    return "Kinney-Graham" if source.tnt_curves == "kinney_graham" else "Kingery-Bulmash"


def source_notices(source: Explosion) -> Iterator[Notice]:
    """Where an explosion is outside the range of its curves, or rests on an unconfirmed value."""
    wave, _ = _arrival(source)
    if not wave.in_range:
        text = message(
            "domino.source_out_of_range",
            "{name}: the distance is outside the range of the {curves} curves.",
            name=source.name,
            curves=_curves_name(source),
        )
        yield Notice(code="source_out_of_range", message=text)
    if source.fuel_kg:
        text = message(
            "domino.unconfirmed_tnt_equivalent",
            "{name}: the TNT equivalent is unconfirmed; prefer a cloud's volume.",
            name=source.name,
        )
        yield Notice(code="unconfirmed_tnt_equivalent", message=text)
    yield from about_scenario(source.name, pressure_notices(wave.overpressure_pa / 1000))


def fragment_notices(inputs: DominoInput, tank: Tank, fragment: Fragment) -> Iterator[Notice]:
    """Where a fragment is outside the range of the perforation formula, or that is unconfirmed."""
    assumptions = inputs.assumptions
    projectile = Projectile.of(fragment, assumptions.steel_density_kg_m3)
    strike = Strike.of(tank, projectile, assumptions.rupture_strain, inputs.span_m)
    return about_scenario(fragment.name, strike_notices(strike, assumptions))


def explosion_case(inputs: DominoInput, state: ShellState, source: Explosion) -> Case:
    """One explosion on one state of the shell, ready to be sampled."""
    tank = mean_tank(inputs, state)
    load = blast_load(source)

    def log_ratios(x: Samples, modes: Collection[Mode]) -> LogRatios:
        pressure_pa = 1000 * load.overpressure_kpa * x["overpressure"]
        waves = Wave(pressure_pa, load.duration_ms / 1000 * x["duration"])
        tanks = sampled_tanks(tank, x)
        return blast_log_ratios(tanks, waves, load.signature, inputs.assumptions, modes)

    variables = {
        **tank_variables(inputs, state),
        "overpressure": _factor(source.overpressure_cov),
        "duration": _factor(source.duration_cov),
    }
    counted = counted_blast_modes(inputs)
    frequency = source.frequency_per_year
    return Case(source.name, "explosion", frequency, BLAST_MODES, counted, variables, log_ratios)


def fragment_case(inputs: DominoInput, state: ShellState, fragment: Fragment) -> Case:
    """One fragment on one state of the shell, ready to be sampled."""
    tank = mean_tank(inputs, state)
    mean = Projectile.of(fragment, inputs.assumptions.steel_density_kg_m3)

    def log_ratios(x: Samples, modes: Collection[Mode]) -> LogRatios:
        diameter_m = mean.diameter_m * x["fragment_diameter"]
        projectiles = replace(
            mean,
            diameter_m=diameter_m,
            length_m=mean.length_m * x["fragment_length"],
            wall_m=mean.wall_m * x["fragment_wall"] if fragment.wall_mm else diameter_m,
            speed_m_s=mean.speed_m_s * x["fragment_speed"],
        )
        tanks = sampled_tanks(tank, x)
        return impact_log_ratios(tanks, projectiles, inputs.assumptions, modes, inputs.span_m)

    sizes = ("fragment_diameter", "fragment_length", "fragment_wall")
    variables = {
        **tank_variables(inputs, state),
        "fragment_speed": _factor(fragment.speed_cov),
        **dict.fromkeys(sizes, _factor(fragment.size_cov)),
    }
    hits = fragment.frequency_per_year * fragment.hit_probability
    return Case(fragment.name, "fragment", hits, IMPACT_MODES, IMPACT_MODES, variables, log_ratios)
