"""Copies products by name. A value that is assumed stays marked so."""

from django.utils.translation import gettext as _

from apps.sites.log.write import save_record
from apps.sites.models import Site
from apps.tanks.library import LIBRARY_FIELDS
from apps.tanks.models import Product

from .wishes import Copy, is_empty

FACTS = ("library_entry", *LIBRARY_FIELDS, "wet", "cap_exemption", "fire_fluid", "autoignition_c")


def products_by_name(site: Site) -> dict[str, Product]:
    return {product.name.casefold(): product for product in Product.objects.filter(site=site)}


def _merge(copy: Copy, other: Product, own: Product) -> None:
    # An assumption of the source's replaces nothing: it only fills what is empty.
    values = {
        name: getattr(other, name)
        for name in FACTS
        if name not in other.assumed_fields or is_empty(getattr(own, name))
    }
    taken = copy.fill(own, values, own.assumed_fields)
    own.assumed_fields = [
        name for name in LIBRARY_FIELDS if name in (other if name in taken else own).assumed_fields
    ]


def copy_products(copy: Copy) -> None:
    there = products_by_name(copy.target)
    for other in copy.source.products.all():
        own = there.get(other.name.casefold()) or Product(site=copy.target, name=other.name)
        kinds = {own.library_entry, other.library_entry} - {""}
        if len(kinds) > 1 and not copy.replace:
            text = _("%(product)s is another kind of product here, and is kept as it is.")
            copy.notes.append(text % {"product": own})
            continue
        if own.pk and len(kinds) < 2:
            _merge(copy, other, own)
        else:
            for name in (*FACTS, "assumed_fields"):
                setattr(own, name, getattr(other, name))
        copy.longest_intervals(other, own)
        there[own.name.casefold()] = save_record(copy.actor, own)
