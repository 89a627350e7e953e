"""Turns a tank's records into the engine's input."""

from collections.abc import Sequence
from datetime import date
from typing import Any, TypeVar

from django.db.models import Max

from apps.inspections.models import Inspection, InspectionKind
from apps.tanks.models import FLOOR_ZONES, Component, ComponentKind, Tank

from ...engine.assess import inputs as engine
from ...engine.assess.policy import Policy
from ...engine.base import Model
from ...models import RateDecision
from .floor import floor_history
from .mechanisms import stored_choices
from .other_checks import checked_parts, course_means
from .outages import Outage
from .rate_decisions import approved_decisions, decided
from .record import (
    critical_findings,
    entered_on,
    has_leaked,
    restriction_in_force,
    service_changed_on,
    unexamined_leak,
)
from .risk_decisions import stored_decisions
from .settlement import settlement_history
from .site_prior import stored_similar_tanks
from .thickness import counted_readings, thickness_surveys

__all__ = ["entered_on", "gather_inputs", "gather_under_new_policy", "mirror"]

Mirrored = TypeVar("Mirrored", bound=Model)
MAX_PAST_INSPECTIONS_OF_A_KIND = 99


def mirror(kind: type[Mirrored], record: Any, /, **given: Any) -> Mirrored:
    """An engine model filled from the record's fields of the same names; blank is unknown."""
    values = {name: getattr(record, name) for name in kind.model_fields if name not in given}
    return kind(**{name: None if value == "" else value for name, value in values.items()}, **given)


def _past_inspections(inspections: Sequence[Inspection]) -> list[engine.PastInspection]:
    # Several records of a kind on one day are one inspection, as good as the weakest of them.
    visits: dict[tuple[date, str], Outage] = {}
    for inspection in inspections:
        day = inspection.inspected_on
        visit = visits.setdefault((day, inspection.kind), Outage(day, [], []))
        visit.inspections.append(inspection)
    past = []
    for kind in InspectionKind.values:
        kept = 1 if kind == InspectionKind.ROUTINE else MAX_PAST_INSPECTIONS_OF_A_KIND
        past += sorted(key for key in visits if key[1] == kind)[-kept:]
    return [
        mirror(engine.PastInspection, visits[day, kind], inspected_on=day, kind=kind)
        for day, kind in sorted(past)
    ]


def _counted_inspections(tank: Tank) -> list[Inspection]:
    return list(tank.inspections.counted().order_by("inspected_on", "id"))


def gather_inputs(tank: Tank, tried: Sequence[RateDecision] = ()) -> engine.TankInputs:
    """`tried` are decisions on rates to count as if they were approved."""
    inspections = _counted_inspections(tank)
    components = list(tank.components.in_service().prefetch_related("repairs"))
    by_kind = {component.kind: component for component in components}
    roof = by_kind.get(ComponentKind.ROOF)
    readings = counted_readings(components)
    decisions = [*approved_decisions(tank), *tried]

    def zone(part: Component) -> engine.FloorZone:
        history = floor_history(part, inspections, readings[part.pk])
        history |= decided(part, history["surveys"], decisions)
        return mirror(engine.FloorZone, part, repair_on_record=bool(part.repairs.all()), **history)

    def wall(kind: type[Mirrored], part: Component) -> Mirrored:
        surveys = thickness_surveys(part, inspections, readings[part.pk])
        history = decided(part, surveys, decisions)
        return mirror(kind, part, repair_on_record=bool(part.repairs.all()), **history)

    courses = [part for part in components if part.kind == ComponentKind.COURSE]
    floor_laid_on = by_kind[ComponentKind.CENTRE].in_service_on
    return engine.TankInputs(
        tank=mirror(engine.TankFacts, tank, entered_on=entered_on(tank)),
        product=mirror(engine.Product, tank.product),
        policy=mirror(Policy, tank.site.policy),
        zones=tuple(zone(by_kind[kind]) for kind in FLOOR_ZONES if kind in by_kind),
        courses=tuple(wall(engine.Course, course) for course in courses),
        roof=wall(engine.Roof, roof) if roof else None,
        **settlement_history(tank, floor_laid_on),
        inspections=tuple(_past_inspections(inspections)),
        parts=checked_parts(tank, components),
        course_means=course_means(tank, courses, inspections, readings),
        product_changed_on=tank.product_changes.aggregate(last=Max("changed_on"))["last"],
        mechanisms=stored_choices(tank),
        service_changed_on=service_changed_on(tank),
        leak_on_record=has_leaked(tank),
        critical_findings=critical_findings(tank),
        unexamined_leak=unexamined_leak(tank, inspections, floor_laid_on),
        restriction=restriction_in_force(tank),
        risk_decisions=stored_decisions(tank),
        similar_tanks=stored_similar_tanks(tank),
    )


def gather_under_new_policy(tank: Tank, earlier: engine.TankInputs) -> engine.TankInputs:
    """`gather_inputs`, for a tank that has had nothing but rounds since the `earlier` inputs.

    It reads again only the rounds, and what depends on the policy or on today's date.
    """
    policy = mirror(Policy, tank.site.policy)
    if policy.wind_km_per_h != earlier.policy.wind_km_per_h:
        # It decides whether the courses' mean thicknesses are gathered.
        return gather_inputs(tank)
    fresh = {
        "policy": policy,
        "inspections": tuple(_past_inspections(_counted_inspections(tank))),
        "restriction": restriction_in_force(tank),
        "risk_decisions": stored_decisions(tank),
    }
    return earlier.model_copy(update=fresh)
