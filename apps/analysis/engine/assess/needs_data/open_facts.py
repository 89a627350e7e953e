"""Finds the facts that nobody has entered."""

from collections.abc import Iterable
from datetime import date
from typing import get_args

from ..condition import Condition
from ..floor.life import is_lined
from ..history import WEAK_GRADES, last_inspected_on, same_outage
from ..inputs import Course, FloorZone, Product, Roof, TankInputs, ZoneKind
from ..rates.estimated_rates import has_owners_rate
from ..risk.hazards import cleanup_needed
from ..risk.surroundings import awaits_detection
from ..shell.heights import course_bottoms
from ..verdict import OpenFact
from .unread_walls import asks_about_walls


def is_ungraded(parts: Iterable[FloorZone | Course | Roof]) -> bool:
    return any(survey.grade_assumed for part in parts for survey in part.surveys)


def wall_records(inputs: TankInputs) -> list[Course | Roof]:
    return [*inputs.courses, *([inputs.roof] if inputs.roof else [])]


def lacks_density(product: Product) -> bool:
    return product.density_kg_m3 is None or product.density_assumed


def lacks_joints(course: Course) -> bool:
    return course.joint is None and course.joint_efficiency is None


def lacks_steel(course: Course) -> bool:
    """API 653's "Unknown" is an answer: it says that nobody can find out."""
    return course.material is None and not (course.yield_mpa and course.tensile_mpa)


def design_facts(inputs: TankInputs) -> list[OpenFact]:
    """What the minimums of the shell and the ring assume, the greatest effect first."""
    tank = inputs.tank
    sized = [course for course in inputs.courses if course.minimum_mm is None]
    ring = any(zone.kind == "annular" and zone.minimum_mm is None for zone in inputs.zones)
    bottoms = course_bottoms(inputs)
    lacks: dict[OpenFact, bool] = {
        "joints": any(map(lacks_joints, sized)),
        "density": lacks_density(inputs.product) and (bool(sized) or ring),
        "course_heights": any(bottoms[course.number].assumed for course in sized),
        "steel_grade": tank.welded and any(map(lacks_steel, sized)),
        "size": tank.fill_height_m is None and (bool(sized) or ring),
    }
    return [fact for fact, lacking in lacks.items() if lacking]


def unread_zones(condition: Condition) -> set[ZoneKind]:
    """Zones that an inspection passed with no reading on record, so an estimate ends their life."""
    inputs = condition.inputs
    opened_on = last_inspected_on(inputs, "internal")
    if opened_on is None:
        return set()
    for past in inputs.inspections:
        is_last = past.kind == "internal" and same_outage(past.inspected_on, opened_on)
        if is_last and past.grade in WEAK_GRADES and not past.grade_assumed:
            return set()
    any_read = any(zone.measured_on for zone in condition.zones)
    return {
        zone.kind
        for record, zone in zip(inputs.zones, condition.zones, strict=True)
        if zone.measured_on is None
        and zone.due_on is None
        and zone.reaches_minimum_on is not None
        and not has_owners_rate(record)
        # The critical zone takes the rate of the plates whose rim it is.
        and not (zone.kind == "critical_zone" and any_read)
        and not (zone.kind == "annular" and inputs.tank.ring_inspected is False)
    }


def unread_facts(condition: Condition) -> list[OpenFact]:
    """What would give the unread zones a rate. For a ring beside read plates, a yes or no does."""
    unread = unread_zones(condition)
    centre_read = any(zone.kind == "centre" and zone.due_on for zone in condition.zones)
    asks = "annular" in unread and centre_read and condition.inputs.tank.ring_inspected is None
    if asks and _read_when_last_open(condition.inputs):
        return ["unread_ring", "corrosion_rate"] if unread - {"annular"} else ["unread_ring"]
    return ["corrosion_rate"] if unread else []


def _read_when_last_open(inputs: TankInputs) -> bool:
    opened_on = last_inspected_on(inputs, "internal") or date.min
    surveys = (survey for zone in inputs.zones for survey in zone.surveys)
    return any(same_outage(survey.inspected_on, opened_on) for survey in surveys)


def all_open_facts(condition: Condition, noted: Iterable[OpenFact]) -> tuple[OpenFact, ...]:
    """Every fact that dates or risk assumed or lacked. `noted` are those that the rates met."""
    inputs = condition.inputs
    tank = inputs.tank
    parts: list[FloorZone | Course | Roof] = [*inputs.zones, *wall_records(inputs)]
    visuals = (past for past in inputs.inspections if past.kind == "external_visual")
    cleanup = cleanup_needed(inputs.product)
    lacks: dict[OpenFact, bool] = {
        "effectiveness": is_ungraded(parts) or any(past.grade_assumed for past in visuals),
        "release_barrier": tank.release_barrier is None,
        "density": lacks_density(inputs.product),
        "service_group": inputs.product.eemua_group is None or inputs.product.group_assumed,
        "nominal_thickness": not inputs.zones or any(part.nominal_mm is None for part in parts),
        "lining_life": is_lined(tank) and tank.lining_life_years is None,
        **dict.fromkeys(unread_facts(condition), True),
        "other_walls": asks_about_walls(condition),
        "size": tank.diameter_m is None or tank.fill_height_m is None,
        "soil": tank.soil is None,
        "groundwater_depth": tank.groundwater_depth_m is None and cleanup == "full",
        "leak_detection": awaits_detection(inputs),
    }
    found = {*noted, *design_facts(inputs), *(fact for fact in lacks if lacks[fact])}
    return tuple(fact for fact in get_args(OpenFact) if fact in found)
