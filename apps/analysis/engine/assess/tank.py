"""The `assess` method: from a tank's records to its four inspection dates."""

from collections.abc import Sequence
from typing import get_args

from ..api581.terms import Settlement
from ..dates import years_between
from ..messages import message
from .checks import check_inputs, note_context, note_facts
from .dates.fixed import fixed_candidate
from .dates.governing import chosen_basis, govern, minimum_thickness_candidate
from .dates.life import external_candidate, internal_candidate
from .dates.longest import longest_candidates
from .dates.risk import note_review, review_due_on, risk_candidate
from .details import ComponentDetail, ZoneDetail
from .floor.zones import assess_zones
from .forecast.floor import FloorOutlook, floor_forecast
from .forecast.gamma import floor_gamma
from .forecast.statistics import floor_statistics
from .forecast.track_record import track_record
from .inputs import InspectionKind, TankInputs, ZoneKind
from .ledger import Ledger
from .mechanisms.listing import assess_mechanisms
from .mechanisms.scope import fit_recommendation, scope_in_words
from .result import TankAssessment
from .risk.outlook import Recommendation, Thinning, assess_risk, recommend_grade
from .risk.thinnings import floor_thinnings, settlement_for_risk, shell_thinnings
from .shell.design import design_shell
from .shell.settlement import assess_settlement
from .shell.walls import assess_course, assess_roof, safe_levels_m
from .verdict import Candidate, ComponentState, Due

KINDS: tuple[InspectionKind, ...] = get_args(InspectionKind)


def assess(inputs: TankInputs) -> TankAssessment:
    """A tank's four inspection dates on every basis, with their working and cross-checks."""
    dated = assess_dates(inputs)
    minimum_mm = zone_minimums(dated.zones)
    return dated.model_copy(
        update={
            "statistics": floor_statistics(inputs, minimum_mm),
            "gamma": floor_gamma(inputs, minimum_mm),
            "track_record": track_record(inputs),
        }
    )


def assess_dates(inputs: TankInputs) -> TankAssessment:
    """`assess` without the slow cross-checks, which set no date."""
    check_inputs(inputs)
    ledger = Ledger()
    note_facts(inputs, ledger)
    mechanisms = assess_mechanisms(inputs, ledger)
    shell = design_shell(inputs, ledger)
    zones = assess_zones(inputs, shell, ledger)
    courses = tuple(assess_course(inputs, shell, design, ledger) for design in shell.courses)
    roof = assess_roof(inputs, ledger)
    settlement = assess_settlement(inputs, ledger)
    safe_fill_m, hydrotest_m = safe_levels_m(inputs, shell, courses, ledger)
    components: list[ComponentDetail] = [*zones, *courses, *([roof] if roof else [])]
    unfit_reasons = tuple(component.reason for component in components if component.unfit)

    parts = (
        floor_thinnings(inputs, zones),
        shell_thinnings(shell, courses),
        settlement_for_risk(settlement),
    )
    outlook = assess_risk(inputs, *parts)
    forecast = floor_forecast(inputs, zone_minimums(zones))

    dues = []
    recommendations = {}
    for kind in KINDS:
        fixed = fixed_candidate(inputs, kind, ledger)
        if kind == "internal":
            by_life = internal_candidate(inputs, zones, fixed)
        else:
            by_life = external_candidate(inputs, kind, courses)
        candidates = [
            fixed,
            by_life,
            risk_candidate(inputs, kind, outlook, by_life if by_life.due_on else fixed),
            *([_forecast_candidate(inputs, forecast)] if kind == "internal" else []),
            minimum_thickness_candidate(inputs, kind, components),
            *longest_candidates(inputs, kind),
        ]
        due = govern(
            inputs,
            kind,
            candidates,
            ledger,
            unfit=bool(unfit_reasons),
            mitigation_needed=outlook.mitigation_needed,
        )
        if kind != "routine":
            advice = fit_recommendation(inputs, kind, _recommend(inputs, parts, due, fixed))
            recommendations[kind] = advice
            due = due.model_copy(update={"scope": scope_in_words(mechanisms, kind, advice)})
        dues.append(due)

    on_risk = chosen_basis(inputs) == "risk" and not (outlook.lacks and outlook.shell_lacks)
    if on_risk:
        note_review(inputs, tuple(dues), ledger)
    note_context(inputs, ledger)
    ledger.add(outlook.warnings, outlook.sources)
    return TankAssessment(
        dues=tuple(dues),
        unfit_reasons=unfit_reasons,
        mitigation_needed=outlook.mitigation_needed,
        mitigations=outlook.mitigations,
        risk=outlook.points,
        risk_lacks=outlook.lacks,
        components=tuple(
            ComponentState(
                **{name: getattr(component, name) for name in ComponentState.model_fields}
            )
            for component in components
        ),
        sources=tuple(ledger.sources.values()),
        warnings=tuple(ledger.warnings),
        zones=zones,
        courses=courses,
        roof=roof,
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


def _recommend(
    inputs: TankInputs,
    parts: tuple[list[Thinning], list[Thinning], Settlement],
    due: Due,
    fixed: Candidate,
) -> Recommendation:
    """The next interval is taken to match this one, or the fixed one if this is under a year."""
    years = years_between(due.counted_from, due.due_on)
    if years < 1 and fixed.due_on:
        years = years_between(due.counted_from, fixed.due_on)
    return recommend_grade(inputs, *parts, due.kind, due.due_on, years)
