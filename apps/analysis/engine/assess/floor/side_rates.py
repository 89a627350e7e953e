"""The long- and short-term rates of one side of a floor zone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from ...api653.rates import corrosion_rate
from ...dates import years_between
from ..details import Rates
from ..history import WEAK_GRADES, outages_before
from ..inputs import FloorZone, Loss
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
    zone: FloorZone,
    scans: list[Scan],
    valid_scans: list[Scan],
    side: str,
    *,
    with_summaries: bool = True,
) -> SideRates:
    """The greatest rates of one side, from the losses as found: a repair keeps their rate.

    Growth is measured from an earlier least thickness only `with_summaries`.
    """
    baselines = [
        scan for scan in scans if scan.comparable and (with_summaries or not scan.is_summary)
    ]
    long_terms: list[Span] = []
    short_terms: list[Span] = []
    for scan in valid_scans:
        long_terms += _long_terms(zone, scan, side)
        short_terms += _growths(scan, baselines, side)
    return SideRates(
        max(long_terms, key=lambda span: span.rate, default=None),
        max(short_terms, key=lambda span: span.rate, default=None),
    )


def _long_terms(zone: FloorZone, scan: Scan, side: str) -> Iterator[Span]:
    """The deepest loss among the plates of each age."""
    if zone.nominal_mm is None:
        return
    aged = [(getattr(r.loss.found, side), r.new_on) for r in scan.readings]
    if side == "soil_mm":
        # A scan is blind below its threshold, and API 653 charges that much to the soil side.
        aged.append((scan.threshold_mm, zone.in_service_on))
    deepest: dict[date, float] = {}
    for loss_mm, new_on in aged:
        if loss_mm is not None and loss_mm > deepest.get(new_on, -1):
            deepest[new_on] = loss_mm
    for new_on, loss_mm in deepest.items():
        years = years_between(new_on, scan.on)
        yield Span(loss_mm, years, f"{loss_mm:.2f} / {years:.2f}")


def rates_by_placing(
    zone: FloorZone, scans: list[Scan], valid_scans: list[Scan]
) -> list[dict[str, SideRates]]:
    """Each side's rates, for each side that an old least thickness may have been on.

    That thickness is one loss, so growth is measured from it on one side at a time. Losses of
    unknown side go with the soil side, as they do in the sum. The likelier placing comes first:
    on the side that is now deeper.
    """
    sides = {side: rates_of_side(zone, scans, valid_scans, side) for side in SIDES}
    if not any(scan.is_summary for scan in scans[:-1]):
        return [sides]
    without = {
        side: rates_of_side(zone, scans, valid_scans, side, with_summaries=False) for side in SIDES
    }
    on_soil = sides | {"product_mm": without["product_mm"]}
    on_product = without | {"product_mm": sides["product_mm"]}
    losses = [reading.loss.found for reading in scans[-1].readings]
    deepest = max(losses, key=lambda loss: loss.deepest_mm or 0, default=Loss())
    if deepest.product_mm and deepest.product_mm == deepest.deepest_mm:
        return [on_product, on_soil]
    return [on_soil, on_product]


def _renumbered(now: set[str], then: set[str], scans: list[Scan]) -> bool:
    """Whether two scans with no plate name in common may be of the same plates."""
    named = (scanned_plates([scan]) for scan in scans)
    return 2 * len(then) >= len(now) and not any(own & now and own & then for own in named)


def _growths(scan: Scan, scans: list[Scan], side: str) -> Iterator[Span]:
    """Back to each plate's last scan of grade C or better: a spot check must not hide growth."""
    settled: set[str] = set()
    for outage in outages_before(scan.on, scans):
        plates_now = scanned_plates([scan])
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
