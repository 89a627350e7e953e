"""Dates on the risk basis (API 581), under the conditions that API 653 sets on it."""

from datetime import date

from ...api653.external import LONGEST_THICKNESS_YEARS, LONGEST_VISUAL_YEARS
from ...api653.floor import interval_cap_years
from ...api653.units import SOURCE
from ...base import Step
from ...dates import add_years
from ...messages import joined, message, on_day
from ..history import counted_from, last_inspected_on, same_outage, span_in_words, start_in_words
from ..inputs import InspectionKind, TankInputs
from ..ledger import Ledger
from ..risk.types import RiskOutlook, TargetDay
from ..verdict import Candidate, Due

REVIEW_YEARS = 10
LONGEST_RISK_YEARS = 100.0


def review_due_on(inputs: TankInputs) -> date:
    """A study with no recorded review is taken to date from the last internal inspection."""
    return add_years(inputs.tank.rbi_reviewed_on or counted_from(inputs, "internal"), REVIEW_YEARS)


def _review_lapsed(inputs: TankInputs) -> bool:
    """An assessment has no clock, so a lapse shows only once something is recorded after it."""
    days = [counted_from(inputs, "internal"), *(past.inspected_on for past in inputs.inspections)]
    return inputs.tank.rbi_reviewed_on is not None and max(days) > review_due_on(inputs)


def _cap(inputs: TankInputs, kind: InspectionKind) -> tuple[float, str]:
    """The longest interval that risk may give, in years, and what sets it."""
    if kind != "internal":
        visual = kind == "external_visual"
        return (LONGEST_VISUAL_YEARS if visual else LONGEST_THICKNESS_YEARS), SOURCE
    years = interval_cap_years(bool(inputs.tank.release_barrier))
    opened_on = last_inspected_on(inputs, "internal") or date.min
    first = any(same_outage(zone.in_service_on, opened_on) for zone in inputs.zones)
    if first and inputs.product.cap_exemption is None:
        return years, message(
            "dates.first_interval_cap", "the cap of {source} on a first interval", source=SOURCE
        )
    if inputs.policy.risk_cap_lifted:
        return LONGEST_RISK_YEARS, message("dates.projection_end", "the end of the projection")
    if first:
        return years, message(
            "dates.policy_cap_exempt",
            "the site's policy; the product is exempt only from the cap of {source}",
            source=SOURCE,
        )
    return years, message("dates.policy_cap", "the site's policy")


def _no_sooner_than_shortest_run(
    inputs: TankInputs, kind: InspectionKind, target: TargetDay, by_life: Candidate
) -> tuple[date, str]:
    """Inspection cannot lower a consequence, so risk may not ask for one ever more often.

    An external inspection is cheap, so the run never holds it past its remaining-life date.
    """
    assert target.on is not None
    years = inputs.policy.shortest_run_years
    run_ends_on = add_years(counted_from(inputs, kind), years)
    life_on = by_life.due_on or date.max
    held_on = run_ends_on if kind == "internal" else min(run_ends_on, life_on)
    if target.on >= held_on:
        return target.on, target.reason
    if held_on < run_ends_on:
        return held_on, message(
            "dates.over_target_by_life",
            "{reason}; risk is over the target before then",
            reason=by_life.reason,
        )
    return run_ends_on, message(
        "dates.shortest_run",
        "{reason}, so the site's shortest run applies: {span} from {since}",
        reason=target.reason,
        span=span_in_words(years),
        since=start_in_words(inputs, kind),
    )


def _under_acceptance(inputs: TankInputs, by_life: Candidate) -> tuple[date, str] | None:
    """The remaining-life date while a manager accepts the risk; after that, the day it ended."""
    acceptance = inputs.risk_decisions.acceptance
    if acceptance is None or by_life.due_on is None:
        return None
    if acceptance.expired and acceptance.ends_on < by_life.due_on:
        return acceptance.ends_on, message(
            "dates.acceptance_ended",
            "Risk is over the target, and a manager's acceptance of it ended on {day}",
            day=acceptance.ends_on,
        )
    return by_life.due_on, message(
        "dates.risk_accepted",
        "{reason}, since a manager has accepted the risk until {day}",
        reason=by_life.reason,
        day=acceptance.ends_on,
    )


def risk_candidate(
    inputs: TankInputs,
    kind: InspectionKind,
    outlook: RiskOutlook,
    by_life: Candidate,
    *,
    unfit: bool = False,
) -> Candidate:
    """`by_life` is the date that the tank gets without the risk basis.

    `unfit` is kept for callers of release 0.1.0. An unfit tank is held by its required thickness.
    """
    target = outlook.internal if kind == "internal" else outlook.external
    if kind == "routine":
        return Candidate(
            basis="risk",
            due_on=None,
            reason=message("dates.no_risk_for_rounds", "Risk sets no date for routine rounds"),
        )
    if target is None:
        lacks = joined(outlook.lacks if kind == "internal" else outlook.shell_lacks)
        return Candidate(
            basis="risk",
            due_on=None,
            reason=message(
                "dates.risk_not_assessed", "Not assessed; it lacks: {lacks}", lacks=lacks
            ),
        )

    years, why = _cap(inputs, kind)
    start_on = counted_from(inputs, kind)
    due_on = add_years(start_on, years)
    span = span_in_words(years)
    cap = Step(
        label=message("dates.cap", "Cap"),
        values=message(
            "dates.start_plus_span", "{start_on} + {span}", start_on=start_on, span=span
        ),
        result=on_day(due_on),
        source=why,
    )
    reason: str = message(
        "dates.risk_capped",
        "A risk date stops at {span} from {since} ({why})",
        span=span,
        since=start_in_words(inputs, kind),
        why=why,
    )
    if target.on is not None and target.on <= due_on:
        held_on, held_reason = _no_sooner_than_shortest_run(inputs, kind, target, by_life)
        if held_on <= due_on:
            due_on = held_on
            reason = held_reason
    accepted = _under_acceptance(inputs, by_life)
    if accepted and accepted[0] > due_on:
        due_on, reason = accepted
    if _review_lapsed(inputs) and by_life.due_on and by_life.due_on < due_on:
        due_on = by_life.due_on
        reason = message(
            "dates.not_reviewed",
            "The RBI study was not reviewed by {review_on}, so risk may not extend the "
            "remaining-life date ({source})",
            review_on=review_due_on(inputs),
            source=SOURCE,
        )
    return Candidate(
        basis="risk",
        due_on=due_on,
        reason=reason,
        steps=(*target.steps, cap),
        warnings=target.warnings,
    )


def note_review(inputs: TankInputs, dues: tuple[Due, ...], ledger: Ledger) -> None:
    """Warns a tank on the risk basis of a review that has lapsed, or that its dates rest on."""
    review_on = review_due_on(inputs)
    if inputs.tank.rbi_reviewed_on is None:
        note = message(
            "dates.no_review_recorded",
            "None is recorded, so the study is taken to be as old as this",
        )
        ledger.source(
            message("dates.last_review", "Last RBI review"),
            str(counted_from(inputs, "internal")),
            "assumed",
            note,
        )
    if _review_lapsed(inputs):
        ledger.warn(
            "rbi_review",
            message(
                "dates.review_fell_due",
                "The RBI study's ten-year review fell due on {review_on}.",
                review_on=review_on,
            ),
        )
    elif any(due.due_on > review_on for due in dues):
        ledger.warn(
            "rbi_review",
            message(
                "dates.needs_review",
                "A risk date after {review_on} holds only if the RBI study is reviewed by then.",
                review_on=review_on,
            ),
        )
