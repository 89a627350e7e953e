"""Parts of the network around a plan, small enough for `milp` to solve."""

from collections.abc import Iterable, Iterator

import numpy as np

from .network import Array, Network, Path, detours

WINDOW_QUARTERS = 20
STEP_QUARTERS = 8
ARCS_PER_TANK = 10


def best_arcs(
    network: Network, places: Array, rank: Array, count: int, paths: Iterable[tuple[int, Path]]
) -> Array:
    """The `count` lowest in `rank` of the flat `places`, and every arc of each tank's `paths`."""
    kept = np.zeros(rank.shape, dtype=bool)
    kept.flat[places[np.argsort(rank.flat[places], kind="stable")[:count]]] = True
    for tank, path in paths:
        kept[network.arcs(tank, path)] = True
    return kept


def windows(quarters: int) -> Iterator[range]:
    """Overlapping stretches of the programme, last first, round after round, and never ending.

    Each round shifts their edges, so that an outage is not always held by the same edge.
    """
    shift = 0
    while True:
        for stop in range(quarters + shift, 0, -STEP_QUARTERS):
            yield range(max(stop - WINDOW_QUARTERS, 0), min(stop, quarters))
        shift = (shift + 3) % STEP_QUARTERS


def arcs_around(network: Network, paths: list[Path], window: range, priced: Array) -> Array:
    """The plan's own arcs, and the most promising that open a tank anew only in the window."""
    heads = np.zeros((len(paths), network.end + 1), dtype=bool)
    heads[:, [*window, network.end]] = True
    for tank, path in enumerate(paths):
        heads[tank, list(path)] = True
    tails = np.roll(heads, 1, axis=1)
    extra = detours(np.where(tails[:, :, None] & heads[:, None, :], priced, np.inf))
    places = np.flatnonzero(np.isfinite(extra))
    return best_arcs(network, places, extra, ARCS_PER_TANK * len(paths), enumerate(paths))
