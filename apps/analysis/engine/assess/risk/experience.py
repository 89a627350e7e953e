"""Says why a consequence is larger than any loss in the public record."""

from typing import Literal

from ...api581.consequence import Consequence, hole_shares, surface_cleanup
from ...api581.floor_inputs import FloorSetting
from ...api581.floor_leak import floor_leak
from ...api581.terms import BBL_PER_M3, money
from ...base import Model
from ...messages import Text, message
from ..inputs import TankInputs
from ..policy import Policy
from .surroundings import leaves_dike, own_or_sites

# PHMSA's 301 tank accidents of 2010 to 2016: the worst cost 28.9 million USD.
EXPERIENCE_USD = 30e6
Driver = Literal[
    "leak_detection",
    "groundwater_depth",
    "cleanup_price",
    "dike",
    "outage_cost",
    "fines",
    "repair",
    "fire",
    "override",
]
Explanation = tuple[Driver, str, str]


class BeyondExperience(Model):
    component: Literal["floor", "shell"]
    driver: Driver
    text: Text


def experience_limit(policy: Policy) -> float:
    """In the site's currency, for which the cost factor is the only rate on record."""
    return EXPERIENCE_USD if policy.currency == "USD" else EXPERIENCE_USD * policy.cost_factor


def _spill(leaves_dike: float) -> Explanation:
    return (
        "dike",
        message(
            "experience.spill",
            "{percent:.0f} % of a spill leaves the bund, and is cleaned up at API 581's prices",
            percent=100 * leaves_dike,
        ),
        message(
            "experience.spill_fact",
            "the share that this tank's bund would let out, and its own sensitivity",
        ),
    )


def _floor_cleanup(inputs: TankInputs, setting: FloorSetting, cleanup: float) -> Explanation:
    leak = floor_leak(setting)
    rupture_share = hole_shares("bottom")["rupture"]
    if rupture_share * leak.inventory_bbl * surface_cleanup(setting)[0] > cleanup / 2:
        return _spill(setting.leaves_dike)
    volume_m3 = leak.volume_bbl / BBL_PER_M3
    if own_or_sites(inputs, "detectable_loss_m3") is None:
        if leak.volume_bbl >= leak.inventory_bbl:
            assumption = message(
                "experience.tank_lost",
                "the whole tank, {volume_m3:,.0f m³}, leaks away before anyone notices",
                volume_m3=volume_m3,
            )
        else:
            assumption = message(
                "experience.leak_unseen",
                "a leak runs unnoticed for {days:.0f} days and loses {volume_m3:,.0f m³}",
                days=leak.detection_days,
                volume_m3=volume_m3,
            )
        fact = message("experience.leak_fact", "the smallest loss that stock checks would notice")
        return "leak_detection", assumption, fact
    if inputs.tank.groundwater_depth_m is None and setting.cleanup == "full":
        return (
            "groundwater_depth",
            message(
                "experience.groundwater",
                "all {volume_m3:,.0f m³} of a leak reach groundwater",
                volume_m3=volume_m3,
            ),
            message("experience.groundwater_fact", "the depth to groundwater"),
        )
    return (
        "cleanup_price",
        message(
            "experience.price",
            "{volume_m3:,.0f m³} are lost before the leak is noticed, and cost {price} a barrel to "
            "clean up",
            volume_m3=volume_m3,
            price=money(cleanup / leak.volume_bbl, setting.currency),
        ),
        message(
            "experience.price_fact",
            "a contractor's price for cleaning this ground, or a smaller loss that is noticed",
        ),
    )


def _other_term(term: str) -> Explanation:
    explanations: dict[str, Explanation] = {
        "downtime": (
            "outage_cost",
            message("experience.downtime", "each day out of service costs the full daily figure"),
            message("experience.downtime_fact", "what a day without this tank would really cost"),
        ),
        "fines": (
            "fines",
            message("experience.fines", "every leak draws the policy's fine"),
            message("experience.fines_fact", "the fine that the permit or the law sets"),
        ),
        "repair": (
            "repair",
            message("experience.repair", "the repair costs what the policy and its factor give"),
            message("experience.repair_fact", "a contractor's price for the repair"),
        ),
        "fire_and_injury": (
            "fire",
            message("experience.fire", "a leak may burn, and harm all that the policy puts nearby"),
            message("experience.fire_fact", "the people and equipment near this tank"),
        ),
    }
    return explanations[term]


def _explain(inputs: TankInputs, cost: Consequence, floor: FloorSetting | None) -> Explanation:
    if cost.calculated_total is not None:
        return (
            "override",
            message("experience.override", "the engineer's own figure is right"),
            message("experience.override_fact", "a new override, or its withdrawal"),
        )
    terms = ("cleanup", "downtime", "fines", "repair", "fire_and_injury")
    largest = max(terms, key=lambda term: getattr(cost, term))
    if largest != "cleanup":
        return _other_term(largest)
    return _floor_cleanup(inputs, floor, cost.cleanup) if floor else _spill(leaves_dike(inputs))


def beyond_experience(
    inputs: TankInputs, cost: Consequence, floor: FloorSetting | None = None
) -> list[BeyondExperience]:
    """The assumption that drives a floor's consequence, or with no `floor` a shell's.

    Empty while the figure is within experience.
    """
    if cost.total <= experience_limit(inputs.policy):
        return []
    driver, assumption, fact = _explain(inputs, cost, floor)
    if floor:
        event = message("experience.floor_leak", "A floor leak")
    else:
        event = message("experience.shell_leak", "A shell leak")
    text = message(
        "experience.beyond",
        "{event} is priced at {millions:,.0f} million {currency}, more than any tank accident in "
        "the public record that we hold. That assumes that {assumption}. What would replace it: "
        "{fact}.",
        event=event,
        millions=cost.total / 1e6,
        currency=inputs.policy.currency,
        assumption=assumption,
        fact=fact,
    )
    return [BeyondExperience(component="floor" if floor else "shell", driver=driver, text=text)]
