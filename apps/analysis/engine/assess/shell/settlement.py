"""The verdict on a tank's latest settlement survey."""

import math

from ...api653.materials import UNKNOWN_STEEL, listed_steel
from ...api653.settlement import (
    LEAST_POINTS,
    BulgeInput,
    EdgeInput,
    Settlement,
    SettlementInput,
    SettlementVerdict,
    floor_settlement,
    settlement,
)
from ...api653.settlement_limits import EDGE_DIAMETERS_M, YOUNGS_MODULUS_MPA
from ...messages import message
from ..details import SettlementDetail
from ..inputs import SettlementSurvey, TankInputs
from ..ledger import Ledger
from ..other_checks.history import shell_plumbness
from ..phrases import as_sentence
from .design import course_steel, shell_height_m


def assess_settlement(inputs: TankInputs, ledger: Ledger) -> SettlementDetail | None:
    """The shell's and the floor's settlement against API 653's limits; None without a survey."""
    survey = inputs.settlement
    if survey is None:
        return None
    shell = _shell(inputs, survey, ledger)
    diameter_m = inputs.tank.diameter_m or EDGE_DIAMETERS_M[0]
    if survey.edges and inputs.tank.diameter_m is None:
        note = message(
            "shell.edge_diameter_note",
            "The smallest on the charts, which gives the strictest limit",
        )
        ledger.source(
            message("shell.edge_diameter", "Diameter for edge settlement"),
            message("shell.assumed_diameter", "{diameter_m:.1f m}", diameter_m=diameter_m),
            "assumed",
            note,
        )
    floor = floor_settlement(
        diameter_m,
        tuple(EdgeInput(**dict(edge)) for edge in survey.edges),
        tuple(BulgeInput(**dict(bulge)) for bulge in survey.bulges),
    )
    failed = [
        (check.name, check.measured_mm, check.limit_mm)
        for check in floor.checks
        if not check.acceptable
    ]
    if shell and shell.verdict == "beyond_limits":
        failed.insert(0, _failure(shell))
    elif not (shell and shell.verdict == "within_limits"):
        failed += _uncleared_failure(inputs)
    verdict: SettlementVerdict = "inconclusive"
    if failed:
        verdict = "beyond_limits"
        name, measured_mm, limit_mm = failed[0]
        reason = message(
            "shell.settlement_over_limit",
            "{name} is {measured_mm:.1f mm}, over its limit of {limit_mm:.1f mm} (API 653, Annex "
            "B)",
            name=name,
            measured_mm=measured_mm,
            limit_mm=limit_mm,
        )
        ledger.warn(
            "settlement",
            message(
                "shell.evaluate_settlement",
                "{reason}. Have a tank engineer evaluate or repair it; the required thicknesses "
                "used here assume a floor that has not settled.",
                reason=reason,
            ),
        )
    elif shell and shell.verdict == "within_limits":
        verdict = "within_limits"
        reason = message(
            "shell.settlement_within_limits", "Settlement is within its limits (API 653, Annex B)"
        )
    elif shell and shell.leans_too_far:
        reason = message(
            "shell.settlement_leans",
            "The base has tilted so far that the shell is {lean_mm:.0f mm} out of plumb, which "
            "needs an assessment",
            lean_mm=shell.out_of_plumb_mm,
        )
    else:
        reason = message(
            "shell.settlement_inconclusive",
            "The settlement survey does not show that the shell is within its limits",
        )
        if shell is None:
            reason = message(
                "shell.settlement_lacks",
                "{reason}: that needs the diameter, the height and {least_points} or more "
                "elevations",
                reason=reason,
                least_points=LEAST_POINTS,
            )
        ledger.warn("settlement_inconclusive", as_sentence(reason))
    return SettlementDetail(
        inspected_on=survey.inspected_on,
        verdict=verdict,
        reason=reason,
        shell=shell,
        floor_checks=floor.checks,
        floor_inspected_on=survey.floor_inspected_on,
        steps=(*(shell.steps if shell else ()), *floor.steps),
        warnings=(*(shell.warnings if shell else ()), *floor.warnings),
    )


def _failure(shell: Settlement) -> tuple[str, float, float]:
    """The name of the check that failed, what was measured and its limit, in mm."""
    if shell.arc and not shell.arc.acceptable:
        return (
            message("shell.arc_settlement", "Settlement over the arc"),
            shell.arc.measured_mm,
            shell.arc.limit_mm,
        )
    return (
        message("shell.deflection", "Deflection out of plane"),
        shell.worst_deflection_mm,
        shell.limit_mm,
    )


def _uncleared_failure(inputs: TankInputs) -> list[tuple[str, float, float]]:
    """A survey that shows nothing does not clear the failure of the one before it."""
    for survey in reversed(inputs.earlier_settlements):
        shell = _shell(inputs, survey, Ledger())
        if shell and shell.verdict == "within_limits":
            break
        if shell and shell.verdict == "beyond_limits":
            name, measured_mm, limit_mm = _failure(shell)
            return [
                (
                    message(
                        "shell.in_earlier_survey",
                        "{name} in the survey of {inspected_on}",
                        name=name,
                        inspected_on=survey.inspected_on,
                    ),
                    measured_mm,
                    limit_mm,
                )
            ]
    return []


def _shell(inputs: TankInputs, survey: SettlementSurvey, ledger: Ledger) -> Settlement | None:
    tank = inputs.tank
    height_m = shell_height_m(inputs)
    if tank.diameter_m is None or height_m is None or len(survey.elevations_mm) < LEAST_POINTS:
        return None
    if inputs.courses:
        yield_mpa = min(course_steel(course, ledger).yield_mpa for course in inputs.courses)
    else:
        yield_mpa = listed_steel(UNKNOWN_STEEL, 1).yield_mpa
        ledger.source(
            message("shell.yield_strength", "Yield strength"),
            message("shell.stress", "{stress_mpa:.0f MPa}", stress_mpa=yield_mpa),
            "assumed",
            message("shell.of_unknown_steel", "That of unknown steel"),
        )
    ledger.source(
        message("shell.youngs_modulus", "Young's modulus"),
        message("shell.stress", "{stress_mpa:.0f MPa}", stress_mpa=YOUNGS_MODULUS_MPA),
        "assumed",
        message("shell.of_steel", "That of steel"),
    )
    if tank.roof_type is None:
        ledger.source(
            message("shell.roof_for_settlement", "Roof, for settlement"),
            message("shell.fixed_roof", "fixed"),
            "assumed",
            message("shell.stricter_limit", "It has the stricter limit"),
        )
    arc_m = survey.settled_arc_m
    if arc_m is not None and arc_m > math.pi * tank.diameter_m:
        ledger.warn(
            "settled_arc",
            message(
                "shell.arc_too_long", "The settled arc is longer than the shell and is not used."
            ),
        )
        arc_m = None
    return settlement(
        SettlementInput(
            diameter_m=tank.diameter_m,
            height_m=height_m,
            yield_mpa=yield_mpa,
            elevations_mm=survey.elevations_mm,
            angles_deg=survey.angles_deg or None,
            open_top=tank.roof_type in ("floating", "open"),
            settled_arc_m=arc_m,
            plumb_limit_mm=shell_plumbness(inputs).limit_mm,
        )
    )
