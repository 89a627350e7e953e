"""What would keep risk under target: a grade of inspection, or else a change to the tank."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from ...api581.floor_leak import DAYS_ON_HARD_FOUNDATION, floor_leak
from ...api581.matrix import SEARCH_YEARS, days_to_target
from ...api581.scope import required_scope
from ...api581.terms import Settlement, money
from ...base import DAYS_PER_YEAR, Step
from ...dates import years_between
from ...messages import joined, message
from ..beyond_inspection import beyond_inspection
from ..inputs import Course, FloorZone, Grade, InspectionKind, PastInspection, TankInputs
from ..ledger import NoLedger
from ..rates.estimated_rates import estimated_wall_rate, estimated_zone_rate
from ..verdict import Mitigation
from .curves import Curve, Tank
from .settings import floor_setting
from .types import Recommendation, Thinning

LEAST_GRADE_FIRST: tuple[Grade, ...] = ("D", "C", "B", "A")
LOWER_FILLS = (0.75, 0.5, 0.25)
# The most external inspections that API 581's inputs take, less room for one more.
KEPT_INSPECTIONS = 299


def _inspected(part: Thinning, on: date, grade: Grade, repaired: bool, rate: float) -> Thinning:
    """The part as an inspection would leave it, if it has thinned as expected."""
    on = max(on, part.measured_on)
    loss_mm = max(part.rate_mm_per_year, 0) * years_between(part.measured_on, on)
    left_mm = part.thickness_mm - loss_mm
    return part.model_copy(
        update={
            "thickness_mm": max(left_mm, part.nominal_mm) if repaired else left_mm,
            "measured_on": on,
            "grades": (*part.grades, grade),
            "rate_mm_per_year": max(part.rate_mm_per_year, rate),
        }
    )


def _after_floor_inspection(tank: Tank, on: date, grade: Grade, repaired: bool) -> Tank:
    records = {zone.kind: zone for zone in tank.inputs.zones}
    floor = []
    for zone in tank.floor:
        least_rate = 0.0
        if grade == "D":  # Too weak to support a measured rate below the estimate.
            record = records.get(zone.zone) if zone.zone else None
            record = record or FloorZone(kind="centre", in_service_on=zone.measured_on)
            least_rate = estimated_zone_rate(tank.inputs, record, NoLedger()).rate
        floor.append(_inspected(zone, on, grade, repaired, least_rate))
    return replace(tank, floor=floor)


def _after_shell_inspection(tank: Tank, on: date, grade: Grade, repaired: bool) -> Tank:
    records = {course.number: course for course in tank.inputs.courses}
    courses = []
    for course in tank.courses:
        least_rate = 0.0
        if grade == "D":
            record = records.get(course.course) if course.course else None
            record = record or Course(number=1, in_service_on=course.measured_on)
            least_rate = estimated_wall_rate(tank.inputs, record, NoLedger()).rate
        courses.append(_inspected(course, on, grade, repaired, least_rate))
    visit = PastInspection(kind="external_visual", inspected_on=on, grade=grade)
    inspections = (*tank.inputs.inspections[-KEPT_INSPECTIONS:], visit)
    inputs = tank.inputs.model_copy(update={"inspections": inspections})
    return replace(tank, inputs=inputs, courses=courses)


def _restored(tank: Tank, on: date) -> Tank:
    """The tank after grade A inspections, with every thickness restored."""
    return _after_shell_inspection(_after_floor_inspection(tank, on, "A", True), on, "A", True)


def _least_risk(tank: Tank, on: date) -> float:
    return _risk_on(_restored(tank, on), on)


def _risk_on(tank: Tank, day: date) -> float:
    curves = (tank.floor_curve()[0], tank.shell_curve()[0])
    return sum(float(curve.risk(np.array(float(day.toordinal())))) for curve in curves if curve)


def with_facts(tank: Tank, changes: dict[str, Any]) -> Tank:
    """The tank with other facts. An overridden consequence moves in step with the calculated."""
    inputs = tank.inputs
    facts = inputs.tank.model_copy(update=changes)
    changed = replace(tank, inputs=inputs.model_copy(update={"tank": facts}))
    scaled = {}
    for name, curve_of in (
        ("floor_consequence", Tank.floor_curve),
        ("shell_consequence", Tank.shell_curve),
    ):
        if (override := getattr(inputs.risk_decisions, name)) is None:
            continue
        before, after = curve_of(tank)[0], curve_of(changed)[0]
        if before and after and before.consequence.calculated_total:
            ratio = (after.consequence.calculated_total or 0) / before.consequence.calculated_total
            scaled[name] = override.model_copy(update={"amount": override.amount * ratio})
    decisions = inputs.risk_decisions.model_copy(update=scaled)
    return replace(changed, inputs=changed.inputs.model_copy(update={"risk_decisions": decisions}))


def find_mitigations(
    tank: Tank, on: date, held_until: date | None = None
) -> tuple[Mitigation, ...]:
    """What each change to the tank would do; empty if none is needed.

    One is needed if no inspection can meet the target, or if risk passes it by `held_until`, the
    end of the shortest run. Each is then judged on that day.
    """
    facts = tank.inputs.tank
    target = tank.inputs.policy.risk_target_per_year
    if held_until is None and _least_risk(tank, on) < target:
        return ()

    def tried(measure: str, **changes: Any) -> Mitigation:
        changed = with_facts(tank, changes)
        risk = _risk_on(changed, held_until) if held_until else _least_risk(changed, on)
        return Mitigation(
            measure=measure, risk_per_year=risk, meets_target=risk < target, on=held_until
        )

    setting = floor_setting(tank.inputs, tank.settlement)
    found = []
    if not facts.release_barrier:
        found.append(
            tried(
                message("risk.fit_barrier", "Fit a release barrier under the floor"),
                release_barrier=True,
            )
        )
    detection_days = floor_leak(setting).detection_days
    for days, measure in (
        (
            DAYS_ON_HARD_FOUNDATION,
            message("risk.detect_in_a_week", "Detect a floor leak within a week"),
        ),
        (1, message("risk.detect_in_a_day", "Detect a floor leak within a day")),
    ):
        if detection_days > days:
            found.append(tried(measure, detection_days=days))
            if found[-1].meets_target:
                break
    heights = [setting.fill_height_m * share for share in LOWER_FILLS]
    fills = [
        tried(
            message("risk.lower_fill", "Lower the fill to {height_m:.1f m}", height_m=m),
            fill_height_m=m,
        )
        for m in heights
        if m >= 0.1
    ]
    found += [fill for fill in fills if fill.meets_target][:1] or fills[-1:]
    found.append(
        tried(
            message("risk.apply_lining", "Apply a new reinforced lining, and monitor it"),
            lining="reinforced",
            lining_applied_on=on,
            lining_condition="good",
            lining_life_years=None,
            lining_monitored=True,
        )
    )
    if held_until:
        # None of those helps where a thin or poorly inspected shell carries the risk.
        risk = _risk_on(_restored(tank, on), held_until)
        measure = message(
            "risk.restore", "Inspect floor and shell to effectiveness A, and repair them"
        )
        found.append(
            Mitigation(
                measure=measure, risk_per_year=risk, meets_target=risk < target, on=held_until
            )
        )
    return tuple(found)


def _held_step(grade: Grade, repaired: bool, years: float) -> Step:
    if repaired:
        label = message(
            "risk.held_after_repairs",
            "Time under target after an inspection of effectiveness {grade} and repairs",
            grade=grade,
        )
    else:
        label = message(
            "risk.held_after_grade",
            "Time under target after an inspection of effectiveness {grade}",
            grade=grade,
        )
    if np.isfinite(years):
        return Step(
            label=label, result=message("risk.years_held", "{years:.1f} years", years=years)
        )
    return Step(
        label=label,
        result=message(
            "risk.held_beyond_search", "over {search_years} years", search_years=SEARCH_YEARS
        ),
    )


def recommend_grade(
    inputs: TankInputs,
    floor: Sequence[Thinning],
    courses: Sequence[Thinning],
    settlement: Settlement,
    kind: InspectionKind,
    due_on: date,
    interval_years: float,
) -> Recommendation:
    """The least grade of an inspection on `due_on` that holds risk under target until the next.

    An internal inspection is graded on the floor, and any other on the shell.
    """
    return grade_for(Tank(inputs, floor, courses, settlement), kind, due_on, interval_years)


def grade_for(
    tank: Tank, kind: InspectionKind, due_on: date, interval_years: float
) -> Recommendation:
    """`recommend_grade`, for a tank whose curves may be built already."""
    inputs = tank.inputs
    internal = kind == "internal"
    inspect = _after_floor_inspection if internal else _after_shell_inspection
    curve_of = Tank.floor_curve if internal else Tank.shell_curve
    other = (tank.shell_curve() if internal else tank.floor_curve())[0]
    own, lacks = curve_of(tank)
    if own is None:
        reason = message(
            "risk.no_recommendation",
            "Enter what the risk assessment lacks, to learn which effectiveness is needed: "
            "{lacks}.",
            lacks=joined(lacks),
        )
        return Recommendation(grade=None, reason=reason)

    policy = inputs.policy
    steps: list[Step] = []
    goal = message(
        "risk.goal",
        "under {amount} a year for the {interval_years:.1f} years that follow",
        amount=money(policy.risk_target_per_year, policy.currency),
        interval_years=interval_years,
    )

    def years_held(curve: Curve | None) -> float:
        if curve is None:
            return 0
        days = days_to_target(
            lambda days: curve.counted_risk(other, due_on.toordinal() + days),
            policy.risk_target_per_year,
        )
        return np.inf if days is None else days / DAYS_PER_YEAR

    def result(grade: Grade | None, reason: str, needs_repairs: bool = False) -> Recommendation:
        scope = required_scope(
            "floor" if internal else "shell",
            grade or "A",
            coated=inputs.tank.lining != "none",
            insulated=inputs.tank.insulation != "none",
        )
        return Recommendation(
            grade=grade,
            needs_repairs=needs_repairs,
            reason=reason,
            scope=scope.text,
            requirements=scope.requirements,
            warnings=scope.warnings,
            steps=tuple(steps),
        )

    trials: list[tuple[Grade, bool]] = [(grade, False) for grade in LEAST_GRADE_FIRST]
    for grade, repaired in [*trials, ("A", True)]:
        inspected = inspect(tank, due_on, grade, repaired)
        held = years_held(inspected.inspected_curve(own, is_floor=internal))
        steps.append(_held_step(grade, repaired, held))
        if held > 0 and held >= interval_years:
            if repaired:
                reason = message(
                    "risk.needs_repairs",
                    "Inspect to effectiveness A, and make repairs that restore the thickness. "
                    "Nothing less keeps risk {goal}.",
                    goal=goal,
                )
                return result(grade, reason, needs_repairs=True)
            return result(
                grade,
                message(
                    "risk.least_grade",
                    "Inspect to effectiveness {grade} or better. That keeps risk {goal}.",
                    grade=grade,
                    goal=goal,
                ),
            )
    return result(None, beyond_inspection(goal, held))
