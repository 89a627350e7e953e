"""The input of `gamma-process`."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...base import DEFAULT_SEED, InputError, Model

MAX_AREAS = 5000
MAX_AGE_YEARS = 1000

AreaName = Annotated[str, Field(max_length=200)]
Depth = Annotated[float, Field(ge=0, le=1000)]
Age = Annotated[float, Field(ge=0.001, le=MAX_AGE_YEARS)]
Thickness = Annotated[float, Field(ge=0.1, le=1000)]


class GammaInspection(Model):
    age_years: Age
    threshold_mm: Depth | None = Field(
        None, description="Reporting threshold: the smallest loss reported"
    )
    depths_mm: dict[AreaName, Depth | None] = Field(
        max_length=MAX_AREAS,
        description="Loss by area or plate. Null or 0: nothing reported. Absent: not scanned",
    )


class GammaRepair(Model):
    """An area goes on from the loss that a repair left, and keeps its rate."""

    area: AreaName
    age_years: Age = Field(description="At an inspection's age, the repair follows the reading")
    left_mm: Depth = Field(0, description="0 for a new plate")
    nominal_mm: Thickness | None = Field(None, description="Of a new plate, if it differs")


class GammaPriors(Model):
    """a ~ Gamma(a_shape, a_rate), b ~ Gamma(b_shape, b_rate), t0 ~ Uniform(0, latest onset)."""

    a_shape: float = Field(1, ge=0.1, le=1000)
    a_rate: float = Field(1, ge=1e-6, le=1000)
    b_shape: float = Field(1, ge=0.1, le=1000)
    b_rate: float = Field(0.06, ge=1e-6, le=1000)
    latest_onset_years: float = Field(3, ge=0, le=100)


class LinearConcentration(Model):
    """K = intercept + per_mm x depth, from the user's own finite-element results."""

    intercept: float = Field(ge=0.1, le=100)
    per_mm: float = Field(ge=0, le=100)


class StressStrength(Model):
    """A what-if: the floor plate bridges a void in its foundation."""

    void_radius_m: float = Field(ge=0.001, le=10, description="It decides the answer: no default")
    tank_radius_m: float = Field(ge=0.25, le=150)
    liquid_height_m: float = Field(ge=0.01, le=100)
    yield_mpa: float = Field(ge=10, le=3000)
    floor_radius_m: float | None = Field(
        None, ge=0.25, le=150, description="Null: the tank's radius and 0.1 m"
    )
    shell_mm: Thickness = Field(14, description="Mean thickness of the shell")
    density_kg_m3: float = Field(850, ge=100, le=20_000)
    youngs_modulus_mpa: float = Field(210_000, ge=1000, le=1e6)
    pit_mouth_mm: float = Field(10, ge=0.1, le=10_000, description="Diameter of a pit")
    concentration: LinearConcentration | None = Field(
        None, description="Null: the default formula, which is unconfirmed"
    )
    yield_cov: float = Field(0.05, ge=0, le=0.3, description="Standard deviation over mean")
    radius_cov: float = Field(0, ge=0, le=0.1, description="Of the floor's radius")


class GammaInput(Model):
    nominal_mm: Thickness
    minimum_mm: Depth = 2.5
    areas: int | None = Field(
        None, ge=1, le=MAX_AREAS, description="In the whole floor. Null: those that are named"
    )
    inspections: tuple[GammaInspection, ...] = Field(
        min_length=1, max_length=30, description="Oldest first"
    )
    repairs: tuple[GammaRepair, ...] = Field((), max_length=4 * MAX_AREAS)
    ages_years: tuple[Age, ...] = Field(
        (), max_length=200, description="Ages to report. Empty: each year of the horizon"
    )
    horizon_years: int = Field(50, ge=1, le=200, description="From the last inspection or repair")
    target_probability: float = Field(1e-3, ge=1e-6, le=0.5)
    thickness_cov: float = Field(0.05, ge=0, le=0.3, description="Standard deviation over mean")
    stress_strength: StressStrength | None = None
    rates: Literal["per_area", "pooled"] = "per_area"
    prediction: Literal["posterior_predictive", "posterior_means"] = "posterior_predictive"
    priors: GammaPriors = GammaPriors()
    sensitivity_change: float = Field(
        0.1, ge=0, le=0.5, description="Fraction by which each mean is moved; 0 for no study"
    )
    draws: int = Field(10_000, ge=2000, le=40_000, description="The first half is discarded")
    seed: int = Field(DEFAULT_SEED, ge=0, lt=2**32)

    @property
    def named_areas(self) -> list[str]:
        names = {name for inspection in self.inspections for name in inspection.depths_mm}
        return sorted(names | {repair.area for repair in self.repairs})

    @property
    def start_age_years(self) -> float:
        return max([self.inspections[-1].age_years, *(each.age_years for each in self.repairs)])

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.minimum_mm >= self.nominal_mm:
            raise InputError("minimum_mm", "must be less than the nominal thickness")
        if any(b.age_years <= a.age_years for a, b in pairwise(self.inspections)):
            raise InputError("inspections", "ages must rise from one inspection to the next")
        if not any(inspection.depths_mm for inspection in self.inspections):
            raise InputError("inspections", "no area was scanned")
        named = len(self.named_areas)
        if named > (self.areas or MAX_AREAS):
            raise InputError("areas", f"{named} areas are named, of {self.areas or MAX_AREAS}")
        if min(self.ages_years, default=MAX_AGE_YEARS) < self.start_age_years:
            raise InputError("ages_years", "an age precedes the last inspection or repair")
        return self
