"""Fills a product from the library, and keeps track of which of its values are only assumed."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.analysis.engine.products.library import entries
from apps.analysis.engine.products.names import find_entry

from .models.product import LibraryEntry, Product

HAZARD_FIELDS = {
    "flammable": "flammable",
    "toxic": "toxic",
    "corrosive": "corrosive",
    "harms_water": "water",
}
LIBRARY_FIELDS = (
    *("eemua_group", "fluid", "density_kg_m3", "viscosity_pa_s", "flash_class"),
    *HAZARD_FIELDS,
)


def library_choices() -> list[tuple[str, Any]]:
    return [(entry.value, entry.label) for entry in LibraryEntry if entry != LibraryEntry.OTHER]


def library_values(entry_id: str) -> dict[str, Any]:
    """By field. The density is the top of its range, since shells are sized with it."""
    entry = entries().get(entry_id)
    if entry is None:
        return {}
    return {
        "eemua_group": entry.eemua_group,
        "density_kg_m3": entry.density_max_kg_m3,
        "viscosity_pa_s": entry.viscosity_pa_s,
        "flash_class": entry.flash_class,
        **({"fluid": entry.tank_fluid} if entry.tank_fluid else {}),
        **{name: hazard in entry.hazards for name, hazard in HAZARD_FIELDS.items()},
    }


def fill_from_library(product: Product, stored: Product | None) -> None:
    """A value that was changed is no longer assumed; an empty one takes the library's.

    Values that are still assumed follow a change of entry.
    """
    values = library_values(product.library_entry)
    assumed = []
    for name in LIBRARY_FIELDS:
        value = getattr(product, name)
        before = getattr(stored, name) if stored else values.get(name)
        untouched = name in product.assumed_fields and value == before
        if untouched and stored and stored.library_entry == product.library_entry:
            assumed.append(name)
        elif untouched or value in (None, ""):
            field: Any = product._meta.get_field(name)
            setattr(product, name, values.get(name, field.get_default()))
            if name in values:
                assumed.append(name)
    product.assumed_fields = assumed


def field_labels(names: Iterable[str]) -> str:
    fields: list[Any] = [Product._meta.get_field(name) for name in names]
    return joined(str(field.verbose_name) for field in fields)


def density_doubt(product: Product) -> str:
    """A warning if the density is outside the library's range for what the product seems to be."""
    entry = entries().get(product.library_entry)
    if not product.library_entry:
        entry = find_entry(product.name)
    if entry is None or not product.density_kg_m3 or entry.has_density(product.density_kg_m3):
        return ""
    return message(
        "product.density_out_of_range",
        "Check the density of {name}: {density_kg_m3:.4g kg/m³} is outside the usual "
        "{least_kg_m3:.4g kg/m³} to {greatest_kg_m3:.4g kg/m³}. Required shell thickness "
        "follows it.",
        name=product.name,
        density_kg_m3=product.density_kg_m3,
        least_kg_m3=entry.density_min_kg_m3,
        greatest_kg_m3=entry.density_max_kg_m3,
    )


def doubts(product: Product) -> list[str]:
    """What an engineer should check on the product's page."""
    found = [density_doubt(product)]
    if product.library_entry == LibraryEntry.RAW_WATER and product.group_assumed:
        found.append(
            _(
                "Is this water raw or treated? It is taken as raw, which has the shortest fixed "
                "intervals. If it is treated, choose that as its kind."
            )
        )
    return [text for text in found if text]
