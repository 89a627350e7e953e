from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table

from .library import HAZARD_FIELDS, field_labels
from .models import Component, Product


def _marked(shown: Any, record: Product, *fields: str) -> Any:
    if not any(name in record.assumed_fields for name in fields):
        return shown
    return format_html('{}<div class="aside">{}</div>', shown, _("assumed"))


class AssumableColumn(tables.Column):
    """Says under a value that the library gave it."""

    def render(self, value: Any, record: Product, bound_column: Any) -> Any:
        return _marked(value, record, bound_column.name)

    def value(self, value: Any) -> Any:
        return value


class AssumableQuantityColumn(QuantityColumn):
    def render(  # type: ignore[override]
        self, value: float, bound_column: Any, table: Table, record: Product
    ) -> Any:
        return _marked(super().render(value, bound_column, table), record, bound_column.name)


class ProductTable(Table):
    name = tables.Column()
    library_entry = tables.Column()
    eemua_group = AssumableColumn()
    fluid = AssumableColumn()
    density_kg_m3 = AssumableQuantityColumn()
    viscosity_pa_s = AssumableQuantityColumn()
    longest_internal_years = tables.Column(attrs=RIGHT)
    flash_class = AssumableColumn()
    hazards = tables.Column(_("Hazards"), orderable=False, empty_values=())
    # An export has no marks, so it lists them.
    assumed_fields = tables.Column(
        pgettext_lazy("inputs", "Assumed"), visible=False, empty_values=()
    )
    edit = ActionColumn("product-edit")

    def value_hazards(self, record: Product) -> str:
        return field_labels(name for name in HAZARD_FIELDS if getattr(record, name))

    def render_hazards(self, record: Product) -> Any:
        return _marked(self.value_hazards(record) or "—", record, *HAZARD_FIELDS)

    def value_assumed_fields(self, record: Product) -> str:
        return field_labels(record.assumed_fields)


class TankTable(Table):
    tag = tables.Column(linkify=True, order_by="tag_key", attrs=NOWRAP)
    name = tables.Column()
    product = tables.Column(order_by="product__name")
    status = tables.Column(attrs=NOWRAP)
    built_on = tables.DateColumn(attrs=NOWRAP)
    diameter_m = QuantityColumn()
    height_m = QuantityColumn()
    capacity_m3 = QuantityColumn()
    roof_type = tables.Column()


class FoundTankTable(Table):
    tag = tables.Column(linkify=True, order_by="tag_key", attrs=NOWRAP)
    site = tables.Column(_("Site"), order_by="site__name")
    name = tables.Column()
    product = tables.Column(order_by="product__name")
    status = tables.Column()


class ComponentTable(Table):
    kind = tables.Column(order_by=("kind", "number"))
    in_service_on = tables.DateColumn()
    replaced_on = tables.DateColumn()
    nominal_mm = QuantityColumn()
    plate_count = tables.Column(attrs=RIGHT)
    height_m = QuantityColumn()
    material = tables.Column()
    edit = ActionColumn("component-edit")

    def render_kind(self, record: Component) -> str:
        return str(record)


class RepairTable(Table):
    repaired_on = tables.DateColumn(attrs=NOWRAP)
    component = tables.Column()
    kind = tables.Column()
    plate = tables.Column()
    covers_from_mm = QuantityColumn(_("Covers losses from"))
    thickness_mm = QuantityColumn(_("Thickness"))
    notes = tables.Column()
    edit = ActionColumn("repair-edit")
