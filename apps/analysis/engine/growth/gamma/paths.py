"""Turns readings into what a gamma process can have produced: paths that only rise."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from .inputs import GammaInput, GammaInspection, GammaRepair

# Any less is no growth: the gamma density has no finite value at zero.
LEAST_GROWTH_MM = 0.001
ASSUMED_THRESHOLD_FRACTION = 0.2


class Point(NamedTuple):
    age_years: float
    loss_mm: float


@dataclass
class Path:
    """One area's evidence, and the point from which it is forecast. Age 0 means the onset."""

    nominal_mm: float
    start: Point = field(default=Point(0.0, 0.0))
    first: Point | None = None
    # The last time that nothing was reported before `first`, with that scan's threshold.
    under: Point | None = None
    increments: list[Point] = field(default_factory=list)
    fell: bool = False


def threshold_mm(inspection: GammaInspection, nominal_mm: float) -> float:
    """The stated threshold; else the least loss reported; else a fifth of the plate."""
    if inspection.threshold_mm is not None:
        return max(inspection.threshold_mm, LEAST_GROWTH_MM)
    depths = [d for d in inspection.depths_mm.values() if d is not None and d >= LEAST_GROWTH_MM]
    return min(depths, default=ASSUMED_THRESHOLD_FRACTION * nominal_mm)


def merge_falls(points: list[Point]) -> list[Point]:
    """Merge each reading that does not rise with those before it, at their mean age and loss.

    >>> merge_falls([Point(10, 1.0), Point(20, 2.5), Point(30, 1.5)])
    [Point(age_years=10, loss_mm=1.0), Point(age_years=25.0, loss_mm=2.0)]
    """
    blocks: list[tuple[Point, int]] = []
    for point in points:
        count = 1
        while blocks and point.loss_mm < blocks[-1][0].loss_mm + LEAST_GROWTH_MM:
            before, weight = blocks.pop()
            share = weight / (weight + count)
            point = Point(*(b + share * (a - b) for a, b in zip(before, point, strict=True)))
            count += weight
        blocks.append((point, count))
    return [point for point, _ in blocks]


class _Reading(NamedTuple):
    point: Point
    reported: bool


def _extend(path: Path, readings: list[_Reading]) -> None:
    """Add the readings that follow the onset or one repair."""
    origin = path.start
    points = list[Point]()
    from_onset = origin.age_years == 0
    for point, reported in readings:
        deepest = path.start.loss_mm
        # A threshold under what was seen before is a fall; one above it says next to nothing.
        if reported or (points and point.loss_mm <= deepest):
            points.append(point)
            path.start = Point(point.age_years, max(point.loss_mm, deepest if points[1:] else 0))
        elif not points:
            path.start = point
            if from_onset:
                path.under = point
    merged = merge_falls(points)
    path.fell |= len(merged) < len(points)
    if from_onset and merged:
        path.first = merged[0]
    elif not from_onset:
        grown = [p for p in merged if p.loss_mm >= origin.loss_mm + LEAST_GROWTH_MM]
        merged = [origin, *grown]
    path.increments += [
        Point(b.age_years - a.age_years, b.loss_mm - a.loss_mm) for a, b in pairwise(merged)
    ]


def build_paths(inputs: GammaInput) -> list[Path]:
    """One path for each area of the floor, scanned or not."""
    readings: dict[str, list[_Reading]] = defaultdict(list)
    for inspection in inputs.inspections:
        threshold = threshold_mm(inspection, inputs.nominal_mm)
        for name, depth in inspection.depths_mm.items():
            reported = (depth or 0) >= LEAST_GROWTH_MM
            point = Point(inspection.age_years, depth if depth and reported else threshold)
            readings[name].append(_Reading(point, reported))
    repairs: dict[str, list[GammaRepair]] = defaultdict(list)
    for repair in sorted(inputs.repairs, key=lambda each: each.age_years):
        repairs[repair.area].append(repair)

    paths = []
    for name in inputs.named_areas:
        path = Path(inputs.nominal_mm)
        pending = readings[name]
        for repair in repairs[name]:
            before = [each for each in pending if each.point.age_years <= repair.age_years]
            _extend(path, before)
            pending = pending[len(before) :]
            path.start = Point(repair.age_years, repair.left_mm)
            path.nominal_mm = repair.nominal_mm or path.nominal_mm
        _extend(path, pending)
        paths.append(path)
    return paths + [Path(inputs.nominal_mm) for _ in range((inputs.areas or 0) - len(paths))]
