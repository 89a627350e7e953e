"""The flags on a floor survey that only the tank's earlier records can raise."""

import math
from datetime import date

import numpy as np
from django.db.models import Max

from apps.analysis.engine.messages import message
from apps.core.names import plate_key
from apps.tanks.models import Component, Repair

from ..models import FloorReading
from ..models.uploads import PlateLayout
from ..readers import ZONES, Flag, Notice
from ..readers.errors import listed
from .floor_plates import SurveyedFloor, plate_keys

# Metal does not grow back, but two instruments differ by this much.
LEAST_GROWTH_MM = 0.5


def growth_tolerance_mm(*sizing_sd_mm: float | None) -> float:
    """Two standard deviations of the difference between two readings."""
    return max(LEAST_GROWTH_MM, 2 * math.hypot(*(sd or 0 for sd in sizing_sd_mm)))


def flag_against_records(floor: SurveyedFloor, sizing_sd_mm: float | None) -> None:
    """Sets bits in the survey's flags, and adds to the floor's notices."""
    for kind in floor.kinds:
        if (zone := floor.zones[kind]).pk:
            in_zone = floor.survey.zone == ZONES.index(kind)
            _flag_growth(floor, zone, in_zone, sizing_sd_mm)
            _flag_unknown(floor, zone, in_zone)


def _last_losses(zone: Component, day: date) -> tuple[dict[str, float], float | None]:
    """The deepest loss on each plate at the survey before, unless repaired since; its error."""
    earlier = zone.tank.inspections.published().filter(inspected_on__lt=day)
    last = next(
        (one for one in earlier if one.floor_readings.filter(component=zone).exists()), None
    )
    if last is None:
        return {}, None
    readings = FloorReading.objects.filter(
        inspection__in=earlier.filter(inspected_on=last.inspected_on),
        component=zone,
        exclusion=None,
        loss_mm__isnull=False,
    )
    rows = readings.order_by().values_list("plate").annotate(Max("loss_mm"))
    losses = {plate_key(plate): loss_mm for plate, loss_mm in rows}
    repairs = Repair.objects.filter(component=zone, repaired_on__range=(last.inspected_on, day))
    for repair in repairs:
        for key in [plate_key(repair.plate)] if repair.plate else list(losses):
            if losses.get(key, 0) >= (repair.covers_from_mm or 0) - 1e-6:
                losses.pop(key, None)
    return losses, last.sizing_sd_mm


def _flag_growth(
    floor: SurveyedFloor, zone: Component, in_zone: np.ndarray, sizing_sd_mm: float | None
) -> None:
    survey = floor.survey
    losses, last_sd_mm = _last_losses(zone, floor.day)
    if not losses:
        return
    before = np.array([losses.get(plate_key(name), np.nan) for name in floor.names])
    # "Nothing reported" may hide a loss up to the threshold.
    loss_mm = np.nan_to_num(survey.loss_mm, nan=survey.threshold_by_zone.get(zone.kind, 0.0))
    now = np.full(len(before), np.nan)
    np.fmax.at(now, survey.plate_index[in_zone], loss_mm[in_zone])
    grown = before - now > growth_tolerance_mm(sizing_sd_mm, last_sd_mm) + 1e-9
    if grown.any():
        deepest = loss_mm == now[survey.plate_index]
        survey.flags[in_zone & grown[survey.plate_index] & deepest] |= Flag.APPARENT_GROWTH.value
        names = _names(floor, grown)
        text = message(
            "import.plates_grew",
            "{zone}: plates that read thicker than at the last survey, with no repair recorded: "
            "{count:d} ({names}). Check the plate numbers, and record any repairs.",
            zone=zone,
            count=len(names),
            names=listed(names),
        )
        floor.notices.append(Notice("apparent_growth", text))


def _flag_unknown(floor: SurveyedFloor, zone: Component, in_zone: np.ndarray) -> None:
    """A new name is unknown where a layout, or the count of plates, leaves no room for it."""
    layout = PlateLayout.objects.filter(floor=floor.zones.get("centre")).first()
    known = {plate_key(row["plate"]) for row in layout.plates} if layout else plate_keys(zone)
    unknown = np.zeros(len(floor.names), bool)
    for at in floor.plates_of(zone.kind):
        unknown[at] = plate_key(floor.names[at]) not in known
    names = _names(floor, unknown)
    if not names:
        return
    if layout:
        text = message(
            "import.plates_not_in_layout",
            "{zone}: plates that are not in the layout: {count:d} ({names}).",
            zone=zone,
            count=len(names),
            names=listed(names),
        )
    elif zone.plate_count and len(known) + len(names) > zone.plate_count:
        text = message(
            "import.too_many_plates",
            "{zone}: the surveys now name more plates than the {plates:d} that it has. "
            "New names: {count:d} ({names}).",
            zone=zone,
            plates=zone.plate_count,
            count=len(names),
            names=listed(names),
        )
    else:
        return
    floor.notices.append(Notice("unknown_plates", text))
    if known:
        flags = floor.survey.flags
        flags[in_zone & unknown[floor.survey.plate_index]] |= Flag.UNKNOWN_PLATE.value


def _names(floor: SurveyedFloor, chosen: np.ndarray) -> list[str]:
    return [floor.names[at] for at in np.flatnonzero(chosen)]
