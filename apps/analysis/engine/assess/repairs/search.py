"""Finds where a rising series reaches a goal, asking for as few of its values as it can."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence

# After this many guesses by a straight line, every other one halves the range.
FREE_GUESSES = 4


def first_to_reach(
    goal: float,
    value_at: Callable[[int], float],
    first: int,
    last: int,
    guide: Sequence[float],
    known: Mapping[int, float],
) -> int:
    """The first place from `first` whose value is at least the goal, as that of `last` is.

    Values are taken to rise about in step with `guide`. `known` are those that cost nothing.

    >>> first_to_reach(50, lambda n: n * n, 0, 20, range(21), {})
    8
    """
    between = {at: value for at, value in known.items() if first <= at <= last}
    low = max((at for at, value in between.items() if value < goal), default=first)
    high = min((at for at, value in between.items() if value >= goal), default=last)
    if low >= high:
        return high
    if value_at(low) >= goal:
        return low
    probes = [(guide[at], value_at(at)) for at in (high, low)]
    while high - low > 1:
        (x_before, before), (x_now, now) = probes[-2:]
        if now == before or (len(probes) > 2 + FREE_GUESSES and len(probes) % 2):
            at = (low + high) // 2
        else:
            x = x_now + (goal - now) * (x_before - x_now) / (before - now)
            at = bisect_left(guide, x, low + 1, high - 1)
        value = value_at(at)
        probes.append((guide[at], value))
        if value >= goal:
            high = at
        else:
            low = at
    return high
