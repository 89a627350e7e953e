"""The warnings and the working of one zone's forecast."""

import numpy as np

from ...base import Notice, Step
from ...messages import joined, message
from . import prior
from .doubts import When, about_condition, about_evidence, about_surveys
from .history import (
    History,
)
from .inputs import Zone
from .simulate import Futures

SOURCE = message("growth.source", "tankrbi floor forecast")


def at_age(age_years: float) -> str:
    """Names a survey by the floor's age, where its date is not known."""
    return message("growth.at_age", "at {age_years:.1f} years", age_years=age_years)


def warnings_for(zone: Zone, history: History, when: When = at_age) -> tuple[Notice, ...]:
    """Warnings about the floor's condition, how much is known of it, and each survey."""
    found = [
        *about_condition(history, zone.minimum_mm),
        *about_evidence(history),
        *about_surveys(zone, history, when),
    ]
    return tuple(Notice(code=code, message=text) for code, text in found)


def _spread(draws: np.ndarray) -> str:
    low, median, high = np.quantile(draws, [0.05, 0.5, 0.95])
    return message(
        "growth.spread",
        "{median:.2f} (90 %: {low:.2f} to {high:.2f})",
        median=median,
        low=low,
        high=high,
    )


def _depth_spread(draws_mm: np.ndarray) -> str:
    low_mm, median_mm, high_mm = np.quantile(draws_mm, [0.05, 0.5, 0.95])
    return message(
        "growth.depth_spread",
        "{median_mm:.2f mm} (90 %: {low_mm:.2f mm} to {high_mm:.2f mm})",
        median_mm=median_mm,
        low_mm=low_mm,
        high_mm=high_mm,
    )


def _survey_summary(when: str, plates: int, found_mm: np.ndarray) -> str:
    if np.isnan(found_mm).all():
        return message(
            "growth.survey_with_nothing",
            "survey {when}: {plates} plates scanned, nothing reported",
            when=when,
            plates=plates,
        )
    return message(
        "growth.survey_with_deepest",
        "survey {when}: {plates} plates scanned, deepest {deepest_mm:.2f mm}",
        when=when,
        plates=plates,
        deepest_mm=np.nanmax(found_mm),
    )


def steps_for(zone: Zone, futures: Futures, when: When = at_age) -> tuple[Step, ...]:
    """What the forecast read, what it fitted and what it simulated."""
    history = futures.history
    fit = futures.fit
    values = fit.medians
    if zone.fixed:
        tail_label = message(
            "growth.tail_fixed", "A plate's deepest reading at the last survey, held fixed"
        )
        growth_label = message("growth.growth_fixed", "Growth with age, held fixed")
    else:
        tail_label = message(
            "growth.tail_fitted",
            "A plate's deepest reading at the last survey, fitted to the deep plates",
        )
        growth_label = message("growth.growth_fitted", "Growth with age")
    deepest, _ = futures.at(history.last_age + np.array([0, 10.0]))
    scans = zip(history.ages, history.scanned, history.found, strict=True)
    surveys = joined(
        [_survey_summary(when(age), scanned.sum(), found) for age, scanned, found in scans], "; "
    )
    lines = [
        (
            message("growth.readings_as_found", "Readings, as found"),
            "",
            surveys,
            message("growth.plates_in_all", "{plates} plates in all", plates=zone.plates),
        ),
        (
            tail_label,
            message(
                "growth.tail_formula",
                "F(x) = exp(-(1 + shape (x - location) / scale)^(-1 / shape))",
            ),
            message(
                "growth.location_and_shape",
                "location {location_mm:.2f mm}, shape {shape:.2f}",
                location_mm=values.location_mm,
                shape=values.shape,
            ),
            message("growth.scale", "scale {spread}", spread=_depth_spread(fit.tail.scale)),
        ),
        (
            growth_label,
            message(
                "growth.growth_formula", "loss in proportion to age^b, between changes of rate"
            ),
            message(
                "growth.growth_values",
                "prior b {exponent:.2f}, surveys {surveys}, similar floors {floors}",
                exponent=np.exp(futures.beliefs.log_exponent.centre),
                surveys=len(history.ages),
                floors=len(zone.similar_floors),
            ),
            message("growth.exponent", "b {spread}", spread=_spread(fit.clock.exponent)),
        ),
        (
            message("growth.tool_bias", "Bias of the last tool"),
            message("growth.tool_bias_formula", "reading / true loss"),
            "",
            _spread(fit.bias),
        ),
        (
            message("growth.deepest_now", "True deepest loss at the last survey, after repairs"),
            message(
                "growth.deepest_now_formula",
                "greatest over all plates of the reading less its error, or of a draw from F",
            ),
            message(
                "growth.sizing_and_threshold",
                "sizing error {sizing_mm:.2f mm}, threshold {threshold_mm:.2f mm}",
                sizing_mm=history.sizing_sd[-1],
                threshold_mm=history.threshold[-1],
            ),
            _depth_spread(deepest[:, 0]),
        ),
        (
            message("growth.deepest_in_ten_years", "True deepest loss 10 years later"),
            message(
                "growth.deepest_later_formula",
                "greatest over all plates of loss + own pace x the floor's growth x jumps",
            ),
            message(
                "growth.simulation_values",
                "{draws} draws; the rate changes {changes:g} times a year and a new attack "
                "starts {attacks:g} times a year",
                draws=zone.draws,
                changes=prior.FUTURE_CHANGES_PER_YEAR,
                attacks=prior.ONSETS_PER_YEAR,
            ),
            _depth_spread(deepest[:, 1]),
        ),
    ]
    return tuple(
        Step(label=label, formula=formula, values=given, result=result, source=SOURCE)
        for label, formula, given, result in lines
    )
