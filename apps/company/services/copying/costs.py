"""Copies the cost table by product and size, and the figures that stand in for it."""

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.languages.phrases import shortened
from apps.planning.models.costs import DAY_FIELDS, FIGURE_FIELDS, CostRow
from apps.planning.services.costs import save_cost_row
from apps.planning.services.programmes.records import limits_of, save_limit
from apps.sites.log.write import snapshot

from .products import products_by_name
from .wishes import Copy, Sums

SOURCE_LENGTH = 200


def _source_of(copy: Copy, other: CostRow) -> str:
    if copy.sums != Sums.CONVERT:
        return other.source
    # It is the only record of the rate.
    converted = message(
        "copy.converted",
        "Converted from {currency} at {rate:.10g}.",
        currency=copy.source.policy.currency,
        rate=copy.rate,
    )
    return shortened(joined(filter(None, (converted, other.source)), " "), SOURCE_LENGTH)


def _copy_row(copy: Copy, other: CostRow, own: CostRow) -> None:
    figures = {
        name: getattr(other, name) if name in DAY_FIELDS else copy.money(getattr(other, name))
        for name in FIGURE_FIELDS
    }
    before = snapshot(own)
    copy.fill(own, figures)
    if snapshot(own) == before:
        return
    sources = ("" if copy.replace else own.source, _source_of(copy, other))
    own.source = Truncator("; ".join(filter(None, dict.fromkeys(sources)))).chars(SOURCE_LENGTH)
    save_cost_row(copy.actor, own)


def copy_costs(copy: Copy) -> None:
    products, lacking = products_by_name(copy.target), set()
    rows = CostRow.objects.filter(site=copy.target).select_related("product")
    there = {(row.product, row.largest_diameter_m): row for row in rows}
    for other in copy.source.cost_rows.select_related("product"):
        product = products.get(other.product.name.casefold()) if other.product else None
        if other.product and product is None:
            lacking.add(other.product.name)
            continue
        size_m = other.largest_diameter_m
        new = CostRow(site=copy.target, product=product, largest_diameter_m=size_m)
        _copy_row(copy, other, there.setdefault((product, size_m), new))
    if lacking:
        text = _("Costs are left out for products that this site lacks: %(products)s.")
        copy.notes.append(text % {"products": ", ".join(sorted(lacking))})

    usual, own = limits_of(copy.source), limits_of(copy.target)
    before = snapshot(own)
    figures = {"outage_days": usual.outage_days, "discount_percent": usual.discount_percent}
    copy.fill(own, {"outage_cost": copy.money(usual.outage_cost), **figures})
    if snapshot(own) != before:
        save_limit(copy.actor, own)
