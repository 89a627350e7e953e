"""Keeps each tank's hindcasts as rows, so that the site's track record opens no result."""

from typing import TYPE_CHECKING

from django.db.models import Count, Q, QuerySet

from apps.tanks.models import Tank

from ..models.forecast import Hindcast

if TYPE_CHECKING:
    from ..engine.assess.result import TankAssessment

VERDICTS = ("bound_held", "median_held", "straight_line_held")
COPIED = {
    *VERDICTS,
    *("forecast_from", "surveyed_on", "tool_changed"),
    *("p50_mm", "p90_mm", "straight_line_mm", "found_mm"),
}


def store_track_record(tank: Tank, result: "TankAssessment") -> None:
    Hindcast.objects.filter(tank=tank).delete()
    Hindcast.objects.bulk_create(
        Hindcast(tank=tank, zone=zone.kind, **zone.model_dump(include=COPIED))
        for zone in (result.track_record.zones if result.track_record else ())
    )


def tally(hindcasts: QuerySet[Hindcast]) -> dict[str, tuple[int, int]]:
    """For each verdict, how many held, and of how many that could be judged."""
    counts = hindcasts.aggregate(
        **{f"{name}_yes": Count("pk", filter=Q(**{name: True})) for name in VERDICTS},
        **{f"{name}_all": Count(name) for name in VERDICTS},
    )
    return {name: (counts[f"{name}_yes"], counts[f"{name}_all"]) for name in VERDICTS}
