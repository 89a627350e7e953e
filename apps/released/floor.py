"""The floor functions of release 0.1.0 whose arguments have other names now."""

from collections.abc import Iterable

from apps.analysis.engine.assess.floor import life, rates, readings
from apps.analysis.engine.assess.floor.readings import Scan
from apps.analysis.engine.assess.floor.side_rates import SideRates, rates_of_side
from apps.analysis.engine.assess.inputs import FloorZone, TankInputs
from apps.analysis.engine.assess.ledger import Ledger


def standing(looks: list[Scan], plate_count: int | None) -> list[Scan]:
    return readings.still_valid(looks, plate_count)


def plates_of(looks: Iterable[Scan]) -> set[str]:
    return readings.scanned_plates(looks)


def thinnest_points(zone: FloorZone, nominal_mm: float, stands: list[Scan]) -> list[life.Point]:
    return life.thinnest_places(zone, nominal_mm, stands)


def first_unfit(looks: list[Scan], stands: list[Scan], minimum_mm: float) -> life.Point | None:
    return life.first_under_minimum(looks, stands, minimum_mm)


def warn_of_gaps(zone: FloorZone, looks: list[Scan], stands: list[Scan], ledger: Ledger) -> None:
    life.warn_of_coverage(zone, looks, stands, ledger)


def measured_rate(
    inputs: TankInputs, zone: FloorZone, looks: list[Scan], stands: list[Scan], ledger: Ledger
) -> rates.ZoneRate:
    return rates.rate_from_scans(inputs, zone, looks, stands, ledger)


def side_rates(zone: FloorZone, looks: list[Scan], stands: list[Scan], side: str) -> SideRates:
    return rates_of_side(zone, looks, stands, side)
