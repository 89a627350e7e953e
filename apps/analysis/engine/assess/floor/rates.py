"""The rate that governs a floor zone, with and without credit for a lining."""

from dataclasses import dataclass, field

from ...api653.floor_limits import ZONE_NAMES
from ...api653.rates import corrosion_rate
from ...api653.units import SOURCE
from ...base import Step
from ...dates import years_between
from ..details import Rates
from ..history import LEAST_LOSS_MM, WEAK_GRADES, rate_in_words, same_outage
from ..inputs import FloorZone, TankInputs
from ..ledger import Ledger
from ..rates.estimated_rates import EstimatedRate, estimated_zone_rate
from ..verdict import RateStatus
from .readings import SIDES, Look
from .side_rates import side_rates


@dataclass(frozen=True)
class ZoneRate:
    bare: float
    lined: float
    status: RateStatus
    steps: tuple[Step, ...]
    sides: dict[str, Rates] = field(default_factory=dict)


def unmeasured_rate(
    inputs: TankInputs, zone: FloorZone, fastest_measured: float, ledger: Ledger
) -> ZoneRate:
    """A zone without readings is not taken to corrode more slowly than the zones with them."""
    name, estimate = ZONE_NAMES[zone.kind], estimated_zone_rate(inputs, zone, ledger)
    owners = zone.estimated_rate_mm_per_year or zone.replaced_floor_rate_mm_per_year
    # The critical zone is the rim of plates that were scanned, so their rate is its best guide.
    rim = zone.kind == "critical_zone" and fastest_measured > 0
    if not owners and (rim or fastest_measured > estimate.rate):
        estimate = EstimatedRate(fastest_measured, fastest_measured, "the fastest measured zone")
    step = Step(label=f"{name}: rate", formula=estimate.origin, result=rate_in_words(estimate.rate))
    return ZoneRate(estimate.rate, estimate.lined_rate, "estimated", (*estimate.steps, step))


def measured_rate(
    inputs: TankInputs, zone: FloorZone, looks: list[Look], stands: list[Look], ledger: Ledger
) -> ZoneRate:
    name, latest, tank = ZONE_NAMES[zone.kind], looks[-1], inputs.tank
    sides, steps = {}, []
    for side, words in SIDES.items():
        spans = side_rates(zone, looks, stands, side)
        sides[side] = spans.rates
        for term, formula, span in (
            ("long-term", "deepest loss / age", spans.long_term),
            ("short-term", "(deepest now - deepest left before) / years between", spans.short_term),
        ):
            if span:
                label, result = f"{name}: {term} rate, {words}", f"{span.rate:.4f} mm a year"
                steps.append(Step(label=label, formula=formula, values=span.values, result=result))
        if spans.short_term and spans.short_term.loss_mm <= 0:
            ledger.warn(
                "no_rate",
                f"{name} ({words}): the loss reads no deeper in {latest.on.year} than before, "
                "with no repair to explain it. The long-term rate governs; check both surveys.",
            )

    # A credit cancels the rate of the past, never growth that was measured in spite of it.
    soil, product, unknown = (sides[side].governing for side in SIDES)
    soil_growth, product_growth, _ = (max(sides[side].short_term or 0, 0) for side in SIDES)
    protected = tank.cathodic_protection == "to_api651"
    soil = soil_growth if protected else soil
    relined = tank.lining_applied_on is not None and same_outage(tank.lining_applied_on, latest.on)
    bare = max(soil, unknown) + product
    lined = max(soil, unknown) + (0 if relined else product_growth)
    steps.append(
        Step(
            label=f"{name}: measured rate",
            formula="max(soil side, side not known) + product side"
            + ("; cathodic protection cancels the long-term soil rate" if protected else ""),
            values=f"max({soil:.4f}, {unknown:.4f}) + {product:.4f}",
            result=f"{bare:.4f} mm a year",
            source=SOURCE,
        )
    )
    if unknown and (protected or tank.lining != "none"):
        ledger.warn(
            "side_unknown",
            f"{name}: losses of unknown side get no credit for a lining or for "
            "cathodic protection.",
        )

    status: RateStatus = "measured"
    age_years = years_between(zone.in_service_on, latest.on)
    least = corrosion_rate(LEAST_LOSS_MM, age_years)
    if doubt := _doubt(zone, latest, sides):
        estimate = estimated_zone_rate(inputs, zone, ledger)
        steps += [
            *estimate.steps,
            Step(
                label=f"{name}: governing rate, as {doubt}",
                formula=f"max(measured, {estimate.origin})",
                values=f"max({bare:.4f}, {estimate.rate:.4f})",
                result=f"{max(bare, estimate.rate):.4f} mm a year",
            ),
        ]
        ledger.warn("weak_evidence", f"{name}: {doubt}, so the rate is at least the estimated one.")
        status = "estimated" if estimate.rate > bare else status
        bare, lined = max(bare, estimate.rate), max(lined, estimate.lined_rate)
    else:
        if bare < least:
            status = "assumed"
            ledger.warn(
                "no_rate",
                f"{name}: the rate is zero or too small to measure. That is no proof of an "
                f"endless life: {rate_in_words(least)} is assumed.",
            )
            steps.append(least_rate_step(name, age_years))
        bare, lined = max(bare, least), max(lined, least)
    return ZoneRate(bare, lined, status, tuple(steps), sides)


def least_rate_step(name: str, age_years: float) -> Step:
    return Step(
        label=f"{name}: least rate assumed",
        formula="least measurable loss / age",
        values=f"{LEAST_LOSS_MM} / {age_years:.2f}",
        result=f"{corrosion_rate(LEAST_LOSS_MM, age_years):.4f} mm a year",
    )


def _doubt(zone: FloorZone, latest: Look, sides: dict[str, Rates]) -> str:
    """Why the readings cannot set the rate alone; empty where they can."""
    if latest.grade in WEAK_GRADES:
        return f"the last inspection was of grade {latest.grade}"
    if same_outage(zone.in_service_on, latest.on):
        return "the readings date from installation"
    if zone.nominal_mm is None:
        return "the nominal thickness is not recorded"
    if all(rates.long_term is None for rates in sides.values()):
        return "the survey gives neither a loss nor a reporting threshold"
    return ""
