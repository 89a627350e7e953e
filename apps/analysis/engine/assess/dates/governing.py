"""Picks the date that governs one kind of inspection."""

from collections.abc import Sequence
from datetime import date

from ...api653.external import UNKNOWN_RATE_YEARS
from ...dates import add_years
from ...messages import message
from ..details import ComponentDetail, WallDetail
from ..history import KIND_NAMES, counted_from, last_inspected_on, span_in_words, start_in_words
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


def end_of(component: ComponentDetail) -> date | None:
    """The first day on which any of its readings puts a component at its minimum."""
    days = [component.reaches_minimum_on]
    if isinstance(component, WallDetail):
        # With no known minimum, the thinnest that any plate may be still bounds the day.
        days += [spot.reaches_limit_on for spot in (*component.spots, *component.earlier_spots)]
    return min((day for day in days if day), default=None)


def minimum_thickness_candidate(
    inputs: TankInputs, kind: InspectionKind, components: Sequence[ComponentDetail]
) -> Candidate:
    """The first day on which a component that the inspection can measure reaches its minimum."""
    if kind in ("routine", "external_visual"):
        reason = message("dates.measures_nothing", "This inspection measures no thickness")
        return Candidate(basis="minimum_thickness", due_on=None, reason=reason)
    start_on = counted_from(inputs, kind)
    candidates = []
    for part in sorted(components, key=lambda part: (not part.unfit, end_of(part) or date.max)):
        if kind == "internal" or isinstance(part, WallDetail):
            candidates += _days_of(part, start_on)
        if kind == "external_thickness" and isinstance(part, WallDetail) and part.measure_by:
            candidates.append(_never_measured(inputs, part, part.measure_by))
    if not candidates:
        reason = message(
            "dates.no_minimum_ahead",
            "No component has a known retirement date ahead",
        )
        return Candidate(basis="minimum_thickness", due_on=None, reason=reason)
    return min(candidates, key=lambda each: each.due_on or date.max)


def _at_minimum(part: ComponentDetail, day: date | None, reason: str) -> Candidate:
    return Candidate(basis="minimum_thickness", due_on=day, reason=reason, steps=part.steps)


def _days_of(part: ComponentDetail, start_on: date) -> list[Candidate]:
    """An unfit component is due on the day that showed it, unless it was due before."""
    day = end_of(part)
    if day is None:
        return []
    if not part.unfit:
        return [not_before(_at_minimum(part, day, part.reason), start_on)]
    reason = message(
        "dates.expected_sooner",
        "{reason}; its earlier readings put that in {year}",
        reason=part.reason,
        year=day.year,
    )
    found = _at_minimum(part, part.reaches_minimum_on, part.reason)
    return [found, _at_minimum(part, max(day, start_on), reason)]


def _never_measured(inputs: TankInputs, wall: WallDetail, day: date) -> Candidate:
    """An estimate alone does not make an inspection due again as soon as it is done."""
    inspected_on = last_inspected_on(inputs, "external_thickness")
    if inspected_on is None or day >= add_years(inspected_on, UNKNOWN_RATE_YEARS):
        return _at_minimum(wall, day, wall.reason)
    reason = message(
        "dates.measure_next_time",
        "{reason}, so it is to be measured within {span} of {since}",
        reason=wall.reason,
        span=span_in_words(UNKNOWN_RATE_YEARS),
        since=start_in_words(inputs, "external_thickness"),
    )
    return _at_minimum(wall, add_years(inspected_on, UNKNOWN_RATE_YEARS), reason)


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
    mitigation_needed: bool = False,
) -> Due:
    """The earliest of the caps and of the chosen basis, or of the next basis that has a date.

    `mitigation_needed` is kept for callers of release 0.1.0. It no longer changes the basis.
    """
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
    if unfit:
        # Of two with the same date, the reason that says that the tank is unfit.
        running.sort(key=lambda each: each.basis != "minimum_thickness")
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
        if first.basis == used:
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
        measured_basis=first.basis,
        measured_reason=reason,
    )
