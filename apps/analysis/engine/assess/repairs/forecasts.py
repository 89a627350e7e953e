"""The forecast's day for each repair and protection that is tried, from one set of futures.

The day is set by one draw in the order of their lives. More patches or more protection never
shorten a draw's life, so what was tried before bounds each life, and only the draws that could
still be that one are grown again. The day is that of a whole forecast.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import get_args

import numpy as np

from ...dates import add_years, years_between
from ...growth.forecast.history import Floats, Indices, tabulate
from ...growth.forecast.inputs import Zone
from ...growth.forecast.kept import KeptFutures
from ...growth.forecast.simulate import HORIZON_YEARS, KNOT_YEARS, Run
from ..forecast.floor import (
    floor_forecast,
    forecast_zones,
    last_surveyed_on,
)
from ..forecast.limit import limit_day, limit_reason
from ..forecast.protection import Protection, new_protection, shielding
from ..inputs import FloorZone, TankInputs, ZoneKind

# A larger floor would take over 300 MB to keep, and is forecast anew for each trial.
MOST_PLATES_KEPT = 1500
# Growing a few draws more than are needed saves many small rounds.
SPARE_DRAWS = 20
USUAL_YEARS = 20
HOLE_MM = 1e-9


@dataclass(frozen=True)
class Limit:
    """When the forecast reaches the site's limit; None if not before `horizon_on`."""

    reached_on: date | None
    horizon_on: date
    # Worked out only if asked for, since naming the zone takes more draws.
    reason: Callable[[], str]


@dataclass(frozen=True)
class _Tried:
    """One trial, with the least and the most that each draw's life can be in it."""

    repairs: int
    protection: Protection
    minimums_mm: tuple[float, ...]
    least: Floats
    most: Floats

    def is_no_better_than(self, other: "_Tried") -> bool:
        minimums = zip(self.minimums_mm, other.minimums_mm, strict=True)
        return (
            self.repairs <= other.repairs
            and self.protection.lining_years <= other.protection.lining_years
            and self.protection.cathodic <= other.protection.cathodic
            and all(own_mm >= other_mm for own_mm, other_mm in minimums)
        )


