"""Simulated futures of a zone: its deepest loss and least thickness, draw by draw."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from . import prior
from .clock import Changes, future_changes
from .fit import Fit, bias_sd, fitted, held
from .history import ASSUMED_SIZING_SD_MM, Floats, History, Indices, tabulate
from .inputs import Inspection, Zone
from .plates import PlateBehaviour, Plates, draw_behaviour, draw_plates, new_plate_level, single

# Years after the last survey at which plates are grown; results between them are interpolated.
KNOT_YEARS = np.array([0, 2, 5, 10, 15, 20, 30, 40, 60, 100, 200, 550.0])
HORIZON_YEARS = 40
RANKING_YEARS = 15
CELLS_AT_ONCE = 64_000
# Rounding to single precision must not leave a hole a hair's breadth of steel.
ROUND_UP = 1 + 2e-7
ALL = slice(None)

LINING_HOLDS = 0.9
CATHODIC_RATE_SHARE = 0.33


@dataclass(frozen=True)
class Shielding:
    """Protection that is new since the last survey, and the loss that it can act on."""

    lining_years: float
    cathodic: bool
    # The shares of a plate's loss that could be on the soil side and on the product side.
    sides: dict[str, tuple[float, float]]
    other_plates: tuple[float, float]


@dataclass(frozen=True)
class Futures:
    history: History
    beliefs: prior.Prior
    fit: Fit
    years: Floats
    deepest: Floats  # draws by years; like `thinnest`, it runs on past perforation
    thinnest: Floats
    plate_mean_loss: Floats  # by plate, RANKING_YEARS after the last survey
    plate_p_below: Floats

    def at(self, ages: Floats) -> tuple[Floats, Floats]:
        """Deepest loss and least thickness, draws by ages."""
        history = self.history
        years = ages - history.last_age
        right = np.clip(np.searchsorted(self.years, years), 1, len(self.years) - 1)
        weight = np.clip((years - self.years[right - 1]) / np.diff(self.years)[right - 1], 0, 1)
        deepest, thinnest = (
            table[:, right - 1] + weight * (table[:, right] - table[:, right - 1])
            for table in (self.deepest, self.thinnest)
        )
        thickest = history.plate_nominal.max()
        if (past := years < 0).any():
            level = self.fit.clock.level(ages[past] / history.last_age * self.fit.clock.age)
            regained = np.minimum(deepest[:, past], thickest) * (1 - level)
            deepest[:, past] = np.minimum(deepest[:, past], thickest) - regained
            thinnest[:, past] = np.maximum(thinnest[:, past], 0) + regained
        return np.minimum(deepest, thickest), thinnest

    def years_to(self, thickness_mm: float) -> Floats:
        """For each draw, the years from the last survey to this thickness; infinite if never."""
        under = self.thinnest < thickness_mm
        right = under.argmax(axis=1)
        left = np.maximum(right - 1, 0)
        draws = np.arange(len(under))
        before = self.thinnest[draws, left]
        after = self.thinnest[draws, right]
        share = (before - thickness_mm) / np.maximum(before - after, 1e-12)
        years = self.years[left] + share * (self.years[right] - self.years[left])
        return np.where(under.any(axis=1), years, np.inf)


def _gamma_multiple(variance: Floats, z: Floats) -> Floats:
    """A gamma variate of mean 1 from a normal one, by Wilson and Hilferty's cube."""
    ninth = np.minimum(variance, 4) / 9
    root = np.maximum(1 - ninth + z * np.sqrt(ninth), 0)
    return root * root * root


