"""Plumbness, roundness, peaking, banding and the gap at a rim seal. None of them rejects."""

from ...api653 import shape
from ...api653.units import is_under
from ...base import Step
from ...messages import message
from ..details import SettlementDetail
from ..inputs import TankInputs
from ..phrases import mm_in_words
from ..shell.design import shell_height_m
from .history import limit_source, part_name, shell_plumbness, valid_readings, without_readings
from .terms import Check, CheckedPart, CheckStatus, PartReading

WIDEST_TANK_M = 150


def _tolerance(inputs: TankInputs, kind: str) -> tuple[float, str, str] | None:
    """API 653's limit, with its formula and values."""
    height_m = shell_height_m(inputs)
    diameter_m = inputs.tank.diameter_m
    if kind == "plumbness" and height_m:
        values = f"min({1000 * height_m:.0f} / 100, 127)"
        return shape.plumbness_limit_mm(height_m), "min(H / 100, 127)", values
    if kind in ("roundness", "upper_roundness") and diameter_m:
        formula = message("check.radius_formula", "by diameter; three times as much higher up")
        limit_mm = shape.radius_limit_mm(diameter_m, at_base=kind == "roundness")
        return limit_mm, formula, f"D = {diameter_m:.2f}"
    if kind in ("peaking", "banding"):
        formula = message("check.board_formula", "against a sweep board")
        return shape.PEAKING_MM if kind == "peaking" else shape.BANDING_MM, formula, ""
    return None


def _widest_tolerance_mm(kind: str) -> float | None:
    """What no tank may exceed, whatever its size."""
    if kind == "plumbness":
        return shape.GREATEST_LEAN_MM
    if kind == "seal_gap":
        return None
    return shape.radius_limit_mm(WIDEST_TANK_M, at_base=kind == "roundness")


def _in_words(kind: str, mm: float) -> str:
    """A lean is known to the millimetre at best, but a board's limit is 12.7 mm."""
    if kind == "plumbness":
        return message("check.whole_mm", "{mm:.0f mm}", mm=mm)
    return message("check.tenths_mm", "{mm:.1f mm}", mm=mm)


def _judged(inputs: TankInputs, part: CheckedPart, worst: PartReading, name: str) -> Check:
    found_mm = abs(worst.value_mm)
    tolerance = _tolerance(inputs, part.kind)
    standard_mm = tolerance[0] if tolerance else None
    limit_mm = part.limit_mm or standard_mm
    widest_mm = _widest_tolerance_mm(part.kind)
    if limit_mm is None and widest_mm and found_mm > widest_mm:
        limit_mm = widest_mm
    source = shape.SOURCE if widest_mm or tolerance else ""
    steps = []
    if tolerance:
        label = message("check.tolerance", "Tolerance")
        result = mm_in_words(tolerance[0])
        formula, values = tolerance[1:]
        steps = [Step(label=label, formula=formula, values=values, result=result, source=source)]
    found = _in_words(part.kind, found_mm)
    limit = _in_words(part.kind, limit_mm or 0)
    status: CheckStatus
    if limit_mm is None:
        status = "needs_data"
        reason = message(
            "check.deviation_needs_limit",
            "{name} is {found}, and no limit is known",
            name=name,
            found=found,
        )
    elif is_under(limit_mm, found_mm):
        status = "assess"
        reason = message(
            "check.over_tolerance",
            "{name} is {found}, over the tolerance of {limit}",
            name=name,
            found=found,
            limit=limit,
        )
    elif standard_mm and is_under(standard_mm, found_mm):
        status = "accepted"
        reason = message(
            "check.accepted",
            "{name} is {found}, over API 653's tolerance; the owner accepts up to {limit}",
            name=name,
            found=found,
            limit=limit,
        )
    else:
        status = "passes"
        reason = message(
            "check.within_tolerance",
            "{name} is {found}, within the tolerance of {limit}",
            name=name,
            found=found,
            limit=limit,
        )
    return Check(
        kind=part.kind,
        name=name,
        status=status,
        reason=reason,
        source=limit_source(part) if part.limit_mm else source,
        measured_on=worst.inspected_on,
        found_mm=found_mm,
        limit_mm=limit_mm,
        steps=tuple(steps),
    )


def check_distortion(inputs: TankInputs, part: CheckedPart) -> Check:
    readings = valid_readings(part)
    if not readings:
        return without_readings(part)
    worst = max(readings, key=lambda one: abs(one.value_mm))
    return _judged(inputs, part, worst, part_name(part))


def check_tilt(inputs: TankInputs, settlement: SettlementDetail | None) -> Check | None:
    """How far the tilt of the levelled base puts the top of the shell out of plumb."""
    if settlement is None or settlement.shell is None:
        return None
    shell = settlement.shell
    name = message("check.tilt", "Plumbness from the tilt of the base")
    levelled = PartReading(
        inspected_on=settlement.inspected_on, value_mm=shell.out_of_plumb_mm or 0
    )
    part = shell_plumbness(inputs).model_copy(update={"readings": (levelled,)})
    if not valid_readings(part):
        return without_readings(part).model_copy(update={"kind": "tilt", "name": name})
    check = _judged(inputs, part, levelled, name)
    lean = Step(
        label=message("check.lean", "Out of plumb"),
        formula="2 b H / D",
        values=f"2 x {shell.amplitude_mm:.1f} x {shell_height_m(inputs):.2f} "
        f"/ {inputs.tank.diameter_m:.2f}",
        result=mm_in_words(levelled.value_mm),
    )
    return check.model_copy(update={"kind": "tilt", "steps": (lean, *check.steps)})
