"""The day on which a floor zone reaches its minimum thickness."""

from dataclasses import dataclass, replace
from datetime import date
from math import inf

from ...api653.floor_limits import ZONE_NAMES, Limit, centre_minimum
from ...api653.rates import remaining_life_years
from ...api653.units import SOURCE, is_under
from ...base import Step
from ...dates import add_years, years_between
from ...messages import message, on_day
from ..history import same_outage
from ..inputs import FloorZone, TankFacts
from ..ledger import Ledger
from .rates import ZoneRate
from .readings import SUMMARY, Reading, Scan, deepest_mm


@dataclass(frozen=True)
class Point:
    """The thinnest place that one survey leaves. `seen` is False where it is only a bound."""

    on: date
    thickness_mm: float
    origin: str
    plate: str = ""
    seen: bool = False
    is_patch: bool = False


@dataclass(frozen=True)
class Life:
    """How long a point lasts at `rate` mm a year; with `lining_ends`, the lining ends first."""

    point: Point
    limit: Limit
    rate: float
    years: float
    ends_on: date
    lining_ends: bool = False

    def step(self, name: str) -> Step:
        formula = "(RT - MRT) / (StPr + UPr)"
        if self.lining_ends:
            formula = message(
                "floor.or_lining_life", "{formula}, or the lining's life", formula=formula
            )
        return Step(
            label=message(
                "assess.life_from",
                "{name}: remaining life from {day}",
                name=name,
                day=self.point.on,
            ),
            formula=formula,
            values=f"({self.point.thickness_mm:.2f} - {self.limit.mm:.2f}) / {self.rate:.4f}",
            result=message(
                "assess.years_to", "{years:.2f} years, to {day}", years=self.years, day=self.ends_on
            ),
            source=SOURCE,
        )


def thinnest_places(zone: FloorZone, nominal_mm: float, valid_scans: list[Scan]) -> list[Point]:
    """Every point that could reach the minimum first: those of each scan, and new plates."""
    points = [point for scan in valid_scans for point in _points(scan, nominal_mm)]
    if not valid_scans:
        points.append(
            Point(
                zone.in_service_on,
                nominal_mm,
                message("floor.nominal_when_new", "the nominal thickness, when new"),
            )
        )
    if not zone.renewed:
        return points
    scanned_on = {reading.plate: scan.on for scan in valid_scans for reading in scan.readings}
    newest = {r.plate: r for r in sorted(zone.renewed, key=lambda renewal: renewal.renewed_on)}
    last_whole_on = max((scan.on for scan in valid_scans if scan.whole), default=zone.in_service_on)
    return points + [
        Point(
            renewal.renewed_on, renewal.nominal_mm, message("floor.new_plate", "a new plate"), plate
        )
        for plate, renewal in newest.items()
        if renewal.renewed_on >= max(scanned_on.get(plate, date.min), last_whole_on)
    ]


def _left_mm(reading: Reading) -> float:
    """Infinite where no reported loss is left."""
    loss_mm = reading.left.deepest_mm
    return inf if loss_mm is None else max(reading.nominal_mm - loss_mm, 0)


def _seen(scan: Scan, reading: Reading) -> Point | None:
    """What a reading leaves after repairs; None if it leaves no reported loss."""
    if (left_mm := _left_mm(reading)) == inf:
        return None
    if reading.plate == SUMMARY and reading.loss.left:
        return Point(
            scan.on,
            left_mm,
            message("floor.least_repaired_loss", "the smallest loss that the repairs cover"),
        )
    return Point(
        scan.on,
        left_mm,
        message("floor.deepest_loss_left", "the deepest loss not repaired"),
        reading.plate,
        seen=True,
    )


def _points(scan: Scan, nominal_mm: float) -> list[Point]:
    """The thinnest place that a scan saw, and the thinnest that it could have missed."""
    thinnest = min(scan.readings, key=_left_mm, default=None)
    seen = [point] if thinnest and (point := _seen(scan, thinnest)) else []
    hidden_mm = scan.threshold_mm or 0
    origin = message("floor.reporting_threshold", "the scan's reporting threshold")
    if scan.threshold_mm is None:
        origin = message("floor.no_loss_reported", "the nominal thickness, as no loss was reported")
        found = [mm for r in scan.readings if (mm := r.loss.found.deepest_mm) is not None]
        if found and not seen:
            hidden_mm = min(found)
            origin = message(
                "floor.shallowest_loss", "the shallowest loss reported, for lack of a threshold"
            )
    thinnest_plate_mm = min([nominal_mm, *(r.nominal_mm for r in scan.readings)])
    bound = Point(scan.on, max(thinnest_plate_mm - hidden_mm, 0), origin)
    return [*seen, bound]


def life_of(points: list[Point], limit: Limit, rate: float) -> Life:
    """The life of the point that ends first."""
    lives = []
    for point in points:
        years = remaining_life_years(point.thickness_mm, limit.mm, rate)
        lives.append(Life(point, limit, rate, years, add_years(point.on, years)))
    return min(lives, key=lambda life: life.ends_on)


