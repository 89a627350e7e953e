"""Says when a repair does less than whoever records it would expect."""

from datetime import date
from typing import Any

from django.db.models import Max

from apps.analysis.engine.api653.units import LEAST_PLATE_MM, is_under
from apps.analysis.engine.assess.history import same_outage
from apps.analysis.engine.messages import joined, message
from apps.core.names import plate_key
from apps.tanks.models import Repair

from ..models import FloorReading, ThicknessReading
from ..readers import Notice

NAMES_SHOWN = 12
ROUNDING_MM = 1e-6


def repair_notices(repair: Repair) -> list[Notice]:
    """The repair need not be saved yet."""
    notices = []
    if text := _why_it_covers_nothing(repair):
        notices.append(Notice("covers_nothing", text))
    is_patch = repair.kind == Repair.Kind.PATCH
    if is_patch and repair.thickness_mm and is_under(repair.thickness_mm, LEAST_PLATE_MM):
        text = message(
            "repair.thin_patch",
            "A patch of {patch_mm:.2f mm} is thinner than the {least_mm:.2f mm} that a plate "
            "must keep. Its own thickness counts, so check it.",
            patch_mm=repair.thickness_mm,
            least_mm=LEAST_PLATE_MM,
        )
        notices.append(Notice("thin_patch", text))
    return notices


def _why_it_covers_nothing(repair: Repair) -> str:
    component = repair.component
    if component.is_floor and repair.kind == Repair.Kind.NEW_PLATE:
        # It starts its own age, whatever was read.
        return ""
    readings = _readings(repair)
    key = plate_key(repair.plate)
    there = [(day, loss_mm) for day, place, loss_mm in readings if key in ("", plate_key(place))]
    if not there:
        return _no_such_place(repair, sorted({place for _day, place, _mm in readings} - {""}))
    last_on = max(day for day, _mm in there)
    losses_mm = [mm for day, mm in there if mm is not None and same_outage(day, last_on)]
    if not losses_mm and (component.is_floor or repair.covers_from_mm is not None):
        return message(
            "repair.no_loss_there",
            "This repair covers no reading: the survey of {day} gives no loss there.",
            day=last_on,
        )
    from_mm = None if repair.kind == Repair.Kind.NEW_PLATE else repair.covers_from_mm
    if from_mm is not None and max(losses_mm) < from_mm - ROUNDING_MM:
        return message(
            "repair.too_deep",
            "This repair covers no reading: it is for losses from {from_mm:.2f mm}, and the "
            "deepest there on {day} was {loss_mm:.2f mm}.",
            from_mm=from_mm,
            day=last_on,
            loss_mm=max(losses_mm),
        )
    return ""


def _no_such_place(repair: Repair, places: list[str]) -> str:
    text = message(
        "repair.no_such_place",
        "This repair covers no reading: {component} has none at that place on or before {day}.",
        component=repair.component,
        day=repair.repaired_on,
    )
    if not places:
        return text
    return message(
        "repair.places_read",
        "{text} Its surveys name, among others: {places}.",
        text=text,
        places=joined(places[:NAMES_SHOWN]),
    )


def _readings(repair: Repair) -> list[tuple[date, str, float | None]]:
    """The day, place and deepest loss of what was read before the repair, and not excluded."""
    component = repair.component
    own = {
        "component": component,
        "exclusion": None,
        "inspection__inspected_on__lte": repair.repaired_on,
    }
    day_field = "inspection__inspected_on"
    scanned = FloorReading.objects.published().filter(**own).order_by()
    if repair.plate and scanned.filter(plate=repair.plate).exists():
        scanned = scanned.filter(plate=repair.plate)
    found: list[Any] = list(scanned.values_list(day_field, "plate").annotate(Max("loss_mm")))
    gauged: Any = ThicknessReading.objects.published().filter(**own)
    columns = (day_field, "location", "thinned_area", "thickness_mm")
    for day, location, area, thickness_mm in gauged.values_list(*columns):
        loss_mm = component.nominal_mm - thickness_mm if component.nominal_mm else None
        # A floor's least thickness is of no plate.
        places = [""] if component.is_floor else [location, *filter(None, [area])]
        found += [(day, place, loss_mm) for place in places]
    return found
