"""Sums up the thickness readings of a shell course or a roof."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from statistics import fmean

from apps.inspections.models import Inspection, ThicknessReading
from apps.tanks.models import Component

from ...engine.assess.inputs import ThicknessSurvey, ThinnedArea
from .outages import Outage, covered_on, outages, standing_patches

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
    """The readings that no repair covers. A repair names a location, a thinned area or neither."""
    covered = outage.covered_from_mm()

    def is_left(reading: ThicknessReading) -> bool:
        from_mm = covered_on(covered, reading.location)
        if reading.thinned_area:
            from_mm = min(from_mm, covered_on(covered, reading.thinned_area))
        if component.nominal_mm is None:
            # The loss is not known, so only a repair of the whole place covers the reading.
            return from_mm != -inf
        return component.nominal_mm - reading.thickness_mm < from_mm

    return [reading for reading in readings if is_left(reading)]


def least_thickness_mm(readings: Sequence[ThicknessReading]) -> float | None:
    return min((reading.thickness_mm for reading in readings), default=None)


def readings_of(outage: Outage, readings: ByInspection) -> list[ThicknessReading]:
    return [reading for one in outage.inspections for reading in readings.get(one.pk, ())]


def _thinned_area(name: str, readings: Sequence[ThicknessReading]) -> ThinnedArea:
    return ThinnedArea(
        name=name,
        above_course_bottom_m=min(reading.above_course_bottom_m or 0 for reading in readings),
        least_mm=min(reading.thickness_mm for reading in readings),
        mean_mm=fmean(reading.thickness_mm for reading in readings),
        readings=len(readings),
    )


def _thinnest_patch_mm(
    component: Component, outage: Outage, readings: Sequence[ThicknessReading]
) -> float | None:
    """Of the patches that cover a reading, and that no later repair has made good."""
    return min(
        (
            patch.thickness_mm
            for patch in standing_patches(outage.repairs)
            if patch.thickness_mm
            and len(unrepaired(component, replace(outage, repairs=[patch]), readings))
            < len(readings)
        ),
        default=None,
    )


def _survey(
    component: Component, outage: Outage, readings: Sequence[ThicknessReading]
) -> ThicknessSurvey:
    left = unrepaired(component, outage, readings)
    repaired = len(left) < len(readings)
    left_by_area = defaultdict(list)
    left_outside_areas = []
    for reading in left:
        if reading.thinned_area:
            left_by_area[reading.thinned_area].append(reading)
        else:
            left_outside_areas.append(reading)
    # A repaired area no longer limits the course, but its loss still shows the rate.
    found_outside_areas = [one for one in readings if one.thinned_area not in left_by_area]
    return ThicknessSurvey(
        inspected_on=outage.day,
        grade=outage.grade,
        grade_assumed=outage.grade_assumed,
        least_mm=least_thickness_mm(found_outside_areas),
        thinned_areas=tuple(_thinned_area(name, group) for name, group in left_by_area.items()),
        repaired=repaired,
        left_mm=least_thickness_mm(left_outside_areas) if repaired else None,
        patch_mm=_thinnest_patch_mm(component, outage, readings),
        file_sha256=outage.file_sha256,
    )


def thickness_surveys(
    component: Component, inspections: Sequence[Inspection], readings: ByInspection
) -> tuple[ThicknessSurvey, ...]:
    """One survey for each of the latest days on which the component was measured."""
    measured = [inspection for inspection in inspections if inspection.pk in readings]
    latest = list(outages(component, measured))[-MAX_SURVEYS:]
    return tuple(_survey(component, outage, readings_of(outage, readings)) for outage in latest)
