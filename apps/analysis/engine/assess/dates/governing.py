"""Picks the date that governs one kind of inspection."""

from collections.abc import Sequence
from datetime import date

from ...messages import message
from ..details import ComponentDetail, WallDetail
from ..history import KIND_NAMES, counted_from
from ..inputs import InspectionKind, TankInputs
from ..ledger import Ledger
from ..mechanisms.acid import takes_acid_interval
from ..policy import Basis
from ..verdict import Candidate, Due

BASIS_NAMES: dict[Basis, str] = {
    "risk": message("dates.risk", "risk"),
    "remaining_life": message("dates.remaining_life", "remaining-life"),
    "fixed": message("dates.fixed", "fixed"),
}
FALLBACKS: tuple[Basis, ...] = ("risk", "remaining_life", "fixed")


def chosen_basis(inputs: TankInputs) -> Basis:
    """The tank's own basis of scheduling, or else the site's."""
    return inputs.tank.basis_override or inputs.policy.basis


def minimum_thickness_candidate(
    inputs: TankInputs, kind: InspectionKind, components: Sequence[ComponentDetail]
) -> Candidate:
    """The first day on which any component reaches its minimum.

    Once that day is past, it holds down only the inspections that can measure the component.
    Any other would be overdue again the moment it was done.
    """
    start_on = counted_from(inputs, kind)
    days: list[tuple[date, ComponentDetail]] = []
    for component in components:
        day = component.reaches_minimum_on
        if day is None and isinstance(component, WallDetail):
            # With no known minimum, the thinnest that any plate may be still bounds the day.
            day = min((spot.reaches_limit_on for spot in component.spots), default=None)
        from_outside = kind == "external_thickness" and isinstance(component, WallDetail)
        if day and (day > start_on or kind == "internal" or from_outside):
            days.append((day, component))
        elif from_outside and isinstance(component, WallDetail):
            measure_by = component.measure_by
            if measure_by and measure_by > start_on:
                days.append((measure_by, component))
    if not days:
        reason = message(
            "dates.no_minimum_ahead",
            "No component has a known day ahead on which it reaches its minimum thickness",
        )
        return Candidate(basis="minimum_thickness", due_on=None, reason=reason)
    candidates = []
    for day, part in sorted(days, key=lambda dated: (not dated[1].unfit, dated[0])):
        each = Candidate(
            basis="minimum_thickness", due_on=day, reason=part.reason, steps=part.steps
        )
        candidates.append(each if part.unfit else not_before(each, start_on))
    return min(candidates, key=lambda each: each.due_on or date.max)


def not_before(candidate: Candidate, start_on: date) -> Candidate:
    """A date that the last inspection had already passed, and did not settle, is due at once."""
    if candidate.due_on is None or candidate.due_on >= start_on:
        return candidate
    reason = message(
        "dates.not_shown_otherwise",
        "{reason}, and the inspection of {year} did not show otherwise",
        reason=candidate.reason,
        year=start_on.year,
    )
    return candidate.model_copy(update={"due_on": start_on, "reason": reason})


def govern(
    inputs: TankInputs,
    kind: InspectionKind,
    candidates: Sequence[Candidate],
    ledger: Ledger,
    *,
    unfit: bool,
    mitigation_needed: bool,
) -> Due:
    """The earliest of the caps and of the chosen basis, or of the next basis that has a date."""
    start_on = counted_from(inputs, kind)
    wanted = chosen_basis(inputs)
    by_basis = {
        each.basis: each if each.basis == "minimum_thickness" else not_before(each, start_on)
        for each in candidates
    }
    used = next(basis for basis in FALLBACKS[FALLBACKS.index(wanted) :] if by_basis[basis].due_on)
    running = [by_basis[used], by_basis["minimum_thickness"]]
    if takes_acid_interval(inputs):
        running.append(by_basis["fixed"])
    if inputs.policy.forecast_caps_date and "forecast" in by_basis:
        running.append(by_basis["forecast"])
    if unfit and kind == "internal":
        running = [by_basis["minimum_thickness"]]
    if "longest_interval" in by_basis:
        running.append(by_basis["longest_interval"])
    due_on, first = min(((c.due_on, c) for c in running if c.due_on), key=lambda dated: dated[0])
    reason = first.reason
    if used != wanted and kind != "routine":
        for basis in FALLBACKS[FALLBACKS.index(wanted) : FALLBACKS.index(used)]:
            ledger.add(by_basis[basis].warnings)
            ledger.warn(
                "basis_fallback",
                message(
                    "dates.basis_fallback",
                    "The {inspection} has no {wanted} date, so the {used} basis is used. {reason}.",
                    inspection=KIND_NAMES[kind],
                    wanted=BASIS_NAMES[basis],
                    used=BASIS_NAMES[used],
                    reason=by_basis[basis].reason,
                ),
            )
        if first.basis == used and wanted == "risk" and mitigation_needed:
            reason = message(
                "dates.used_for_mitigation",
                "{reason}, used because risk needs mitigation",
                reason=reason,
            )
        elif first.basis == used:
            reason = message(
                "dates.used_for_no_date",
                "{reason}, used because the {wanted} basis gives no date",
                reason=reason,
                wanted=BASIS_NAMES[wanted],
            )
    return Due(
        kind=kind,
        due_on=due_on,
        basis=first.basis,
        reason=reason,
        counted_from=start_on,
        candidates=tuple(by_basis.values()),
        measured_due_on=due_on,
        measured_reason=reason,
    )
