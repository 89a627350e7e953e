"""What a product does once it is out of its tank: whether it pollutes, and how it burns."""

from typing import cast, get_args

from ...api581.terms import Cleanup, FireFluid, Fluid
from ...products.library import Entry, Hazard
from ...products.names import read_name
from ..inputs import Product
from ..product import library_entries

FIRE_FLUID_OF: dict[Fluid, FireFluid] = {
    "gasoline": "C6-C8",
    "light_diesel": "C9-C12",
    "heavy_diesel": "C13-C16",
    "fuel_oil": "C17-C25",
    "crude_oil": "C17-C25",
    "heavy_fuel_oil": "C25+",
    "heavy_crude_oil": "C25+",
}
# Of several that a name may mean, the first here counts.
WORST_FIRE_FIRST = ("Methanol", "C5", "C6-C8", "C9-C12", "C13-C16", "C17-C25", "C25+")
UNHEATED_C = 20.0
# Our own, unconfirmed figure. By API 581's 202 °C, hot bitumen would burn worse than petrol.
BITUMEN_AUTOIGNITION_C = 300.0


def _known_as(product: Product) -> tuple[Entry, ...]:
    """Nothing, if its name also speaks of a liquid that the library lacks: "water and glycol"."""
    if product.library_entry is None and read_name(product.name).as_heavy_as:
        return ()
    return library_entries(product)


def _has_hazard(product: Product, entered: bool | None, hazard: Hazard) -> bool:
    """A hazard that nobody has ruled out counts."""
    if entered is not None:
        return entered
    entries = _known_as(product)
    return not entries or any(hazard in entry.hazards for entry in entries)


def burns(product: Product) -> bool:
    """True unless the product's record, or else the library, says that it does not."""
    if product.flammable or product.fire_fluid:
        return True
    if product.flash_class:
        return product.flash_class != "none"
    if entries := _known_as(product):
        return any(entry.flash_class != "none" for entry in entries)
    return product.flammable is None or product.fluid is not None


def cleanup_needed(product: Product) -> Cleanup:
    """Water needs none. An oil with no hazard is still dug out, but spoils no groundwater.

    >>> [cleanup_needed(Product(name=name)) for name in ("Fire water", "Bitumen", "Oily water")]
    ['none', 'soil_only', 'full']
    """
    hazards: dict[Hazard, bool | None] = {
        "flammable": product.flammable,
        "toxic": product.toxic,
        "corrosive": product.corrosive,
        "water": product.harms_water,
    }
    if any(_has_hazard(product, entered, hazard) for hazard, entered in hazards.items()):
        return "full"
    return "soil_only" if burns(product) else "none"


def fire_fluid(product: Product) -> FireFluid | None:
    """The product's own choice, the library's, or that of its fluid; None if nothing tells."""
    if product.fire_fluid:
        return product.fire_fluid
    fluids = {entry.api581_fluid for entry in library_entries(product)} & set(get_args(FireFluid))
    if fluids:
        return cast(FireFluid, min(fluids, key=WORST_FIRE_FIRST.index))
    return FIRE_FLUID_OF[product.fluid] if product.fluid else None


def usual_temperature_c(product: Product) -> float:
    """The library gives each viscosity at the temperature at which that product is kept."""
    return max((entry.viscosity_at_c for entry in library_entries(product)), default=UNHEATED_C)


def autoignition_c(product: Product) -> float | None:
    """None takes that of the fluid that stands in for the product."""
    is_bitumen = [entry.id for entry in library_entries(product)] == ["bitumen"]
    if product.autoignition_c is None and is_bitumen:
        return BITUMEN_AUTOIGNITION_C
    return product.autoignition_c


def fire_is_understated(product: Product) -> bool:
    """Whether it ignites as petrol does, as crude may, but counts as a heavy oil by default."""
    flashes = (
        [product.flash_class]
        if product.flash_class
        else [entry.flash_class for entry in library_entries(product)]
    )
    is_heavy = product.fire_fluid is None and fire_fluid(product) in ("C17-C25", "C25+")
    return is_heavy and "lt23" in flashes
