"""The forecast of a tank's floor, by zone and as a whole, on the calendar."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import get_args

import numpy as np
from pydantic import Field

from ...api653.floor_limits import ZONE_NAMES
from ...base import Model, Notice, Result, Step
from ...dates import add_years, years_between
from ...growth.forecast.explain import steps_for, warnings_for
from ...growth.forecast.history import Floats
from ...growth.forecast.inputs import Parameters, Zone
from ...growth.forecast.results import (
    Band,
    PriorShare,
    RemainingLife,
    WorstPlate,
    bands,
    prior_shares,
    remaining_life,
    worst_plates,
)
from ...growth.forecast.simulate import HORIZON_YEARS, Futures, simulate
from ...growth.forecast.straight_line import deepest_of
from ...messages import Text, message
from ..inputs import FloorZone, TankInputs, ZoneKind
from ..phrases import labelled
from .limit import (
    ZoneLives,
    critical_zone,
    floor_lives,
    limit_day,
    limit_reason,
    limit_step,
    limit_warnings,
)
from .protection import Protection, new_protection, protection_warnings, shielding
from .reuse import LINING, SURVEYS, reused
from .zone import forecast_zone, has_readings, usable_surveys

SIMULATION_READS = SURVEYS | LINING | {"similar_tanks": True, "product_changed_on": True}


class OutlookPoint(Band):
    on: date


class SeenLoss(Model):
    """A survey's deepest reading; None where nothing was reported."""

    on: date
    found_mm: float | None
    left_mm: float | None = Field(description="After that outage's patches")
    plates_scanned: int


class ZoneOutlook(Model):
    kind: ZoneKind
    name: Text
    nominal_mm: float
    minimum_mm: float
    plates: int
    surveyed_on: date
    readings: tuple[SeenLoss, ...]
    points: tuple[OutlookPoint, ...] = Field(description="On the same days as the floor's")
    remaining_life: RemainingLife = Field(description="From the floor's `surveyed_on`")
    limit_reached_on: date | None
    worst_plates: tuple[WorstPlate, ...]
    parameters: Parameters
    similar_tanks: tuple[PriorShare, ...]


class FloorOutlook(Result):
    surveyed_on: date = Field(description="The last survey of any zone")
    points: tuple[OutlookPoint, ...] = Field(description="Then and on 40 anniversaries")
    remaining_life: RemainingLife
    limit: float = Field(description="The site's limit on the chance of any point being too thin")
    limit_reached_on: date | None = Field(description="None: not within 40 years")
    critical_zone: ZoneKind = Field(
        description="The likeliest to be first under its required thickness"
    )
    reason: Text
    zones: tuple[ZoneOutlook, ...]


class SimulatedFloor(Result):
    """All of the outlook that the site's limit does not touch."""

    points: tuple[OutlookPoint, ...]
    zones: tuple[ZoneOutlook, ...]
    lives: tuple[ZoneLives, ...]
    protection_warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class _ZoneRun:
    record: FloorZone
    zone: Zone
    futures: Futures
    deepest: Floats  # draws by days
    thinnest: Floats
    lives: Floats  # years from the floor's last survey

    def when(self, age_years: float) -> str:
        """Names the survey nearest to an age, to follow the words "the survey" in a sentence."""
        nearest = min(
            (survey.inspected_on for survey in usable_surveys(self.record)),
            key=lambda day: abs(years_between(self.record.in_service_on, day) - age_years),
        )
        return message("forecast.of_day", "of {day}", day=nearest)


def last_surveyed_on(record: FloorZone) -> date:
    return usable_surveys(record)[-1].inspected_on


def _run(record: FloorZone, zone: Zone, days: list[date], protection: Protection) -> _ZoneRun:
    years = np.array([years_between(last_surveyed_on(record), day) for day in days])
    ages = zone.inspections[-1].age_years + years
    futures = simulate(
        zone,
        ages[-1],
        stream=get_args(ZoneKind).index(record.kind),
        shielding=shielding(record, zone, protection),
    )
    lives = futures.years_to(zone.minimum_mm) - years[0]
    return _ZoneRun(record, zone, futures, *futures.at(ages), lives)


