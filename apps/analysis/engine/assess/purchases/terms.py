"""The measures that can be bought for a tank, and what the advice on them holds."""

from collections.abc import Collection
from typing import Literal, get_args

from pydantic import Field

from ...base import Model
from ...messages import Text
from ..policy import MAX_FIGURE
from ..repairs.prices import OutageTerms

Measure = Literal[
    "leak_detection", "lower_fill", "lining", "cathodic", "double_bottom", "new_floor"
]
MEASURES: tuple[Measure, ...] = get_args(Measure)
# These need no outage.
IN_SERVICE: frozenset[Measure] = frozenset(("leak_detection", "lower_fill"))
NEW_FLOORS: frozenset[Measure] = frozenset(("double_bottom", "new_floor"))
# A double bottom is a new floor, has its own leak detection, and shields the floor from anodes.
NOT_WITH_DOUBLE_BOTTOM: frozenset[Measure] = frozenset(("new_floor", "leak_detection", "cathodic"))
Reason = Literal["has_it", "found_sooner", "harmless", "stainless", "shielded", "too_hot"]


def go_together(measures: Collection[str]) -> bool:
    return "double_bottom" not in measures or NOT_WITH_DOUBLE_BOTTOM.isdisjoint(measures)


class PurchaseTerms(Model):
    """What the advice needs beside an assessment's inputs. None takes a placeholder."""

    outage: OutageTerms
    outage_year: int = Field(description="Of the next outage")
    leak_detection_cost: float | None = Field(None, ge=0, le=MAX_FIGURE)
    new_detection_days: float | None = Field(None, gt=0)
    double_bottom_cost_per_m2: float | None = Field(None, ge=0, le=MAX_FIGURE)
    storage_value_per_m3: float | None = Field(None, ge=0, le=MAX_FIGURE, description="A year")


class Offer(Model):
    measure: Measure
    cost: float = Field(description="For a lower fill, today's worth of the storage given up")
    cost_per_year: float
    placeholder: bool


class Package(Model):
    """The tank with these measures together. Money is a year, and leaves out their price."""

    measures: frozenset[Measure]
    longest_years: float | None = Field(description="None for a floor that was never measured")
    loss_per_year: float = Field(description="Over the run that the tank has without them")
    total_per_year: float = Field(description="Outage, repairs and loss, over its own best run")


class TankAdvice(Model):
    terms: PurchaseTerms
    lacks: tuple[Text, ...] = Field((), description="Why nothing could be priced")
    loss_basis: Literal["forecast", "api581"] | None = None
    was_surveyed: bool = False
    consequence: float = 0
    run_years: float = 0
    repairs: int = Field(0, description="The patches that this run is taken to need")
    patch_placeholder: bool = False
    lower_fill_m: float | None = None
    detection_days: float | None = Field(None, description="With new leak detection")
    offers: tuple[Offer, ...] = ()
    not_offered: dict[Measure, Reason] = {}
    packages: tuple[Package, ...] = Field((), description="Every set that goes together, none too")
