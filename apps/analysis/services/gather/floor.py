"""Sums up a floor zone's readings: each plate's deepest loss by survey and side."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import Any

from django.db.models import Max, Q, QuerySet

from apps.core.names import plate_key
from apps.inspections.models import FloorReading, Inspection, InspectionKind, ThicknessReading
from apps.tanks.models import Component, Repair

from ...engine.assess.inputs import MAX_SURVEYS, Loss, Patch, PlateLoss, RenewedPlate, ZoneSurvey
from .outages import ROUNDING_MM, Outage, covered_on, outages, standing_patches
from .thickness import ByInspection, least_thickness_mm, readings_of

LOSS_FIELD_OF_SIDE = {"soil": "soil_mm", "product": "product_mm"}
# Keeps a query's parameters under the limit of older builds of SQLite.
PLATES_PER_QUERY = 500

# A plate, a side, and the deepest loss there in mm. None: scanned, and nothing reported.
Deepest = tuple[str, str, float | None]


def _deepest(readings: QuerySet[FloorReading]) -> list[Deepest]:
    return list(readings.order_by().values_list("plate", "side").annotate(Max("loss_mm")))


@dataclass
class Scans:
    """A zone's deepest loss on each plate and side, by the id of the inspection.

    `plate_names` gives the name to show for each plate key.
    """

    counted: dict[int, list[Deepest]]
    excluded: dict[int, list[Deepest]]
    plate_names: dict[str, str]


def _scans(zone: Component, inspections: Sequence[Inspection]) -> Scans:
    scans = Scans(
        counted=defaultdict(list),
        excluded=defaultdict(list),
        plate_names=dict(zone.plates.values_list("key", "name")),
    )
    # The database finds the deepest, since a survey may have millions of readings.
    readings: Any = zone.floor_readings.filter(inspection__in=inspections).order_by()
    groups = readings.values_list("inspection", "plate", "side", Q(exclusion=None))
    for inspection_id, plate, side, is_counted, loss_mm in groups.annotate(Max("loss_mm")):
        by_inspection = scans.counted if is_counted else scans.excluded
        by_inspection[inspection_id].append((plate, side, loss_mm))
    return scans


def _losses(rows: Iterable[Deepest]) -> dict[str, Loss]:
    """The deepest loss on each side, by plate key."""
    by_plate: dict[str, dict[str, float]] = defaultdict(dict)
    for plate, side, loss_mm in rows:
        # A plate with nothing reported gets an entry too, which says that it was scanned.
        sides = by_plate[plate_key(plate)]
        if loss_mm is not None:
            field = LOSS_FIELD_OF_SIDE.get(side, "either_mm")
            # Starting from 0 makes a reading above nominal no loss, and never a gain.
            sides[field] = max(sides.get(field, 0.0), loss_mm)
    return {key: Loss(**sides) for key, sides in by_plate.items()}


def _left_after_repairs(
    outage: Outage, counted: QuerySet[FloorReading], rows: Sequence[Deepest]
) -> dict[str, Loss]:
    """What repairs left on each plate that they touched, by plate key."""
    covered = outage.covered_from_mm()
    repaired_plates = defaultdict(set)
    for plate, _side, loss_mm in rows:
        from_mm = covered_on(covered, plate)
        if loss_mm is not None and loss_mm >= from_mm:
            repaired_plates[from_mm].add(plate)
    left = {}
    for from_mm, plates in repaired_plates.items():
        lesser = _losses_below(counted, sorted(plates), from_mm)
        for key in map(plate_key, plates):
            left[key] = lesser.get(key, Loss())
    return left


def _losses_below(
    readings: QuerySet[FloorReading], plates: Sequence[str], limit_mm: float
) -> dict[str, Loss]:
    """The deepest losses of those plates that are less than the limit."""
    if limit_mm == -inf:
        return {}
    rows = []
    for start in range(0, len(plates), PLATES_PER_QUERY):
        some = plates[start : start + PLATES_PER_QUERY]
        rows += _deepest(readings.filter(plate__in=some, loss_mm__lt=limit_mm))
    return _losses(rows)


def _plates(zone: Component, outage: Outage, scans: Scans) -> dict[str, PlateLoss]:
    ids = [inspection.pk for inspection in outage.inspections]
    counted = FloorReading.objects.filter(component=zone, inspection__in=ids, exclusion=None)
    rows = [row for pk in ids for row in scans.counted[pk]]
    found = _losses(rows)
    left = _left_after_repairs(outage, counted, rows)
    excluded = _losses(row for pk in ids for row in scans.excluded[pk])
    # A plate whose readings are all excluded is left out: nothing is known of it.
    return {
        name: PlateLoss(
            found=found[key],
            left=left.get(key),
            excluded_mm=excluded.get(key, Loss()).deepest_mm,
        )
        for key, name in scans.plate_names.items()
        if key in found
    }


def _greatest(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def _summary_left_mm(
    zone: Component, outage: Outage, summary: Sequence[ThicknessReading]
) -> float | None:
    """The least thickness that repairs left, where a report gives only the least that it found.

    A summary does not give the second thinnest place, so only a repair of every loss from a stated
    depth says what is left. None if no such repair covered the thinnest place.
    """
    from_mm = outage.covered_from_mm().get("")
    if not summary or from_mm is None or zone.nominal_mm is None:
        return None
    left_mm = zone.nominal_mm - max(from_mm, 0)
    if min(reading.thickness_mm for reading in summary) > left_mm:
        return None
    return max(round(left_mm - ROUNDING_MM, 9), 0)


def _survey(
    zone: Component, outage: Outage, scans: Scans, summary: Sequence[ThicknessReading]
) -> ZoneSurvey:
    inspections = outage.inspections
    return ZoneSurvey(
        inspected_on=outage.day,
        grade=outage.grade,
        grade_assumed=outage.grade_assumed,
        tool=", ".join(sorted({inspection.tool for inspection in inspections} - {""})),
        sizing_sd_mm=_greatest(inspection.sizing_sd_mm for inspection in inspections),
        threshold_mm=_greatest(inspection.threshold_mm(zone.kind) for inspection in inspections),
        plates=_plates(zone, outage, scans),
        unlisted_plates_clean=any(inspection.unlisted_plates_clean for inspection in inspections),
        least_thickness_mm=least_thickness_mm(summary),
        least_left_mm=_summary_left_mm(zone, outage, summary),
        file_sha256=outage.file_sha256,
    )


def _renewed(zone: Component) -> tuple[RenewedPlate, ...]:
    """The plates that were replaced, oldest first. One of unknown thickness is left out."""
    renewed = []
    for repair in sorted(zone.repairs.all(), key=lambda repair: (repair.repaired_on, repair.pk)):
        nominal_mm = repair.thickness_mm or zone.nominal_mm
        if repair.kind == Repair.Kind.NEW_PLATE and nominal_mm:
            day = repair.repaired_on
            renewed.append(RenewedPlate(plate=repair.plate, renewed_on=day, nominal_mm=nominal_mm))
    return tuple(renewed)


def _patches(zone: Component) -> tuple[Patch, ...]:
    return tuple(
        Patch(plate=patch.plate, patched_on=patch.repaired_on, thickness_mm=patch.thickness_mm)
        for patch in standing_patches(zone.repairs.all())
        if patch.thickness_mm
    )


def _plate_count(zone: Component, surveys: Sequence[ZoneSurvey]) -> int | None:
    """The recorded number of plates, or more if the surveys name more."""
    if not zone.plate_count:
        return zone.plate_count
    named = {plate for survey in surveys for plate in survey.plates}
    return max(zone.plate_count, len(named))


def floor_history(
    zone: Component, inspections: Sequence[Inspection], summaries: ByInspection
) -> dict[str, Any]:
    """The `surveys`, `renewed`, `patches` and `plate_count` of the engine's `FloorZone`."""
    internal = [
        inspection
        for inspection in inspections
        if inspection.kind == InspectionKind.INTERNAL
        and inspection.inspected_on >= zone.in_service_on
    ]
    scans = _scans(zone, internal)
    with_readings = {*summaries, *scans.counted, *scans.excluded}
    measured = [one for one in internal if one.unlisted_plates_clean or one.pk in with_readings]

    @cache
    def plate_keys(inspection_id: int) -> set[str]:
        return {plate_key(plate) for plate, _side, _loss_mm in scans.counted[inspection_id]}

    def scanned(inspection: Inspection, plate: str) -> bool:
        # A summary speaks of the whole zone.
        if inspection.unlisted_plates_clean or summaries.get(inspection.pk):
            return True
        return plate_key(plate) in plate_keys(inspection.pk)

    latest = list(outages(zone, measured, scanned))[-MAX_SURVEYS:]
    surveys = [_survey(zone, outage, scans, readings_of(outage, summaries)) for outage in latest]
    return {
        "surveys": tuple(surveys),
        "renewed": _renewed(zone),
        "patches": _patches(zone),
        "plate_count": _plate_count(zone, surveys),
    }
