"""What an assessment takes of the product, and assumes where nobody has entered it."""

from ..api581.terms import Fluid
from ..api653.eemua159 import ServiceGroup
from ..messages import message
from ..products.library import Entry, EntryId, entries
from ..products.names import read_name, says_untreated
from .inputs import Product
from .ledger import Ledger

WATER_KG_M3 = 1000.0
GRAVITY = message("assess.specific_gravity", "Specific gravity")
FROM_LIBRARY = message("product.from_library", "From the product library; nobody has confirmed it")
# What a product may be, if only its nearest API 581 fluid is known. That standard's own densities
# are far too low to size a shell with.
MIDDLE_DISTILLATES: tuple[EntryId, ...] = ("jet", "kerosene", "diesel", "heating_oil", "biodiesel")
CRUDES: tuple[EntryId, ...] = ("crude", "light_crude", "heavy_crude")
HEAVY_OILS: tuple[EntryId, ...] = ("heavy_fuel_oil", "lube_oil", "vegetable_oil")
PRODUCTS_LIKE: dict[Fluid, tuple[EntryId, ...]] = {
    "gasoline": ("petrol", "naphtha", "mtbe", "toluene", "xylene", "benzene"),
    "light_diesel": MIDDLE_DISTILLATES,
    "heavy_diesel": MIDDLE_DISTILLATES,
    "fuel_oil": (*MIDDLE_DISTILLATES, *HEAVY_OILS),
    "crude_oil": CRUDES,
    "heavy_fuel_oil": (*HEAVY_OILS, "bitumen"),
    "heavy_crude_oil": CRUDES,
}


def library_entries(product: Product) -> tuple[Entry, ...]:
    """The entry that was chosen for the product, or else those that its name speaks of."""
    if product.library_entry == "other":
        return ()
    if product.library_entry:
        return (entries()[product.library_entry],)
    return read_name(product.name).meanings


def greatest_density_kg_m3(product: Product) -> float | None:
    """The top of the range of all that the product may be; None if nothing tells what it is.

    >>> greatest_density_kg_m3(Product(name="Diesel", fluid="light_diesel"))
    845.0
    """
    possible = list(library_entries(product))
    like = PRODUCTS_LIKE[product.fluid] if product.fluid else ()
    if not any(entry.id in like for entry in possible):
        possible += [entries()[name] for name in like]
    if product.library_entry in (None, "other"):
        possible += read_name(product.name).as_heavy_as
    return max((entry.density_max_kg_m3 for entry in possible), default=None)


def specific_gravity(product: Product, ledger: Ledger) -> float:
    """The gravity to size a shell with. Whatever is assumed errs on the heavy side."""
    if product.density_kg_m3 and not product.density_assumed:
        return product.density_kg_m3 / WATER_KG_M3
    density_kg_m3 = product.density_kg_m3 or greatest_density_kg_m3(product)
    if density_kg_m3:
        note = message(
            "product.greatest_density",
            "No density is recorded; this is the top of the library's range for such a product",
        )
    else:
        density_kg_m3 = WATER_KG_M3
        note = message("shell.no_density", "No density is recorded; this is water's")
    gravity = density_kg_m3 / WATER_KG_M3
    ledger.source(GRAVITY, f"{gravity:.3f}", "assumed", note)
    return gravity


def service_group(product: Product, *, lined: bool) -> ServiceGroup | None:
    """The product's group. The library's group 1 is 1A in a lined tank; an entered one stays."""
    if product.group_assumed and product.eemua_group == "1" and lined:
        return "1A"
    return product.eemua_group


def milder_group(product: Product, *, lined: bool) -> ServiceGroup | None:
    """Where the library's group is the stricter guess of two, the other.

    Water may be raw or treated, and a lined jet fuel tank may be lined throughout.
    """
    entry = entries().get(product.library_entry or "")
    if entry is None or not product.group_assumed:
        return None
    if entry.id == "fire_water" and not says_untreated(product.name):
        return entries()["treated_water"].eemua_group
    if lined and entry.eemua_group_lined != service_group(product, lined=lined):
        return entry.eemua_group_lined
    return None


def note_group(product: Product, group: ServiceGroup, ledger: Ledger) -> None:
    """Lists the service group among the assumptions, if the library gave it."""
    if product.group_assumed:
        name = message("dates.service_group", "EEMUA 159 service group")
        ledger.source(name, group, "assumed", FROM_LIBRARY)


def note_product(product: Product, ledger: Ledger) -> None:
    """Lists the product's values as recorded or assumed, and warns of a density that looks low."""
    if product.viscosity_pa_s and product.viscosity_assumed:
        name = message("risk.product_viscosity", "Product viscosity")
        ledger.source(name, f"{product.viscosity_pa_s:g} Pa·s", "assumed", FROM_LIBRARY)
    if not product.density_kg_m3:
        return
    gravity = specific_gravity(product, ledger)
    ledger.source(GRAVITY, f"{gravity:.3f}", "recorded")
    entry = entries().get(product.library_entry or "")
    if entry and round(product.density_kg_m3) < entry.density_min_kg_m3:
        ledger.warn(
            "density_low",
            message(
                "product.density_low",
                "The product's density of {density_kg_m3:.0f kg/m³} is under the usual "
                "{least_kg_m3:.0f kg/m³} or more. If it is wrong, the shell's required "
                "thicknesses are too low.",
                density_kg_m3=product.density_kg_m3,
                least_kg_m3=entry.density_min_kg_m3,
            ),
        )
