"""Refuses records that no tank can have, and warns of those that weaken an assessment."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache

from pydantic import BaseModel

from ..api581.terms import in_words
from ..base import InputError
from ..messages import joined, message, on_day
from .history import WEAK_GRADES, survey_days
from .inputs import Course, PastInspection, Roof, TankInputs, ThicknessSurvey, ZoneSurvey
from .ledger import Ledger
from .phrases import metres_in_words
from .product import note_product

FIRST_YEAR = 1800
LAST_YEAR = 2400
BASIS_WORDS = {
    "fixed": message("assess.fixed_basis", "fixed basis"),
    "remaining_life": message("assess.remaining_life_basis", "remaining life basis"),
    "risk": message("assess.risk_basis", "risk basis"),
}
CLIMATE_WORDS = {
    "warm_humid": message("assess.warm_humid_climate", "warm humid climate"),
    "temperate": message("assess.temperate_climate", "temperate climate"),
    "warm_dry": message("assess.warm_dry_climate", "warm dry climate"),
}
# By the end of a field's name, first match first. Zero is left to the field's own rule.
RANGES = {
    "elevations_mm": (0, 1e7),
    "excluded_mm": (0, float("inf")),
    "depth_mm": (0, 1e5),
    **dict.fromkeys(("hole_mm", "projection_mm", "reach_mm"), (0, 5000)),
    "nominal_mm": (0.01, 1000),
    "minimum_mm": (0.01, 1000),
    "_mm": (0, 1000),
    "_mm_per_year": (0, 1000),
    "settled_arc_m": (0.01, 4000),
    "groundwater_depth_m": (0, 1e5),
    "above_course_bottom_m": (0, 1000),
    "_m": (0.01, 1000),
    "_mpa": (1, 5000),
    "_kg_m3": (10, 25_000),
    "joint_efficiency": (0.01, 1),
    "_years": (0, 1000),
}


def _leaves(value: object, path: str, name: str) -> Iterator[tuple[str, str, object]]:
    """Each plain value in the inputs, with its dotted path and its field's name."""
    if isinstance(value, BaseModel):
        for field, each in vars(value).items():
            if each is not None and field not in ("policy", "similar_tanks"):
                yield from _leaves(each, f"{path}.{field}" if path else field, field)
    elif isinstance(value, dict | tuple):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(each, f"{path}.{key}", name)
    else:
        yield path, name, value


@cache
def _range_of(name: str) -> tuple[float, float]:
    return next((RANGES[end] for end in RANGES if name.endswith(end)), (0, float("inf")))


def check_inputs(inputs: TankInputs) -> None:
    """Raises `InputError` for a value outside all sense, or a component given twice."""
    for path, name, value in _leaves(inputs, "", ""):
        if isinstance(value, date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
            text = message(
                "input.year_out_of_range",
                "A date must lie between {first} and {last}",
                first=FIRST_YEAR,
                last=LAST_YEAR,
            )
            raise InputError(path, text)
        if isinstance(value, float) and value:
            low, high = _range_of(name)
            if not low <= abs(value) <= high:
                text = message(
                    "input.out_of_range",
                    "{value:g} is outside the range {low:g} to {high:g}",
                    value=value,
                    low=low,
                    high=high,
                )
                raise InputError(path, text)
    if len({zone.kind for zone in inputs.zones}) < len(inputs.zones):
        raise InputError("zones", message("input.zone_twice", "Give each kind of zone once"))
    if sum(course.height_m or 0 for course in inputs.courses) > RANGES["_m"][1]:
        raise InputError(
            "courses", message("input.too_tall", "The heights add up to more than any tank's")
        )
    if len({course.number for course in inputs.courses}) < len(inputs.courses):
        raise InputError("courses", message("input.course_twice", "Give each course number once"))


def note_facts(inputs: TankInputs, ledger: Ledger) -> None:
    """The records on which most of the working rests."""
    tank = inputs.tank
    product = inputs.product
    changed_on = inputs.product_changed_on
    note = (
        message("assess.product_since", "Since {changed_on}", changed_on=changed_on)
        if changed_on
        else ""
    )
    ledger.source(message("assess.product", "Product"), product.name, "recorded", note)
    note_product(product, ledger)
    ledger.source(
        message("assess.in_service_since", "In service since"), on_day(tank.built_on), "recorded"
    )
    if tank.diameter_m:
        ledger.source(
            message("assess.diameter", "Diameter"), metres_in_words(tank.diameter_m), "recorded"
        )
    if tank.fill_height_m:
        ledger.source(
            message("assess.fill_height", "Fill height"),
            metres_in_words(tank.fill_height_m),
            "recorded",
        )
    if tank.soil:
        ledger.source(message("assess.soil", "Soil"), in_words(tank.soil), "recorded")
    if tank.release_barrier is not None:
        answer = (
            message("assess.yes", "yes") if tank.release_barrier else message("assess.no", "no")
        )
        ledger.source(message("assess.release_barrier", "Release barrier"), answer, "recorded")


def _note_assumed_grades(inputs: TankInputs, ledger: Ledger) -> None:
    walls: list[Course | Roof] = [*inputs.courses, *([inputs.roof] if inputs.roof else [])]
    graded: dict[str, Iterable[ZoneSurvey | ThicknessSurvey | PastInspection]] = {
        message("assess.floor_survey", "floor survey"): (
            survey for zone in inputs.zones for survey in zone.surveys
        ),
        message("assess.wall_readings", "shell and roof readings"): (
            survey for wall in walls for survey in wall.surveys
        ),
        message("assess.external_visual", "external visual inspection"): (
            past for past in inputs.inspections if past.kind == "external_visual"
        ),
    }
    for name, records in graded.items():
        for record in records:
            if not record.grade_assumed:
                continue
            what = message(
                "assess.dated_record",
                "{name} of {inspected_on}",
                name=name,
                inspected_on=record.inspected_on,
            )
            ledger.source(
                message("assess.grade_of", "Effectiveness of the {record}", record=what),
                record.grade,
                "assumed",
                message("assess.not_graded", "Its effectiveness is not recorded"),
            )
            if record.grade not in WEAK_GRADES:
                ledger.warn(
                    "grade_assumed",
                    message(
                        "assess.grade_assumed",
                        "Effectiveness {grade} is assumed for the {record}, which lets measured "
                        "rates be used. Rate it: a lower effectiveness may bring the dates "
                        "forward.",
                        grade=record.grade,
                        record=what,
                    ),
                )


def note_context(inputs: TankInputs, ledger: Ledger) -> None:
    """Notes a policy not adopted, grades that are assumed, and a change of product."""
    policy = inputs.policy
    changed_on = inputs.product_changed_on
    if not policy.adopted:
        value = joined([BASIS_WORDS[policy.basis], CLIMATE_WORDS[policy.climate]])
        ledger.source(
            message("assess.site_policy", "Site policy"),
            value,
            "assumed",
            message("assess.policy_not_adopted", "No manager has adopted it yet"),
        )
    _note_assumed_grades(inputs, ledger)
    surveyed = [*map(survey_days, inputs.zones), *map(survey_days, inputs.courses)]
    last_days = [max(days) for days in surveyed if days]
    if changed_on and last_days and changed_on >= min(last_days):
        ledger.warn(
            "product_changed",
            message(
                "assess.product_changed",
                "The product changed on {changed_on}, after the survey of {surveyed_on}. Rates "
                "measured in the old service may not hold in the new one.",
                changed_on=changed_on,
                surveyed_on=min(last_days),
            ),
        )
