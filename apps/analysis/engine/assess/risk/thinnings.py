"""Hands the components' states to the risk methods."""

from collections.abc import Sequence
from math import inf

from ...api581.terms import Settlement
from ..condition import Condition
from ..details import CourseDetail, SettlementDetail, ZoneDetail
from ..inputs import TankInputs
from ..shell.design import ShellDesign
from .types import Thinning


def floor_thinnings(inputs: TankInputs, zones: Sequence[ZoneDetail]) -> list[Thinning]:
    """None of the floor, if one zone's thickness or rate is not known: it could be the worst."""
    parts = []
    for record, zone in zip(inputs.zones, zones, strict=True):
        if zone.nominal_mm is None or zone.minimum_mm is None or zone.rate_mm_per_year is None:
            return []
        parts.append(
            Thinning(
                name=zone.name,
                zone=zone.kind,
                nominal_mm=zone.nominal_mm,
                thickness_mm=min(zone.nominal_mm, inf if zone.least_mm is None else zone.least_mm),
                measured_on=zone.measured_on or record.in_service_on,
                minimum_mm=zone.minimum_mm,
                corrosion_allowance_mm=record.corrosion_allowance_mm,
                # API 581 credits a lining by its own damage factor.
                rate_mm_per_year=zone.unlined_rate_mm_per_year,
                rate_measured=zone.rate_status == "measured",
                grades=zone.grades,
            )
        )
    return parts


def shell_thinnings(shell: ShellDesign, courses: Sequence[CourseDetail]) -> list[Thinning]:
    """None of the shell, if one course's thickness, minimum or place is not known."""
    parts = []
    for design, course in zip(shell.courses, courses, strict=True):
        # The spot that ends first, as the thickness of whole plate that has the same margin.
        spots = (*course.spots, *course.earlier_spots)
        spot = min(spots, key=lambda spot: spot.reaches_limit_on, default=None)
        nominal_mm = course.nominal_mm or course.least_mm
        unplaced = design.bottom_assumed and design.course.minimum_mm is None
        if not nominal_mm or course.minimum_mm is None or unplaced:
            return []
        left_mm = spot.thickness_mm - spot.limit_mm + course.minimum_mm if spot else nominal_mm
        parts.append(
            Thinning(
                name=course.name,
                course=course.number,
                nominal_mm=nominal_mm,
                thickness_mm=min(left_mm, nominal_mm),
                measured_on=spot.measured_on if spot else design.course.in_service_on,
                minimum_mm=course.minimum_mm,
                corrosion_allowance_mm=design.course.corrosion_allowance_mm,
                rate_mm_per_year=course.rate_mm_per_year or 0,
                rate_measured=course.rate_status == "measured",
                grades=course.grades,
                lower_edge_m=course.bottom_m or 0,
                allowable_stress_mpa=course.allowable_stress_mpa,
                joint_efficiency=course.joint_efficiency,
                yield_mpa=design.steel.yield_mpa,
                tensile_mpa=design.steel.tensile_mpa,
            )
        )
    return parts


def settlement_for_risk(detail: SettlementDetail | None) -> Settlement:
    if detail and detail.verdict != "inconclusive":
        return detail.verdict
    return "never_evaluated"


def risk_parts(
    condition: Condition, settlement: SettlementDetail | None
) -> tuple[list[Thinning], list[Thinning], Settlement]:
    """The floor, the shell and the settlement, as the risk methods take them."""
    return (
        floor_thinnings(condition.inputs, condition.zones),
        shell_thinnings(condition.shell, condition.courses),
        settlement_for_risk(settlement),
    )
