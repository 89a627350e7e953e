"""No inspection falls after the day on which one of the other checks that it can make fails."""

from collections.abc import Sequence
from datetime import date

from ...messages import message
from ..history import counted_from
from ..inputs import InspectionKind, TankInputs
from ..other_checks.terms import Check
from ..verdict import Candidate
from .governing import not_before

# A floating roof's pits are repaired at an outage, so no visit from outside settles them.
ONLY_FROM_INSIDE = ("sump", "roof_pit")


def _candidate(check: Check, kind: InspectionKind, start_on: date) -> Candidate:
    day = check.fails_on
    reason = check.reason
    if kind == "external_thickness" and check.measure_by and check.status == "assess":
        day = check.measure_by
        reason = message(
            "dates.half_way_to_hole",
            "{reason}, so it is measured again within half of that time",
            reason=reason,
        )
    elif kind == "external_thickness" and check.measure_by and check.kind == "buckling":
        day = min(check.measure_by, day or date.max)
    found = Candidate(basis="minimum_thickness", due_on=day, reason=reason, steps=check.steps)
    return found if check.status == "unfit" else not_before(found, start_on)


def held_to_checks(
    inputs: TankInputs, kind: InspectionKind, checks: Sequence[Check], at_minimum: Candidate
) -> Candidate:
    """The earliest of the components' candidate and those of the checks."""
    if kind not in ("internal", "external_thickness"):
        return at_minimum
    start_on = counted_from(inputs, kind)
    candidates = (
        _candidate(check, kind, start_on)
        for check in checks
        if (check.fails_on or check.measure_by)
        and (kind == "internal" or check.kind not in ONLY_FROM_INSIDE)
    )
    return min((at_minimum, *candidates), key=lambda each: each.due_on or date.max)
