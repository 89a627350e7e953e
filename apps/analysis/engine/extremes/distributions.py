"""The four families, each written as a GEV on its own axis: x, ln x or -ln x."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..messages import message

Floats = NDArray[np.float64]
Family = Literal["gumbel", "frechet", "weibull", "gev"]
TITLES: dict[Family, str] = {
    "gumbel": message("extremes.gumbel", "Gumbel"),
    "frechet": message("extremes.frechet", "Frechet"),
    "weibull": message("extremes.weibull", "Weibull"),
    "gev": message("extremes.gev", "GEV"),
}
ON_LOG_AXIS = ("frechet", "weibull")


def parameter_count(family: Family) -> int:
    """How many parameters a fit of this family estimates."""
    return 3 if family == "gev" else 2


def to_axis(family: Family, depth: ArrayLike) -> Floats:
    """A Frechet is a Gumbel of ln x, and a Weibull is a Gumbel of -ln x."""
    values = np.asarray(depth, dtype=float)
    if family not in ON_LOG_AXIS:
        return values
    with np.errstate(divide="ignore"):
        logs = np.log(np.maximum(values, 0))
    return logs if family == "frechet" else -logs


def reduced_variate(probability: ArrayLike) -> Floats:
    """y = -ln(-ln F), for 0 < F < 1 (Gumbel, 1958).

    >>> round(float(reduced_variate(0.9)), 4)
    2.2504
    """
    return -np.log(-np.log(probability))


def gev_variate(standardised: Floats, shape: Floats | float) -> Floats:
    """y = ln(1 + shape z) / shape: z at shape 0, and infinite outside the support."""
    with np.errstate(all="ignore"):
        curved = np.log1p(np.maximum(shape * standardised, -1)) / shape
    return np.where(shape == 0, standardised, curved)


@dataclass(frozen=True)
class Distribution:
    """Parameters on the family's axis. Arrays stand for many distributions at once."""

    family: Family
    location: Floats | float
    scale: Floats | float
    shape: Floats | float = 0.0

    def exceedance(self, depth: float, blocks: int = 1) -> Floats:
        """Chance that the deepest of `blocks` blocks is deeper than `depth`: 1 - F^blocks.

        >>> print(f"{Distribution('gumbel', 0, 1).exceedance(50):.3g}")
        1.93e-22
        """
        with np.errstate(all="ignore"):
            standardised = (to_axis(self.family, depth) - self.location) / self.scale
            log_cdf = -np.exp(-gev_variate(standardised, self.shape))
            if self.family == "weibull":
                log_cdf = _log_complement(log_cdf)
            return np.abs(np.expm1(blocks * log_cdf))

    def depth_at(self, variate: Floats) -> Floats:
        """The depth whose reduced variate, -ln(-ln F), is given."""
        with np.errstate(all="ignore"):
            if self.family == "weibull":
                mirrored = -np.log(-_log_complement(-np.exp(-variate)))
                return np.exp(-self.location - self.scale * mirrored)
            if np.any(self.shape):
                variate = np.expm1(self.shape * variate) / self.shape
            on_axis = self.location + self.scale * variate
            return np.exp(on_axis) if self.family == "frechet" else on_axis

    def parameters(self) -> dict[str, Floats | float]:
        """Those that are fitted, as the family's own formula writes them."""
        if self.family in ON_LOG_AXIS:
            sign = 1 if self.family == "frechet" else -1
            with np.errstate(all="ignore"):
                return {"scale": np.exp(sign * self.location), "shape": np.divide(1, self.scale)}
        both = {"location": self.location, "scale": self.scale}
        return both | {"shape": self.shape} if self.family == "gev" else both


def _log_complement(log_p: Floats) -> Floats:
    """ln(1 - p) from ln p, accurate at both ends."""
    return np.where(log_p < -0.7, np.log1p(-np.exp(log_p)), np.log(-np.expm1(log_p)))
