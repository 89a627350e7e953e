"""The `assess` method: from a tank's records to its four inspection dates."""

from collections.abc import Sequence
from datetime import date
from typing import get_args

from ..dates import years_between
from ..messages import message
from .checks import check_inputs, note_context, note_facts
from .dates.governing import chosen_basis
from .dates.risk import note_review, review_due_on
from .dates.schedule import schedule
from .details import ZoneDetail
from .findings import finding_reasons, with_leak_in_scope
from .forecast.floor import FloorOutlook, floor_forecast
from .forecast.gamma import floor_gamma
from .forecast.reuse import LINING, SURVEYS, reused
from .forecast.statistics import floor_statistics
from .forecast.track_record import track_record
from .inputs import InspectionKind, TankInputs, ZoneKind
from .ledger import Ledger
from .mechanisms.listing import assess_mechanisms
from .mechanisms.scope import fit_recommendation, scope_in_words
from .needs_data.measured import MeasuredDates
from .needs_data.open_facts import all_open_facts
from .needs_data.readings import read_twice
from .needs_data.unread_walls import dated_walls
from .other_checks.listing import note_checks, other_checks, with_repairs_due
from .restriction import at_restricted_fill, under_restriction
from .result import TankAssessment
from .risk.curves import Tank
from .risk.expected_loss import with_expected_loss
from .risk.outlook import Recommendation, outlook_of
from .risk.remedies import grade_for
from .risk.thinnings import risk_parts
from .shell.settlement import assess_settlement
from .shell.walls import safe_levels_m
from .verdict import Candidate, ComponentState, Due

KINDS: tuple[InspectionKind, ...] = get_args(InspectionKind)


def assess(inputs: TankInputs) -> TankAssessment:
    """A tank's four inspection dates on every basis, with calculations and cross-checks."""
    dated = assess_dates(inputs)
    minimum_mm = zone_minimums(dated.zones)
    return dated.model_copy(
        update={
            "statistics": reused(floor_statistics, inputs, SURVEYS, minimum_mm),
            "gamma": reused(floor_gamma, inputs, SURVEYS, minimum_mm),
            "track_record": reused(track_record, inputs, SURVEYS | LINING),
        }
    )


def assess_dates(inputs: TankInputs) -> TankAssessment:
    """`assess` without the slow cross-checks, which set no date."""
    check_inputs(inputs)
    result = _at_one_fill(inputs)
    if result.unfit_reasons and inputs.restriction and (lowered := at_restricted_fill(inputs)):
        result = under_restriction(result, _at_one_fill(lowered), inputs.restriction)
    reasons = finding_reasons(inputs)
    return result.model_copy(
        update={"unfit_reasons": (*result.unfit_reasons, *reasons), "finding_reasons": reasons}
    )


def internal_due(inputs: TankInputs, forecast_on: date | None, forecast_reason: str) -> Due:
    """The internal inspection's date, for a caller that has run the forecast itself."""
    by_forecast = Candidate(basis="forecast", due_on=forecast_on, reason=forecast_reason)
    return next(due for due in _at_one_fill(inputs, by_forecast).dues if due.kind == "internal")


