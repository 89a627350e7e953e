"""The `forecast` method."""

import numpy as np
from pydantic import Field

from ...base import Notice, Result
from ...messages import message
from .explain import steps_for, warnings_for
from .inputs import ForecastInput, Parameters, SimilarFloor
from .results import (
    Band,
    PriorShare,
    RemainingLife,
    WorstPlate,
    bands,
    prior_shares,
    remaining_life,
    worst_plates,
)
from .simulate import simulate


class DeepestAtAge(Band):
    age_years: float


class ForecastResult(Result):
    deepest: tuple[DeepestAtAge, ...]
    remaining_life: RemainingLife
    worst_plates: tuple[WorstPlate, ...]
    parameters: Parameters = Field(description="Posterior medians; can be given back as `fixed`")
    summary: SimilarFloor | None = Field(description="For another floor's `similar_floors`")
    similar_floors: tuple[PriorShare, ...]


def forecast(inputs: ForecastInput) -> ForecastResult:
    """The deepest loss on a floor by age, and the chance that any point is too thin."""
    futures = simulate(inputs, max(inputs.ages_years))
    deepest, thinnest = futures.at(np.array(inputs.ages_years))
    by_age = bands(deepest, thinnest - inputs.minimum_mm, thinnest)
    warnings = warnings_for(inputs, futures.history)
    if min(inputs.ages_years) < futures.history.last_age:
        text = message(
            "growth.before_last_survey",
            "Ages before the last survey are scaled back from the floor as it was left then.",
        )
        warnings += (Notice(code="before_last_survey", message=text),)
    return ForecastResult(
        deepest=tuple(
            DeepestAtAge(age_years=age, **dict(band))
            for age, band in zip(inputs.ages_years, by_age, strict=True)
        ),
        remaining_life=remaining_life(futures.years_to(inputs.minimum_mm)),
        worst_plates=worst_plates(futures),
        parameters=futures.fit.medians,
        summary=futures.fit.summary,
        similar_floors=prior_shares(inputs, futures),
        warnings=warnings,
        steps=steps_for(inputs, futures),
    )
