"""Holds a floor's simulated lives against the site's limit. That needs no new simulation."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np
from pydantic import ConfigDict

from ...api653.floor_limits import ZONE_NAMES
from ...base import DAYS_PER_YEAR, Model, Notice, Step
from ...growth.forecast.explain import SOURCE
from ...growth.forecast.history import Floats
from ...growth.forecast.results import years_until
from ...growth.forecast.simulate import HORIZON_YEARS
from ...messages import joined, message, on_day
from ..inputs import ZoneKind

# With fewer failing draws than this, the day on which a limit is reached is mostly chance.
LEAST_DRAWS_AT_LIMIT = 10


class ZoneLives(Model):
    """Years from the floor's last survey until a zone is under its minimum, in each draw."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    kind: ZoneKind
    minimum_mm: float
    mean_thinnest_mm: float
    packed_years: bytes

    @property
    def years(self) -> Floats:
        return np.frombuffer(self.packed_years, "<f8")


def floor_lives(zones: Sequence[ZoneLives]) -> Floats:
    return np.min([zone.years for zone in zones], axis=0)


def limit_day(start: date, limit: float, lives: Floats) -> date | None:
    years = years_until(limit, lives)
    return None if years is None else start + timedelta(days=int(years * DAYS_PER_YEAR))


def critical_zone(zones: Sequence[ZoneLives], limit: float) -> ZoneKind:
    """The zone that fails most often by the day of the limit; on a tie, the one nearest to it."""
    years = years_until(limit, floor_lives(zones))
    by = HORIZON_YEARS if years is None else years

    def danger(zone: ZoneLives) -> tuple[float, float]:
        return (zone.years <= by).mean(), zone.minimum_mm - zone.mean_thinnest_mm

    return max(zones, key=danger).kind


def limit_reason(limit: float, reached_on: date | None, critical: ZoneKind) -> str:
    percent = limit * 100
    if reached_on is None:
        return message(
            "forecast.stays_below_limit",
            "The chance that any point of the floor is under its required thickness stays below "
            "{percent:g} % for {horizon_years} years (forecast)",
            percent=percent,
            horizon_years=HORIZON_YEARS,
        )
    return message(
        "forecast.reaches_limit",
        "The chance that any point of the floor is under its required thickness reaches "
        "{percent:g} % in {year}, most likely in the {zone:lower} (forecast)",
        percent=percent,
        year=reached_on.year,
        zone=ZONE_NAMES[critical],
    )


def limit_warnings(limit: float, draws: int) -> Iterator[Notice]:
    if limit * draws < LEAST_DRAWS_AT_LIMIT:
        yield Notice(
            code="limit_too_small",
            message=message(
                "forecast.limit_too_small",
                "The site's limit is too small for {draws} simulated futures to place its date "
                "well.",
                draws=draws,
            ),
        )


def limit_step(zones: Sequence[ZoneLives], limit: float, reached_on: date | None) -> Step:
    minimums = joined(
        message(
            "forecast.zone_minimum",
            "{minimum_mm:.2f mm} ({zone:lower})",
            minimum_mm=zone.minimum_mm,
            zone=ZONE_NAMES[zone.kind],
        )
        for zone in zones
    )
    return Step(
        label=message("forecast.limit_step", "Whole floor: the limit is reached"),
        formula=message(
            "forecast.limit_formula",
            "first day on which P(any point of any zone is under its required thickness) >= limit",
        ),
        values=message(
            "forecast.limit_values",
            "limit {percent:g} %; required thickness {minimums}",
            percent=limit * 100,
            minimums=minimums,
        ),
        result=on_day(reached_on)
        if reached_on
        else message(
            "forecast.beyond_horizon",
            "not within {horizon_years} years",
            horizon_years=HORIZON_YEARS,
        ),
        source=SOURCE,
    )
