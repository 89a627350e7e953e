"""The long- and short-term rates of one side of a floor zone."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...api653.rates import corrosion_rate
from ...dates import years_between
from ..details import Rates
from ..history import WEAK_GRADES, outages_before
from ..inputs import FloorZone
from .readings import SIDES, Reading, Scan, deepest_mm, scanned_plates


@dataclass(frozen=True)
class Span:
    """A loss and the years that it took."""

    loss_mm: float
    years: float
    values: str

    @property
    def rate(self) -> float:
        return corrosion_rate(self.loss_mm, self.years)


@dataclass(frozen=True)
class SideRates:
    long_term: Span | None
    short_term: Span | None

    @property
    def rates(self) -> Rates:
        return Rates(
            long_term=self.long_term.rate if self.long_term else None,
            short_term=self.short_term.rate if self.short_term else None,
        )


def rates_of_side(
    zone: FloorZone, scans: list[Scan], valid_scans: list[Scan], side: str
) -> SideRates:
    """The greatest rates of one side, from the losses as found: a repair keeps their rate."""
    long_terms: list[Span] = []
    short_terms: list[Span] = []
    for scan in valid_scans:
        aged = [(getattr(r.loss.found, side), r.new_on) for r in scan.readings]
        if side == "soil_mm":
            # A scan is blind below its threshold, and API 653 charges that much to the soil side.
            aged.append((scan.threshold_mm, zone.in_service_on))
        for loss_mm, new_on in aged:
            if loss_mm is not None and zone.nominal_mm is not None:
                years = years_between(new_on, scan.on)
                long_terms.append(Span(loss_mm, years, f"{loss_mm:.2f} / {years:.2f}"))
        short_terms += _growths(scan, scans, side)
    return SideRates(
        max(long_terms, key=lambda span: span.rate, default=None),
        max(short_terms, key=lambda span: span.rate, default=None),
    )


def _renumbered(now: set[str], then: set[str], scans: list[Scan]) -> bool:
    """Whether two scans with no plate name in common may be of the same plates."""
    named = (scanned_plates([scan]) for scan in scans)
    return 2 * len(then) >= len(now) and not any(own & now and own & then for own in named)


def _growths(scan: Scan, scans: list[Scan], side: str) -> Iterator[Span]:
    """Back to each plate's last scan of grade C or better: a spot check must not hide growth."""
    settled: set[str] = set()
    plates_now = scanned_plates([scan])
    for outage in outages_before(scan.on, scans):
        then_on = outage[-1].on
        whole = any(other.whole for other in outage)
        now = [r for r in scan.readings if r.new_on < then_on and r.plate not in settled]
        then = [
            reading
            for other in outage
            for reading in other.readings
            if reading.plate not in settled
            and (reading.replaced_on is None or reading.replaced_on >= scan.on)
        ]
        plates_then = scanned_plates(outage)
        if shared := plates_now & plates_then:
            now = [reading for reading in now if whole or reading.plate in shared]
            then = [reading for reading in then if scan.whole or reading.plate in shared]
        comparable = shared or whole or _renumbered(plates_now, plates_then, scans)
        if comparable and (span := _growth(now, then, outage, scan, side)):
            yield span
        sound = [other for other in outage if other.grade not in WEAK_GRADES]
        if any(other.whole for other in sound):
            return
        settled |= scanned_plates(sound)


def _growth(
    now: list[Reading], then: list[Reading], outage: list[Scan], scan: Scan, side: str
) -> Span | None:
    """The deepest loss now, less the deepest that an earlier outage left."""
    now_mm = deepest_mm(getattr(reading.loss.found, side) for reading in now)
    if now_mm is None:
        return None
    comparable = SIDES if side == "either_mm" else (side, "either_mm")
    then_mm = deepest_mm(getattr(r.loss.after_repairs, s) for r in then for s in comparable)
    if then_mm is None:
        then_mm = min(deepest_mm(other.threshold_mm for other in outage) or 0, now_mm)
    years = years_between(outage[-1].on, scan.on)
    return Span(now_mm - then_mm, years, f"({now_mm:.2f} - {then_mm:.2f}) / {years:.2f}")
