import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table, badge

from .library import assumed_in_words
from .models import Component, Product


class ProductTable(Table):
    name = tables.Column()
    library_entry = tables.Column()
    eemua_group = tables.Column()
    fluid = tables.Column()
    density_kg_m3 = QuantityColumn()
    viscosity_pa_s = QuantityColumn()
    longest_internal_years = tables.Column(attrs=RIGHT)
    flash_class = tables.Column()
    assumed_fields = tables.Column(_("Assumed from the library"), orderable=False, empty_values=())
    edit = ActionColumn("product-edit")

    def render_assumed_fields(self, record: Product) -> str:
        if not record.assumed_fields:
            return "—"
        return format_html("{} {}", badge(_("Assumed"), "amber"), assumed_in_words(record))

    def value_assumed_fields(self, record: Product) -> str:
        return assumed_in_words(record)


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
