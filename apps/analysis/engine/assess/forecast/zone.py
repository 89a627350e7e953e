"""A floor zone's records, put as the forecast takes them."""

from collections.abc import Iterable
from datetime import date
from itertools import dropwhile

from pydantic import ValidationError

from ...base import DEFAULT_SEED
from ...dates import years_between
from ...growth.forecast.inputs import (
    MAX_AGE_YEARS,
    MAX_DEPTH_MM,
    Inspection,
    NewPlate,
    SimilarFloor,
    Zone,
)
from ..inputs import FloorZone, SimilarTank, ZoneKind, ZoneSurvey

WHOLE_FLOOR_GRADES = ("A", "B")


def age_on(zone: FloorZone, day: date) -> float:
    """The zone's age in years, held to the range that the forecast takes."""
    return min(max(years_between(zone.in_service_on, day), 0), MAX_AGE_YEARS)


def has_readings(survey: ZoneSurvey) -> bool:
    return bool(survey.plates) or survey.unlisted_plates_clean


def _bounded(depth_mm: float | None) -> float | None:
    return depth_mm and min(depth_mm, MAX_DEPTH_MM)


def _thickness(nominal_mm: float) -> float:
    return min(max(nominal_mm, 0.1), MAX_DEPTH_MM)


def plate_names(zone: FloorZone) -> list[str]:
    """Every plate of the zone. Those that no record names are numbered."""
    named = {plate.plate for plate in zone.renewed}.union(*(s.plates for s in zone.surveys))
    count = max(zone.plate_count or 1, len(named))
    spare = (f"(unlisted {number})" for number in range(1, count + 1))
    return [*sorted(named), *(name for name in spare if name not in named)][:count]


def _from_readings(zone: FloorZone, survey: ZoneSurvey, names: list[str]) -> Inspection:
    depths: dict[str, float | None] = dict.fromkeys(names) if survey.unlisted_plates_clean else {}
    depths |= {name: _bounded(plate.found.deepest_mm) for name, plate in survey.plates.items()}
    return Inspection(
        age_years=age_on(zone, survey.inspected_on),
        depths_mm=depths,
        sizing_sd_mm=_bounded(survey.sizing_sd_mm),
        threshold_mm=_bounded(survey.threshold_mm),
        patched_mm={
            name: _bounded(plate.left.deepest_mm)
            for name, plate in survey.plates.items()
            if plate.left is not None
        },
        tool=survey.tool[:500],
    )


def _from_summary(
    zone: FloorZone, survey: ZoneSurvey, names: list[str], loss_mm: float, earlier: Inspection
) -> Inspection:
    """No plate is deeper than the report says, and the one that was deepest is put there."""
    left = earlier.depths_mm | earlier.patched_mm
    renewed = {plate.plate for plate in zone.renewed if plate.renewed_on < survey.inspected_on}
    deepest = max(names, key=lambda name: (name not in renewed, left.get(name) or 0))
    loss_mm = min(max(loss_mm, 0), MAX_DEPTH_MM)
    left_mm = survey.least_left_mm
    from_mm = None if left_mm is None else _bounded(max((zone.nominal_mm or 0) - left_mm, 0))
    return Inspection(
        age_years=age_on(zone, survey.inspected_on),
        depths_mm={**dict.fromkeys(names), deepest: loss_mm},
        sizing_sd_mm=_bounded(survey.sizing_sd_mm),
        threshold_mm=loss_mm,
        patched_mm={} if from_mm is None else {deepest: from_mm},
        repaired_from_mm=from_mm,
        tool=survey.tool[:500],
    )


def usable_surveys(zone: FloorZone) -> list[ZoneSurvey]:
    """Oldest first: those with readings, then summaries of later scans of the whole floor."""
    usable: list[ZoneSurvey] = []
    for survey in sorted(zone.surveys, key=lambda survey: survey.inspected_on):
        summary = survey.least_thickness_mm is not None and survey.grade in WHOLE_FLOOR_GRADES
        if has_readings(survey) or (summary and usable):
            usable.append(survey)
    kept = (_as_far_as_comparable(each, usable[at + 1 :]) for at, each in enumerate(usable))
    return list(dropwhile(lambda survey: not has_readings(survey), filter(None, kept)))


def _as_far_as_comparable(survey: ZoneSurvey, later: list[ZoneSurvey]) -> ZoneSurvey | None:
    """A survey that is not comparable speaks only for the plates that were not scanned again."""
    if survey.comparable or not any(map(has_readings, later)):
        return survey
    again = {name for other in later for name in other.plates}
    plates = {name: loss for name, loss in survey.plates.items() if name not in again}
    if not plates or any(other.unlisted_plates_clean for other in later):
        return None
    return survey.model_copy(update={"plates": plates, "unlisted_plates_clean": False})


def _similar_floors(kind: ZoneKind, tanks: Iterable[SimilarTank]) -> tuple[SimilarFloor, ...]:
    floors = []
    for tank in tanks:
        if tank.zone == kind:
            try:
                floors.append(SimilarFloor.model_validate({**tank.summary, "tag": tank.tag[:200]}))
            except ValidationError:
                continue  # A stored summary of another format; `floor_forecast` warns of it.
    return tuple(floors)


def forecast_zone(
    zone: FloorZone,
    minimum_mm: float = 0,
    similar: Iterable[SimilarTank] = (),
    seed: int = DEFAULT_SEED,
) -> Zone | None:
    """None where the zone has no plate readings or no nominal thickness."""
    surveys = usable_surveys(zone)
    if not surveys or zone.nominal_mm is None:
        return None
    names = plate_names(zone)
    inspections: list[Inspection] = []
    for survey in surveys:
        if has_readings(survey):
            inspections.append(_from_readings(zone, survey, names))
        else:
            loss_mm = zone.nominal_mm - (survey.least_thickness_mm or 0)
            inspections.append(_from_summary(zone, survey, names, loss_mm, inspections[-1]))
    return Zone(
        nominal_mm=_thickness(zone.nominal_mm),
        minimum_mm=min(minimum_mm, MAX_DEPTH_MM),
        plates=len(names),
        inspections=tuple(inspections),
        new_plates=tuple(
            NewPlate(
                plate=plate.plate,
                age_years=age_on(zone, plate.renewed_on),
                nominal_mm=_thickness(plate.nominal_mm),
            )
            for plate in zone.renewed
        ),
        similar_floors=_similar_floors(zone.kind, similar),
        seed=seed,
    )
