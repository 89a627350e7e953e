"""Turns a tank's records and the site's sources into the input of the `domino` method."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Q
from django.utils import timezone
from pydantic import ValidationError

from apps.analysis.engine.assess.ledger import Ledger
from apps.analysis.engine.assess.shell.design import WATER_KG_M3, design_shell, shell_height_m
from apps.analysis.engine.base import Model
from apps.analysis.engine.domino import ageing
from apps.analysis.engine.domino.assumptions import Assumptions
from apps.analysis.engine.domino.inputs import MAX_RUNS, DominoInput, Explosion, Fragment
from apps.analysis.engine.domino.layout import share_of_directions
from apps.analysis.engine.messages import joined, message
from apps.analysis.faults import cause_of
from apps.analysis.models import Assessment
from apps.tanks.models import Status, Tank

from ..models import DominoSettings, ExplosionSource, FragmentSource, Source, TankExposure
from ..models.results import UNREACHED
from .records import exposure_of, settings_of

MAX_DISTANCE_M = 100_000
Position = tuple[float, float] | None


@dataclass(frozen=True)
class Gathered:
    """Either an input or what is lacking. Its sentences are stored, as the engine's are."""

    inputs: DominoInput | None = None
    lacks: str = ""
    notes: str = ""
    measured_on: date | None = None
    forecast_on: date | None = None


@dataclass(frozen=True)
class Surroundings:
    """The domino records that bear on one tank, on one day."""

    settings: DominoSettings
    exposure: TankExposure
    blasts: list[ExplosionSource]
    throws: list[FragmentSource]
    day: date


def _surroundings_today(tank: Tank) -> Surroundings:
    acting = Q(site=tank.site_id) & (Q(tank=None) | Q(tank=tank))
    return Surroundings(
        settings_of(tank.site),
        exposure_of(tank),
        list(ExplosionSource.objects.filter(acting).order_by("id")),
        list(FragmentSource.objects.filter(acting).order_by("id")),
        timezone.localdate(),
    )


def forecast_day(due_on: date, today: date | None = None) -> date:
    """An overdue tank goes on corroding, so it is forecast to the coming new year."""
    today = today or timezone.localdate()
    return due_on if due_on >= today else date(today.year + 1, 1, 1)


def _shared(kind: type[Model], record: Any) -> dict[str, Any]:
    return {name: getattr(record, name) for name in kind.model_fields if hasattr(record, name)}


def _apart_m(source: Source, position: Position) -> float:
    return math.dist(source.position, position) if source.position and position else math.inf


def _explosion(source: ExplosionSource, position: Position, radius_m: float) -> Explosion:
    gap_m = max(_apart_m(source, position) - radius_m, 0)
    distance_m = round(gap_m, 3) if source.needs_position else None
    return Explosion(**_shared(Explosion, source), distance_m=distance_m)


def _fragment(source: FragmentSource, position: Position, radius_m: float) -> Fragment | None:
    apart_m = _apart_m(source, position)
    if source.reach_m and apart_m - radius_m > source.reach_m:
        return None
    chance = source.hit_probability or float(f"{share_of_directions(apart_m, radius_m):.6g}")
    return Fragment(**_shared(Fragment, source) | {"hit_probability": chance})


def _position_lacks(placed: list[Source], position: Position) -> list[str]:
    if placed and position is None:
        return [message("domino_records.position", "its position")]
    # So great a distance means that the two were entered from different origins.
    for source in placed:
        if _apart_m(source, position) > MAX_DISTANCE_M:
            return [
                message(
                    "domino_records.too_far", "a position within 100 km of {source}", source=source
                )
            ]
    return []


def gather(
    tank: Tank,
    corrosion: Assessment | None,
    due_on: date | None,
    around: Surroundings | None = None,
) -> Gathered:
    if corrosion is None or due_on is None:
        return Gathered(lacks=message("domino_records.corrosion", "a corrosion assessment"))
    try:
        return _gather(tank, corrosion, due_on, around or _surroundings_today(tank))
    except ValidationError as error:
        return Gathered(
            lacks=message(
                "domino_records.out_of_range",
                "records within the method's range ({cause})",
                cause=cause_of(error),
            )
        )


def _gather(tank: Tank, corrosion: Assessment, due_on: date, around: Surroundings) -> Gathered:
    settings, exposure = around.settings, around.exposure
    blasts, throws = around.blasts, around.throws
    records, courses, position = corrosion.inputs, corrosion.result.courses, exposure.position
    diameter_m, height_m = records.tank.diameter_m, shell_height_m(records)

    lacks: list[str] = []
    if not diameter_m:
        lacks.append(message("domino_records.diameter", "its diameter"))
    if not height_m:
        lacks.append(message("domino_records.height", "its height"))
    lacks += ageing.shell_lacks(courses, height_m)
    placed: list[Source] = [each for each in blasts if each.needs_position]
    placed += [each for each in throws if each.needs_position]
    lacks += _position_lacks(placed, position)
    if lacks or not diameter_m or not height_m:
        return Gathered(lacks=joined(lacks, "; "))
    explosions = tuple(_explosion(each, position, diameter_m / 2) for each in blasts)
    fragments = tuple(filter(None, (_fragment(each, position, diameter_m / 2) for each in throws)))
    if not explosions and not fragments:
        return Gathered(lacks=UNREACHED)

    forecast_on, design = forecast_day(due_on, around.day), design_shell(records, Ledger())
    states, notes = ageing.shell_states(
        records.courses, courses, forecast_on, settings.thickness_cov
    )
    full = min((design.fill_height_m or height_m) / height_m, 1)
    if tank.status == Status.OPEN:
        full = 0
        notes.append(
            message("domino_records.open", "The tank is out of service, so it is taken as empty.")
        )
    elif not records.product.density_kg_m3:
        notes.append(
            message(
                "domino_records.gravity",
                "The product has no density: its gravity is taken as {gravity:.2f}.",
                gravity=design.gravity,
            )
        )
    if forecast_on != due_on:
        notes.append(
            message(
                "domino_records.overdue",
                "Its inspection was due on {due_on}, so it is forecast to {forecast_on}.",
                due_on=due_on,
                forecast_on=forecast_on,
            )
        )
    if not all(course.yield_mpa or course.material for course in records.courses):
        notes.append(
            message(
                "domino_records.unknown_steel",
                "A course of unknown steel takes API 653's strengths for unknown steel.",
            )
        )
    yield_mpa = min(course.steel.yield_mpa for course in design.courses)
    cases = len(states) * (len(explosions) + len(fragments))
    inputs = DominoInput(
        diameter_m=diameter_m,
        height_m=height_m,
        yield_mpa=yield_mpa,
        tensile_mpa=max(min(course.steel.tensile_mpa for course in design.courses), yield_mpa),
        youngs_modulus_mpa=settings.youngs_modulus_mpa,
        liquid_density_kg_m3=round(design.gravity * WATER_KG_M3, 3),
        assumptions=Assumptions(**_shared(Assumptions, settings)),
        fill_low=round(full * exposure.fill_low_percent / 100, 6),
        fill_high=round(full * exposure.fill_high_percent / 100, 6),
        yield_cov=settings.yield_cov,
        states=states,
        explosions=explosions,
        fragments=fragments,
        static_modes_count=settings.static_modes_count,
        samples=settings.samples and min(settings.samples, MAX_RUNS // cases),
    )
    return Gathered(inputs, "", joined(notes, "\n"), ageing.last_measured_on(courses), forecast_on)
