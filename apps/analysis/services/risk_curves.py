"""Stores risk by year as rows."""

import hashlib
from collections.abc import Sequence
from datetime import date
from itertools import zip_longest

from apps.tanks.models import Tank

from ..engine.assess.verdict import RiskPoint
from ..models import RiskCurve, RiskYear


def _piece(curve_id: int, start: RiskPoint, end: RiskPoint | None) -> RiskYear:
    """The last piece has no end, and holds its values for ever."""
    first_day = start.on.toordinal()
    days = (end.on if end else date.max).toordinal() - first_day
    end = end or start
    # Where another component takes over, a line between the two damage factors means nothing.
    same_component = end.consequence == start.consequence
    damage_change = end.damage_factor - start.damage_factor if same_component else 0
    return RiskYear(
        curve_id=curve_id,
        first_day=first_day,
        last_day=first_day + days - 1,
        damage_factor=start.damage_factor,
        damage_factor_change_per_day=damage_change / days,
        failures_per_year=start.failures_per_year,
        risk_per_year=start.risk_per_year,
        risk_change_per_day=(end.risk_per_year - start.risk_per_year) / days,
        consequence=start.consequence,
        consequence_category=start.consequence_category,
        expected_loss_per_year=start.expected_loss_per_year,
        loss_basis=start.loss_basis or "",
    )


def pieces(curve_id: int, points: Sequence[RiskPoint]) -> list[RiskYear]:
    return [_piece(curve_id, start, end) for start, end in zip_longest(points, points[1:])]


def store_risk_curve(tank: Tank, points: Sequence[RiskPoint]) -> RiskCurve | None:
    if not points:
        return None
    text = "".join(point.model_dump_json() for point in points)
    curve, created = RiskCurve.objects.get_or_create(
        tank=tank, sha256=hashlib.sha256(text.encode()).hexdigest()
    )
    if created:
        RiskYear.objects.bulk_create(pieces(curve.pk, points))
    return curve
