"""What a floor is expected to lose each year. This, and not API 581's risk, prices a choice."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from ...base import DAYS_PER_YEAR
from ..verdict import RiskPoint

if TYPE_CHECKING:
    from ..forecast.floor import FloorOutlook


def hole_chances(forecast: "FloorOutlook", days: Sequence[date]) -> list[float]:
    """For each day, the chance that a floor which is whole then is holed within a year.

    chance = (P(day + 1 year) - P(day)) / (1 - P(day)), where P is the forecast's chance of a hole
    by that day. The division keeps a floor that is long past its date from looking safe again.
    Days past the forecast's end take its last year.
    """
    listed = [point.on.toordinal() for point in forecast.points]
    holed = np.array([point.p_perforation for point in forecast.points])
    # A hole that the survey may have missed counts in the first year.
    holed[0] = 0
    starts = np.clip([day.toordinal() for day in days], listed[0], listed[-2])
    before = np.interp(starts, listed, holed)
    after = np.interp(starts + DAYS_PER_YEAR, listed, holed)
    chances = np.divide(after - before, 1 - before, out=np.ones(len(days)), where=before < 1)
    return np.clip(chances, 0, 1).tolist()


def with_expected_loss(
    points: Sequence[RiskPoint], floor_consequence: float, forecast: "FloorOutlook | None"
) -> tuple[RiskPoint, ...]:
    """The points, each with the floor's expected loss in the year from that day.

    Loss = the forecast's chance of a hole x the floor's consequence. With no forecast, API 581's
    failures a year stand in for the chance, and `loss_basis` says so.
    """
    if forecast is None:
        basis = "api581"
        losses = [point.floor_risk_per_year for point in points]
    else:
        basis = "forecast"
        chances = hole_chances(forecast, [point.on for point in points])
        losses = [chance * floor_consequence for chance in chances]
    return tuple(
        point.model_copy(update={"expected_loss_per_year": loss, "loss_basis": basis})
        for point, loss in zip(points, losses, strict=True)
    )
