"""Usual values of stored products. They are assumed: a safety data sheet overrides them."""

from functools import cache
from typing import Literal

from ..api581.terms import Fluid
from ..api653.eemua159 import ServiceGroup
from ..base import Model
from ..tables import read_table

EntryId = Literal[
    "petrol", "naphtha", "jet", "kerosene", "diesel", "heating_oil", "biodiesel", "crude",
    "light_crude", "heavy_crude", "heavy_fuel_oil", "bitumen", "lube_oil", "slops", "ethanol",
    "methanol", "mtbe", "toluene", "xylene", "benzene", "caustic_soda_50", "sulphuric_acid_98",
    "other_acid", "fire_water", "treated_water", "brine", "vegetable_oil", "uan",
]  # fmt: skip
# "other" says that a product is none of these, whatever its name suggests.
EntryChoice = Literal[EntryId, "other"]
FlashClass = Literal["lt23", "23to60", "gt60", "none"]
Hazard = Literal["flammable", "toxic", "corrosive", "water"]


class Entry(Model):
    id: EntryId
    density_min_kg_m3: float
    density_max_kg_m3: float
    viscosity_pa_s: float
    viscosity_at_c: float
    flash_class: FlashClass
    hazards: tuple[Hazard, ...]
    api581_fluid: str  # of the fire consequence
    tank_fluid: Fluid | None  # of the floor's leak
    eemua_group: ServiceGroup
    eemua_group_lined: ServiceGroup

    def has_density(self, density_kg_m3: float) -> bool:
        """Whether the density is within this product's usual range."""
        return self.density_min_kg_m3 <= round(density_kg_m3) <= self.density_max_kg_m3


def _entry(row: dict[str, str]) -> Entry:
    hazards = [name for name in row["hazards"].split(";") if name != "none"]
    return Entry.model_validate(
        {**row, "hazards": hazards, "tank_fluid": row["tank_fluid"] or None}
    )


@cache
def entries() -> dict[str, Entry]:
    """The whole library, by id.

    >>> entries()["diesel"].density_max_kg_m3
    845.0
    """
    return {row["id"]: _entry(row) for row in read_table(__file__, "products")}
