"""The rate that governs a floor zone, with and without credit for a lining."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...api653.floor_limits import ZONE_NAMES
from ...api653.rates import corrosion_rate
from ...api653.units import SOURCE
from ...base import Step
from ...dates import years_between
from ...messages import message
from ..details import Rates
from ..history import LEAST_LOSS_MM, WEAK_GRADES, rate_in_words, same_outage
from ..inputs import FloorZone, TankFacts, TankInputs
from ..ledger import Ledger
from ..phrases import exact_rate_in_words, ungraded_warning
from ..rates.decisions import note_decisions
from ..rates.estimated_rates import EstimatedRate, estimated_zone_rate
from ..rates.least_rate import least_rate_step
from ..verdict import RateStatus
from .readings import SIDES, Scan
from .side_rates import SideRates, Span, rates_by_placing


@dataclass(frozen=True)
class ZoneRate:
    """In mm a year: `bare` gives no credit for a lining, and `lined` does. 0: not known."""

    bare: float
    lined: float
    status: RateStatus
    steps: tuple[Step, ...]
    sides: dict[str, Rates] = field(default_factory=dict)


def unmeasured_rate(
    inputs: TankInputs, zone: FloorZone, fastest_measured: float, ledger: Ledger
) -> ZoneRate:
    """A zone without readings is not taken to corrode more slowly than the zones with them."""
    name = ZONE_NAMES[zone.kind]
    estimate = estimated_zone_rate(inputs, zone, ledger)
    owners = zone.estimated_rate_mm_per_year or zone.replaced_floor_rate_mm_per_year
    # The critical zone is the rim of plates that were scanned, so their rate is its best guide.
    rim = zone.kind == "critical_zone" and fastest_measured > 0
    alike = zone.kind == "annular" and inputs.tank.ring_inspected and fastest_measured > 0
    if not owners and (rim or alike or fastest_measured > estimate.rate):
        estimate = EstimatedRate(
            fastest_measured,
            fastest_measured,
            message("floor.fastest_zone", "the fastest measured zone"),
        )
    step = Step(
        label=message("floor.rate", "{name}: rate", name=name),
        formula=estimate.origin,
        result=rate_in_words(estimate.rate),
    )
    return ZoneRate(estimate.rate, estimate.lined_rate, "estimated", (*estimate.steps, step))


def _measured_sides(
    zone: FloorZone, scans: list[Scan], placing: dict[str, SideRates], ledger: Ledger
) -> tuple[dict[str, Rates], list[Step]]:
    """The rates of each side, with their working."""
    name = ZONE_NAMES[zone.kind]
    sides = {}
    steps = []
    for key, side in SIDES.items():
        spans = placing[key]
        sides[key] = spans.rates
        if spans.long_term:
            label = message(
                "floor.long_term_rate", "{name}: long-term rate, {side}", name=name, side=side
            )
            formula = message("floor.long_term_formula", "deepest loss / age")
            steps.append(_span_step(label, formula, spans.long_term))
        if spans.short_term:
            label = message(
                "floor.short_term_rate", "{name}: short-term rate, {side}", name=name, side=side
            )
            formula = message(
                "floor.short_term_formula", "(deepest now - deepest left before) / years between"
            )
            steps.append(_span_step(label, formula, spans.short_term))
        if spans.short_term and spans.short_term.loss_mm <= 0:
            ledger.warn(
                "no_rate",
                message(
                    "floor.no_deeper",
                    "{name} ({side}): the loss reads no deeper in {year} than before, with no "
                    "repair to explain it. The long-term rate governs; check both surveys.",
                    name=name,
                    side=side,
                    year=scans[-1].on.year,
                ),
            )
    return sides, steps


def _span_step(label: str, formula: str, span: Span) -> Step:
    return Step(
        label=label, formula=formula, values=span.values, result=exact_rate_in_words(span.rate)
    )


class _Terms(NamedTuple):
    """The rates that are added up, in mm a year."""

    soil: float
    unknown: float
    product: float
    product_under_lining: float

    @property
    def bare(self) -> float:
        return max(self.soil, self.unknown) + self.product

    @property
    def lined(self) -> float:
        return max(self.soil, self.unknown) + self.product_under_lining


def _terms(tank: TankFacts, zone: FloorZone, latest: Scan, placing: dict[str, SideRates]) -> _Terms:
    """A credit cancels the rate of the past, never growth that was measured in spite of it."""
    soil, product, unknown = (placing[side].rates for side in SIDES)
    protected = tank.cathodic_protection == "to_api651"
    relined = tank.lining_applied_on is not None and same_outage(tank.lining_applied_on, latest.on)
    soil_rate = soil.governing_if(zone.governing_rate)
    product_rate = product.governing_if(zone.governing_rate)
    return _Terms(
        min(_growth(soil), soil_rate) if protected else soil_rate,
        unknown.governing_if(zone.governing_rate),
        product_rate,
        0 if relined else min(_growth(product), product_rate),
    )


def _growth(rates: Rates) -> float:
    return max(rates.short_term or 0, 0)


def rate_from_scans(
    inputs: TankInputs, zone: FloorZone, scans: list[Scan], valid_scans: list[Scan], ledger: Ledger
) -> ZoneRate:
    """A scanned zone's rate: both sides together, or the estimate if the evidence is weak."""
    name = ZONE_NAMES[zone.kind]
    latest = scans[-1]
    tank = inputs.tank
    note_decisions(name, zone, ledger)
    placings = rates_by_placing(zone, scans, valid_scans)
    worst = max(placings, key=lambda placing: _terms(tank, zone, latest, placing).bare)
    sides, steps = _measured_sides(zone, scans, worst, ledger)
    terms = _terms(tank, zone, latest, worst)
    soil, unknown, product, _ = terms
    bare = terms.bare
    lined = max(_terms(tank, zone, latest, placing).lined for placing in placings)
    protected = tank.cathodic_protection == "to_api651"
    formula = message("floor.measured_rate_formula", "max(soil side, side unknown) + product side")
    if len(placings) > 1 and (soil or unknown) and product:
        formula = message(
            "floor.one_loss",
            "{formula}; an old minimum measured thickness counts on one side only",
            formula=formula,
        )
    if protected:
        formula = message(
            "floor.cathodic_credit",
            "{formula}; cathodic protection cancels the long-term soil rate",
            formula=formula,
        )
    steps.append(
        Step(
            label=message("floor.measured_rate", "{name}: measured rate", name=name),
            formula=formula,
            values=f"max({soil:.4f}, {unknown:.4f}) + {product:.4f}",
            result=exact_rate_in_words(bare),
            source=SOURCE,
        )
    )
    if unknown and (protected or tank.lining != "none"):
        ledger.warn(
            "side_unknown",
            message(
                "floor.side_unknown",
                "{name}: losses of unknown side get no credit for a lining or for cathodic "
                "protection.",
                name=name,
            ),
        )

    status: RateStatus = "measured"
    age_years = years_between(zone.in_service_on, latest.on)
    least = corrosion_rate(LEAST_LOSS_MM, age_years)
    doubt = _doubt(zone, latest, sides)
    if doubt and (estimate := estimated_zone_rate(inputs, zone, ledger)).rate:
        steps += [
            *estimate.steps,
            Step(
                label=message(
                    "floor.governing_rate",
                    "{name}: governing rate, as {doubt}",
                    name=name,
                    doubt=doubt,
                ),
                formula=message(
                    "floor.governing_rate_formula",
                    "max(measured, {origin})",
                    origin=estimate.origin,
                ),
                values=f"max({bare:.4f}, {estimate.rate:.4f})",
                result=exact_rate_in_words(max(bare, estimate.rate)),
            ),
        ]
        if latest.grade in WEAK_GRADES and latest.grade_assumed:
            ledger.warn("ungraded", ungraded_warning())
        else:
            text = message(
                "floor.weak_evidence",
                "{name}: {doubt}, so the rate is at least the estimated one.",
                name=name,
                doubt=doubt,
            )
            ledger.warn("weak_evidence", text)
        status = "estimated" if estimate.rate > bare else status
        bare = max(bare, estimate.rate)
        lined = max(lined, estimate.lined_rate)
    else:
        if doubt:
            ledger.open_facts.add("corrosion_rate")
            text = message(
                "floor.weak_and_stainless",
                "{name}: {doubt}, and stainless steel has no estimate to hold its rate against. "
                "Record the owner's rate.",
                name=name,
                doubt=doubt,
            )
            ledger.warn("no_stainless_rate", text)
        if bare < least:
            status = "assumed"
            ledger.warn(
                "no_rate",
                message(
                    "floor.rate_too_small",
                    "{name}: the rate is zero or too small to measure. That is no proof of "
                    "unlimited life: {rate} is assumed.",
                    name=name,
                    rate=rate_in_words(least),
                ),
            )
            steps.append(least_rate_step(name, age_years))
        bare = max(bare, least)
        lined = max(lined, least)
    return ZoneRate(bare, lined, status, tuple(steps), sides)


def _doubt(zone: FloorZone, latest: Scan, sides: dict[str, Rates]) -> str:
    """Why the readings cannot set the rate alone; empty where they can."""
    if latest.grade in WEAK_GRADES and latest.grade_assumed:
        return message("floor.ungraded", "the last inspection's effectiveness is not recorded")
    if latest.grade in WEAK_GRADES:
        return message(
            "floor.weak_grade",
            "the last inspection was of effectiveness {grade}",
            grade=latest.grade,
        )
    if same_outage(zone.in_service_on, latest.on):
        return message("floor.read_when_new", "the readings date from installation")
    if zone.nominal_mm is None:
        return message("floor.no_nominal", "the nominal thickness is not recorded")
    if all(rates.long_term is None for rates in sides.values()):
        return message(
            "floor.no_loss_or_threshold",
            "the survey gives neither a loss nor a reporting threshold",
        )
    return ""