def _points(days: list[date], runs: list[_ZoneRun]) -> tuple[OutlookPoint, ...]:
    by_day = bands(
        np.max([run.deepest for run in runs], axis=0),
        np.min([run.thinnest - run.zone.minimum_mm for run in runs], axis=0),
        np.min([run.thinnest for run in runs], axis=0),
    )
    return tuple(OutlookPoint(on=day, **dict(band)) for day, band in zip(days, by_day, strict=True))


def _lives(run: _ZoneRun) -> ZoneLives:
    return ZoneLives(
        kind=run.record.kind,
        minimum_mm=run.zone.minimum_mm,
        mean_thinnest_mm=run.thinnest[:, 0].mean(),
        packed_years=run.lives.astype("<f8").tobytes(),
    )


def _zone_outlook(run: _ZoneRun, days: list[date]) -> ZoneOutlook:
    surveys = zip(usable_surveys(run.record), run.zone.inspections, strict=True)
    return ZoneOutlook(
        kind=run.record.kind,
        name=ZONE_NAMES[run.record.kind],
        nominal_mm=run.zone.nominal_mm,
        minimum_mm=run.zone.minimum_mm,
        plates=run.zone.plates,
        surveyed_on=last_surveyed_on(run.record),
        readings=tuple(
            SeenLoss(
                on=survey.inspected_on,
                found_mm=deepest_of(inspection.depths_mm),
                left_mm=deepest_of(inspection.depths_mm | inspection.patched_mm),
                plates_scanned=len(inspection.depths_mm),
            )
            for survey, inspection in surveys
        ),
        points=_points(days, [run]),
        remaining_life=remaining_life(run.lives),
        limit_reached_on=None,
        worst_plates=worst_plates(run.futures),
        parameters=run.futures.fit.medians,
        similar_tanks=prior_shares(run.zone, run.futures),
    )


def _record_warnings(inputs: TankInputs, run: _ZoneRun) -> Iterator[tuple[str, str]]:
    record = run.record
    if record.plate_count is None:
        yield (
            "plate_count_unknown",
            message(
                "forecast.plate_count_unknown",
                "The number of plates is not recorded, so the forecast covers only the {plates} "
                "that are named. Any others would make it worse.",
                plates=run.zone.plates,
            ),
        )
    usable = usable_surveys(record)
    for survey in record.surveys:
        if has_readings(survey):
            continue
        if survey in usable:
            text = message(
                "forecast.summary_bounds_plates",
                "The survey of {inspected_on} has no readings. Its minimum measured thickness "
                "bounds every plate.",
                inspected_on=survey.inspected_on,
            )
        else:
            text = message(
                "forecast.summary_not_used",
                "The survey of {inspected_on} has no readings. It is not used.",
                inspected_on=survey.inspected_on,
            )
        yield "summary_survey", text
    offered = sum(tank.zone == record.kind for tank in inputs.similar_tanks)
    if offered > len(run.zone.similar_floors):
        yield (
            "prior_unreadable",
            message(
                "forecast.prior_unreadable",
                "Part of the prior from similar tanks is out of date and unused.",
            ),
        )


def _warnings(inputs: TankInputs, runs: list[_ZoneRun]) -> Iterator[Notice]:
    for run in runs:
        own = [(n.code, n.message) for n in warnings_for(run.zone, run.futures.history, run.when)]
        for code, text in (*own, *_record_warnings(inputs, run)):
            yield Notice(code=code, message=labelled(ZONE_NAMES[run.record.kind], text))
    for record in inputs.zones:
        if not any(run.record is record for run in runs):
            yield Notice(
                code="zone_not_forecast",
                message=message(
                    "forecast.zone_left_out",
                    "{zone}: left out of the forecast, for lack of plate readings, a nominal "
                    "thickness or a required thickness. The floor's chances omit it.",
                    zone=ZONE_NAMES[record.kind],
                ),
            )
    changed_on = inputs.product_changed_on
    if changed_on and any(changed_on >= last_surveyed_on(run.record) for run in runs):
        yield Notice(
            code="product_changed",
            message=message(
                "forecast.product_changed",
                "The product has changed since the last survey; the readings cannot show how the "
                "new one attacks the floor.",
            ),
        )


