"""Picks the few open facts that would bring a cautious and a measured date together.

The list must hold whatever the answers are. A poor grade brings in the estimate and all that it
assumes, and a good one lets the next component govern. So it covers each part of the tank that
reads differently within the longest interval, and each that a listed answer could make worse.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from ...api653.external import LONGEST_THICKNESS_YEARS, LONGEST_VISUAL_YEARS
from ...api653.floor import interval_cap_years
from ...dates import add_years
from ..dates.governing import chosen_basis, end_of
from ..details import ComponentDetail, WallDetail
from ..floor.minimums import has_zone
from ..history import WEAK_GRADES
from ..inputs import Course, FloorZone, InspectionKind, Roof
from ..rates.estimated_rates import has_owners_rate, unknown_ground
from ..verdict import Due, OpenFact
from .face_value import has_only_summaries
from .open_facts import design_facts, is_ungraded, unread_facts, unread_zones
from .readings import TwoReadings
from .unread_walls import asks_about_walls, dated_walls, unread_walls, unsized_courses

# A shell with this much life left gets API 653's longest external interval.
AMPLE_LIFE_YEARS = {
    "external_thickness": 2 * LONGEST_THICKNESS_YEARS,
    "external_visual": 4 * LONGEST_VISUAL_YEARS,
}


@dataclass(frozen=True)
class Doubt:
    """The open facts of one part of the tank, and the answers that could make it read worse.

    `from_on` is the cautious end of its life, or None if the two readings agree on it.
    """

    facts: Sequence[OpenFact]
    from_on: date | None
    worsened_by: Sequence[OpenFact] = ()


def settling_facts(readings: TwoReadings, due: Due, measured_on: date) -> tuple[OpenFact, ...]:
    """For a cautious date that is earlier than `measured_on`; the most decisive first."""
    doubts = _doubts(readings, due, _horizon(readings, due, measured_on))
    doubts.sort(key=lambda doubt: doubt.from_on or date.max)
    facts = [fact for doubt in doubts if doubt.from_on for fact in doubt.facts]
    for _ in doubts:
        worsened = [doubt for doubt in doubts if set(doubt.worsened_by) & set(facts)]
        facts += [fact for doubt in worsened for fact in doubt.facts]
    if chosen_basis(readings.cautious.inputs) == "risk" or not facts:
        # Every component adds to the tank's risk.
        facts += [*readings.facts, *_floor_doubt(readings, date.max).facts]
        facts += [fact for doubt in doubts for fact in doubt.facts]
    return tuple(dict.fromkeys(facts))


def _horizon(readings: TwoReadings, due: Due, measured_on: date) -> date:
    """A life that ends after this day cannot set the date."""
    if due.kind == "internal":
        years = interval_cap_years(bool(readings.cautious.inputs.tank.release_barrier))
        return max(add_years(due.counted_from, years), measured_on)
    read_on = [course.measured_on for course in readings.cautious.courses if course.measured_on]
    return add_years(max([due.counted_from, *read_on]), AMPLE_LIFE_YEARS[due.kind])


def _doubts(readings: TwoReadings, due: Due, horizon: date) -> list[Doubt]:
    cautious = readings.cautious
    inputs = cautious.inputs
    doubts = []
    undated = not has_zone(inputs, "centre") or any(z.due_on is None for z in cautious.zones)
    fixed_counts = chosen_basis(inputs) == "fixed" or (due.kind == "internal" and undated)
    if "service_group" in readings.facts and fixed_counts:
        fixed = next(each for each in due.candidates if each.basis == "fixed")
        doubts.append(Doubt(["service_group"], fixed.due_on))
    if due.kind == "internal":
        doubts.append(_floor_doubt(readings, horizon))
    pairs = list(zip(cautious.courses, readings.measured.courses, strict=True))
    rate_facts = _wall_rate_facts(readings, inputs.courses)
    if due.kind != "internal" and any(one.rate_known != two.rate_known for one, two in pairs):
        # Until a grade lets the readings set a rate, the interval is that for an unknown rate.
        doubts.append(Doubt(["effectiveness"], due.due_on))
    design = design_facts(inputs)
    worsened_by = [*design, *_may_fall(inputs.courses)]
    if due.kind == "external_thickness" and unread_walls(cautious):
        lacking: list[OpenFact] = ["other_walls"] if asks_about_walls(cautious) else []
        if unsized_courses(cautious):
            lacking.append("nominal_thickness")
        # Those walls take their lives from the rates of the rest.
        walls = zip(
            *(dated_walls(one, due.kind) for one in (cautious, readings.measured)), strict=True
        )
        from_on = due.due_on if lacking else _differs_on(list(walls), horizon, due.kind)
        doubts.append(Doubt([*lacking, *rate_facts, *design], from_on, worsened_by))
    resized = [pair for pair in pairs if _limits_differ(*pair)]
    doubts += [
        Doubt(design, _differs_on(resized, horizon, due.kind), worsened_by),
        Doubt(rate_facts, _differs_on(pairs, horizon, due.kind), worsened_by),
    ]
    if due.kind != "external_visual" and inputs.roof and cautious.roof and readings.measured.roof:
        from_on = _differs_on([(cautious.roof, readings.measured.roof)], horizon, due.kind)
        doubts.append(
            Doubt(_wall_rate_facts(readings, [inputs.roof]), from_on, _may_fall([inputs.roof]))
        )
    return doubts


def _floor_doubt(readings: TwoReadings, horizon: date) -> Doubt:
    cautious = readings.cautious
    inputs = cautious.inputs
    pairs = list(zip(cautious.zones, readings.measured.zones, strict=True))
    unread = unread_zones(cautious)
    facts = unread_facts(cautious)
    if any(map(has_only_summaries, inputs.zones)):
        facts.append("nominal_thickness")
    blank = any(zone.nominal_mm is None and zone.measured_on is None for zone in cautious.zones)
    if blank and "nominal_thickness" in facts:
        # With its thickness entered, a zone that has no readings will need a rate.
        facts.append("corrosion_rate")
    ungraded = is_ungraded(inputs.zones)
    if ungraded:
        facts.append("effectiveness")
    # A ring that turns out not to have been inspected keeps its estimate.
    rated = unread - {"annular"} if "unread_ring" in facts else unread
    estimated = [z for z in inputs.zones if not has_owners_rate(z) and z.kind not in rated]
    if estimated and inputs.tank.steel == "carbon":
        ground = unknown_ground(inputs.tank)
        facts += [fact for fact in ground if ungraded or fact in readings.facts]
    # The minimums beside the shell follow course 1 and its load.
    design = design_facts(inputs) if any(zone.kind != "centre" for zone in inputs.zones) else []
    if any(one.minimum_mm != two.minimum_mm for one, two in pairs if one.kind != "centre"):
        facts += design
    ends = [end_of(zone) for zone in cautious.zones if zone.kind in unread]
    days = [day for day in (_differs_on(pairs, horizon, "internal"), *ends) if day]
    worsened_by: list[OpenFact] = [*design, *_may_fall(inputs.zones), "temperature"]
    return Doubt(facts, min(days, default=None), worsened_by)


def _wall_rate_facts(readings: TwoReadings, walls: Sequence[Course | Roof]) -> list[OpenFact]:
    tank = readings.cautious.inputs.tank
    facts: list[OpenFact] = ["effectiveness"] if is_ungraded(walls) else []
    estimated = bool(facts) or "temperature" in readings.facts
    if walls and estimated and tank.temperature_c is None and tank.steel == "carbon":
        facts.append("temperature")
    return facts


def _may_fall(parts: Sequence[FloorZone | Course | Roof]) -> list[OpenFact]:
    """A grade that is assumed to be sound may turn out weak."""
    surveys = (survey for part in parts for survey in part.surveys)
    if any(survey.grade_assumed and survey.grade not in WEAK_GRADES for survey in surveys):
        return ["effectiveness"]
    return []


def _limits_differ(one: WallDetail, two: WallDetail) -> bool:
    limits = [{spot.name: spot.limit_mm for spot in wall.spots} for wall in (one, two)]
    return one.minimum_mm != two.minimum_mm or limits[0] != limits[1]


def _differs_on(
    pairs: Sequence[tuple[ComponentDetail, ComponentDetail]], horizon: date, kind: InspectionKind
) -> date | None:
    """The first end of a life, before the horizon, on which the two readings disagree."""
    days = []
    for pair in pairs:
        one, two = (_holds_to(part, kind) or horizon for part in pair)
        if one != two and min(one, two) < horizon:
            days.append(min(one, two))
    return min(days, default=None)


def _holds_to(part: ComponentDetail, kind: InspectionKind) -> date | None:
    if kind == "external_thickness" and isinstance(part, WallDetail):
        return end_of(part) or part.measure_by
    return end_of(part)
