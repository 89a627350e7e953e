"""Refuses records that no tank can have, and warns of those that weaken an assessment."""

from collections.abc import Iterable, Iterator
from datetime import date

from pydantic import BaseModel

from ..api581.terms import in_words
from ..base import InputError
from .history import WEAK_GRADES, survey_days
from .inputs import Course, PastInspection, Roof, TankInputs, ThicknessSurvey, ZoneSurvey
from .ledger import Ledger

FIRST_YEAR, LAST_YEAR = 1800, 2400
# By the end of a field's name, first match first. Zero is left to the field's own rule.
RANGES = {
    "elevations_mm": (0, 1e7),
    "excluded_mm": (0, float("inf")),
    "depth_mm": (0, 1e5),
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
    if isinstance(value, BaseModel):
        for field, each in vars(value).items():
            if each is not None and field not in ("policy", "similar_tanks"):
                yield from _leaves(each, f"{path}.{field}".lstrip("."), field)
    elif isinstance(value, dict | tuple):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(each, f"{path}.{key}", name)
    else:
        yield path, name, value


def check_inputs(inputs: TankInputs) -> None:
    for path, name, value in _leaves(inputs, "", ""):
        if isinstance(value, date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise InputError(path, f"A date must lie between {FIRST_YEAR} and {LAST_YEAR}")
        if isinstance(value, float) and value:
            low, high = next((RANGES[end] for end in RANGES if name.endswith(end)), (0, abs(value)))
            if not low <= abs(value) <= high:
                raise InputError(path, f"{value:g} is outside the range {low:g} to {high:g}")
    if len({zone.kind for zone in inputs.zones}) < len(inputs.zones):
        raise InputError("zones", "Give each kind of zone once")
    if sum(course.height_m or 0 for course in inputs.courses) > RANGES["_m"][1]:
        raise InputError("courses", "The heights add up to more than any tank's")
    if len({course.number for course in inputs.courses}) < len(inputs.courses):
        raise InputError("courses", "Give each course number once")


def note_facts(inputs: TankInputs, ledger: Ledger) -> None:
    """The records on which most of the working rests."""
    tank, product, changed_on = inputs.tank, inputs.product, inputs.product_changed_on
    ledger.source("Product", product.name, "recorded", f"Since {changed_on}" if changed_on else "")
    barrier = tank.release_barrier
    facts = {
        "Specific gravity": product.density_kg_m3 and f"{product.density_kg_m3 / 1000:.3f}",
        "In service since": str(tank.built_on),
        "Diameter": tank.diameter_m and f"{tank.diameter_m:.2f} m",
        "Fill height": tank.fill_height_m and f"{tank.fill_height_m:.2f} m",
        "Soil": tank.soil and in_words(tank.soil),
        "Release barrier": None if barrier is None else ("yes" if barrier else "no"),
    }
    for name, value in facts.items():
        if value:
            ledger.source(name, str(value), "recorded")


def _note_assumed_grades(inputs: TankInputs, ledger: Ledger) -> None:
    walls: list[Course | Roof] = [*inputs.courses, *([inputs.roof] if inputs.roof else [])]
    graded: dict[str, Iterable[ZoneSurvey | ThicknessSurvey | PastInspection]] = {
        "floor survey": (survey for zone in inputs.zones for survey in zone.surveys),
        "shell and roof readings": (survey for wall in walls for survey in wall.surveys),
        "external visual inspection": (
            past for past in inputs.inspections if past.kind == "external_visual"
        ),
    }
    for name, records in graded.items():
        for record in records:
            if not record.grade_assumed:
                continue
            what = f"{name} of {record.inspected_on}"
            ledger.source(f"Grade of the {what}", record.grade, "assumed", "Nobody has graded it")
            if record.grade not in WEAK_GRADES:
                ledger.warn(
                    "grade_assumed",
                    f"Grade {record.grade} is assumed for the {what}, which lets measured rates "
                    "stand. Grade it: a weaker grade may bring the dates forward.",
                )


def note_context(inputs: TankInputs, ledger: Ledger) -> None:
    policy, changed_on = inputs.policy, inputs.product_changed_on
    if not policy.adopted:
        value = f"{policy.basis} basis, {policy.climate} climate".replace("_", " ")
        ledger.source("Site policy", value, "assumed", "No manager has adopted it yet")
    _note_assumed_grades(inputs, ledger)
    surveyed = [*map(survey_days, inputs.zones), *map(survey_days, inputs.courses)]
    last_days = [max(days) for days in surveyed if days]
    if changed_on and last_days and changed_on >= min(last_days):
        ledger.warn(
            "product_changed",
            f"The product changed on {changed_on}, after the survey of {min(last_days)}. Rates "
            "measured in the old service may not hold in the new one.",
        )
