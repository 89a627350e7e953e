"""What one tank contributes to the forecast of another."""

from ...growth.forecast.simulate import fit_zone
from ..inputs import FloorZone, SimilarTank
from .zone import forecast_zone


def summarise_zone(tag: str, zone: FloorZone) -> SimilarTank | None:
    """The zone's depth for its age and, with two surveys, its growth; None without readings.

    No other tank enters the fit, so a summary changes only with its own tank's records.
    """
    inputs = forecast_zone(zone)
    summary = fit_zone(inputs)[1].summary if inputs else None
    if summary is None:
        return None
    numbers = summary.model_dump(exclude={"tag"}, exclude_unset=True)
    return SimilarTank(
        tag=tag, zone=zone.kind, summary={name: round(value, 4) for name, value in numbers.items()}
    )
