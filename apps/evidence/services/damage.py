"""The damage score that a tank's last survey supports: its worst floor zone, course or roof."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from apps.analysis.engine.assess.details import WallDetail
from apps.analysis.engine.assess.floor.readings import SUMMARY, Scan, read_surveys
from apps.analysis.engine.assess.history import same_outage
from apps.analysis.engine.assess.inputs import FloorZone
from apps.analysis.engine.messages import message, on_day
from apps.analysis.models import Assessment
from apps.core.names import plate_key
from apps.tanks.models import ComponentKind

from ..models import Factor, ScoreBands

PIT_QUANTILE = 0.9
WORST_SCORE = 4


class Damage(NamedTuple):
    score: int
    percent: float
    reason: str


@dataclass
class _Depths:
    """A zone's losses from its nominal thickness, in mm."""

    by_plate: dict[str, float] = field(default_factory=dict)
    # Of plates that were scanned with nothing reported, and are not named.
    unlisted: list[float] = field(default_factory=list)
    # From a report's least thickness, which names no plate.
    summary_mm: float | None = None
    days: list[date] = field(default_factory=list)


def _outages(scans: list[Scan]) -> list[list[Scan]]:
    """The latest first. A floor is often scanned over several days, with a file for each."""
    outages: list[list[Scan]] = []
    for scan in reversed(scans):
        if outages and same_outage(scan.on, outages[-1][0].on):
            outages[-1].append(scan)
        else:
            outages.append([scan])
    return outages


def _deepest_by_plate(outage: list[Scan], nominal_mm: float, *, as_found: bool) -> dict[str, float]:
    """A plate with nothing reported is at the scan's threshold."""
    deepest: dict[str, float] = {}
    for scan in outage:
        for reading in scan.readings:
            loss_mm = (reading.loss.found if as_found else reading.left).deepest_mm
            if loss_mm is None:
                loss_mm = scan.threshold_mm or 0.0
            key = plate_key(reading.plate)
            # A renewed plate has a thickness of its own.
            depth_mm = loss_mm + (nominal_mm - reading.nominal_mm)
            deepest[key] = max(deepest.get(key, 0.0), depth_mm)
    return deepest


def _last_depths(zone: FloorZone, nominal_mm: float) -> _Depths:
    """Of the last outage, as found. Plates that it is known to have skipped keep earlier depths."""
    depths = _Depths()
    for index, outage in enumerate(_outages(read_surveys(zone, nominal_mm))):
        found = _deepest_by_plate(outage, nominal_mm, as_found=index == 0)
        depths.summary_mm = found.pop(SUMMARY, None)
        if depths.summary_mm is not None or found.keys() - depths.by_plate.keys() or not index:
            depths.days += [scan.on for scan in outage]
        depths.by_plate = found | depths.by_plate
        skipped = (zone.plate_count or 0) - len(depths.by_plate)
        clean = [scan.threshold_mm or 0.0 for scan in outage if scan.whole and not scan.is_summary]
        if clean:
            depths.unlisted = [max(clean)] * max(skipped, 0 if depths.by_plate else 1)
        if skipped <= 0 or any(scan.whole for scan in outage):
            break
    return depths


def _scored(bands: ScoreBands, percent: float, deepest_percent: float, reason: str) -> Damage:
    score = WORST_SCORE if deepest_percent >= 100 else bands.score(Factor.DAMAGE, percent)
    return Damage(score, percent, reason)


def _when(days: list[date]) -> str:
    if min(days) == max(days):
        return on_day(days[0])
    return message("proposal.days", "{first} to {last}", first=min(days), last=max(days))


def _of_zone(zone: FloorZone, minimum_mm: float | None, bands: ScoreBands) -> Damage | None:
    if not zone.nominal_mm or not minimum_mm or zone.nominal_mm <= minimum_mm:
        return None
    critical_mm = zone.nominal_mm - minimum_mm
    last = _last_depths(zone, zone.nominal_mm)
    plates = [*last.by_plate.values(), *last.unlisted]
    if not plates and last.summary_mm is None:
        return None
    name, deepest_mm = ComponentKind(zone.kind).label, max([*plates, last.summary_mm or 0.0])
    deepest_percent = 100 * deepest_mm / critical_mm
    if not plates:
        reason = message(
            "proposal.damage_summary",
            "{zone}, {day}: only the deepest loss is on record. It is {deepest_mm:.2f mm}, which "
            "is {percent:.0f} % of the critical depth of {critical_mm:.2f mm}.",
            zone=name,
            day=_when(last.days),
            deepest_mm=deepest_mm,
            percent=deepest_percent,
            critical_mm=critical_mm,
        )
        return _scored(bands, deepest_percent, deepest_percent, reason)
    depth_mm = float(np.quantile(plates, PIT_QUANTILE, method="inverted_cdf"))
    percent = 100 * depth_mm / critical_mm
    reason = message(
        "proposal.damage",
        "{zone}, {day}: the deepest pit is at most {depth_mm:.2f mm} on 90 % of {plates:d} "
        "plates, which is {percent:.0f} % of the critical depth of {critical_mm:.2f mm}. "
        "The deepest of all is {deepest_mm:.2f mm}.",
        zone=name,
        day=_when(last.days),
        depth_mm=depth_mm,
        plates=len(plates),
        percent=percent,
        critical_mm=critical_mm,
        deepest_mm=deepest_mm,
    )
    return _scored(bands, percent, deepest_percent, reason)


def _of_wall(wall: WallDetail, bands: ScoreBands) -> list[Damage]:
    """Each measured place of a course or the roof, against its own required thickness."""
    found = []
    for spot in wall.spots:
        if not wall.nominal_mm or wall.nominal_mm <= spot.limit_mm:
            continue
        critical_mm = wall.nominal_mm - spot.limit_mm
        loss_mm = max(wall.nominal_mm - spot.thickness_mm, 0)
        percent = 100 * loss_mm / critical_mm
        reason = message(
            "proposal.damage_wall",
            "{part}, {day}: it has lost {loss_mm:.2f mm}, which is {percent:.0f} % of the "
            "{critical_mm:.2f mm} that it has over its required thickness when new.",
            part=wall.name,
            day=spot.measured_on,
            loss_mm=loss_mm,
            percent=percent,
            critical_mm=critical_mm,
        )
        found.append(_scored(bands, percent, percent, reason))
    return found


def worst_damage(assessment: Assessment, bands: ScoreBands) -> Damage | None:
    result = assessment.result
    minimum_mm = {zone.kind: zone.minimum_mm for zone in result.zones}
    zones = (_of_zone(zone, minimum_mm.get(zone.kind), bands) for zone in assessment.inputs.zones)
    floor = [damage for damage in zones if damage]
    walls = [*result.courses, *([result.roof] if result.roof else [])]
    worst = max([*floor, *(each for wall in walls for each in _of_wall(wall, bands))], default=None)
    # A sound shell says nothing of the floor, which is where tanks leak.
    return worst if floor or (worst and worst.score == WORST_SCORE) else None
