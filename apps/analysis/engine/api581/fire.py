"""Fire and injury after a shell leak, by API RP 581's Level 1.

How Level 1 joins the tank method is our own reading, and is not confirmed against the standard.
The areas already hold the chance of ignition. They rank tanks, and are no safety distances.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

from pydantic import Field

from ..base import InputError, Model, Notice, Step
from ..messages import joined, message
from .inputs import MAX_MONEY
from .terms import RP_581, FireFluid, FireProtection, FireReading, money, table_row

Effect = Literal["damage", "injury"]

# At this rate a leak counts wholly as one sudden release.
SUDDEN_KG_S = 25.2
# A sudden release of more than this burns less completely.
EFFICIENT_KG = 4536
POUNDS_PER_KG = 2.205
# Auto-ignition is blended in over this much on either side of its temperature.
AUTOIGNITION_BAND_C = 55.6
LEVEL_1 = message("fire.source", "{source}, Level 1; unconfirmed for tanks", source=RP_581)


class FireSetting(Model):
    """A cost that is None leaves its term not assessed."""

    fluid: FireFluid
    density_kg_m3: float = Field(ge=100, le=20_000)
    temperature_c: float = Field(ge=-273, le=1000)
    autoignition_c: float | None = Field(None, ge=0, le=1000, description="Default: the fluid's")
    protection: FireProtection = "none"
    reading: FireReading = "blended"
    equipment_cost_per_m2: float | None = Field(None, ge=0, le=MAX_MONEY)
    people_per_m2: float | None = Field(None, ge=0, le=100)
    cost_per_injury: float | None = Field(None, ge=0, le=MAX_MONEY)


class Release(Model):
    """What one size of hole lets out, and its share of all failures."""

    share: float
    rate_kg_s: float
    mass_kg: float


class Fire(Model):
    """Areas and costs, averaged over the sizes of hole. None is "not assessed"."""

    damage_area_m2: float
    injury_area_m2: float
    equipment_cost: float | None
    injury_cost: float | None
    surrounding_outage_days: float | None = Field(description="Of the equipment that is damaged")


def _takes_no_blend(fluid: FireFluid) -> bool:
    return table_row("fire_fluids", fluid)["type"] == "1"


def autoignition_share(fire: FireSetting) -> float:
    """f_ait = (T - AIT + 55.6) / 111.2, kept within 0 to 1; T and AIT in °C.

    >>> hot = FireSetting(fluid="C25+", density_kg_m3=1030, temperature_c=202)
    >>> autoignition_share(hot)
    0.5
    """
    if _takes_no_blend(fire.fluid):
        return 0
    ignites_c = fire.autoignition_c
    if ignites_c is None:
        ignites_c = float(table_row("fire_fluids", fire.fluid)["autoignition_c"])
    share = (fire.temperature_c - ignites_c + AUTOIGNITION_BAND_C) / (2 * AUTOIGNITION_BAND_C)
    return min(max(share, 0), 1)


def _sudden_share(fire: FireSetting, hole: str, release: Release) -> float:
    """f_ic = min(rate / 25.2, 1). For methanol, our own choice: only a rupture is sudden."""
    if fire.reading == "continuous":
        return 0
    if _takes_no_blend(fire.fluid):
        return 1 if hole == "rupture" else 0
    return min(release.rate_kg_s / SUDDEN_KG_S, 1)


def _power_law(fire: FireSetting, effect: Effect, case: str, amount: float) -> float:
    row = table_row("fire_area_constants", fire.fluid, effect)
    if not row[f"{case}_a"]:
        # An empty cell read as 0 would remove the fire in silence.
        text = message(
            "fire.no_constants",
            "API 581 gives no fire area for {fluid} this near its auto-ignition temperature",
            fluid=fire.fluid,
        )
        raise InputError("fire.temperature_c", text)
    return float(row[f"{case}_a"]) * amount ** float(row[f"{case}_b"])


def hole_area_m2(fire: FireSetting, effect: Effect, hole: str, release: Release) -> float:
    """a x rate^b and a x mass^b / efficiency, blended by f_ic and f_ait; kg/s and kg give m²."""
    sudden = _sudden_share(fire, hole, release)
    ignites = autoignition_share(fire)
    efficiency = 1.0
    if release.mass_kg > EFFICIENT_KG:
        efficiency = 4 * math.log10(POUNDS_PER_KG * release.mass_kg) - 15
    # The table's cases: continuous or instantaneous, with auto-ignition not likely or likely.
    terms = (
        ("cont_ainl", (1 - sudden) * (1 - ignites), release.rate_kg_s),
        ("cont_ail", (1 - sudden) * ignites, release.rate_kg_s),
        ("inst_ainl", sudden * (1 - ignites) / efficiency, release.mass_kg),
        ("inst_ail", sudden * ignites / efficiency, release.mass_kg),
    )
    area = sum(
        weight * _power_law(fire, effect, case, amount) for case, weight, amount in terms if weight
    )
    return area * (1 - float(table_row("fire_mitigation", fire.protection)["fraction"]))


def surrounding_outage_days(equipment_cost_usd: float) -> float:
    """days = 10^1.242 x (cost / 1e6)^0.585, with the cost in dollars of 2001.

    >>> round(surrounding_outage_days(1e6), 2)
    17.46
    """
    return 10**1.242 * (equipment_cost_usd / 1e6) ** 0.585


def _area(fire: FireSetting, effect: Effect, releases: Mapping[str, Release]) -> tuple[float, Step]:
    terms = [
        (release.share, hole_area_m2(fire, effect, hole, release))
        for hole, release in releases.items()
    ]
    area = sum(share * each for share, each in terms)
    if effect == "damage":
        label = message("fire.damage_area", "Area in which a fire damages equipment, in m²")
    else:
        label = message("fire.injury_area", "Area in which a fire injures people, in m²")
    return area, Step(
        label=label,
        formula=message(
            "fire.area_formula",
            "Σ share of failures × blend of a × rate^b and a × mass^b / efficiency, for {fluid}",
            fluid=fire.fluid,
        ),
        values=" + ".join(f"{share:.5g} × {each:.4g}" for share, each in terms),
        result=f"{area:.4g}",
        source=LEVEL_1,
    )


def fire_consequence(
    fire: FireSetting, releases: Mapping[str, Release], cost_factor: float, currency: str
) -> tuple[Fire, list[Step]]:
    """The areas that a fire harms, and what that costs as far as the costs are given."""
    damage_m2, damage_step = _area(fire, "damage", releases)
    injury_m2, injury_step = _area(fire, "injury", releases)
    steps = [damage_step, injury_step]
    equipment = None
    days = None
    injury = None
    if fire.equipment_cost_per_m2 is not None:
        equipment = damage_m2 * fire.equipment_cost_per_m2
        days = surrounding_outage_days(equipment / cost_factor)
        steps += [
            Step(
                label=message("fire.equipment", "Equipment damaged by fire"),
                formula=message("fire.equipment_formula", "area × value of a square metre"),
                values=f"{damage_m2:.4g} × {fire.equipment_cost_per_m2:g}",
                result=money(equipment, currency),
                source=LEVEL_1,
            ),
            Step(
                label=message("fire.outage", "Further days out of service, to replace it"),
                formula=message("fire.outage_formula", "10^1.242 × (dollars / 1e6)^0.585"),
                values=f"10^1.242 × ({equipment / cost_factor:.0f} / 1e6)^0.585",
                result=f"{days:.3g}",
                source=LEVEL_1,
            ),
        ]
    if fire.people_per_m2 is not None and fire.cost_per_injury is not None:
        injury = injury_m2 * fire.people_per_m2 * fire.cost_per_injury
        steps.append(
            Step(
                label=message("fire.injury", "Injury"),
                formula=message(
                    "fire.injury_formula", "area × people on a square metre × cost of an injury"
                ),
                values=f"{injury_m2:.4g} × {fire.people_per_m2:.4g} × {fire.cost_per_injury:.0f}",
                result=money(injury, currency),
                source=LEVEL_1,
            )
        )
    result = Fire(
        damage_area_m2=damage_m2,
        injury_area_m2=injury_m2,
        equipment_cost=equipment,
        injury_cost=injury,
        surrounding_outage_days=days,
    )
    return result, steps


def fire_warnings(fire: FireSetting, own_figure: float) -> list[Notice]:
    """What the fire's cost leaves out, and what it rests on."""
    figures = {
        message(
            "fire.lacks_equipment", "the value of equipment nearby"
        ): fire.equipment_cost_per_m2,
        message("fire.lacks_people", "the people nearby"): fire.people_per_m2,
        message("fire.lacks_injury_cost", "the cost of an injury"): fire.cost_per_injury,
    }
    lacks = [name for name, figure in figures.items() if figure is None]
    warnings = []
    if lacks:
        warnings.append(fire_not_assessed(lacks, own_figure))
    prices_injury = None not in (fire.people_per_m2, fire.cost_per_injury)
    if fire.equipment_cost_per_m2 is None and not prices_injury:
        return warnings
    if fire.reading == "blended":
        text = message(
            "fire.unconfirmed_blended",
            "Unconfirmed: fire areas use the blended reading of API 581's Level 1. The continuous "
            "reading is 4 to 50 times larger.",
        )
    else:
        text = message(
            "fire.unconfirmed_continuous",
            "Unconfirmed: fire areas use the continuous reading of API 581's Level 1. The blended "
            "reading is 4 to 50 times smaller.",
        )
    warnings.append(Notice(code="unconfirmed_fire", message=text))
    if fire.autoignition_c is None and autoignition_share(fire) > 0:
        text = message(
            "fire.autoignition_assumed",
            "API 581 takes this hot product to ignite by itself, which enlarges the fire many "
            "times. Enter its own auto-ignition temperature.",
        )
        warnings.append(Notice(code="autoignition_assumed", message=text))
    return warnings


def fire_not_assessed(lacks: Sequence[str], own_figure: float) -> Notice:
    """Says what the cost of a fire lacks, and whether the site's own figure stands in."""
    if own_figure:
        text = message(
            "fire.own_figure_stands_in",
            "Fire and injury count as no less than the site's own figure. To work them out needs: "
            "{lacks}.",
            lacks=joined(lacks),
        )
    else:
        text = message(
            "fire.not_assessed",
            "Fire and injury are not fully assessed, so the shell's consequence may read low. "
            "They need: {lacks}.",
            lacks=joined(lacks),
        )
    return Notice(code="fire_and_injury_input", message=text)
