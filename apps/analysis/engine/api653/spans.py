"""The three-point check's neighbours, where stations are uneven or close together.

The limit falls with the square of the spacing, so between close stations it is less than a level
can read, and a plain tilt would fail. There each station is held against ones further off.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import Notice
from ..messages import message
from .units import M_PER_FOOT

# Assumed: the spacings to which a ballot of 2024 on Annex B confines the check.
SHORTEST_SPAN_M = 15 * M_PER_FOOT
LONGEST_SPAN_M = 22 * M_PER_FOOT
# API 653 asks for 8 stations at least, and 32 ft between them at most.
LEAST_STATIONS = 8
WIDEST_GAP_M = 32 * M_PER_FOOT
CLOSEST_STATIONS_DEG = 0.01
_SLACK_M = 1e-6

Floats = NDArray[np.float64]


class Spans(NamedTuple):
    """For each station: its two neighbours, and how far off they lie along the shell."""

    before: NDArray[np.intp]
    after: NDArray[np.intp]
    before_m: Floats
    after_m: Floats
    skips_stations: bool

    @property
    def length_m(self) -> Floats:
        """L of the limit: an arc of one curvature leaves its chord in step with L1 x L2."""
        return np.sqrt(self.before_m * self.after_m)

    def deflection_mm(self, out_of_plane_mm: Floats) -> Floats:
        """How far each station lies from the straight line between its neighbours."""
        share = self.before_m / (self.before_m + self.after_m)
        chord_mm = (1 - share) * out_of_plane_mm[self.before] + share * out_of_plane_mm[self.after]
        return out_of_plane_mm - chord_mm


def spans_between(places_m: Floats, circumference_m: float) -> Spans:
    """`places_m` rise along the shell.

    >>> spans_between(np.arange(72) * 1.25, 90).after_m[:2]
    array([5., 5.])
    """
    count = places_m.size
    stations = np.arange(count)
    steps_on, after_m = _reach(places_m, circumference_m)
    steps_back, before_m = _reach(-places_m[::-1], circumference_m)
    return Spans(
        before=(stations - steps_back[::-1]) % count,
        after=(stations + steps_on) % count,
        before_m=before_m[::-1],
        after_m=after_m,
        skips_stations=bool(max(steps_on.max(), steps_back.max()) > 1),
    )


def spacing_warnings(spans: Spans, worst: int, too_wide_m: float | None) -> list[Notice]:
    warnings = []
    if spans.skips_stations:
        text = message(
            "api653.close_stations",
            "Stations lie so close that the limit between them is less than a level can read. "
            "Each is held against stations further off, about {span_m:.1f m} (assumed).",
            span_m=spans.length_m[worst],
        )
        warnings.append(Notice(code="close_stations", message=text))
    if too_wide_m:
        text = message(
            "api653.wide_gap",
            "Two stations lie {gap_m:.1f m} apart; API 653 allows {most_m:.1f m}.",
            gap_m=too_wide_m,
            most_m=WIDEST_GAP_M,
        )
        warnings.append(Notice(code="wide_gap", message=text))
    return warnings


def _reach(places_m: Floats, circumference_m: float) -> tuple[NDArray[np.intp], Floats]:
    """How many stations on each one's neighbour is, and how far."""
    count = places_m.size
    stations = np.arange(count)
    twice_round_m = np.concatenate([places_m, places_m + circumference_m])
    shortest_m = min(SHORTEST_SPAN_M, circumference_m / LEAST_STATIONS)
    longest_m = min(LONGEST_SPAN_M, circumference_m / LEAST_STATIONS)

    def steps_to(distance_m: float) -> NDArray[np.intp]:
        return np.searchsorted(twice_round_m, places_m + distance_m) - stations

    steps = np.minimum(steps_to(shortest_m - _SLACK_M), steps_to(longest_m + _SLACK_M) - 1)
    # Better too long a span than one on which nothing can be seen.
    steps = np.maximum(steps, steps_to(shortest_m / 2 - _SLACK_M))
    steps = np.clip(steps, 1, (count - 1) // 2)
    return steps, twice_round_m[stations + steps] - places_m
