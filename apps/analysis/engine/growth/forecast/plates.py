"""Draws of where each plate stands, and of how fast it goes on from there.

Every step is non-decreasing in the plate's last reading, and the random numbers do not depend on
the readings. So a deeper reading or a patch moves every draw the way that it should.
"""

from dataclasses import dataclass

import numpy as np

from .fit import Fit
from .history import YOUNGEST_AGE_YEARS, Floats, History, Indices, last_two_rows
from .likelihood import GUMBEL_VARIANCE, Tail

LEAST_GROWN_SHARE = 0.2
OUTLIER_DEGREES = 4
# No plate is taken to stop corroding: it keeps at least this share of the pace its depth implies.
LEAST_PACE_SHARE = 0.25
# Keeps two surveys that both claim no sizing error from being believed to the micrometre.
LEAST_NOISE_MM2 = 0.01


def single(values: Floats) -> Floats:
    """Single precision halves the time that tables of draws by plates take."""
    return values.astype(np.float32)


@dataclass(frozen=True)
class PlateBehaviour:
    """How plates behave, which surveys hardly show. One row a draw."""

    persistence: Floats  # how far a plate keeps its own recent rate
    trusts_earlier: Floats  # 1 where a reading that fell was a miss, and the earlier one stands
    own_share: Floats  # how far a plate's depth, not the floor's mean, sets its rate


def draw_behaviour(fit: Fit, rng: np.random.Generator) -> PlateBehaviour:
    """Persistence is uniform from 0 to 1, and an earlier reading stands in half of the draws."""
    persistence, trust = rng.random((2, len(fit.scatter), 1))
    # Credibility: what jumps do not explain of the spread between plates is a lasting difference.
    own_share = 1 - fit.scatter / fit.tail.relative_variance
    return PlateBehaviour(
        persistence=single(persistence),
        trusts_earlier=single(trust < 0.5),
        own_share=single(np.clip(own_share, 0.2, 1)),
    )


@dataclass(frozen=True)
class Plates:
    """One column a plate."""

    start: Floats  # true loss at `since`, after patches
    pace: Floats  # loss added for each unit of the floor's level
    since: Floats  # the floor's age at the last reading; not by draw
    sizing_error: Floats | None = None  # standard normal; a patch's start is drawn with it too


def new_plate_level(own_age: Floats, fit: Fit) -> Floats:
    """New steel repeats a floor's fast early years, but is not granted a slow start."""
    share = single(np.maximum(own_age, 0) / fit.clock.age)
    return share ** single(np.minimum(fit.clock.exponent, 1))


