"""What `extremes` takes and gives."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..base import DEFAULT_SEED, InputError, Model, Result
from ..messages import Text
from .distributions import Family

MAX_MAXIMA = 50_000
LARGEST = 1e300
Depth = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]


class ExtremesInput(Model):
    maxima_mm: tuple[Depth | None, ...] = Field(
        min_length=1,
        max_length=MAX_MAXIMA,
        description="Each scanned block's deepest loss; null is below the threshold",
    )
    names: tuple[Annotated[str, Field(max_length=200)], ...] | None = Field(
        None, max_length=MAX_MAXIMA, description="Of the blocks; by default, numbers from 1"
    )
    threshold_mm: Depth | None = Field(None, description="Lower values are censored")
    resolution_mm: float | None = Field(
        None, ge=0, le=LARGEST, description="The step to which readings are rounded"
    )
    blocks: int | None = Field(
        None, ge=1, le=10**12, description="In the whole floor; by default, the list's length"
    )
    critical_depth_mm: Depth | None = None
    bootstrap: int = Field(1000, ge=0, le=100_000, description="Refits; 0 for none")
    bootstrap_fits: Literal["all", "best"] = "all"
    seed: int = Field(DEFAULT_SEED, ge=0, lt=2**32)

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        count = len(self.maxima_mm)
        if self.names is not None and len(self.names) != count:
            raise InputError("names", f"There are {len(self.names)} names for {count} maxima")
        if self.blocks is not None and self.blocks < count:
            raise InputError("blocks", f"The floor cannot have fewer than the {count} listed")
        return self


class Fit(Model):
    location: float = Field(description="0 for Frechet and Weibull")
    scale: float
    shape: float = Field(description="0 for Gumbel; for the GEV, positive is a heavy tail")
    log_likelihood: float
    sic: float
    aic: float
    hqic: float
    p_deepest_seen: float = Field(description="Chance of a reading as deep as the deepest")
    passes_tail_check: bool
    p_block: float | None = Field(None, description="Of one block passing the critical depth")
    p_any_block: float | None = Field(None, description="Of any block of the floor passing it")
    intervals: dict[str, tuple[float, float]] | None = Field(None, description="90 % bounds")
    refits: int = Field(0, description="Those that the intervals rest on")


class Fits(Model):
    gumbel: Fit | None = None
    frechet: Fit | None = None
    weibull: Fit | None = None
    gev: Fit | None = None


class Line(Model):
    """y = (depth - location) / scale, through the points from `from_mm` to `to_mm`."""

    location: float
    scale: float
    r_squared: float
    from_mm: float
    to_mm: float


class TwoMechanisms(Model):
    p_value: float = Field(description="Chance of so sharp a break in one Gumbel's plot")
    detected: bool
    break_mm: float | None = Field(None, description="The deepest reading under the break")
    blocks: tuple[str, ...] = Field((), description="Those above the break, deepest first")
    lower: Line | None = None
    upper: Line | None = None


class GumbelPlot(Model):
    """Reduced variate against depth. Censored blocks count in the ranks and have no point."""

    names: tuple[str, ...]
    depths_mm: tuple[float, ...]
    variates: tuple[float, ...]
    line: Line | None
    curve_variates: tuple[float, ...]
    curves_mm: dict[Family, tuple[float, ...]] = Field(description="Depth at `curve_variates`")


class ExtremesResult(Result):
    fits: Fits
    best: Family | None = Field(description="Lowest SIC of those that pass the tail check")
    not_fitted: dict[Family, Text] = Field(description="Why a fit is null")
    scanned: int
    censored: int
    blocks: int
    deepest_mm: float | None
    threshold_mm: float | None = Field(description="As used, whether given or inferred")
    resolution_mm: float | None = Field(description="As used; null where the density was")
    plot: GumbelPlot | None
    two_mechanisms: TwoMechanisms | None

    @property
    def best_fit(self) -> Fit | None:
        return getattr(self.fits, self.best) if self.best else None
