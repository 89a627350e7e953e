"""Joins the latest levels of a tank's shell with those of its floor."""

from datetime import date
from typing import Any

from apps.inspections.models import Inspection
from apps.inspections.models.settlement import SettlementSurvey
from apps.tanks.models import Tank

from ...engine.assess import inputs as engine


def settlement_history(tank: Tank, floor_since: date) -> dict[str, Any]:
    """The `settlement` and `earlier_settlements` of the engine's `TankInputs`."""
    surveys = list(
        SettlementSurvey.objects.filter(
            inspection__tank=tank, inspection__state=Inspection.State.PUBLISHED
        )
        .select_related("inspection")
        .order_by("inspection__inspected_on", "pk")
    )
    of_shell = [one for one in surveys if one.elevations_mm]
    earlier = of_shell[:-1]
    return {
        "settlement": _latest(surveys, floor_since),
        "earlier_settlements": tuple(
            engine.SettlementSurvey(
                inspected_on=one.inspection.inspected_on,
                elevations_mm=one.elevations_mm,
                angles_deg=one.angles_deg,
                settled_arc_m=one.settled_arc_m,
            )
            for one in earlier[-engine.MAX_SURVEYS :]
        ),
    }


def _latest(surveys: list[SettlementSurvey], floor_since: date) -> engine.SettlementSurvey | None:
    """The latest levels of the shell, with the floor's edge settlement and bulges.

    What was found on the floor counts until the floor is examined again, or replaced.
    """
    examined_on = [one.inspection.inspected_on for one in surveys if one.floor_examined]
    since = max([floor_since, *examined_on])
    of_floor = [
        one
        for one in surveys
        if one.inspection.inspected_on >= since and (one.edges or one.bulges or one.floor_examined)
    ]
    of_shell = [one for one in surveys if one.elevations_mm]
    if not of_shell and not of_floor:
        return None
    dated_by = of_shell[-1] if of_shell else of_floor[-1]
    return engine.SettlementSurvey(
        inspected_on=dated_by.inspection.inspected_on,
        elevations_mm=dated_by.elevations_mm,
        angles_deg=dated_by.angles_deg,
        settled_arc_m=dated_by.settled_arc_m,
        floor_inspected_on=of_floor[-1].inspection.inspected_on if of_floor else None,
        edges=tuple(engine.EdgeSettlement(**edge) for one in of_floor for edge in one.edges),
        bulges=tuple(engine.Bulge(**bulge) for one in of_floor for bulge in one.bulges),
    )