@dataclass(frozen=True)
class Run:
    """What all the plates of a zone share in each draw."""

    history: History
    fit: Fit
    behaviour: PlateBehaviour
    years: Floats
    gain: Floats  # of the floor's level, draws by years
    future: Changes
    onset: Floats  # the loss of a new attack, draws by years
    lining_holds: Floats
    next_bias: Floats
    side_gains: tuple[Floats, Floats] | None = None  # on the soil and product sides, protected
    sides: Floats | None = None

    def shielded(self, shielding: Shielding | None) -> "Run":
        if shielding is None:
            return self
        side_gains = _side_gains(shielding, self.fit, self.years, self.future, self.lining_holds)
        sides = np.ones((2, len(self.history.laid_at)))
        sides[:] = np.array(shielding.other_plates)[:, None]
        for column, name in enumerate(self.history.names):
            sides[:, column] = shielding.sides.get(name, shielding.other_plates)
        exposed = np.maximum(*side_gains) / np.maximum(self.gain, 1e-12)
        onset = np.maximum.accumulate(self.onset * np.minimum(exposed, 1), axis=1)
        return replace(self, onset=onset, side_gains=side_gains, sides=sides)

    def growths(
        self, plates: Plates, columns: Indices, rng: np.random.Generator
    ) -> Iterator[Floats]:
        """What the plates lose without new protection, draws by plates, for each of `years`."""
        fit = self.fit
        z = rng.standard_normal(plates.start.shape, np.float32)
        ages, index = np.unique(plates.since, return_inverse=True)
        unseen = single(1 - fit.clock.level(ages))[:, index]
        laid_at = self.history.laid_at[columns]
        new = laid_at > 0
        own_start = new_plate_level(plates.since[new] - laid_at[new], fit)
        scatter = single(fit.scatter)
        lasting = scatter * self.behaviour.own_share + prior.PLATE_RATE_CV**2
        for knot, years in enumerate(self.years):
            gain = unseen + single(self.gain[:, knot, None])
            own_level = new_plate_level(fit.clock.age + years - laid_at[new], fit)
            gain[:, new] = np.maximum(gain[:, new], own_level - own_start)
            yield plates.pace * gain * _gamma_multiple(lasting + scatter / (gain + 1e-6), z)

    def losses(self, columns: Indices, rng: np.random.Generator) -> Floats:
        """Years by draws by plates."""
        plates = draw_plates(self.history, self.fit, self.behaviour, columns, rng)
        losses = np.empty((len(self.years), *plates.start.shape), np.float32)
        for knot, growth in enumerate(self.growths(plates, columns, rng)):
            if knot == 0:
                so_far = growth
            elif self.side_gains:
                growth = so_far + np.maximum(growth - so_far, 0) * self.exposed(knot, columns)
            np.add(plates.start, growth, out=losses[knot])
            np.maximum(losses[knot], losses[max(knot - 1, 0)], out=losses[knot])
        return losses

    def exposed(
        self, knot: int, columns: Indices | slice, draws: Indices | slice = ALL, kind: type = float
    ) -> Floats:
        """The share of its growth that protection leaves a plate: that of its worse side."""
        assert self.side_gains and self.sides is not None
        soil, product = (
            (gain[draws, knot, None] / self.gain[draws, knot, None]).astype(kind)
            * share[columns].astype(kind)
            for gain, share in zip(self.side_gains, self.sides, strict=True)
        )
        return np.minimum(np.maximum(soil, product), 1)


def _side_gains(
    shielding: Shielding, fit: Fit, years: Floats, future: Changes, holds: Floats
) -> tuple[Floats, Floats]:
    gain = fit.clock.gain(years, future)
    stopped = holds * fit.clock.gain(np.minimum(years, shielding.lining_years), future)
    return gain * (CATHODIC_RATE_SHARE if shielding.cathodic else 1), gain - stopped


