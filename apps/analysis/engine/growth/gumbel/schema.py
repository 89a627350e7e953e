"""What `gumbel-life` takes and gives."""

from typing import Annotated, Self

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from ...base import DEFAULT_SEED, InputError, Model, Result
from ...messages import Message, Text

GREATEST_EXPONENT = 5.0
HORIZON_YEARS = 100.0
YOUNGEST_YEARS = 0.01

Age = Annotated[float, Field(ge=YOUNGEST_YEARS, le=500)]
Depth = Annotated[float, Field(ge=0, le=1000)]
Size = Annotated[float, Field(ge=0.001, le=1000)]


class GumbelInspection(Model):
    """Either `maxima_mm`, or a published fit: `location_mm`, `scale_mm` and `blocks`."""

    age_years: Age = Field(description="Of the zone")
    maxima_mm: tuple[Depth | None, ...] | None = Field(
        None, min_length=1, max_length=5000, description="null is below the threshold"
    )
    threshold_mm: Depth | None = None
    location_mm: Size | None = None
    scale_mm: Size | None = None
    blocks: int | None = Field(None, ge=3, le=100_000, description="That the fit was made to")

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        for field in ("location_mm", "scale_mm", "blocks"):
            if (getattr(self, field) is None) == (self.maxima_mm is None):
                raise InputError(field, "Give maxima_mm, or else location_mm, scale_mm and blocks")
        if self.maxima_mm is None and self.threshold_mm is not None:
            raise InputError("threshold_mm", "A threshold goes only with maxima_mm")
        return self


class GumbelPrior(Model):
    """The Gumbel that similar tanks show at some age."""

    age_years: Age
    location_mm: Size
    scale_mm: Size
    relative_sd: float = Field(
        0.5, ge=0.01, le=3, description="Of the logarithm of each, from tank to tank"
    )
    exponent: float | None = Field(None, ge=0.05, le=4.5, description="Of age; 1 is a line")
    exponent_sd: float = Field(0.5, ge=0.01, le=2)


class GumbelZone(Model):
    name: str = Field(min_length=1, max_length=200)
    critical_depth_mm: Size
    inspections: tuple[GumbelInspection, ...] = Field(min_length=1, max_length=30)
    prior: GumbelPrior | None = None
    installed_after_years: float = Field(
        0, ge=0, le=500, description="Since the oldest zone entered service"
    )

    @field_validator("name", mode="wrap")
    @classmethod
    def _keeps_its_message(cls, name: object, check: ValidatorFunctionWrapHandler) -> object:
        """An assessment names its zones by messages, of which `str` would keep only the English."""
        checked = check(name)
        return name if isinstance(name, Message) else checked


class GumbelLifeInput(Model):
    zones: tuple[GumbelZone, ...] = Field(min_length=1, max_length=10)
    quantile: float = Field(0.9, ge=0.5, le=0.999999, description="Per plate, not whole floor")
    draws: int = Field(3000, ge=500, le=20_000)
    seed: int = Field(DEFAULT_SEED, ge=0, lt=2**32)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if len({zone.name for zone in self.zones}) < len(self.zones):
            raise InputError("zones", "Two zones have the same name")
        return self


class Band(Model):
    """A posterior median with its 90 % interval."""

    low: float
    median: float
    high: float


class Densities(Model):
    """One parameter at the last inspection. Densities are per mm."""

    values_mm: tuple[float, ...]
    prior: tuple[float, ...]
    posterior: tuple[float, ...]


class DepthCurve(Model):
    """The quantile's depth against age, with its 90 % interval."""

    ages_years: tuple[float, ...]
    low_mm: tuple[float, ...]
    median_mm: tuple[float, ...]
    high_mm: tuple[float, ...]


class ZoneLife(Model):
    """Figures are at the zone's last inspection, and the remaining life counts from it."""

    name: Text
    age_years: float
    critical_depth_mm: float
    location_mm: Band
    scale_mm: Band
    location_exponent: Band
    scale_exponent: Band
    depth_mm: Band = Field(description="The per-plate quantile")
    rate_mm_per_year: Band = Field(description="Its slope")
    past_rate_mm_per_year: Band = Field(
        description="Its mean slope since the first inspection or, with only one, since new"
    )
    remaining_life_years: Band = Field(description="100 stands for 100 or more")
    curve: DepthCurve
    location_densities: Densities
    scale_densities: Densities
    effective_draws: int


class GumbelLifeResult(Result):
    quantile: float
    zones: tuple[ZoneLife, ...]
    critical_zone: Text = Field(description="The first to reach its critical depth")
