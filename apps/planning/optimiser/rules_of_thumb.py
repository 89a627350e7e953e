"""Plans made one tank at a time: the baselines, and the search's first guesses."""

import heapq
from collections.abc import Iterable

import numpy as np

from .network import Array, Network, Path, cheapest_paths


def on_due_dates(network: Network) -> list[Path]:
    """Opens each tank in the quarter in which it falls due, whatever the limits and pins."""
    problem, paths = network.problem, []
    for tank in problem.tanks:
        under_way = tank.fixed_on == problem.starts_on
        quarter = max(problem.quarter_of(tank.due_on), network.next_possible(tank, None))
        quarter = 0 if under_way else quarter
        path = []
        while quarter < network.end:
            path.append(quarter)
            quarter = max(quarter + tank.interval_quarters, network.next_possible(tank, quarter))
        paths.append(tuple(path))
    return paths


def earliest_due_first(network: Network) -> list[Path]:
    """Takes outages in the order in which they fall due, under the same limits.

    Each gets the last quarter with room by its due date, or else the first with room after it.
    """
    problem, left = network.problem, network.room.copy()
    paths: list[Path] = [() for _tank in problem.tanks]
    waiting = [
        (problem.quarter_of(tank.fixed_on or tank.due_on), tank.due_on, index)
        for index, tank in enumerate(problem.tanks)
    ]
    heapq.heapify(waiting)
    while waiting and waiting[0][0] < network.end:
        due, due_on, index = heapq.heappop(waiting)
        tail = paths[index][-1] + 1 if paths[index] else 0
        room = np.isfinite(network.cost[index, tail]) & ~network.blocked(index, left)[tail]
        free = np.flatnonzero(room[:-1])
        if free.size:
            quarter = int(free[max(int(np.searchsorted(free, due, side="right")) - 1, 0)])
            left += network.used(index, paths[index])
            paths[index] += (quarter,)
            left -= network.used(index, paths[index])
            next_due = quarter + problem.tanks[index].interval_quarters
            heapq.heappush(waiting, (next_due, due_on, index))
    return paths


def place_in_turn(
    network: Network, weights: Array, order: Iterable[int], paths: dict[int, Path]
) -> list[Path]:
    """Gives each tank of `order` its cheapest path in the room that the others leave."""
    paths = dict(paths)
    left = network.room - sum(network.used(tank, path) for tank, path in paths.items())
    for tank in order:
        if tank in paths:
            left += network.used(tank, paths[tank])
        own = np.where(network.blocked(tank, left), np.inf, weights[tank])
        paths[tank] = next(cheapest_paths(own[None]))
        left -= network.used(tank, paths[tank])
    return [paths[tank] for tank in range(len(paths))]