def _onset_loss(years: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """A new attack, which owes nothing to the floor's past: even a clean floor can start."""
    begins = rng.exponential(1 / prior.ONSETS_PER_YEAR, (draws, 1))
    return rng.lognormal(*prior.LOG_ONSET_RATE, (draws, 1)) * np.maximum(years - begins, 0)


def sound_floor_holed(nominal_mm: float, years: Floats, seed: int, draws: int = 20_000) -> Floats:
    """The chance that a new attack alone holes a floor with no loss, by each of those years."""
    losses_mm = _onset_loss(years, draws, np.random.default_rng(seed))
    return (losses_mm >= nominal_mm).mean(axis=0)


def fit_zone(zone: Zone, stream: int = 0) -> tuple[History, Fit]:
    """A zone's surveys as a table, and the model's parameters for them."""
    history = tabulate(zone)
    rng = np.random.default_rng([zone.seed, 1, stream])
    if zone.fixed:
        return history, held(history, zone.fixed, zone.draws, rng)
    return history, fitted(history, prior.prior_from(zone.similar_floors), zone.draws, rng)


def _columns(history: History, rescan: Inspection | None) -> Indices:
    """Plates that a rescan is the first to name stand in for as many unnamed ones."""
    if rescan is None:
        return np.arange(len(history.laid_at))
    known = [column for column, name in enumerate(history.names) if name in rescan.depths_mm]
    unnamed = range(len(history.names), len(history.laid_at))
    return np.array([*known, *unnamed[: len(rescan.depths_mm) - len(known)]], np.intp)


def _as_read(losses: Floats, rescan: Inspection, bias: Floats, rng: np.random.Generator) -> Floats:
    sd = ASSUMED_SIZING_SD_MM if rescan.sizing_sd_mm is None else rescan.sizing_sd_mm
    return losses * bias + sd * rng.standard_normal(losses.shape[1:])


def in_batches(columns: Indices, draws: int) -> list[Indices]:
    width = CELLS_AT_ONCE // draws
    return np.split(columns, range(width, len(columns), width))


def begin_run(zone: Zone, until_age: float, stream: int) -> tuple[Run, np.random.Generator]:
    """Draws all but the plates, and gives the generator with which to draw those."""
    shared = np.random.default_rng([zone.seed, 0])
    rng = np.random.default_rng([zone.seed, 2, stream])
    history, fit = fit_zone(zone, stream)
    needed = max(until_age - history.last_age, HORIZON_YEARS)
    years = KNOT_YEARS[: np.searchsorted(KNOT_YEARS, needed) + 1]
    future = future_changes(zone.draws, shared)
    onset = _onset_loss(years, zone.draws, shared)
    holds = (shared.random((zone.draws, 1)) < LINING_HOLDS).astype(float)
    behaviour = draw_behaviour(fit, rng)
    next_bias = np.exp(bias_sd(fit.tail, np.ones(1)) * rng.standard_normal((zone.draws, 1)))
    gain = fit.clock.gain(years, future)
    return Run(history, fit, behaviour, years, gain, future, onset, holds, next_bias), rng


def simulate(
    zone: Zone,
    until_age: float = 0,
    *,
    stream: int = 0,
    shielding: Shielding | None = None,
    rescan: Inspection | None = None,
) -> Futures:
    """Zones of one seed share their future changes of rate; `stream` parts all else.

    With `rescan`, the futures are what that inspection's tool would read on its plates. Its
    depths are not looked at.
    """
    run, rng = begin_run(zone, until_age, stream)
    run = run.shielded(shielding)
    history, fit, years, onset = run.history, run.fit, run.years, run.onset
    deepest = onset
    thinnest = history.plate_nominal.min() - onset
    mean_loss, p_below = np.zeros((2, zone.plates))
    ranking = int(np.searchsorted(years, RANKING_YEARS))
    for columns in in_batches(_columns(history, rescan), zone.draws):
        losses = run.losses(columns, rng)
        nominal = history.plate_nominal[columns]
        if rescan:
            losses = _as_read(losses, rescan, run.next_bias, rng)
        for thickness in np.unique(nominal):
            worst = losses[:, :, nominal == thickness].max(axis=2).T.astype(float)
            worst *= ROUND_UP
            deepest = np.maximum(deepest, worst)
            thinnest = np.minimum(thinnest, thickness - worst)
        mean_loss[columns] = np.minimum(losses[ranking], nominal).mean(axis=0)
        p_below[columns] = (losses[ranking] > nominal - zone.minimum_mm).mean(axis=0)
    beliefs = prior.prior_from(zone.similar_floors)
    return Futures(history, beliefs, fit, years, deepest, thinnest, mean_loss, p_below)
