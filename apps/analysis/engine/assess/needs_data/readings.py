"""A tank's condition read twice: cautiously, and with its records at face value."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ...api653.units import is_under
from ...messages import message
from ..condition import Condition, assess_condition
from ..dates.governing import chosen_basis
from ..details import ComponentDetail, WallDetail, ZoneDetail
from ..floor.life import is_lined
from ..inputs import InspectionKind, TankInputs
from ..ledger import Ledger, NoLedger
from ..product import milder_group
from ..risk.surroundings import awaits_detection
from ..verdict import OpenFact
from .face_value import at_face_value, has_only_summaries
from .open_facts import design_facts, is_ungraded, unread_facts, unread_zones, wall_records
from .unread_walls import asks_about_walls, dated_walls, unsized_courses

Part = TypeVar("Part", bound=ComponentDetail)


@dataclass(frozen=True)
class TwoReadings:
    """`facts` are those on which the two may differ. With none, they are the same object."""

    cautious: Condition
    measured: Condition
    facts: tuple[OpenFact, ...]


def read_twice(inputs: TankInputs, ledger: Ledger) -> TwoReadings:
    """The ledger gets what the cautious reading assumes."""
    cautious = assess_condition(inputs, ledger)
    facts = _varied_facts(cautious, ledger)
    if not facts:
        return TwoReadings(cautious, cautious, ())
    measured = assess_condition(at_face_value(inputs, facts), NoLedger(), tall_courses=True)
    if cautious.unfit_reasons:
        cautious, measured = _agreed_on_fitness(cautious, measured, ledger)
    return TwoReadings(cautious, measured, facts)


def _varied_facts(cautious: Condition, ledger: Ledger) -> tuple[OpenFact, ...]:
    inputs = cautious.inputs
    on_risk = chosen_basis(inputs) == "risk"
    visuals = (past for past in inputs.inspections if past.kind == "external_visual")
    ungraded = is_ungraded(inputs.zones) or is_ungraded(wall_records(inputs))
    varied: dict[OpenFact, bool] = {
        "effectiveness": ungraded or (on_risk and any(past.grade_assumed for past in visuals)),
        **dict.fromkeys(unread_facts(cautious), True),
        "other_walls": asks_about_walls(cautious),
        "nominal_thickness": any(map(has_only_summaries, inputs.zones))
        or bool(unsized_courses(cautious)),
        "drainage": "drainage" in ledger.open_facts,
        "pad": "pad" in ledger.open_facts,
        "temperature": inputs.tank.temperature_c is None
        and (on_risk or "temperature" in ledger.open_facts),
        "service_group": inputs.product.eemua_group is None
        or milder_group(inputs.product, lined=is_lined(inputs.tank)) is not None,
        "groundwater_depth": on_risk and inputs.tank.groundwater_depth_m is None,
        "leak_detection": on_risk and awaits_detection(inputs),
    }
    return (*(fact for fact in varied if varied[fact]), *design_facts(inputs))


def dated_zones(readings: TwoReadings) -> list[ZoneDetail]:
    """The zones that set the measured date. An inspection that left no readings is believed.

    The fixed interval then stands in for the centre plates, and the zones that were read speak for
    a ring.
    """
    unread = unread_zones(readings.cautious)
    zones = []
    for zone in readings.measured.zones:
        if zone.kind not in unread:
            zones.append(zone)
        elif zone.kind == "centre":
            zones.append(zone.model_copy(update={"reaches_minimum_on": None}))
    return zones


def measured_walls(readings: TwoReadings, kind: InspectionKind) -> list[WallDetail]:
    """The walls that set the measured date. An unread course of unknown thickness sets none."""
    unsized = unsized_courses(readings.measured)
    return [wall for wall in dated_walls(readings.measured, kind) if wall.name not in unsized]


def _agreed_on_fitness(
    cautious: Condition, measured: Condition, ledger: Ledger
) -> tuple[Condition, Condition]:
    """A component fails in both readings or in neither: an assumed minimum condemns none."""

    def agreed(worse: Part, better: Part) -> tuple[Part, Part]:
        if not worse.unfit:
            return worse, better
        if better.unfit:
            return _beyond_doubt(worse, better), better
        if isinstance(worse, ZoneDetail) and is_under(worse.least_mm or 0, better.minimum_mm or 0):
            # Believing a later inspection does not clear a reading that fails on any design.
            return worse, worse
        return _in_doubt(worse, ledger), better

    zones = list(map(agreed, cautious.zones, measured.zones))
    courses = list(map(agreed, cautious.courses, measured.courses))
    first, second = (
        replace(
            condition,
            zones=tuple(pair[side] for pair in zones),
            courses=tuple(pair[side] for pair in courses),
        )
        for side, condition in enumerate((cautious, measured))
    )
    return first, second


def _beyond_doubt(worse: Part, better: Part) -> Part:
    """Says that no fact yet to be entered can clear a component whose minimum is assumed."""
    if not (worse.minimum_mm and better.minimum_mm and better.least_mm):
        return worse
    if better.minimum_mm >= worse.minimum_mm or not is_under(better.least_mm, better.minimum_mm):
        return worse
    reason = message(
        "shell.fails_if_favourable",
        "{reason}; even the most favourable design needs {minimum_mm:.2f mm}",
        reason=worse.reason,
        minimum_mm=better.minimum_mm,
    )
    return worse.model_copy(update={"reason": reason})


def _in_doubt(part: Part, ledger: Ledger) -> Part:
    """The component keeps its cautious date, but is not declared unfit."""
    reason = message(
        "shell.passes_if_favourable",
        "{reason}; it may pass once the shell's design is recorded",
        reason=part.reason,
    )
    ledger.warn(
        "under_assumed_minimum", message("shell.under_assumed_minimum", "{reason}.", reason=reason)
    )
    changes: dict[str, Any] = {"unfit": False, "reason": reason}
    if part.measured_on is None:
        # Its thickness as built is no finding, so it sets no date.
        changes |= {"reaches_minimum_on": None, "measure_by": None, "life_years": None}
    return part.model_copy(update=changes)
