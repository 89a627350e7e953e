"""What the forecast is told about one zone of a floor."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ...base import DEFAULT_SEED, InputError, Model

MAX_PLATES = 10_000
MAX_AGE_YEARS = 500
MAX_DEPTH_MM = 1000

Age = Annotated[float, Field(ge=0, le=MAX_AGE_YEARS)]
Depth = Annotated[float, Field(ge=0, le=MAX_DEPTH_MM)]
Thickness = Annotated[float, Field(ge=0.1, le=MAX_DEPTH_MM)]
PlateName = Annotated[str, Field(max_length=200)]


class Inspection(Model):
    age_years: Age
    depths_mm: dict[PlateName, Depth | None] = Field(
        max_length=MAX_PLATES,
        description="Deepest loss as found. Absent: not scanned. null: scanned, nothing reported",
    )
    sizing_sd_mm: Depth | None = Field(None, description="Standard deviation of one reading")
    threshold_mm: Depth | None = Field(
        None, description="Reporting threshold: the smallest loss reported"
    )
    patched_mm: dict[PlateName, Depth | None] = Field(
        {},
        max_length=MAX_PLATES,
        description="Deepest loss left on each plate patched at this outage; null: none reported",
    )
    repaired_from_mm: Depth | None = Field(
        None, description="Every loss this deep was repaired, on plates that are not named"
    )
    tool: str = Field("", max_length=500)

    @model_validator(mode="after")
    def _patches_were_scanned(self) -> Self:
        if unknown := sorted(self.patched_mm.keys() - self.depths_mm.keys()):
            raise InputError("patched_mm", f"plate {unknown[0]} is not in depths_mm")
        return self


class NewPlate(Model):
    """A replaced plate. Readings after that age are losses from its own thickness."""

    plate: PlateName
    age_years: Age = Field(description="The floor's age when the plate was laid")
    nominal_mm: Thickness | None = Field(None, description="Default: that of the floor")


class SimilarFloor(Model):
    """What another floor says about depth and growth: the `summary` of its own forecast."""

    tag: str = Field("", max_length=200)
    log_scale_rate: float = Field(ge=-20, le=20, description="ln(tail scale in mm / age in years)")
    log_scale_rate_sd: float = Field(ge=0, le=100)
    exponent: float | None = Field(None, ge=-100, le=100, description="Seen between its surveys")
    exponent_sd: float = Field(0.3, ge=0, le=100)


class Parameters(Model):
    """Growth, and the extreme-value law of a plate's deepest reading at the last inspection."""

    exponent: float = Field(ge=0.05, le=6, description="Loss grows as age to this power")
    scatter: float = Field(ge=0, le=1, description="Relative variance that jumps give a loss")
    location_mm: float = Field(ge=-1e5, le=1e5)
    scale_mm: float = Field(ge=1e-3, le=1e5)
    shape: float = Field(ge=-0.5, le=0.5, description="Positive is a heavy tail")


class Zone(Model):
    """Plates of one age, thickness and minimum, with their inspections."""

    nominal_mm: Thickness
    minimum_mm: Depth = Field(description="Required thickness")
    plates: int = Field(ge=1, le=MAX_PLATES, description="In the whole floor, scanned or not")
    inspections: tuple[Inspection, ...] = Field(min_length=1, max_length=30)
    new_plates: tuple[NewPlate, ...] = Field((), max_length=MAX_PLATES)
    similar_floors: tuple[SimilarFloor, ...] = Field((), max_length=60)
    fixed: Parameters | None = Field(None, description="Use these values and fit nothing")
    draws: int = Field(4000, ge=200, le=20_000, description="Simulated futures")
    seed: int = Field(DEFAULT_SEED, ge=0, lt=2**32)

    @property
    def plate_names(self) -> list[str]:
        names = {new.plate for new in self.new_plates}
        return sorted(names.union(*(inspection.depths_mm for inspection in self.inspections)))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not any(inspection.depths_mm for inspection in self.inspections):
            raise InputError("inspections", "no plate was scanned")
        if (named := len(self.plate_names)) > self.plates:
            raise InputError("plates", f"{named} plates are named, but the floor has {self.plates}")
        if self.plates * self.draws > MAX_PLATES * 4000:
            raise InputError("draws", f"plates times draws must be at most {MAX_PLATES * 4000:,}")
        return self


class ForecastInput(Zone):
    ages_years: tuple[Age, ...] = Field(min_length=1, max_length=1000)

    @model_validator(mode="after")
    def _has_an_allowance(self) -> Self:
        if self.minimum_mm > self.nominal_mm:
            raise InputError("minimum_mm", "must not exceed nominal_mm")
        return self
