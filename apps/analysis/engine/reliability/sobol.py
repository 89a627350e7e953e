"""Sobol indices: the shares of a response's variance that each variable and each pair explain."""

from itertools import combinations

import numpy as np
from pydantic import Field

from ..base import DEFAULT_SEED, Model
from .simulation import evaluate, standard_sample
from .variables import Array, Response, Variables


class SobolIndex(Model):
    variable: str
    first: float = Field(description="The share that the variable explains alone")
    total: float = Field(description="With all its interactions")
    total_error: float = Field(description="Standard error of `total`, were the points random")


class SobolPair(Model):
    variables: tuple[str, str]
    second: float = Field(description="What the two explain beyond their first-order shares")


class SobolIndices(Model):
    mean: float
    variance: float = Field(description="If 0, the response is constant and every index is 0")
    indices: tuple[SobolIndex, ...]
    pairs: tuple[SobolPair, ...]


def _swapped(into: Array, source: Array) -> list[Array]:
    return [np.where(column, source, into) for column in np.eye(into.shape[1], dtype=bool)]


def sobol_indices(
    response: Response,
    variables: Variables,
    samples: int = 1024,
    seed: int = DEFAULT_SEED,
    second_order: bool = True,
) -> SobolIndices:
    """Indices from two quasi-random samples A and B, and AB_i, which is A with column i of B.

    S_i = mean(yB (yAB_i - yA))/V, ST_i = mean((yA - yAB_i)^2)/(2 V), and
    S_ij = mean(yBA_i yAB_j - yA yB)/V - S_i - S_j. It costs N (2 d + 2) runs, or N (d + 2)
    without the pairs. Noise can make a small index negative.
    """
    names = list(variables)
    a, b = np.hsplit(standard_sample(samples, 2 * len(names), seed, quasi=True), 2)
    designs = [a, b, *_swapped(a, b), *(_swapped(b, a) if second_order else ())]
    y = evaluate(response, variables, np.vstack(designs)).reshape(len(designs), samples)
    mean = y[:2].mean()
    sd = y[:2].std()
    varies = sd > 1e-12 * abs(mean)
    y = (y - mean) / sd if varies else np.zeros_like(y)
    y_a = y[0]
    y_b = y[1]
    y_ab = y[2 : 2 + len(names)]
    y_ba = y[2 + len(names) :]
    first = (y_b * (y_ab - y_a)).mean(axis=1)
    changes = (y_a - y_ab) ** 2 / 2
    errors = changes.std(axis=1) / np.sqrt(samples)
    return SobolIndices(
        mean=mean,
        variance=sd**2 if varies else 0,
        indices=tuple(
            SobolIndex(
                variable=name, first=first[i], total=changes[i].mean(), total_error=errors[i]
            )
            for i, name in enumerate(names)
        ),
        pairs=tuple(
            SobolPair(
                variables=(names[i], names[j]),
                second=(y_ba[i] * y_ab[j] - y_a * y_b).mean() - first[i] - first[j],
            )
            for i, j in combinations(range(len(y_ba)), 2)
        ),
    )
