"""What is left of a zone's patch plates, which corrode as the floor does."""

from collections.abc import Iterator

from ...api653.units import is_under
from ...dates import years_between
from ...messages import message
from ..history import WEAK_GRADES, same_outage
from ..inputs import FloorZone, Patch
from .life import Point
from .readings import Scan, deepest_mm


def patch_points(zone: FloorZone, scans: list[Scan], rate_mm_per_year: float) -> list[Point]:
    """Each patch that no new plate has taken away, as last known."""
    if not zone.patches:
        return []
    renewals = sorted(zone.renewed, key=lambda renewal: renewal.renewed_on)
    renewed_on = {renewal.plate: renewal.renewed_on for renewal in renewals}
    sound = [(scan, _bounds_mm(scan)) for scan in scans if scan.grade not in WEAK_GRADES]
    return [
        _last_known(patch, list(_rescans(patch, sound)), rate_mm_per_year)
        for patch in zone.patches
        if patch.plate not in renewed_on or renewed_on[patch.plate] < patch.patched_on
    ]


def _bounds_mm(scan: Scan) -> dict[str, float]:
    """The most that each plate can have lost. The key "" stands for the whole zone."""
    hidden_mm = scan.threshold_mm or 0
    bounds = {r.plate: max(r.loss.found.deepest_mm or 0, hidden_mm) for r in scan.readings}
    return bounds | {"": deepest_mm(bounds.values()) or hidden_mm}


def _rescans(
    patch: Patch, sound: list[tuple[Scan, dict[str, float]]]
) -> Iterator[tuple[Scan, float]]:
    """The later scans of its plate, with the most that they allow it to have lost."""
    for scan, bounds_mm in sound:
        if same_outage(patch.patched_on, scan.on):
            continue
        if patch.plate in bounds_mm:
            yield scan, bounds_mm[patch.plate]
        elif scan.whole:
            yield scan, bounds_mm[""] if scan.is_summary else scan.threshold_mm or 0


def _last_known(patch: Patch, rescans: list[tuple[Scan, float]], rate_mm_per_year: float) -> Point:
    """A later scan cannot say which loss is the patch's, so it only bounds what the rate gives."""
    origin = message("floor.patch_thickness", "the patch's own thickness")
    if not rescans:
        return Point(
            patch.patched_on, patch.thickness_mm, origin, patch.plate, seen=True, is_patch=True
        )
    scan, bound_mm = rescans[-1]
    lost_mm = min(bound_mm, rate_mm_per_year * years_between(patch.patched_on, scan.on))
    origin = message(
        "floor.patch_since",
        "{origin}, less what it can have lost since {year}",
        origin=origin,
        year=patch.patched_on.year,
    )
    return Point(scan.on, max(patch.thickness_mm - lost_mm, 0), origin, patch.plate, is_patch=True)


def too_thin_patch(points: list[Point], minimum_mm: float) -> Point | None:
    """A patch that was under the minimum when it was laid."""
    thin = (point for point in points if point.seen and is_under(point.thickness_mm, minimum_mm))
    return min(thin, key=lambda point: point.thickness_mm, default=None)
