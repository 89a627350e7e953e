"""The site's cost table."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from apps.core.filters import SearchFilterSet
from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table

from .programme import MoneyColumn


class CostRowTable(Table):
    product = tables.Column(_("Product"), empty_values=(), order_by="product__name", attrs=NOWRAP)
    largest_diameter_m = QuantityColumn(_("Diameter up to"), default=_("any"))
    cleaning_cost = MoneyColumn()
    inspection_cost = MoneyColumn()
    repair_cost = MoneyColumn()
    cleaning_days = tables.Column(attrs=RIGHT)
    inspection_days = tables.Column(attrs=RIGHT)
    repair_days = tables.Column(attrs=RIGHT)
    external_visual_cost = MoneyColumn(_("External visual"))
    external_thickness_cost = MoneyColumn(_("External thickness"))
    source = tables.Column()
    action = ActionColumn("cost-row-edit")

    def render_product(self, value: Any) -> str:
        return str(value or _("Every product"))


class CostRowFilter(SearchFilterSet):
    search_fields = ["product__name", "source"]
