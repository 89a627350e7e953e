"""The day on which a floor zone reaches its minimum thickness."""

from dataclasses import dataclass, replace
from datetime import date

from ...api653.floor_limits import ZONE_NAMES, Limit, centre_minimum
from ...api653.rates import remaining_life_years
from ...api653.units import SOURCE, is_under
from ...base import Step
from ...dates import add_years, years_between
from ..history import same_outage
from ..inputs import FloorZone, TankFacts
from ..ledger import Ledger
from .rates import ZoneRate
from .readings import SUMMARY, Look, Reading, deepest_mm


@dataclass(frozen=True)
class Point:
    """The thinnest place that one survey leaves. `seen` is False where it is only a bound."""

    on: date
    thickness_mm: float
    origin: str
    plate: str = ""
    seen: bool = False


@dataclass(frozen=True)
class Life:
    point: Point
    limit: Limit
    rate: float
    years: float
    ends_on: date
    lining_ends: bool = False

    def step(self, name: str) -> Step:
        return Step(
            label=f"{name}: life from {self.point.on}",
            formula="(RT - MRT) / (StPr + UPr)" + (", or the lining's life" * self.lining_ends),
            values=f"({self.point.thickness_mm:.2f} - {self.limit.mm:.2f}) / {self.rate:.4f}",
            result=f"{self.years:.2f} years, to {self.ends_on}",
            source=SOURCE,
        )


def thinnest_points(zone: FloorZone, nominal_mm: float, stands: list[Look]) -> list[Point]:
    points = [point for look in stands for point in _points(look, nominal_mm)]
    if not stands:
        points.append(Point(zone.in_service_on, nominal_mm, "the nominal thickness, when new"))
    scanned_on = {reading.plate: look.on for look in stands for reading in look.readings}
    newest = {r.plate: r for r in sorted(zone.renewed, key=lambda renewal: renewal.renewed_on)}
    last_whole_on = max((look.on for look in stands if look.whole), default=zone.in_service_on)
    return points + [
        Point(renewal.renewed_on, renewal.nominal_mm, "a new plate", plate)
        for plate, renewal in newest.items()
        if renewal.renewed_on >= max(scanned_on.get(plate, date.min), last_whole_on)
    ]


def _seen(look: Look, reading: Reading) -> Point | None:
    if (loss_mm := reading.left.deepest_mm) is None:
        return None
    left_mm = max(reading.nominal_mm - loss_mm, 0)
    if reading.plate == SUMMARY and reading.loss.left:
        return Point(look.on, left_mm, "the least loss that the repairs cover")
    return Point(look.on, left_mm, "the deepest loss not repaired", reading.plate, seen=True)


def _points(look: Look, nominal_mm: float) -> list[Point]:
    seen = [point for reading in look.readings if (point := _seen(look, reading))]
    hidden_mm, origin = look.threshold_mm or 0, "the scan's reporting threshold"
    if look.threshold_mm is None:
        origin = "the nominal thickness, as no loss was reported"
        found = [mm for r in look.readings if (mm := r.loss.found.deepest_mm) is not None]
        if found and not seen:
            hidden_mm, origin = min(found), "the shallowest loss reported, for want of a threshold"
    thinnest_plate_mm = min([nominal_mm, *(r.nominal_mm for r in look.readings)])
    bound = Point(look.on, max(thinnest_plate_mm - hidden_mm, 0), origin)
    return [*sorted(seen, key=lambda point: point.thickness_mm)[:1], bound]


def life_of(points: list[Point], limit: Limit, rate: float) -> Life:
    lives = []
    for point in points:
        years = remaining_life_years(point.thickness_mm, limit.mm, rate)
        lives.append(Life(point, limit, rate, years, add_years(point.on, years)))
    return min(lives, key=lambda life: life.ends_on)


def is_lined(tank: TankFacts) -> bool:
    return tank.lining != "none" and tank.lining_condition != "poor"


def lining_ends_on(tank: TankFacts, zone: FloorZone) -> date | None:
    """A lining of unknown age is taken to be as old as the floor."""
    if tank.lining_life_years is None:
        return None
    return add_years(tank.lining_applied_on or zone.in_service_on, tank.lining_life_years)


