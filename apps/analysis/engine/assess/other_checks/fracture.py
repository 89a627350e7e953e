"""The questions on brittle fracture. The first "yes" makes a tank acceptable."""

from collections.abc import Iterator
from typing import NamedTuple

from ...api653 import brittle
from ...api653.units import in_band, is_under
from ...base import Step
from ...messages import message
from ..condition import Condition
from ..inputs import TankInputs
from .terms import Check, CheckStatus

NAME = message("check.brittle", "Brittle fracture")
SOURCE = message("check.brittle_source", "API 653 section 5, 2003 edition")
ANSWERS = {
    True: message("assess.yes", "yes"),
    False: message("assess.no", "no"),
    None: message("check.not_known", "not known"),
}


class Answer(NamedTuple):
    claim: str
    holds: bool | None
    values: str = ""


class Hoop(NamedTuple):
    """The greatest membrane stress, and the fill under which every course stays below the limit."""

    stress_mpa: float
    low_stress_fill_m: float


def _hoop(condition: Condition) -> Hoop | None:
    diameter_m = condition.inputs.tank.diameter_m
    shell = condition.shell
    if not (diameter_m and shell.fill_height_m and shell.first_course):
        return None
    stresses_mpa = []
    fills_m = []
    for design, course in zip(shell.courses, condition.courses, strict=True):
        thickness_mm = course.least_mm or course.nominal_mm
        if thickness_mm is None:
            return None
        bottom_m = design.bottom_m or 0
        load = (diameter_m, shell.gravity, thickness_mm)
        stresses_mpa.append(brittle.membrane_stress_mpa(shell.fill_height_m - bottom_m, *load))
        fills_m.append(bottom_m + brittle.low_stress_head_m(*load))
    return Hoop(max(stresses_mpa), min(fills_m))


def _thickest_mm(inputs: TankInputs) -> float | None:
    """No course is thicker than the first, so it must be among those that are known."""
    known = {course.number: course.nominal_mm for course in inputs.courses if course.nominal_mm}
    return max(known.values()) if 1 in known else None


def _by_stress(cautious: Hoop | None, favourable: Hoop | None) -> Answer:
    claim = message(
        "check.low_stress", "The membrane stress is under {mpa:.0f MPa}", mpa=brittle.LOW_STRESS_MPA
    )
    if cautious is None or favourable is None:
        return Answer(claim, None)
    values = message("check.stress", "2.6 H D G / t = {mpa:.0f MPa}", mpa=cautious.stress_mpa)
    if cautious.stress_mpa < brittle.LOW_STRESS_MPA:
        return Answer(claim, True, values)
    return Answer(claim, None if favourable.stress_mpa < brittle.LOW_STRESS_MPA else False, values)


def _by_exemption(inputs: TankInputs, thickest_mm: float | None) -> Answer:
    tank = inputs.tank
    claim = message("check.exempt", "The steel is exempt from impact tests")
    if tank.impact_exempt is not None or thickest_mm is None or tank.metal_temperature_c is None:
        return Answer(claim, tank.impact_exempt)
    safe_c = brittle.safe_temperature_c(thickest_mm)
    values = message("check.curve", "unknown steel needs {safe_c:.0f °C}", safe_c=safe_c)
    return Answer(claim, not is_under(tank.metal_temperature_c, safe_c), values)


def _answers(inputs: TankInputs, by_stress: Answer) -> Iterator[Answer]:
    tank = inputs.tank
    thickest_mm = _thickest_mm(inputs)
    coldest_c = tank.metal_temperature_c
    # After a repair that does not meet API 653, neither its design nor its old test counts.
    if not tank.nonconforming_repair:
        claim = message("check.tough", "It meets API 650 of 1980 or later in this service")
        yield Answer(claim, tank.meets_api650_toughness)
        claim = message("check.hydrotested", "A hydrotest has shown it fit for this service")
        yield Answer(claim, tank.hydrotested)
    yield Answer(
        message(
            "check.thin_plate",
            "No shell plate was built thicker than {mm:.1f mm}",
            mm=brittle.THIN_PLATE_MM,
        ),
        None if thickest_mm is None else in_band(thickest_mm, brittle.THIN_PLATE_MM),
    )
    yield Answer(
        message(
            "check.warm", "The metal stays at {warm_c:.1f °C} or warmer", warm_c=brittle.WARM_C
        ),
        None if coldest_c is None else not is_under(coldest_c, brittle.WARM_C),
    )
    yield by_stress
    yield _by_exemption(inputs, thickest_mm)
    claim = message("check.stood_full", "It has stood full at the lowest one-day mean temperature")
    yield Answer(claim, tank.stood_full_when_coldest)
    if tank.fracture_analysis:
        claim = message("check.analysed", "A fracture analysis shows it safe")
        yield Answer(claim, True, tank.fracture_analysis)


def _is_asked(inputs: TankInputs) -> bool:
    """Whether anyone has begun on the questions."""
    tank = inputs.tank
    given = (
        tank.meets_api650_toughness,
        tank.hydrotested,
        tank.impact_exempt,
        tank.stood_full_when_coldest,
    )
    return bool(tank.nonconforming_repair) or any(answer is not None for answer in given)


def _no_yes(hoop: Hoop | None) -> str:
    reason = message(
        "check.brittle_open",
        "{name}: no answer shows the shell safe. Hydrotest it, rerate it or have a fracture "
        "analysis made",
        name=NAME,
    )
    if hoop is None:
        return reason
    return message(
        "check.brittle_fill",
        "{reason}; a fill under {fill_m:.2f m} would do",
        reason=reason,
        # Rounded down, so that the figure that is shown passes.
        fill_m=int(hoop.low_stress_fill_m * 100) / 100,
    )


def check_fracture(cautious: Condition, favourable: Condition) -> Check | None:
    """It rejects only where every answer is a recorded "no". None for other than carbon steel."""
    inputs = cautious.inputs
    if inputs.tank.steel != "carbon":
        return None
    hoop = _hoop(cautious)
    answers = list(_answers(inputs, _by_stress(hoop, _hoop(favourable))))
    first_yes = next((answer for answer in answers if answer.holds), None)
    status: CheckStatus
    if first_yes:
        answers = answers[: answers.index(first_yes) + 1]
        status = "passes"
        reason: str = message(
            "check.brittle_acceptable", "{name}: {claim:lower}", name=NAME, claim=first_yes.claim
        )
        if inputs.product_changed_on and _is_asked(inputs):
            reason = message(
                "check.brittle_new_service",
                "{reason}; that must hold for the product stored since {day}",
                reason=reason,
                day=inputs.product_changed_on,
            )
    elif _is_asked(inputs):
        status = "unfit" if all(answer.holds is False for answer in answers) else "assess"
        reason = _no_yes(hoop)
        if inputs.tank.nonconforming_repair:
            reason = message(
                "check.brittle_after_repair",
                "{reason}. Once a hydrotest has followed the repair that does not meet API 653, "
                "answer “no” to that question",
                reason=reason,
            )
    else:
        status = "needs_data"
        reason = message("check.brittle_unasked", "{name}: its questions are open", name=NAME)
    steps = (Step(label=one.claim, values=one.values, result=ANSWERS[one.holds]) for one in answers)
    return Check(
        kind="brittle_fracture",
        name=NAME,
        status=status,
        reason=reason,
        source=SOURCE,
        steps=tuple(steps),
    )
