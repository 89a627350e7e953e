"""How the whole floor's loss grows with age: a power of age, with changes of rate."""

from dataclasses import dataclass

import numpy as np

from . import prior
from .history import Floats, Indices

PAST_CHANGES = 2
FUTURE_CHANGES = 6
# No floor is taken to speed up for ever: past this multiple of its age, the rate stays level.
STEADY_AFTER = 2.0


@dataclass(frozen=True)
class Changes:
    """One row a draw: when the rate changes, in order, and its multiple from then on."""

    at: Floats
    multiple: Floats

    def accumulate(self, clock: Floats, clock_at_changes: Floats) -> Floats:
        """Run an unchanging `clock` (draws by times) at the changing multiple of its rate."""
        total = clock.copy()
        steps = np.diff(self.multiple, axis=1, prepend=1)
        for step, since in zip(steps.T, clock_at_changes.T, strict=True):
            total += step[:, None] * np.maximum(clock - since[:, None], 0)
        return total


def future_changes(draws: int, rng: np.random.Generator) -> Changes:
    """In years after the last survey. The first is a small drift, which starts at once."""
    shape = (draws, 1 + FUTURE_CHANGES)
    waits = rng.exponential(1 / prior.FUTURE_CHANGES_PER_YEAR, shape)
    steps = rng.normal(*prior.LOG_RATE_CHANGE, shape)
    waits[:, 0] = 0
    steps[:, 0] = rng.normal(0, prior.LOG_RATE_DRIFT_SD, draws)
    return Changes(np.cumsum(waits, axis=1), np.exp(np.cumsum(steps, axis=1)))


@dataclass(frozen=True)
class Clock:
    """Draws of the floor's loss as a multiple of its loss at `age`, the last survey."""

    age: float
    exponent: Floats  # a column
    past: Changes  # `at` is a share of `age`

    def take(self, rows: Indices) -> "Clock":
        past = Changes(self.past.at[rows], self.past.multiple[rows])
        return Clock(self.age, self.exponent[rows], past)

    def _unscaled(self, shares: Floats) -> Floats:
        return self.past.accumulate(shares**self.exponent, self.past.at**self.exponent)

    def level(self, ages: Floats) -> Floats:
        """At ages up to the last survey."""
        levels = self._unscaled(np.append(np.minimum(ages / self.age, 1), 1))
        return levels[:, :-1] / levels[:, -1:]

    def _smooth_gain(self, years: Floats) -> Floats:
        ratio = 1 + years / self.age
        curved = np.where(self.exponent > 1, np.minimum(ratio, STEADY_AFTER), ratio)
        return curved**self.exponent * (1 + self.exponent * (ratio / curved - 1)) - 1

    def gain(self, years: Floats, future: Changes) -> Floats:
        """What is added to the level in these years after the last survey."""
        rate = self.past.multiple[:, -1:] / self._unscaled(np.ones(1))
        return rate * future.accumulate(self._smooth_gain(years), self._smooth_gain(future.at))


def steady_clock(age: float, exponent: float, draws: int) -> Clock:
    """Loss in proportion to age^exponent, with no change of rate in any draw."""
    ones = np.ones((draws, 1))
    return Clock(age, exponent * ones, Changes(ones, ones))


def prior_clock(age: float, belief: prior.Belief, draws: int, rng: np.random.Generator) -> Clock:
    """Draws of the exponent and of past changes of rate, before any survey is seen."""
    log_exponent = belief.centre + 0.9 * belief.spread * rng.standard_t(10, (draws, 1))
    shape = (draws, PAST_CHANGES)
    # Counted back from the survey, so that an old floor's changes are its recent ones.
    ago = np.cumsum(rng.exponential(1 / (prior.PAST_CHANGES_PER_YEAR * age), shape), axis=1)
    at = np.maximum(1 - ago[:, ::-1], 0)
    steps = rng.normal(*prior.LOG_RATE_CHANGE, shape)
    rows = round(prior.BREAKAWAY_CHANCE * draws)
    at[:rows, :-1] = 0
    at[:rows, -1] = rng.uniform(0, 0.95, rows)
    steps[:rows, -1] = rng.uniform(*prior.LOG_BREAKAWAY, rows)
    past = Changes(at, np.exp(np.cumsum(steps, axis=1)))
    return Clock(age, np.clip(np.exp(log_exponent), 0.15, 5), past)
