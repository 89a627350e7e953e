"""Lays rectangular patches over corroded spots, clear of seams, laps and one another.

A patch only ever grows, or joins another, until no rule is broken. All lengths are in mm.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...api653.patches import (
    GAP_MM,
    LAP_MM,
    LEAST_ACROSS_SEAM_MM,
    critical_zone_gap_mm,
    patch_size_mm,
)

# Plates are filed by squares of this side, so that a patch looks only at those near it.
SQUARE_MM = 3000
SLACK_MM = 1e-6
# Of a plate whose size is not known, only the two edges from which x and y count are.
FAR_MM = 1e7


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, x: float, y: float, side: float) -> "Box":
        return cls(x - side / 2, y - side / 2, x + side / 2, y + side / 2)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def length(self) -> float:
        return self.top - self.bottom

    @property
    def corners(self) -> list[tuple[float, float]]:
        return [(x, y) for x in (self.left, self.right) for y in (self.bottom, self.top)]

    def joined(self, other: "Box") -> "Box":
        return Box(
            min(self.left, other.left),
            min(self.bottom, other.bottom),
            max(self.right, other.right),
            max(self.top, other.top),
        )

    def gap_to(self, other: "Box") -> float:
        """0 where they touch or overlap."""
        across = max(self.left - other.right, other.left - self.right, 0)
        along = max(self.bottom - other.top, other.bottom - self.top, 0)
        return math.hypot(across, along)

    def at_least(self, side: float) -> "Box":
        across = max(side - self.width, 0) / 2
        along = max(side - self.length, 0) / 2
        return Box(self.left - across, self.bottom - along, self.right + across, self.top + along)


@dataclass(frozen=True)
class Laid:
    box: Box
    covers: tuple[int, ...]
    crosses_seam: bool = False
    covers_lap: bool = False


class Seams:
    """The edges of some plates. Each corner is taken as a three-plate lap."""

    def __init__(self, plates: Sequence[Box]) -> None:
        self._plates = plates
        self._by_square: dict[tuple[int, int], list[Box]] = defaultdict(list)
        for plate in plates if len(plates) > 1 else ():
            for square in _squares(plate, 0):
                self._by_square[square].append(plate)

    def near(self, box: Box) -> Iterable[Box]:
        if not self._by_square:
            return self._plates
        found = {plate for at in _squares(box, LAP_MM) for plate in self._by_square.get(at, ())}
        return sorted(plate for plate in found if plate.gap_to(box) < LAP_MM)


def _squares(box: Box, margin: float) -> Iterator[tuple[int, int]]:
    def span(low: float, high: float) -> range:
        return range(int((low - margin) // SQUARE_MM), int((high + margin) // SQUARE_MM) + 1)

    return ((x, y) for x in span(box.left, box.right) for y in span(box.bottom, box.top))


def _past_seams(box: Box, plate: Box) -> tuple[Box, bool]:
    """A patch that would end within the gap of a seam is carried across it by that gap."""
    crosses = False
    for x in (plate.left, plate.right):
        if box.gap_to(Box(x, plate.bottom, x, plate.top)) < GAP_MM - SLACK_MM:
            box = box._replace(left=min(box.left, x - GAP_MM), right=max(box.right, x + GAP_MM))
            crosses = True
    for y in (plate.bottom, plate.top):
        if box.gap_to(Box(plate.left, y, plate.right, y)) < GAP_MM - SLACK_MM:
            box = box._replace(bottom=min(box.bottom, y - GAP_MM), top=max(box.top, y + GAP_MM))
            crosses = True
    return box, crosses


def _fitted(patch: Laid, seams: Seams) -> Laid:
    box = patch.box
    crosses_seam = False
    covers_lap = False
    while True:
        before = box
        for plate in seams.near(box):
            box, crosses = _past_seams(box, plate)
            crosses_seam |= crosses
            for x, y in plate.corners:
                if box.gap_to(Box(x, y, x, y)) < LAP_MM - SLACK_MM:
                    box = box.joined(Box.around(x, y, 2 * LAP_MM))
                    covers_lap = True
        if crosses_seam and min(box.width, box.length) < LEAST_ACROSS_SEAM_MM - SLACK_MM:
            box = box.at_least(LEAST_ACROSS_SEAM_MM)
        if box == before:
            return Laid(box, patch.covers, crosses_seam, covers_lap)


def _merged(
    patches: list[Laid], reach: Callable[[Box], float], too_close: Callable[[Box, Box], bool]
) -> list[Laid]:
    """One sweep from left to right. No patch needs a wider gap than its `reach`."""
    done = []
    near: list[Laid] = []
    for patch in sorted(patches, key=lambda patch: patch.box):
        edge = patch.box.left
        still_near = []
        for other in near:
            if other.box.right + reach(other.box) < edge:
                done.append(other)
            elif too_close(other.box, patch.box):
                patch = Laid(other.box.joined(patch.box), other.covers + patch.covers)
            else:
                still_near.append(other)
        near = [*still_near, patch]
    return done + near


def lay_patches(spots: dict[int, tuple[float, float]], spot_mm: float, seams: Seams) -> list[Laid]:
    """Patches over spots of that width, each given by its number and its middle."""
    side = patch_size_mm(spot_mm)
    patches = [Laid(Box.around(x, y, side), (number,)) for number, (x, y) in spots.items()]
    while True:
        fitted = [_fitted(patch, seams) for patch in patches]
        patches = _merged(
            fitted, lambda _box: GAP_MM, lambda one, other: one.gap_to(other) < GAP_MM - SLACK_MM
        )
        if len(patches) == len(fitted):
            return patches


def lay_along_shell(spots: dict[int, tuple[float, float]], spot_mm: float) -> list[Laid]:
    """The same in the critical zone, with x along the shell. Only that length is ruled."""

    def too_close(one: Box, other: Box) -> bool:
        gap = max(one.left - other.right, other.left - one.right)
        return gap < critical_zone_gap_mm(one.width, other.width) - SLACK_MM

    side = patch_size_mm(spot_mm)
    patches = [Laid(Box.around(x, y, side), (number,)) for number, (x, y) in spots.items()]
    while True:
        merged = _merged(patches, lambda box: max(box.width / 2, GAP_MM), too_close)
        if len(merged) == len(patches):
            return merged
        patches = merged
