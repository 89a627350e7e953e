"""What a register's rows change on the products, which several tanks share."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.sites.log.batch import Batch
from apps.tanks.models import Product
from apps.tanks.staging import stage_product

from ....readers import ReadError
from ....readers.register.sameness import agrees
from .changes import Change, assign, differs

if TYPE_CHECKING:
    from .entry import Entry
    from .plan import RegisterPlan

WATER_KG_M3 = 1000
# A specific gravity has two or three decimals, so it says no more than this of a density.
GRAVITY_RESOLUTION_KG_M3 = 0.5


class ProductEdit:
    """`entries` are the rows of the tanks that hold the product."""

    def __init__(self, plan: "RegisterPlan", product: Product, entries: Sequence["Entry"]) -> None:
        self.plan, self.product, self.row = plan, product, entries[0].row.row
        self.is_new = product.pk is None
        self.changes: list[Change] = []
        given: dict[str, list[tuple[int, Any]]] = defaultdict(list)
        for entry in entries:
            for name, value in entry.row.values.get("product", {}).items():
                if entry.may_edit_product(name, value):
                    given[name].append((entry.row.row, value))
        with plan.checking(self.row, Product):
            for name, values in given.items():
                self._take(name, values)
            if "density_kg_m3" not in given:
                self._take_gravity(entries)
            if self.changes:
                product.clean_fields(exclude=["site"])

    def _take(self, name: str, values: list[tuple[int, Any]]) -> None:
        """One edited row is enough: the product's other rows still hold what was exported."""
        edited = [(row, value) for row, value in values if differs(self.product, name, value)]
        if not edited:
            return
        self.row, first = edited[0]
        for row, value in edited:
            if not agrees(first, value, name):
                cause = _("%(product)s has another value of %(field)s in row %(row)d.")
                field: Any = Product._meta.get_field(name)
                names = {"product": self.product, "field": field.verbose_name, "row": self.row}
                self.plan.report.fault(ReadError(cause % names, row))
                return
        self.changes.append(assign(self.product, name, first))

    def _take_gravity(self, entries: Sequence["Entry"]) -> None:
        gravities = {entry.row.specific_gravity or 0.0 for entry in entries} - {0.0}
        if not gravities:
            return
        if len(gravities) > 1:
            text = message(
                "import.gravities_differ",
                "The tanks of {product} have different specific gravities. The greatest is taken, "
                "as it needs the thickest shell.",
                product=self.product,
            )
            self.plan.report.warn("gravity_differs", text)
        product, density = self.product, round(max(gravities) * WATER_KG_M3, 3)
        is_other = abs(density - (product.density_kg_m3 or 0)) > GRAVITY_RESOLUTION_KG_M3
        if is_other or product.density_assumed:
            self.changes.append(assign(product, "density_kg_m3", density))
            product.assumed_fields = [n for n in product.assumed_fields if n != "density_kg_m3"]

    def stage(self, batch: Batch) -> None:
        if self.is_new or self.changes:
            stage_product(batch, self.product)
