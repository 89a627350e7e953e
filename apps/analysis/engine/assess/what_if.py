"""A copy of a tank's inputs with some of them changed."""

from datetime import date
from typing import Any, TypeVar

from pydantic import Field

from ..base import InputError, Model
from ..messages import message
from .history import same_outage
from .inputs import Course, FloorZone, Grade, LiningKind, Product, Roof, TankFacts, TankInputs
from .policy import Basis
from .shell.design import shell_height_m

Surveyed = TypeVar("Surveyed", FloorZone, Course, Roof)


class Scenario(Model):
    """None leaves an input as it is."""

    on: date = Field(description="When a new product or lining goes in")
    product: Product | None = None
    fill_height_m: float | None = Field(None, gt=0)
    release_barrier: bool | None = None
    detection_days: float | None = Field(None, gt=0)
    lining: LiningKind | None = None
    lining_life_years: float | None = Field(None, gt=0)
    floor_grade: Grade | None = Field(None, description="Of the last floor survey")
    shell_grade: Grade | None = Field(None, description="Of the last shell and roof readings")
    basis: Basis | None = None


def apply_scenario(inputs: TankInputs, scenario: Scenario) -> TankInputs:
    """The inputs as they would be under the scenario; refuses one that the tank cannot have."""
    changes: dict[str, Any] = {"tank": _facts(inputs, scenario)}
    if scenario.product and scenario.product != inputs.product:
        changes |= {"product": scenario.product, "product_changed_on": scenario.on}
    if grade := scenario.floor_grade:
        if not any(zone.surveys for zone in inputs.zones):
            raise InputError(
                "floor_grade",
                message("what_if.no_floor_survey", "The floor has no survey to rate"),
            )
        changes["zones"] = tuple(_graded(zone, grade) for zone in inputs.zones)
    if grade := scenario.shell_grade:
        if not (any(c.surveys for c in inputs.courses) or (inputs.roof and inputs.roof.surveys)):
            raise InputError(
                "shell_grade",
                message("what_if.no_wall_readings", "The shell and roof have no readings to rate"),
            )
        changes["courses"] = tuple(_graded(course, grade) for course in inputs.courses)
        changes["roof"] = inputs.roof and _graded(inputs.roof, grade)
    return inputs.model_copy(update=changes)


def _facts(inputs: TankInputs, scenario: Scenario) -> TankFacts:
    top_m = shell_height_m(inputs)
    if top_m and (scenario.fill_height_m or 0) > top_m:
        raise InputError(
            "fill_height_m",
            message(
                "assess.above_shell",
                "That is above the top of the shell, {top_m:.2f m}",
                top_m=top_m,
            ),
        )
    plain = {"fill_height_m", "release_barrier", "detection_days", "lining_life_years"}
    changes = scenario.model_dump(include=plain, exclude_none=True)
    if scenario.detection_days:
        changes["detectable_loss_m3"] = None
    if scenario.basis:
        changes["basis_override"] = scenario.basis
    if scenario.lining:
        changes |= {
            "lining": scenario.lining,
            "lining_applied_on": None if scenario.lining == "none" else scenario.on,
            "lining_condition": "good",
            "lining_life_years": scenario.lining_life_years,
        }
    if scenario.lining_life_years and (scenario.lining or inputs.tank.lining) == "none":
        raise InputError(
            "lining_life_years", message("what_if.no_lining", "Choose a lining as well")
        )
    return inputs.tank.model_copy(update=changes)


def _graded(component: Surveyed, grade: Grade) -> Surveyed:
    last_on = max((survey.inspected_on for survey in component.surveys), default=date.min)
    surveys = tuple(
        survey.model_copy(update={"grade": grade, "grade_assumed": False})
        if same_outage(survey.inspected_on, last_on)
        else survey
        for survey in component.surveys
    )
    return component.model_copy(update={"surveys": surveys})