def is_lined(tank: TankFacts) -> bool:
    """Whether the floor has a lining that is sound enough to count."""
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
            ledger.warn(
                "lining",
                message("floor.lining_poor", "The lining is in poor condition and gets no credit."),
            )
        return bare
    if tank.lining == "reinforced" and zone.kind == "centre" and zone.minimum_mm is None:
        barrier = bool(tank.release_barrier)
        limit = centre_minimum(release_barrier=barrier, reinforced_lining=True)
    ends_on = lining_ends_on(tank, zone)
    if ends_on is None:
        note = message(
            "floor.lining_life_note",
            "With none recorded, the lining is taken as sound but cancels no corrosion rate",
        )
        ledger.source(
            message("floor.lining_life", "Lining life"),
            message("floor.not_known", "not known"),
            "assumed",
            note,
        )
        return life_of(points, limit, rate.bare)
    applied_on = tank.lining_applied_on or zone.in_service_on
    if tank.lining_applied_on is None:
        ledger.source(
            message("floor.lining_applied", "Lining applied"),
            on_day(applied_on),
            "assumed",
            message("floor.as_old_as_floor", "As old as the floor"),
        )
    saved = rate.bare - rate.lined
    lined = life_of([_until_lined(p, applied_on, saved) for p in points], limit, rate.lined)
    if lined.ends_on > ends_on:
        ledger.warn(
            "lining",
            message(
                "floor.lining_life_ends",
                "The lining's life ends in {year}, and it gets no credit for any interval that "
                "runs past that.",
                year=ends_on.year,
            ),
        )
        years = years_between(lined.point.on, ends_on)
        lined = replace(lined, years=years, ends_on=ends_on, lining_ends=True)
    lasts = ends_on > max(point.on for point in points)
    return lined if lasts and lined.ends_on > bare.ends_on else bare


def _until_lined(point: Point, applied_on: date, product_rate: float) -> Point:
    """The point, less what the product side lost between its scan and the lining."""
    if same_outage(point.on, applied_on):
        return point
    lost_mm = product_rate * years_between(point.on, applied_on)
    origin = message(
        "floor.loss_until_lined",
        "{origin}, less the product side's loss until it was lined",
        origin=point.origin,
    )
    return replace(point, thickness_mm=max(point.thickness_mm - lost_mm, 0), origin=origin)


def first_under_minimum(
    scans: list[Scan], valid_scans: list[Scan], minimum_mm: float
) -> Point | None:
    """The first reading under the minimum with no repair since: a later scan does not mend it.

    A summary names no plate to repair, so it also ends when a later survey replaces it.
    """
    under: dict[str, Point] = {}
    for scan in scans:
        for reading in scan.readings:
            if under and (reading.loss.left or reading.replaced_on):
                under.pop(reading.plate, None)
            if reading.plate == SUMMARY and scan not in valid_scans:
                continue
            if is_under(_left_mm(reading), minimum_mm) and (point := _seen(scan, reading)):
                under.setdefault(reading.plate, point)
    return min(under.values(), key=lambda point: (point.on, point.thickness_mm), default=None)


def awaits_plate_count(zone: FloorZone, valid_scans: list[Scan]) -> bool:
    """Whether an old least thickness counts only as nobody knows if every plate was scanned."""
    if zone.plate_count is not None or len(valid_scans) < 2:
        return False
    oldest = valid_scans[0]
    latest = valid_scans[-1]
    return oldest.is_summary and not latest.is_summary and not same_outage(oldest.on, latest.on)


def plate_count_wanted(name: str, summary_on: date, scanned: int) -> str:
    return message(
        "floor.plate_count_wanted",
        "{name}: the minimum measured thickness of {year} still counts, as the number of plates "
        "is not recorded. Record it under Components: if the {scanned} that were scanned are all "
        "of them, a scan of effectiveness C or better replaces that thickness.",
        name=name,
        year=summary_on.year,
        scanned=scanned,
    )


def warn_of_coverage(
    zone: FloorZone, scans: list[Scan], valid_scans: list[Scan], ledger: Ledger
) -> None:
    """Warns of what the last outage did not scan, or did not report."""
    name = ZONE_NAMES[zone.kind]
    latest = scans[-1]
    current = [scan for scan in scans if same_outage(scan.on, latest.on)]
    readings = [reading for scan in current for reading in scan.readings]
    count = len({reading.plate for reading in readings})
    if not any(scan.whole for scan in current) and count < (zone.plate_count or 0):
        ledger.warn(
            "partial_coverage",
            message(
                "floor.partial_coverage",
                "{name}: {count} of {plate_count} plates were scanned in {year}. The rest may hold "
                "deeper losses.",
                name=name,
                count=count,
                plate_count=zone.plate_count,
                year=latest.on.year,
            ),
        )
    if awaits_plate_count(zone, valid_scans):
        ledger.warn("older_readings", plate_count_wanted(name, valid_scans[0].on, count))
    elif not same_outage(valid_scans[0].on, latest.on):
        ledger.warn(
            "older_readings",
            message(
                "floor.older_readings",
                "{name}: readings of {year} still count, as no later inspection of effectiveness "
                "C or better covered those plates.",
                name=name,
                year=valid_scans[0].on.year,
            ),
        )
    excluded_mm = deepest_mm(reading.loss.excluded_mm for reading in readings) or 0
    if excluded_mm > (deepest_mm(reading.loss.found.deepest_mm for reading in readings) or 0):
        ledger.warn(
            "excluded_reading",
            message(
                "floor.excluded_reading",
                "{name}: the deepest reading, {excluded_mm:.2f mm}, was excluded and sets no date.",
                name=name,
                excluded_mm=excluded_mm,
            ),
        )
    repaired = any((r.loss.left or r.replaced_on) and r.plate != SUMMARY for r in readings)
    if latest.threshold_mm is None and repaired:
        ledger.warn(
            "no_threshold",
            message(
                "floor.no_threshold",
                "{name}: repairs were made, but the survey gives no reporting threshold. Losses "
                "that it did not report may remain: record the threshold.",
                name=name,
            ),
        )