def _at_one_fill(inputs: TankInputs, by_forecast: Candidate | None = None) -> TankAssessment:
    """Every check and date at the tank's fill height, whatever its restriction."""
    ledger = Ledger()
    note_facts(inputs, ledger)
    mechanisms = assess_mechanisms(inputs, ledger)
    readings = read_twice(inputs, ledger)
    cautious = readings.cautious
    settlement = assess_settlement(inputs, ledger)
    checks = other_checks(cautious, readings.measured, settlement, ledger)
    safe_fill_m, hydrotest_m = safe_levels_m(inputs, cautious.shell, cautious.courses, ledger)

    at_risk = Tank(inputs, *risk_parts(cautious, settlement))
    outlook = outlook_of(at_risk)
    forecast = None
    if by_forecast is None:
        forecast = floor_forecast(inputs, zone_minimums(cautious.zones))
        by_forecast = _forecast_candidate(inputs, forecast)
    measured = MeasuredDates(readings, settlement, outlook, by_forecast, checks)

    dues = []
    recommendations = {}
    for kind in KINDS:
        walls = dated_walls(cautious, kind)
        due = schedule(inputs, kind, cautious.zones, walls, outlook, by_forecast, ledger, checks)
        if kind != "routine":
            due = measured.added_to(due)
            advice = fit_recommendation(inputs, kind, _recommend(at_risk, due))
            recommendations[kind] = advice
            due = due.model_copy(update={"scope": scope_in_words(mechanisms, kind, advice)})
        dues.append(with_leak_in_scope(inputs, due))
        ledger.open_facts.update(due.open_facts)

    on_risk = chosen_basis(inputs) == "risk" and not (outlook.lacks and outlook.shell_lacks)
    if on_risk:
        note_review(inputs, tuple(dues), ledger)
    checks = with_repairs_due(checks, dues[KINDS.index("internal")].due_on)
    note_checks(checks, ledger)
    note_context(inputs, ledger)
    ledger.add(outlook.warnings, outlook.sources)
    floor_cost = outlook.floor_consequence.total if outlook.floor_consequence else 0
    return TankAssessment(
        dues=tuple(dues),
        unfit_reasons=(
            *cautious.unfit_reasons,
            *(check.reason for check in checks if check.status == "unfit"),
        ),
        checks=checks,
        mitigation_needed=outlook.mitigation_needed,
        mitigations=outlook.mitigations,
        risk=with_expected_loss(outlook.points, floor_cost, forecast),
        risk_lacks=outlook.lacks,
        components=tuple(
            ComponentState(
                **{name: getattr(component, name) for name in ComponentState.model_fields}
            )
            for component in cautious.components
        ),
        sources=tuple(ledger.sources.values()),
        warnings=tuple(ledger.warnings),
        open_facts=all_open_facts(cautious, ledger.open_facts),
        zones=cautious.zones,
        courses=cautious.courses,
        roof=cautious.roof,
        settlement=settlement,
        safe_fill_height_m=safe_fill_m,
        hydrotest_height_m=hydrotest_m,
        rbi_review_due_on=review_due_on(inputs) if on_risk else None,
        recommendations=recommendations,
        risk_detail=outlook.model_copy(update={"points": ()}),
        forecast=forecast,
        mechanisms=mechanisms,
    )


def zone_minimums(zones: Sequence[ZoneDetail]) -> dict[ZoneKind, float]:
    """The minimum thickness of each zone that has one."""
    return {zone.kind: zone.minimum_mm for zone in zones if zone.minimum_mm is not None}


def _forecast_candidate(inputs: TankInputs, forecast: FloorOutlook | None) -> Candidate:
    if forecast is None:
        reason: str = message(
            "assess.no_forecast",
            "The forecast needs a floor survey with readings by plate, and a nominal thickness",
        )
        return Candidate(basis="forecast", due_on=None, reason=reason)
    reason = forecast.reason
    if not inputs.policy.forecast_caps_date:
        reason = message(
            "assess.forecast_cap_off",
            "{reason}; the site's policy turns this cap off",
            reason=reason,
        )
    return Candidate(
        basis="forecast",
        due_on=forecast.limit_reached_on,
        reason=reason,
        steps=forecast.steps,
        warnings=forecast.warnings,
    )


def _recommend(tank: Tank, due: Due) -> Recommendation:
    """The next interval is taken to match this one, or the fixed one if this is under a year."""
    years = years_between(due.counted_from, due.due_on)
    fixed = next(each for each in due.candidates if each.basis == "fixed")
    if years < 1 and fixed.due_on:
        years = years_between(due.counted_from, fixed.due_on)
    return grade_for(tank, due.kind, due.due_on, years)
