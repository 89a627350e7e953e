"""Sorts a zone's surveys into the readings that are still valid."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from ...messages import message
from ..history import WEAK_GRADES, same_outage
from ..inputs import FloorZone, Grade, Loss, PlateLoss, ZoneSurvey

SUMMARY = ""
SIDES = {
    "soil_mm": message("floor.soil_side", "soil side"),
    "product_mm": message("floor.product_side", "product side"),
    "either_mm": message("floor.side_not_known", "side unknown"),
}


@dataclass(frozen=True, slots=True)
class Reading:
    """One plate in one scan. `new_on` and `nominal_mm` are those of the plate that was scanned."""

    plate: str
    new_on: date
    nominal_mm: float
    loss: PlateLoss
    replaced_on: date | None = None

    @property
    def left(self) -> Loss:
        """The loss that remains after that outage's patches or a new plate."""
        return Loss() if self.replaced_on else self.loss.after_repairs


@dataclass(frozen=True)
class Scan:
    """A survey that holds evidence. `whole` speaks for the plates that it does not list."""

    on: date
    grade: Grade
    threshold_mm: float | None
    whole: bool
    readings: tuple[Reading, ...]
    grade_assumed: bool = False
    comparable: bool = True

    @property
    def is_summary(self) -> bool:
        """Whether it gives only a least thickness, of unknown side and place."""
        return len(self.readings) == 1 and self.readings[0].plate == SUMMARY


def reference_thickness_mm(zone: FloorZone) -> float | None:
    """What losses are taken from: the nominal thickness, or else the thickest summary."""
    if zone.nominal_mm is not None or any(survey.plates for survey in zone.surveys):
        return zone.nominal_mm
    summaries = (survey.least_thickness_mm for survey in zone.surveys)
    return max((mm for mm in summaries if mm is not None), default=None)


def read_surveys(zone: FloorZone, nominal_mm: float) -> list[Scan]:
    """Oldest first. A survey of the floor that this one replaced says nothing of it."""
    surveys = sorted(zone.surveys, key=lambda survey: survey.inspected_on)
    scans = (_scan(zone, s, nominal_mm) for s in surveys if s.inspected_on >= zone.in_service_on)
    return [scan for scan in scans if scan.readings or scan.whole]


def _scan(zone: FloorZone, survey: ZoneSurvey, nominal_mm: float) -> Scan:
    """A survey with its renewed plates and its report's summary worked into the readings."""
    on = survey.inspected_on
    readings = {
        plate: Reading(plate, zone.in_service_on, nominal_mm, loss)
        for plate, loss in survey.plates.items()
    }
    for renewal in sorted(zone.renewed, key=lambda renewal: renewal.renewed_on):
        old = readings.get(renewal.plate)
        if old is None or old.replaced_on or renewal.renewed_on < zone.in_service_on:
            continue
        if renewal.renewed_on < on:
            readings[old.plate] = replace(
                old, new_on=renewal.renewed_on, nominal_mm=renewal.nominal_mm
            )
        else:
            readings[old.plate] = replace(old, replaced_on=renewal.renewed_on)
    if survey.least_thickness_mm is not None:
        blank = Reading(SUMMARY, zone.in_service_on, nominal_mm, PlateLoss())
        deepest = max(readings.values(), key=lambda r: r.loss.found.deepest_mm or 0, default=blank)
        readings[deepest.plate] = _at_most(deepest, survey.least_thickness_mm)
        if survey.least_left_mm is not None:
            readings[deepest.plate] = _repaired_to(readings[deepest.plate], survey.least_left_mm)
    whole = survey.unlisted_plates_clean or SUMMARY in readings
    found = tuple(readings.values())
    return Scan(
        on, survey.grade, survey.threshold_mm, whole, found, survey.grade_assumed, survey.comparable
    )


def _at_most(reading: Reading, thickness_mm: float) -> Reading:
    """A report's least thickness is its deepest reading told again, so the worse of them counts."""
    found = reading.loss.found
    loss_mm = max(reading.nominal_mm - thickness_mm, 0)
    if found.deepest_mm is not None and found.deepest_mm >= loss_mm:
        return reading
    side = next(side for side in reversed(SIDES) if getattr(found, side) == found.deepest_mm)
    deepened = found.model_copy(update={side: loss_mm})
    return replace(reading, loss=reading.loss.model_copy(update={"found": deepened}))


def _repaired_to(reading: Reading, thickness_mm: float) -> Reading:
    """With only a summary, a loss just short of those that were repaired may remain."""
    if reading.loss.left is not None:
        return reading
    found = reading.loss.found
    loss_mm = max(reading.nominal_mm - thickness_mm, 0)
    left = Loss(**{side: min(mm, loss_mm) for side, mm in found if mm is not None})
    return replace(reading, loss=reading.loss.model_copy(update={"left": left}))


def still_valid(scans: list[Scan], plate_count: int | None) -> list[Scan]:
    """Each scan, less the plates that a later outage scanned again to grade C or better."""
    kept = []
    for scan in scans:
        later = [
            other
            for other in scans
            if other.grade not in WEAK_GRADES and not same_outage(scan.on, other.on)
        ]
        scanned = scanned_plates(later)
        if any(other.whole for other in later):
            continue
        readings = scan.readings
        if scanned:
            readings = tuple(reading for reading in readings if reading.plate not in scanned)
        if plate_count is not None and len(scanned) >= plate_count:
            continue
        if readings or scan.whole:
            kept.append(replace(scan, readings=readings))
    return kept


def scanned_plates(scans: Iterable[Scan]) -> set[str]:
    """The names of the plates that any of the scans lists."""
    return {reading.plate for scan in scans for reading in scan.readings}


def deepest_mm(losses: Iterable[float | None]) -> float | None:
    """The greatest of the losses that are known; None if none is."""
    return max((loss for loss in losses if loss is not None), default=None)