class RepairForecasts:
    """For one floor and one list of repairs, of which each trial makes the first so many."""

    def __init__(self, unrepaired: TankInputs) -> None:
        self._unrepaired = unrepaired
        self._kept: dict[ZoneKind, KeptFutures] = {}
        self._runs: dict[tuple[ZoneKind, Protection], Run] = {}
        self._tried: list[_Tried] = []
        # By repairs and protection: each draw's years to a hole.
        self._holes: dict[tuple[int, Protection], Floats] = {}

    def limit(
        self,
        inputs: TankInputs,
        repairs: int,
        minimum_mm: Mapping[ZoneKind, float],
        added: Protection | None,
        likely_years: float,
    ) -> Limit | None:
        """`inputs` have the repairs made. None where no zone has plate readings.

        `likely_years` is a guess at the answer, which only saves time.
        """
        zones = forecast_zones(inputs, minimum_mm)
        if not zones:
            return None
        start = max(last_surveyed_on(record) for record, _zone in zones)
        horizon_on = add_years(start, HORIZON_YEARS)

        def anew() -> Limit:
            outlook = floor_forecast(inputs, minimum_mm, added=added)
            assert outlook is not None
            reason = outlook.reason
            return Limit(outlook.limit_reached_on, horizon_on, lambda: reason)

        protection = new_protection(inputs.tank, start, added)
        lives_by_zone = self._lives_by_zone(zones, minimum_mm, protection)
        if lives_by_zone is None:
            return anew()
        chance = inputs.policy.forecast_limit
        tried = self._bounded(repairs, protection, [zone for _record, zone in zones])
        years = _settle(tried, chance, likely_years, lives_by_zone)
        reached_on = limit_day(start, chance, tried.least)

        def reason() -> str:
            if reached_on is None or len(zones) == 1:
                return limit_reason(chance, reached_on, zones[0][0].kind)
            by = max(years, 0)
            failures = (lives_by_zone(np.flatnonzero(tried.least <= by), by + 0.01) <= by).sum(
                axis=1
            )
            if (failures == failures.max()).sum() > 1:
                return anew().reason()
            return limit_reason(chance, reached_on, zones[failures.argmax()][0].kind)

        return Limit(reached_on, horizon_on, reason)

    def holed(
        self,
        inputs: TankInputs,
        repairs: int,
        minimum_mm: Mapping[ZoneKind, float],
        added: Protection | None,
        years: Floats,
    ) -> Floats | None:
        """The chance of a hole by each of `years`, which must be the same in every call."""
        zones = forecast_zones(inputs, minimum_mm)
        if not zones:
            return None
        start = max(last_surveyed_on(record) for record, _zone in zones)
        protection = new_protection(inputs.tank, start, added)
        if (repairs, protection) not in self._holes:
            lives_by_zone = self._lives_by_zone(zones, minimum_mm, protection, HOLE_MM)
            if lives_by_zone is None:
                outlook = floor_forecast(inputs, minimum_mm, added=added)
                assert outlook is not None
                holed = [point.p_perforation for point in outlook.points]
                return np.interp(years, range(len(holed)), holed)
            # A draw that stayed whole with fewer repairs stays whole with these.
            may_hole = np.ones(zones[0][1].draws, bool)
            for (fewer, other), lives in self._holes.items():
                if fewer <= repairs and other == protection:
                    may_hole &= lives <= years[-1]
            lives = np.full(len(may_hole), np.inf)
            if may_hole.any():
                lives[may_hole] = lives_by_zone(np.flatnonzero(may_hole), years[-1]).min(axis=0)
            self._holes[repairs, protection] = lives
        return (self._holes[repairs, protection][:, None] <= years).mean(axis=0)

    def _lives_by_zone(
        self,
        zones: list[tuple[FloorZone, Zone]],
        minimum_mm: Mapping[ZoneKind, float],
        protection: Protection,
        thickness_mm: float | None = None,
    ) -> Callable[[Indices, float], Floats] | None:
        """Gives draws' years to that thickness, or else to the minimum; None if none are kept."""
        if sum(zone.plates for _record, zone in zones) > MOST_PLATES_KEPT:
            return None
        start = max(last_surveyed_on(record) for record, _zone in zones)
        horizon_on = add_years(start, HORIZON_YEARS)
        kept = [self._futures(record, minimum_mm, horizon_on) for record, _zone in zones]
        histories = [tabulate(zone) for _record, zone in zones]
        if not all(map(KeptFutures.can_try, kept, histories)):
            return None

        def lives_by_zone(draws: Indices, until_years: float) -> Floats:
            lives = []
            for (record, zone), futures, history in zip(zones, kept, histories, strict=True):
                run = self._run(record, zone, protection)
                since_survey = years_between(last_surveyed_on(record), start)
                until = until_years + since_survey
                limit_mm = thickness_mm or zone.minimum_mm
                lives.append(futures.lives(run, history, limit_mm, draws, until) - since_survey)
            return np.array(lives)

        return lives_by_zone

    def _futures(
        self, record: FloorZone, minimum_mm: Mapping[ZoneKind, float], horizon_on: date
    ) -> KeptFutures:
        kind = record.kind
        if kind not in self._kept:
            [(_record, zone)] = forecast_zones(self._unrepaired, {kind: minimum_mm[kind]})
            years = years_between(last_surveyed_on(record), horizon_on)
            until_age = zone.inspections[-1].age_years + years
            self._kept[kind] = KeptFutures(zone, until_age, get_args(ZoneKind).index(kind))
        return self._kept[kind]

    def _run(self, record: FloorZone, zone: Zone, protection: Protection) -> Run:
        key = (record.kind, protection)
        if key not in self._runs:
            bare = self._kept[record.kind].run
            self._runs[key] = bare.shielded(shielding(record, zone, protection))
        return self._runs[key]

    def _bounded(self, repairs: int, protection: Protection, zones: list[Zone]) -> _Tried:
        unknown = np.full(zones[0].draws, np.inf)
        minimums_mm = tuple(zone.minimum_mm for zone in zones)
        new = _Tried(repairs, protection, minimums_mm, -unknown, unknown)
        for old in self._tried:
            if old.is_no_better_than(new):
                np.maximum(new.least, old.least, out=new.least)
            if new.is_no_better_than(old):
                np.minimum(new.most, old.most, out=new.most)
        self._tried.append(new)
        return new


def _settle(
    tried: _Tried,
    chance: float,
    likely_years: float,
    lives_by_zone: Callable[[Indices, float], Floats],
) -> float:
    """The life that this share of the draws does not outlast. It narrows the trial's bounds."""
    least = tried.least
    most = tried.most
    while True:
        years = _order_statistic(least, chance)
        open_draws = np.flatnonzero(most > years)
        doubtful = int((least[open_draws] <= years).sum())
        if years > HORIZON_YEARS or not doubtful:
            return years
        open_draws = open_draws[least[open_draws] < most[open_draws]]
        draws = open_draws[np.argsort(least[open_draws])[: doubtful + SPARE_DRAWS]]
        # Growing the draws some way past the answer gives later trials closer bounds.
        wanted = max(years + 1, min(likely_years + 3, USUAL_YEARS))
        until_years = KNOT_YEARS[np.searchsorted(KNOT_YEARS, wanted)]
        lives = lives_by_zone(draws, until_years).min(axis=0)
        is_known = lives < until_years
        outlived = np.minimum(np.maximum(least[draws], until_years), most[draws])
        least[draws] = np.where(is_known, lives, outlived)
        most[draws[is_known]] = lives[is_known]


def _order_statistic(lives: Floats, chance: float) -> float:
    return float(np.quantile(lives, chance, method="inverted_cdf"))
