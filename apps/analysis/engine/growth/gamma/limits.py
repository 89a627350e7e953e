"""The two limit states of `gamma-process`, each as a random critical depth."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field
from scipy.special import ndtr, ndtri

from ...base import Model
from ...reliability.form import form
from ...reliability.variables import Array, Normal, Response, Variables, to_physical
from ..stress_strength import critical_depth_mm, floor_variables
from .inputs import GammaInput, StressStrength
from .predict import SCORES, MeanLoss, Predictive

CAPACITY_DRAWS = 20_000


class FailureYear(Model):
    age_years: float
    p_per_area: float = Field(description="For one area or plate, picked at random")
    p_whole_floor: float = Field(description="For at least one area")


class Sensitivity(Model):
    """The whole floor's limit age with one mean moved; null is beyond the horizon."""

    variable: str = Field(description="thickness, radius or yield_strength")
    lowered_age_years: float | None
    raised_age_years: float | None
    depth_swing_mm: float = Field(description="Between the two critical depths; it sets the rank")


class LimitState(Model):
    kind: Literal["depth", "stress_strength"]
    critical_depth_mm: float = Field(description="Median")
    years: tuple[FailureYear, ...]
    limit_age_per_area_years: float | None = Field(description="Null: beyond the horizon")
    limit_age_whole_floor_years: float | None = Field(description="Null: beyond the horizon")
    sensitivity: tuple[Sensitivity, ...] = Field(description="The strongest first")
    importance: dict[str, float] = Field(
        description="FORM: each variable's share in a low critical depth; empty if none was found"
    )


@dataclass(frozen=True)
class Capacity:
    """The loss that a floor can bear, as a function of normal variables."""

    kind: Literal["depth", "stress_strength"]
    variables: Variables
    depth_mm: Response

    def quantiles(self, seed: int) -> Array:
        """The critical depth at each of `SCORES`."""
        if len(self.variables) == 1:
            return self.depth_mm(to_physical(self.variables, SCORES[:, None]))
        # A normal law of twice the width reaches the far tail; weights undo the widening.
        u = 2 * np.random.default_rng(seed).standard_normal((CAPACITY_DRAWS, len(self.variables)))
        depths = self.depth_mm(to_physical(self.variables, u))
        order = depths.argsort()
        weights = np.exp(-3 / 8 * (u[order] ** 2).sum(axis=1))
        return np.interp(ndtr(SCORES), weights.cumsum() / weights.sum(), depths[order])

    def scaled(self, name: str, factor: float) -> "Capacity":
        mean, above = self.variables[name].from_standard(np.array([0.0, 1.0]))
        moved = Normal(factor * mean, factor * (above - mean))
        return replace(self, variables={**self.variables, name: moved})


def _thickness(inputs: GammaInput) -> Normal:
    return Normal(inputs.nominal_mm, inputs.nominal_mm * inputs.thickness_cov)


def depth_capacity(inputs: GammaInput) -> Capacity:
    """Z = h - d - minimum."""
    variables = {"thickness": _thickness(inputs)}
    return Capacity("depth", variables, lambda floor: floor["thickness"] - inputs.minimum_mm)


def stress_capacity(inputs: GammaInput, case: StressStrength) -> Capacity:
    """Z = yield strength - K x bending stress."""
    variables = floor_variables(case, _thickness(inputs))
    return Capacity("stress_strength", variables, lambda floor: critical_depth_mm(case, floor))


def _sensitivity(
    inputs: GammaInput, capacity: Capacity, growth: Predictive | MeanLoss, name: str
) -> Sensitivity:
    ages = []
    medians = []
    for sign in (-1, 1):
        depths = capacity.scaled(name, 1 + sign * inputs.sensitivity_change).quantiles(inputs.seed)
        curve = growth.curve(depths)
        ages.append(curve.age_reaching(curve.whole_floor, inputs.target_probability))
        medians.append(np.interp(0, SCORES, depths))
    return Sensitivity(
        variable=name,
        lowered_age_years=ages[0],
        raised_age_years=ages[1],
        depth_swing_mm=abs(medians[1] - medians[0]),
    )


def assess_limit_state(
    inputs: GammaInput, capacity: Capacity, growth: Predictive | MeanLoss, ages_years: Array
) -> LimitState:
    """The chance, by age, that loss passes the critical depth in one area and in any."""
    depths = capacity.quantiles(inputs.seed)
    curve = growth.curve(depths)
    per_area = curve.at(curve.per_area, ages_years)
    whole_floor = np.maximum(curve.at(curve.whole_floor, ages_years), per_area)
    studied = capacity.variables if inputs.sensitivity_change else ()
    sensitivity = [_sensitivity(inputs, capacity, growth, name) for name in studied]
    low = np.interp(ndtri(inputs.target_probability), SCORES, depths)
    point = form(lambda floor: capacity.depth_mm(floor) - low, capacity.variables)
    return LimitState(
        kind=capacity.kind,
        critical_depth_mm=float(np.interp(0, SCORES, depths)),
        years=tuple(
            FailureYear(age_years=age, p_per_area=area, p_whole_floor=floor)
            for age, area, floor in zip(ages_years, per_area, whole_floor, strict=True)
        ),
        limit_age_per_area_years=curve.age_reaching(curve.per_area, inputs.target_probability),
        limit_age_whole_floor_years=curve.age_reaching(
            curve.whole_floor, inputs.target_probability
        ),
        sensitivity=tuple(sorted(sensitivity, key=lambda each: -each.depth_swing_mm)),
        importance=point.importance if point else {},
    )
