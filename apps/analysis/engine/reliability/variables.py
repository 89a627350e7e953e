"""Independent random variables, each a rising function of one standard normal variable."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr, ndtri

Array = NDArray[np.floating]
Samples = Mapping[str, Array]
# One value for each sample. As a limit state, a negative value is failure.
Response = Callable[[Samples], Array]


class Variable(Protocol):
    def from_standard(self, u: Array) -> Array:
        """The value whose probability of not being exceeded is Phi(u)."""


Variables = Mapping[str, Variable]


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def from_standard(self, u: Array) -> Array:
        return self.mean + self.sd * u


@dataclass(frozen=True)
class TruncatedNormal:
    """`mean` and `sd` are those of the normal law before it is cut to `low` and `high`."""

    mean: float
    sd: float
    low: float
    high: float

    def from_standard(self, u: Array) -> Array:
        below, above = ndtr((np.array([self.low, self.high]) - self.mean) / self.sd)
        value = self.mean + self.sd * ndtri(below + (above - below) * ndtr(u))
        return np.clip(value, self.low, self.high)


@dataclass(frozen=True)
class LogNormal:
    """`mean` and `sd` are those of the variable, not of its logarithm."""

    mean: float
    sd: float

    def from_standard(self, u: Array) -> Array:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return self.mean * np.exp(math.sqrt(variance) * u - variance / 2)


@dataclass(frozen=True)
class Gumbel:
    """The law of maxima, by its mean and standard deviation."""

    mean: float
    sd: float

    def from_standard(self, u: Array) -> Array:
        scale = self.sd * math.sqrt(6) / math.pi
        return self.mean - scale * (np.euler_gamma + np.log(-log_ndtr(u)))


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def from_standard(self, u: Array) -> Array:
        return self.low + (self.high - self.low) * ndtr(u)


def to_physical(variables: Variables, u: Array) -> dict[str, Array]:
    """Rows of standard normal values, one column a variable, as named samples.

    >>> to_physical({"load": Normal(10, 2)}, np.array([[0.0], [1.5]]))
    {'load': array([10., 13.])}
    """
    return {name: law.from_standard(u[:, i]) for i, (name, law) in enumerate(variables.items())}
