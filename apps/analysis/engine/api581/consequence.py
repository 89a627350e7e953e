"""What one failure costs, averaged over the sizes of hole by their generic frequencies."""

import math
from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from ..base import Model, Step
from ..messages import joined, message
from ..tables import read_table
from .fire import Fire
from .inputs import TankSetting
from .terms import APPENDIX_O, BBL_PER_M3, RP_581, in_words, money, table_row

Component = Literal["bottom", "course"]
Term = Literal["downtime", "fire_damage", "injury"]

GRAVITY_M_S2 = 9.81
STEEL_COST_FACTORS = {"carbon": 1, "stainless_304": 3.2, "stainless_316": 4.8}


class Consequence(Model):
    cleanup: float
    fines: float
    downtime: float
    repair: float
    fire_and_injury: float = Field(
        description="Calculated, or the site's own figure; 0 for a floor"
    )
    total: float
    fire: Fire | None = Field(None, description="Where the shell's fire is calculated")
    not_assessed: tuple[Term, ...] = Field(
        (), description="Terms that count as 0 for lack of input"
    )
    calculated_total: float | None = Field(None, description="Given if `total` is an override")


def hole_column(component: Component, column: str) -> dict[str, float]:
    """One column of the table of holes, by size, for the sizes that occur."""
    return {
        row["hole"]: float(row[column])
        for row in read_table(__file__, "holes_gff_cost_outage")
        if row["component"] == component and float(row["gff_per_year"]) > 0 and row[column]
    }


def hole_frequencies(component: Component) -> dict[str, float]:
    """The generic failure frequency of each size of hole, a year."""
    return hole_column(component, "gff_per_year")


def hole_shares(component: Component) -> dict[str, float]:
    """Each size of hole's share of all failures."""
    frequencies = hole_frequencies(component)
    return {hole: each / sum(frequencies.values()) for hole, each in frequencies.items()}


def inventory_bbl(diameter_m: float, liquid_m: float) -> float:
    """V = 6.29 x pi/4 x D^2 x h, in barrels from metres.

    >>> round(inventory_bbl(30.5, 12))
    55147
    """
    return BBL_PER_M3 * math.pi / 4 * diameter_m**2 * liquid_m


def cleanup_per_bbl(setting: TankSetting, place: str) -> float:
    """The tabulated cost of cleaning up a barrel from this place, in the site's money."""
    if setting.cleanup == "none":
        return 0
    return float(table_row("cleanup_usd_per_bbl", setting.sensitivity)[place]) * setting.cost_factor


def surface_cleanup(setting: TankSetting) -> tuple[float, Step]:
    """The cost of a barrel spilt above ground, by where it ends up."""
    leaves_site = setting.leaves_dike * (1 - setting.stays_on_site)
    shares = {
        "in_dike": 1 - setting.leaves_dike,
        "soil_on_site": setting.leaves_dike * setting.stays_on_site,
        "soil_off_site": leaves_site * setting.stays_on_land,
        "surface_water": leaves_site * (1 - setting.stays_on_land),
    }
    terms = [(share, cleanup_per_bbl(setting, place)) for place, share in shares.items()]
    price = sum(share * each for share, each in terms)
    return price, Step(
        label=message("api581.surface_cleanup", "Clean-up of a barrel spilt on the surface"),
        formula=message(
            "api581.surface_cleanup_formula",
            "Σ share × price: in the bund, on site, off site, in water",
        ),
        values=" + ".join(f"{share:.4g} × {each:g}" for share, each in terms),
        result=money(price, setting.currency),
        source=RP_581,
    )


def repair_costs(setting: TankSetting, component: Component) -> dict[str, float]:
    """The cost of repairing each size of hole, for the tank's steel and in the site's money."""
    factor = STEEL_COST_FACTORS[setting.steel] * setting.cost_factor
    return {hole: usd * factor for hole, usd in hole_column(component, "repair_usd_2001").items()}


def weigh_consequence(
    setting: TankSetting,
    component: Component,
    cleanup: Mapping[str, float],
    repair: Mapping[str, float],
    outage_days: Mapping[str, float],
    fire_and_injury: float = 0,
) -> tuple[Consequence, list[Step]]:
    """Average each size of hole's costs, and add what every failure costs."""
    weights = hole_shares(component)
    downtime = {hole: days * setting.outage_cost_per_day for hole, days in outage_days.items()}
    holes = joined(map(in_words, weights))
    steps = []
    means = []
    for label, what, costs in (
        (
            message("api581.cleanup", "Clean-up"),
            message("api581.cleanup_cost", "barrels × price"),
            cleanup,
        ),
        (
            message("api581.downtime", "Downtime"),
            message("api581.downtime_cost", "days × cost a day"),
            downtime,
        ),
        (message("api581.repair", "Repair"), message("api581.repair_cost", "repair cost"), repair),
    ):
        means.append(sum(weight * costs[hole] for hole, weight in weights.items()))
        steps.append(
            Step(
                label=label,
                formula=message(
                    "api581.mean_cost_formula",
                    "Σ share of failures × {cost}, for holes: {holes}",
                    cost=what,
                    holes=holes,
                ),
                values=" + ".join(f"{w:.5g} × {costs[hole]:.0f}" for hole, w in weights.items()),
                result=money(means[-1], setting.currency),
                source=RP_581,
            )
        )
    parts = {
        "cleanup": means[0],
        "fines": setting.fines_per_leak,
        "downtime": means[1],
        "repair": means[2],
        "fire_and_injury": fire_and_injury,
    }
    consequence = Consequence(**parts, total=sum(parts.values()))
    steps.append(
        Step(
            label=message("api581.consequence", "Consequence"),
            formula=message(
                "api581.consequence_formula",
                "clean-up + fines + downtime + repair + fire and injury",
            ),
            values=" + ".join(f"{part:.0f}" for part in parts.values()),
            result=money(consequence.total, setting.currency),
            source=message(
                "api581.consequence_source",
                "{source}; fines from {fines_source}",
                source=RP_581,
                fines_source=APPENDIX_O,
            ),
        )
    )
    return consequence, steps


def risk_step(label: str, failures_per_year: float, consequence: float, currency: str) -> Step:
    """The working of risk = failures a year x consequence."""
    return Step(
        label=label,
        formula=message("api581.risk_formula", "failures a year × consequence"),
        values=f"{failures_per_year:.4g} × {consequence:.0f}",
        result=message(
            "api581.money_a_year",
            "{money} a year",
            money=money(failures_per_year * consequence, currency),
        ),
        source=RP_581,
    )
