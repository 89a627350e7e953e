"""How the forecast would have done on a tank's own last survey."""

from datetime import date
from typing import get_args

import numpy as np
from pydantic import Field

from ...api653.floor_limits import ZONE_NAMES
from ...base import Model, Notice, Result, Step
from ...growth.forecast.explain import SOURCE
from ...growth.forecast.history import falling_share, tabulate, threshold_of, tool_renamed
from ...growth.forecast.simulate import simulate
from ...growth.forecast.straight_line import deepest_of, straight_line_mm
from ...messages import Text, message
from ..floor.last_outage import as_one, last_outage
from ..inputs import FloorZone, TankInputs, ZoneKind
from .protection import new_protection, shielding
from .zone import forecast_zone, usable_surveys


class ZoneRecord(Model):
    """Depths are of the deepest reading on the plates scanned, sizing error included.

    A verdict is None where nothing was reported and the value lies under the threshold.
    """

    kind: ZoneKind
    name: Text
    forecast_from: date
    surveyed_on: date
    surveys_used: int
    plates_scanned: int
    p10_mm: float
    p50_mm: float
    p90_mm: float
    straight_line_mm: float
    found_mm: float | None = Field(description="None: nothing was reported")
    threshold_mm: float
    bound_held: bool | None = Field(description="Should be true nine times in ten")
    median_held: bool | None = Field(description="Should be true half the time")
    straight_line_held: bool | None
    tool_changed: bool


class TrackRecord(Result):
    zones: tuple[ZoneRecord, ...] = Field(description="Those with two or more surveys")


def _zone_record(inputs: TankInputs, record: FloorZone) -> ZoneRecord | None:
    """The last outage against its forecast; None if no survey came before it."""
    # Similar tanks are left out: their summaries may hold surveys later than this one.
    surveys = usable_surveys(record)
    outage = last_outage(surveys)
    before = tuple(surveys[: -len(outage)])
    if not before:
        return None
    last = as_one(record, outage)
    merged = record.model_copy(update={"surveys": (*before, last)})
    whole = forecast_zone(merged, seed=inputs.seed)
    if whole is None:
        return None
    rescan = whole.inspections[-1]
    then = record.model_copy(update={"surveys": before})
    laid = tuple(plate for plate in whole.new_plates if plate.age_years < rescan.age_years)
    zone = whole.model_copy(
        update={"inspections": whole.inspections[: len(before)], "new_plates": laid}
    )
    protection = new_protection(inputs.tank, before[-1].inspected_on, None)
    futures = simulate(
        zone,
        rescan.age_years,
        stream=get_args(ZoneKind).index(record.kind),
        shielding=shielding(then, zone, protection),
        rescan=rescan,
    )
    readings, _ = futures.at(np.array([rescan.age_years]))
    p10, p50, p90 = np.quantile(readings, [0.1, 0.5, 0.9]).round(3).tolist()
    line = round(straight_line_mm(zone.inspections, zone.nominal_mm, rescan.age_years), 3)
    found = deepest_of(rescan.depths_mm)
    threshold = threshold_of(rescan, zone.nominal_mm)
    history = tabulate(whole)
    row = len(history.ages) - 1
    thickest = history.plate_nominal.max()

    def held(depth_mm: float) -> bool | None:
        if found is None:
            return True if depth_mm >= threshold else None
        return bool(min(found, thickest) <= depth_mm)

    return ZoneRecord(
        kind=record.kind,
        name=ZONE_NAMES[record.kind],
        forecast_from=before[-1].inspected_on,
        surveyed_on=last.inspected_on,
        surveys_used=len(before),
        plates_scanned=len(rescan.depths_mm),
        p10_mm=p10,
        p50_mm=p50,
        p90_mm=p90,
        straight_line_mm=line,
        found_mm=found,
        threshold_mm=threshold,
        bound_held=held(p90),
        median_held=held(p50),
        straight_line_held=held(line),
        tool_changed=row > 0 and bool(falling_share(history, row) or tool_renamed(history, row)),
    )


def _step(zone: ZoneRecord) -> Step:
    return Step(
        label=message(
            "forecast.track_record",
            "{name}: deepest reading of {surveyed_on}, forecast from {forecast_from}",
            name=zone.name,
            surveyed_on=zone.surveyed_on,
            forecast_from=zone.forecast_from,
        ),
        values=message(
            "forecast.track_record_values",
            "median {p50_mm:.2f mm}, 90 % bound {p90_mm:.2f mm}, straight line "
            "{straight_line_mm:.2f mm}",
            p50_mm=zone.p50_mm,
            p90_mm=zone.p90_mm,
            straight_line_mm=zone.straight_line_mm,
        ),
        result=message("forecast.nothing_reported", "nothing reported")
        if zone.found_mm is None
        else message("forecast.found", "found {found_mm:.2f mm}", found_mm=zone.found_mm),
        source=SOURCE,
    )


def track_record(inputs: TankInputs) -> TrackRecord:
    """Forecast each zone's last survey from its earlier ones, and say how that did."""
    zones = tuple(filter(None, (_zone_record(inputs, record) for record in inputs.zones)))
    return TrackRecord(
        zones=zones,
        warnings=tuple(
            Notice(
                code="tool_change",
                message=message(
                    "forecast.tool_changed",
                    "{name}: the tool changed, or seems to have, so the last survey is not a "
                    "like-for-like test.",
                    name=zone.name,
                ),
            )
            for zone in zones
            if zone.tool_changed
        ),
        steps=tuple(map(_step, zones)),
    )
