"""What a deferral adds to a tank's risk, and whether later evidence is worse than its own."""

from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from apps.inspections.models import InspectionKind

from ..engine.base import DAYS_PER_YEAR
from ..engine.messages import Message, message
from ..models import Assessment, Deferral

if TYPE_CHECKING:
    from ..engine.assess.result import TankAssessment

# A rise of risk under this share is rounding, and no evidence.
RISK_TOLERANCE = 1e-6


def risk_on(result: "TankAssessment", day: date) -> float | None:
    """Risk a year, on the straight lines between the yearly points that the matrix also reads."""
    if not result.risk:
        return None
    days = [point.on.toordinal() for point in result.risk]
    return float(np.interp(day.toordinal(), days, [point.risk_per_year for point in result.risk]))


def expected_loss(result: "TankAssessment", start: date, end: date) -> float | None:
    """The area under the risk curve between two days."""
    if not result.risk:
        return None
    corners = [start, *(point.on for point in result.risk if start < point.on < end), end]
    years = [day.toordinal() / DAYS_PER_YEAR for day in corners]
    return float(np.trapezoid([risk_on(result, day) or 0.0 for day in corners], years))


def chance_below_minimum(result: "TankAssessment", day: date) -> float | None:
    points = result.forecast.points if result.forecast else ()
    known = [(p.on.toordinal(), p.p_below_minimum) for p in points]
    if not known or day.toordinal() > known[-1][0]:
        return None
    days, chances = zip(*known, strict=True)
    return float(np.interp(day.toordinal(), days, chances))


def compute_added_risk(deferral: Deferral) -> None:
    result = deferral.assessment.result
    start, end = deferral.original_due_on, deferral.deferred_to
    deferral.currency = deferral.assessment.inputs.policy.currency
    deferral.original_risk_per_year = risk_on(result, start)
    deferral.deferred_risk_per_year = risk_on(result, end)
    deferral.added_risk = expected_loss(result, start, end)
    if deferral.kind == InspectionKind.INTERNAL:
        deferral.original_p_below_minimum = chance_below_minimum(result, start)
        deferral.deferred_p_below_minimum = chance_below_minimum(result, end)


def _forecast_on(assessment: Assessment) -> date:
    forecast = assessment.result.forecast
    return (forecast and forecast.limit_reached_on) or date.max


def due_sooner(day: date) -> Message:
    return message("deferral.due_sooner", "The inspection now falls due sooner, on {day}.", day=day)


def minimum_sooner(day: date) -> Message:
    return message(
        "deferral.minimum_sooner", "The retirement date is now sooner, on {day}.", day=day
    )


def not_fit() -> Message:
    return message("deferral.unfit", "The tank is not fit for service.")


def start_withdrawn() -> Message:
    return message(
        "deferral.start_withdrawn",
        "The inspection that the date was counted from no longer stands.",
    )


def worse_evidence(deferral: Deferral, latest: Assessment) -> str:
    """How the latest assessment is worse than the one that the deferral rests on; or nothing."""
    if latest.pk == deferral.assessment_id:
        return ""
    then, now = deferral.assessment.dates[deferral.kind], latest.dates[deferral.kind]
    if not latest.fit_for_service:
        return not_fit()
    # Release 0.1.0 held external dates to the floor's day too, and losing that is no evidence.
    same_method = latest.method_version == deferral.assessment.method_version
    comparable = same_method or deferral.kind == InspectionKind.INTERNAL
    if comparable and then.minimum_on and not now.minimum_on:
        return message("deferral.minimum_unknown", "The retirement date is no longer known.")
    if now.minimum_on and now.minimum_on < (then.minimum_on or date.max):
        return minimum_sooner(now.minimum_on)
    if now.due_on < then.due_on:
        return due_sooner(now.due_on)
    if now.counted_from < then.counted_from:
        return start_withdrawn()
    forecast_on = _forecast_on(latest)
    if deferral.kind == InspectionKind.INTERNAL and forecast_on < min(
        _forecast_on(deferral.assessment), deferral.deferred_to
    ):
        return message(
            "deferral.forecast_sooner",
            "The forecast now reaches the site's limit sooner, on {day}.",
            day=forecast_on,
        )
    accepted, risk = deferral.deferred_risk_per_year, risk_on(latest.result, deferral.deferred_to)
    if accepted is not None and risk is None:
        return message("deferral.risk_unknown", "The risk can no longer be computed.")
    if accepted is not None and risk is not None and risk > accepted * (1 + RISK_TOLERANCE):
        return message(
            "deferral.risk_higher",
            "The risk on the deferred date is now higher than the request showed.",
        )
    return ""
