"""Sums up the thickness readings of a shell course or a roof."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from statistics import fmean

from apps.inspections.models import Inspection, ThicknessReading
from apps.tanks.models import Component

from ...engine.assess.inputs import ThicknessSurvey, ThinnedArea
from .outages import Outage, covered_on, outages

MAX_SURVEYS = 100

ByInspection = dict[int, list[ThicknessReading]]


def counted_readings(components: Sequence[Component]) -> dict[int, ByInspection]:
    """The readings that nobody excluded, by the id of their component."""
    found: dict[int, ByInspection] = {component.pk: defaultdict(list) for component in components}
    readings = ThicknessReading.objects.published().filter(component__in=found, exclusion=None)
    for reading in readings.order_by("pk"):
        found[reading.component_id][reading.inspection_id].append(reading)
    return found


def unrepaired(
    component: Component, outage: Outage, readings: Sequence[ThicknessReading]
) -> list[ThicknessReading]:
    covered = outage.covered_from_mm()

    def is_left(reading: ThicknessReading) -> bool:
        # With no nominal thickness there is no loss, so only a repair of a whole place covers it.
        nominal_mm = component.nominal_mm
        loss_mm = -1e9 if nominal_mm is None else nominal_mm - reading.thickness_mm
        area = covered_on(covered, reading.thinned_area) if reading.thinned_area else inf
        return loss_mm < min(covered_on(covered, reading.location), area)

    return list(filter(is_left, readings))


def _thinned_area(name: str, readings: Sequence[ThicknessReading]) -> ThinnedArea:
    return ThinnedArea(
        name=name,
        above_course_bottom_m=min(reading.above_course_bottom_m or 0 for reading in readings),
        least_mm=min(reading.thickness_mm for reading in readings),
        mean_mm=fmean(reading.thickness_mm for reading in readings),
        readings=len(readings),
    )


def _survey(
    component: Component, outage: Outage, readings: Sequence[ThicknessReading]
) -> ThicknessSurvey:
    left = unrepaired(component, outage, readings)
    areas = defaultdict(list)
    for reading in left:
        areas[reading.thinned_area].append(reading)
    general_left = areas.pop("", [])
    # A repaired area no longer limits the course, but its loss still shows the rate.
    general = [reading for reading in readings if reading.thinned_area not in areas]
    repaired = len(left) < len(readings)
    left_mm = min((reading.thickness_mm for reading in general_left), default=None)
    return ThicknessSurvey(
        inspected_on=outage.day,
        grade=outage.grade,
        grade_assumed=outage.grade_assumed,
        least_mm=min((reading.thickness_mm for reading in general), default=None),
        thinned_areas=tuple(_thinned_area(name, group) for name, group in areas.items()),
        repaired=repaired,
        left_mm=left_mm if repaired else None,
        file_sha256=outage.file_sha256,
    )


def thickness_surveys(
    component: Component, inspections: Sequence[Inspection], readings: ByInspection
) -> tuple[ThicknessSurvey, ...]:
    measured = [inspection for inspection in inspections if inspection.pk in readings]
    return tuple(
        _survey(component, outage, [r for one in outage.inspections for r in readings[one.pk]])
        for outage in outages(component, measured)
    )[-MAX_SURVEYS:]
