"""The records at face value: what nobody has entered is taken as favourably as is plausible.

A release barrier and a lining's life are never assumed, so they earn no credit here either.
"""

from collections.abc import Collection
from typing import Any, TypeVar

from ...api581.terms import table_row
from ..floor.life import is_lined
from ..history import WEAK_GRADES
from ..inputs import (
    Course,
    FloorZone,
    PastInspection,
    Roof,
    TankInputs,
    ThicknessSurvey,
    ZoneSurvey,
)
from ..product import library_entries, milder_group
from ..shell.design import shell_height_m
from ..verdict import OpenFact
from .open_facts import lacks_joints, lacks_steel

Graded = TypeVar("Graded", ZoneSurvey, ThicknessSurvey, PastInspection)
Surveyed = TypeVar("Surveyed", FloorZone, Course, Roof)

# All are our own choices. None sets a date in force.
BELIEVED_GRADE = "C"  # the least that lets readings set the rate
STRONG_STEEL = "A573-70"
BEST_RIVETED_EFFICIENCY = 0.92
LIGHT_PRODUCT_KG_M3 = 700.0
LOW_FILL_SHARE = 0.9
THINNEST_NEW_FLOOR_MM = 6.0
MILD_GROUP = "4"
TANK_VALUES: dict[OpenFact, dict[str, Any]] = {
    "pad": {"pad": "oil_sand"},
    "drainage": {"drainage": "drains_away"},
    "other_walls": {"other_walls_measured": True},
    "temperature": {"temperature_c": 20.0},
    "groundwater_depth": {"groundwater_depth_m": 100.0},
    "leak_detection": {"detectable_loss_m3": 10.0},
}


def at_face_value(inputs: TankInputs, facts: Collection[OpenFact]) -> TankInputs:
    """The inputs with those open facts filled in, but for the heights of courses."""
    tank: dict[str, Any] = {}
    for fact in facts:
        tank |= TANK_VALUES.get(fact, {})
    if "size" in facts and not inputs.tank.fill_height_m and (top_m := shell_height_m(inputs)):
        tank["fill_height_m"] = LOW_FILL_SHARE * top_m
    product: dict[str, Any] = {}
    if "density" in facts:
        product["density_kg_m3"] = _light_density_kg_m3(inputs)
    if "service_group" in facts:
        other = milder_group(inputs.product, lined=is_lined(inputs.tank))
        product["eemua_group"] = other or MILD_GROUP
    return inputs.model_copy(
        update={
            "tank": inputs.tank.model_copy(update=tank),
            "product": inputs.product.model_copy(update=product),
            "zones": tuple(_with_nominal(_believed_part(zone)) for zone in inputs.zones),
            "courses": tuple(_strong(inputs, _believed_part(each)) for each in inputs.courses),
            "roof": inputs.roof and _believed_part(inputs.roof),
            "inspections": tuple(map(_believed, inputs.inspections)),
        }
    )


def has_only_summaries(zone: FloorZone) -> bool:
    """Whether its losses are unknown only for want of a nominal thickness."""
    if zone.nominal_mm is not None or any(survey.plates for survey in zone.surveys):
        return False
    return any(survey.least_thickness_mm is not None for survey in zone.surveys)


def _light_density_kg_m3(inputs: TankInputs) -> float:
    """The bottom of the range of all that the product may be."""
    product = inputs.product
    if entries := library_entries(product):
        return min(entry.density_min_kg_m3 for entry in entries)
    if product.fluid:
        return float(table_row("fluids", product.fluid)["density_kg_m3"])
    return LIGHT_PRODUCT_KG_M3


def _believed(record: Graded) -> Graded:
    if record.grade_assumed and record.grade in WEAK_GRADES:
        return record.model_copy(update={"grade": BELIEVED_GRADE})
    return record


def _believed_part(part: Surveyed) -> Surveyed:
    return part.model_copy(update={"surveys": tuple(_believed(each) for each in part.surveys)})


def _with_nominal(zone: FloorZone) -> FloorZone:
    if not has_only_summaries(zone):
        return zone
    thickest_mm = max(survey.least_thickness_mm or 0 for survey in zone.surveys)
    return zone.model_copy(update={"nominal_mm": max(thickest_mm, THINNEST_NEW_FLOOR_MM)})


def _strong(inputs: TankInputs, course: Course) -> Course:
    changes: dict[str, Any] = {}
    if lacks_joints(course):
        changes["joint_efficiency"] = 1.0 if inputs.tank.welded else BEST_RIVETED_EFFICIENCY
    if lacks_steel(course):
        changes["material"] = STRONG_STEEL
    return course.model_copy(update=changes)
