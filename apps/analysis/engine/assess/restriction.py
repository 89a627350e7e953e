"""A restricted fill: every check is run again at that fill, and what then passes is cleared.

The floor keeps the minimums of the full fill, so no restriction clears a floor under its MRT.
Risk also stays that of the full fill, since its curve runs far past the restriction's end.
"""

from ..api653.units import is_under
from ..messages import message
from .details import CourseDetail
from .inputs import FillRestriction, TankInputs
from .result import TankAssessment
from .shell.design import shell_height_m
from .shell.spots import has_failed
from .verdict import Candidate, Due

KEPT_FROM_FULL_FILL = (
    "risk",
    "risk_lacks",
    "risk_detail",
    "mitigation_needed",
    "mitigations",
    "recommendations",
)


def full_fill_m(inputs: TankInputs) -> float | None:
    return inputs.tank.fill_height_m or shell_height_m(inputs)


def at_restricted_fill(inputs: TankInputs) -> TankInputs | None:
    """None without a restriction, or with one that lowers nothing."""
    full_m = full_fill_m(inputs)
    if not (inputs.restriction and full_m) or inputs.restriction.fill_height_m >= full_m:
        return None
    tank = inputs.tank.model_copy(update={"fill_height_m": inputs.restriction.fill_height_m})
    return inputs.model_copy(update={"tank": tank, "floor_fill_height_m": full_m})


def _is_too_thin(course: CourseDetail) -> bool:
    """Even if only by a minimum that rests on assumptions, which alone condemns no course."""
    if course.measured_on is None and course.nominal_mm and course.minimum_mm:
        return is_under(course.nominal_mm, course.minimum_mm)
    return any(map(has_failed, course.spots))


def _cleared(full: TankAssessment, lowered: TankAssessment) -> tuple[str, ...]:
    """The reasons that no longer hold. What is only left in doubt has not passed."""
    still_failing = set(lowered.unfit_reasons)
    for before, after in zip(full.courses, lowered.courses, strict=True):
        if before.unfit and after.unfit:
            still_failing.add(before.reason)
        elif before.unfit and _is_too_thin(after):
            return ()
    states = {(check.kind, check.name): check.status for check in lowered.checks}
    for check in full.checks:
        if check.status == "unfit" and states[check.kind, check.name] == "unfit":
            still_failing.add(check.reason)
        elif check.status == "unfit" and states[check.kind, check.name] != "passes":
            return ()
    at_lower_fill = {(check.kind, check.name): check for check in lowered.checks}
    for failed in (check for check in full.checks if check.status == "unfit"):
        again = at_lower_fill.get((failed.kind, failed.name))
        if again and again.status == "unfit":
            still_failing.add(failed.reason)
        elif again is None or again.status != "passes":
            return ()
    if len(lowered.unfit_reasons) >= len(full.unfit_reasons):
        return ()
    return tuple(reason for reason in full.unfit_reasons if reason not in still_failing)


def _until_it_ends(full: Due, lowered: Due, restriction: FillRestriction) -> Due:
    """A date that rests on the restriction falls no later than its last day."""
    if lowered.due_on <= full.due_on:
        return full if lowered.due_on == full.due_on else lowered
    if restriction.ends_on <= full.due_on:
        return full
    end = Candidate(
        basis="minimum_thickness",
        due_on=restriction.ends_on,
        reason=message(
            "restriction.ends",
            "The restriction of the fill to {fill_m:.2f m} ends on {day}, and the tank is not fit "
            "for its full fill",
            fill_m=restriction.fill_height_m,
            day=restriction.ends_on,
        ),
    )
    candidates = tuple(
        end
        if each.basis == end.basis and (each.due_on is None or each.due_on > restriction.ends_on)
        else each
        for each in lowered.candidates
    )
    changes: dict[str, object] = {"candidates": candidates, "scope": full.scope}
    if (lowered.measured_due_on or lowered.due_on) > restriction.ends_on:
        changes["measured_due_on"] = end.due_on
        changes["measured_basis"] = end.basis
        changes["measured_reason"] = end.reason
    if lowered.due_on > restriction.ends_on:
        changes |= {"due_on": end.due_on, "basis": end.basis, "reason": end.reason}
        changes["open_facts"] = ()
    return lowered.model_copy(update=changes)


def under_restriction(
    full: TankAssessment, lowered: TankAssessment, restriction: FillRestriction
) -> TankAssessment:
    """From the assessments at both fills. A restriction that clears nothing changes nothing."""
    cleared = _cleared(full, lowered)
    if not cleared:
        return full
    dues = tuple(
        _until_it_ends(*pair, restriction) for pair in zip(full.dues, lowered.dues, strict=True)
    )
    kept = {name: getattr(full, name) for name in KEPT_FROM_FULL_FILL}
    return lowered.model_copy(update={**kept, "dues": dues, "cleared_by_restriction": cleared})