def zone_life(
    tank: TankFacts,
    zone: FloorZone,
    points: list[Point],
    limit: Limit,
    rate: ZoneRate,
    ledger: Ledger,
) -> Life:
    """A lining counts only for an interval that it outlasts, so the life may end with it."""
    bare = life_of(points, limit, rate.bare)
    if not is_lined(tank):
        if tank.lining != "none":
            ledger.warn("lining", "The lining is in poor condition and gets no credit.")
        return bare
    if tank.lining == "reinforced" and zone.kind == "centre" and zone.minimum_mm is None:
        barrier = bool(tank.release_barrier)
        limit = centre_minimum(release_barrier=barrier, reinforced_lining=True)
    ends_on = lining_ends_on(tank, zone)
    if ends_on is None:
        note = "With none recorded, the lining is taken as sound but cancels no corrosion rate"
        ledger.source("Lining life", "not known", "assumed", note)
        return life_of(points, limit, rate.bare)
    applied_on = tank.lining_applied_on or zone.in_service_on
    if tank.lining_applied_on is None:
        ledger.source("Lining applied", str(applied_on), "assumed", "As old as the floor")
    saved = rate.bare - rate.lined
    lined = life_of([_until_lined(p, applied_on, saved) for p in points], limit, rate.lined)
    if lined.ends_on > ends_on:
        ledger.warn(
            "lining",
            f"The lining's life ends in {ends_on.year}, and it gets no credit for any interval "
            "that runs past that.",
        )
        years = years_between(lined.point.on, ends_on)
        lined = replace(lined, years=years, ends_on=ends_on, lining_ends=True)
    lasts = ends_on > max(point.on for point in points)
    return lined if lasts and lined.ends_on > bare.ends_on else bare


def _until_lined(point: Point, applied_on: date, product_rate: float) -> Point:
    if same_outage(point.on, applied_on):
        return point
    lost_mm = product_rate * years_between(point.on, applied_on)
    origin = f"{point.origin}, less the product side's loss until it was lined"
    return replace(point, thickness_mm=max(point.thickness_mm - lost_mm, 0), origin=origin)


def first_unfit(looks: list[Look], stands: list[Look], minimum_mm: float) -> Point | None:
    """The first reading under the minimum with no repair since: a later scan does not mend it.

    A summary names no plate to repair, so it also ends when a later survey replaces it.
    """
    under: dict[str, Point] = {}
    for look in looks:
        for reading in look.readings:
            if reading.loss.left or reading.replaced_on:
                under.pop(reading.plate, None)
            if reading.plate == SUMMARY and look not in stands:
                continue
            if (point := _seen(look, reading)) and is_under(point.thickness_mm, minimum_mm):
                under.setdefault(reading.plate, point)
    return min(under.values(), key=lambda point: (point.on, point.thickness_mm), default=None)


def warn_of_gaps(zone: FloorZone, looks: list[Look], stands: list[Look], ledger: Ledger) -> None:
    name, latest = ZONE_NAMES[zone.kind], looks[-1]
    current = [look for look in looks if same_outage(look.on, latest.on)]
    readings = [reading for look in current for reading in look.readings]
    count = len({reading.plate for reading in readings})
    if not any(look.whole for look in current) and count < (zone.plate_count or 0):
        ledger.warn(
            "partial_coverage",
            f"{name}: {count} of {zone.plate_count} plates were scanned in {latest.on.year}. "
            "The rest may hold deeper losses.",
        )
    if not same_outage(stands[0].on, latest.on):
        ledger.warn(
            "older_readings",
            f"{name}: readings of {stands[0].on.year} still count, as no later inspection of "
            "grade C or better covered those plates.",
        )
    excluded_mm = deepest_mm(reading.loss.excluded_mm for reading in readings) or 0
    if excluded_mm > (deepest_mm(reading.loss.found.deepest_mm for reading in readings) or 0):
        ledger.warn(
            "excluded_reading",
            f"{name}: the deepest reading, {excluded_mm:.2f} mm, was excluded and sets no date.",
        )
    repaired = any((r.loss.left or r.replaced_on) and r.plate != SUMMARY for r in readings)
    if latest.threshold_mm is None and repaired:
        ledger.warn(
            "no_threshold",
            f"{name}: repairs were made, but the survey gives no reporting threshold. Losses "
            "that it did not report may remain: record the threshold.",
        )