class _Batch:
    """Some of a zone's plates, each with its last survey and the one before."""

    def __init__(self, history: History, fit: Fit, columns: Indices) -> None:
        self.history = history
        self.fit = fit
        self.columns = columns
        self.rows, self.before = last_two_rows(history.present[:, columns])
        self.read = self.rows >= 0
        laid_at = history.laid_at[columns]
        self.new = laid_at > 0
        self.since = np.where(self.read | ~self.new, history.ages[self.rows], laid_at)
        self.sd = single(history.sizing_sd[self.rows])
        self.threshold = single(history.threshold[self.rows])
        self.found = single(np.where(self.read, history.found[self.rows, columns], np.nan))
        self.blank = np.isnan(self.found)
        self.tail = Tail(single(fit.tail.location), single(fit.tail.scale), single(fit.tail.shape))
        # What share of the tail's depths a plate should show at its last reading.
        self.level = np.tile(single(fit.read_levels[self.rows]), (len(fit.scatter), 1))
        if (reread := self.new & self.read).any():
            own_age = np.maximum(self.since - laid_at, YOUNGEST_AGE_YEARS)
            self.level[:, reread] = new_plate_level(own_age[reread], fit)
        self.mean = self.tail.mean * self.level
        self.scale = self.tail.scale * self.level

    def readings(self, rng: np.random.Generator) -> Floats:
        """A plate without a reading gets one from the tail: under the threshold, if scanned."""
        blank = self.blank
        level = self.level[:, self.blank]
        exceedances = rng.standard_exponential(self.level.shape, np.float32)[:, blank] + 1e-9
        bound = np.where(self.read, self.threshold, np.float32(1e4))[blank]
        above = np.exp(self.tail.log_exceedances(bound / level)) * self.read[blank]
        readings = np.tile(self.found, (len(level), 1))
        readings[:, blank] = np.clip(self.tail.depth(exceedances + above) * level, 0, bound)
        return readings

    def least_readings(self, behaviour: PlateBehaviour) -> Floats:
        """Loss seen before does not vanish under a higher threshold, or because it was missed."""
        history = self.history
        levels = self.fit.read_levels
        earlier = np.nan_to_num(history.left[self.before, self.columns]) * (self.before >= 0)
        grown = np.minimum(earlier * levels[self.rows] / levels[self.before], self.threshold)
        doubt = np.hypot(history.sizing_sd[self.before], self.sd)
        missed = behaviour.trusts_earlier * single(earlier - doubt)
        return np.maximum(single(grown * self.blank), missed)

    def true_depths(self, readings: Floats, z: Floats) -> Floats:
        """Tweedie's correction: among many noisy readings, the deep ones are read too deep."""
        scale = np.maximum(self.scale, self.sd)
        noise_share = (self.sd / scale) ** 2
        excess = noise_share * scale * np.tanh((readings - self.mean) / scale)
        spread = self.sd * np.sqrt(1 - noise_share / GUMBEL_VARIANCE)
        return np.maximum(readings - excess + spread * z, 0)

    def extra_growth(self, readings: Floats) -> Floats:
        """How much faster than the floor a plate grew between its last two surveys, in mm.

        With s the floor's level at the earlier survey over its level at the last:

            surprise = s x last reading - earlier reading
            extra    = surprise x signal / (signal + noise) / max(1 - s, 0.2)

        The surprise is 0 for a plate that kept step with the floor. The noise is the variance of
        both surveys' sizing, and the signal that of real jumps in depth. Dividing by 1 - s
        stretches the growth between two surveys to the floor's whole life.
        """
        history = self.history
        levels = self.fit.read_levels
        share = single(np.minimum(levels[self.before] / levels[self.rows], 1))
        earlier = history.left[self.before, self.columns]
        bound = single(np.where(np.isnan(earlier), history.threshold[self.before], earlier))
        surprise = share * readings - bound
        surprise = np.where(np.isnan(earlier), np.maximum(surprise, 0), surprise)
        noise = (
            single(history.sizing_sd[self.before] ** 2) + (share * self.sd) ** 2 + LEAST_NOISE_MM2
        )
        jumps = single(self.fit.scatter) * (bound**2 * (1 - share) / share)
        # A surprise far beyond the other plates' is believed, not shrunk away.
        signal = jumps + surprise**2 / OUTLIER_DEGREES
        believed = surprise * signal / (signal + noise) * ((self.before >= 0) & ~self.new)
        return believed / np.maximum(1 - share, LEAST_GROWN_SHARE)

    def starts(self, readings: Floats, z: Floats) -> Floats:
        bias = single(self.fit.bias)
        nominal = single(self.history.plate_nominal[self.columns])
        starts = np.maximum(self.true_depths(readings, z) / bias, nominal * (self.found >= nominal))
        return self.after_patches(starts, z) * (self.read | ~self.new)

    def after_patches(self, starts: Floats, z: Floats) -> Floats:
        """A patch removes a reading but not its rate; the scan saw nothing under its threshold."""
        history = self.history
        bias = single(self.fit.bias)
        nominal = single(history.plate_nominal[self.columns])
        left = single(np.fmax(history.left[self.rows, self.columns], self.threshold))
        rule = single(history.repaired_from[self.rows])
        left = np.minimum(left, rule)
        patched = history.patched[self.rows, self.columns] | np.isfinite(rule)
        patched &= self.read & (left < nominal)
        if patched.any():
            starts = np.where(patched, np.minimum(starts, self.true_depths(left, z) / bias), starts)
        return starts


def patched_starts(
    history: History, fit: Fit, columns: Indices, starts: Floats, sizing_error: Floats
) -> Floats:
    """Starts that were drawn before, once those plates bear the patches of this history."""
    return _Batch(history, fit, columns).after_patches(starts, sizing_error)


def draw_plates(
    history: History, fit: Fit, temper: PlateBehaviour, columns: Indices, rng: np.random.Generator
) -> Plates:
    """Each plate's true loss at its last reading, and the pace at which that loss goes on.

    A plate's later loss is start + pace x what the floor's level has gained since; the level is
    1 at the last survey. With d the plate's true depth and m the mean depth of a plate, in mm:

        basis = d + (1 - own_share) (1 - persistence) (m - d) + persistence x extra_growth
        pace  = max(basis, 0.25 d) / (the floor's level at the reading x the tool's bias)

    So a plate goes on in proportion to its depth, but is drawn towards the mean as far as that
    depth was chance, and keeps a part of what it lately gained on the floor. The model is
    tankrbi's own. `temper` is the plates' behaviour in each draw.
    """
    batch = _Batch(history, fit, columns)
    readings = np.maximum(batch.readings(rng), batch.least_readings(temper))
    sizing_error = rng.standard_normal(readings.shape, np.float32)
    # On young or clean steel, sizing error must not pass for a rate.
    damped_error = sizing_error * batch.scale / np.maximum(batch.scale, batch.sd)
    depths = batch.true_depths(readings, damped_error)
    pull_to_mean = (1 - temper.own_share) * (1 - temper.persistence)
    basis = depths + pull_to_mean * (batch.mean - depths)
    basis += temper.persistence * batch.extra_growth(readings)
    pace = np.maximum(basis, LEAST_PACE_SHARE * depths) / batch.level / single(fit.bias)
    return Plates(batch.starts(readings, sizing_error), pace, batch.since, sizing_error)
