"""Draws of where each plate stands, and of how fast it goes on from there.

Every step is non-decreasing in the plate's last reading, and the random numbers do not depend on
the readings. So a deeper reading or a patch moves every draw the way that it should.
"""

from dataclasses import dataclass

import numpy as np

from .fit import Fit
from .history import YOUNGEST_AGE_YEARS, Floats, History, Indices, last_row
from .likelihood import Tail

EULER_GAMMA = 0.5772
GUMBEL_VARIANCE = 1.645
LEAST_GROWN_SHARE = 0.2
OUTLIER_DEGREES = 4


def single(values: Floats) -> Floats:
    """Single precision halves the time that tables of draws by plates take."""
    return values.astype(np.float32)


@dataclass(frozen=True)
class Temper:
    """How plates behave, which surveys hardly show. One row a draw."""

    persistence: Floats  # how far a plate keeps its own recent rate
    trusts_earlier: Floats  # 1 where a reading that fell was a miss, and the earlier one stands
    own_share: Floats  # how far a plate's depth, not the floor's mean, sets its rate


def draw_temper(fit: Fit, rng: np.random.Generator) -> Temper:
    persistence, trust = rng.random((2, len(fit.scatter), 1))
    mean = np.maximum(fit.tail.location + EULER_GAMMA * fit.tail.scale, 0)
    # Credibility: what jumps do not explain of the spread between plates is a lasting difference.
    own_share = 1 - fit.scatter * mean**2 / (GUMBEL_VARIANCE * fit.tail.scale**2)
    return Temper(single(persistence), single(trust < 0.5), single(np.clip(own_share, 0.2, 1)))


@dataclass(frozen=True)
class Plates:
    """One column a plate."""

    start: Floats  # true loss at `since`, after patches
    pace: Floats  # loss added for each unit of the floor's level
    since: Floats  # the floor's age at the last reading; not by draw


def new_plate_level(own_age: Floats, fit: Fit) -> Floats:
    """New steel repeats a floor's fast early years, but is not granted a slow start."""
    share = single(np.maximum(own_age, 0) / fit.clock.age)
    return share ** single(np.minimum(fit.clock.exponent, 1))


def _true_depth(reading: Floats, sd: Floats, centre: Floats, scale: Floats, z: Floats) -> Floats:
    """Tweedie's correction: among many noisy readings, the deep ones are read too deep."""
    scale = np.maximum(scale, sd)
    offset = (reading - centre) / scale
    noise_share = (sd / scale) ** 2
    spread = sd * np.sqrt(1 - noise_share / GUMBEL_VARIANCE)
    return np.maximum(reading - noise_share * scale * np.tanh(offset) + spread * z, 0)


def _own_pace(
    history: History, fit: Fit, plates: Indices, rows: Indices, before: Indices, reading: Floats
) -> Floats:
    """The depth that a plate's own last growth adds to, or takes from, the basis of its rate."""
    share = single(np.minimum(fit.read_levels[before] / fit.read_levels[rows], 1))
    earlier = history.left[before, plates]
    bound = single(np.where(np.isnan(earlier), history.threshold[before], earlier))
    surprise = share * reading - bound
    surprise = np.where(np.isnan(earlier), np.maximum(surprise, 0), surprise)
    noise = single(history.sizing_sd[before] ** 2 + (share * history.sizing_sd[rows]) ** 2 + 0.01)
    signal = single(fit.scatter) * (bound**2 * (1 - share) / share) + surprise**2 / OUTLIER_DEGREES
    return surprise * signal / (signal + noise) / np.maximum(1 - share, LEAST_GROWN_SHARE)


def draw_plates(
    history: History, fit: Fit, temper: Temper, plates: Indices, rng: np.random.Generator
) -> Plates:
    shape = (len(fit.scatter), len(plates))
    present = history.present[:, plates]
    rows = last_row(present)
    before = last_row(present & (np.arange(len(present))[:, None] < rows))
    read, laid_at = rows >= 0, history.laid_at[plates]
    new = laid_at > 0
    since = np.where(read | ~new, history.ages[rows], laid_at)
    sd, threshold = single(history.sizing_sd[rows]), single(history.threshold[rows])
    found = single(np.where(read, history.found[rows, plates], np.nan))
    tail = Tail(single(fit.tail.location), single(fit.tail.scale), single(fit.tail.shape))

    level = np.tile(single(fit.read_levels[rows]), (shape[0], 1))
    own_age = np.maximum(since - laid_at, YOUNGEST_AGE_YEARS)
    level[:, new & read] = new_plate_level(own_age[new & read], fit)

    # A plate without a reading gets one from the tail: under the threshold, if it was scanned.
    exceedances = rng.standard_exponential(shape, np.float32) + 1e-9
    reading = np.tile(found, (shape[0], 1))
    blank = np.isnan(found)
    bound = np.where(read, threshold, np.float32(np.inf))[blank]
    above = np.exp(tail.log_exceedances(np.minimum(bound / level[:, blank], 1e6))) * read[blank]
    drawn = tail.depth(exceedances[:, blank] + above) * level[:, blank]
    reading[:, blank] = np.clip(drawn, 0, np.minimum(bound, 1e4))

    paired = np.flatnonzero(before >= 0)
    earlier = single(np.nan_to_num(history.left[before[paired], plates[paired]]))
    grown = earlier * single(fit.read_levels[rows[paired]] / fit.read_levels[before[paired]])
    doubt = single(np.hypot(history.sizing_sd[before[paired]], sd[paired]))
    least = np.maximum(
        np.minimum(np.fmin(grown, threshold[paired]), np.where(blank[paired], np.inf, 0)),
        temper.trusts_earlier * (earlier - doubt),
    )
    reading[:, paired] = np.maximum(reading[:, paired], least)

    mean = np.maximum(tail.location + EULER_GAMMA * tail.scale, 0) * level
    z = rng.standard_normal(shape, np.float32)
    depth = _true_depth(reading, sd, mean, tail.scale * level, z)
    basis = depth + (1 - temper.own_share) * (1 - temper.persistence) * (mean - depth)
    paired = paired[~new[paired]]
    basis[:, paired] += temper.persistence * _own_pace(
        history, fit, plates[paired], rows[paired], before[paired], reading[:, paired]
    )
    bias = single(fit.bias)
    pace = np.maximum(basis, depth / 4) / level / bias

    start = depth / bias
    holed = found >= single(history.plate_nominal[plates])
    start[:, holed] = np.maximum(start[:, holed], found[holed])
    # A patch removes a reading but not its rate, and the scan saw nothing under its threshold.
    patched = read & history.patched[rows, plates]
    left = single(np.fmax(history.left[rows, plates], threshold))
    patched &= ~(left >= found)
    remains = _true_depth(
        left[patched], sd[patched], mean[:, patched], tail.scale * level[:, patched], z[:, patched]
    )
    start[:, patched] = np.minimum(start[:, patched], remains / bias)
    start[:, new & ~read] = 0
    return Plates(start, pace, since)