def _steps(runs: list[_ZoneRun]) -> Iterator[Step]:
    for run in runs:
        for step in steps_for(run.zone, run.futures, run.when):
            yield step.model_copy(
                update={"label": labelled(ZONE_NAMES[run.record.kind], step.label)}
            )


def forecast_zones(
    inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float]
) -> list[tuple[FloorZone, Zone]]:
    """The zones that can be forecast, each as it is recorded and as the forecast takes it."""
    return [
        (record, zone)
        for record in inputs.zones
        if record.kind in minimum_mm
        and (
            zone := forecast_zone(
                record, minimum_mm[record.kind], inputs.similar_tanks, inputs.seed
            )
        )
    ]


def _simulate_floor(
    inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float], added: Protection | None
) -> tuple[list[_ZoneRun], list[date], Protection] | None:
    zones = forecast_zones(inputs, minimum_mm)
    if not zones:
        return None
    start = max(last_surveyed_on(record) for record, _ in zones)
    days = [add_years(start, years) for years in range(HORIZON_YEARS + 1)]
    protection = new_protection(inputs.tank, start, added)
    return [_run(record, zone, days, protection) for record, zone in zones], days, protection


def forecast_limit_on(
    inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float], added: Protection | None = None
) -> date | None:
    """`floor_forecast`'s day alone, or its horizon if that is sooner; None without readings."""
    if (simulated := _simulate_floor(inputs, minimum_mm, added)) is None:
        return None
    runs, days, _ = simulated
    lives = np.min([run.lives for run in runs], axis=0)
    return limit_day(days[0], inputs.policy.forecast_limit, lives) or days[-1]


def _simulated_floor(
    inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float], added: Protection | None = None
) -> SimulatedFloor | None:
    if (simulated := _simulate_floor(inputs, minimum_mm, added)) is None:
        return None
    runs, days, protection = simulated
    return SimulatedFloor(
        points=_points(days, runs),
        zones=tuple(_zone_outlook(run, days) for run in runs),
        lives=tuple(map(_lives, runs)),
        warnings=tuple(_warnings(inputs, runs)),
        protection_warnings=tuple(protection_warnings(inputs.tank, days[0], protection)),
        steps=tuple(_steps(runs)),
    )


def _at_limit(floor: SimulatedFloor, limit: float) -> FloorOutlook:
    start = floor.points[0].on
    lives = floor_lives(floor.lives)
    reached_on = limit_day(start, limit, lives)
    critical = critical_zone(floor.lives, limit)
    return FloorOutlook(
        surveyed_on=start,
        points=floor.points,
        remaining_life=remaining_life(lives),
        limit=limit,
        limit_reached_on=reached_on,
        critical_zone=critical,
        reason=limit_reason(limit, reached_on, critical),
        zones=tuple(
            zone.model_copy(update={"limit_reached_on": limit_day(start, limit, own.years)})
            for zone, own in zip(floor.zones, floor.lives, strict=True)
        ),
        warnings=(*floor.warnings, *limit_warnings(limit, len(lives)), *floor.protection_warnings),
        steps=(*floor.steps, limit_step(floor.lives, limit, reached_on)),
    )


def floor_forecast(
    inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float], *, added: Protection | None = None
) -> FloorOutlook | None:
    """The outlook from the last survey on; None where no zone has plate readings.

    `added` is a what-if: a lining or cathodic protection put in at the last survey.
    """
    if added is None:
        floor = reused(_simulated_floor, inputs, SIMULATION_READS, minimum_mm)
    else:
        floor = _simulated_floor(inputs, minimum_mm, added)
    return _at_limit(floor, inputs.policy.forecast_limit) if floor else None
