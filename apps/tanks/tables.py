import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table

from .models import Component


class ProductTable(Table):
    name = tables.Column()
    eemua_group = tables.Column()
    fluid = tables.Column()
    density_kg_m3 = QuantityColumn()
    viscosity_pa_s = QuantityColumn()
    longest_internal_years = tables.Column(attrs=RIGHT)
    edit = ActionColumn("product-edit")


class TankTable(Table):
    tag = tables.Column(linkify=True, attrs=NOWRAP)
    name = tables.Column()
    product = tables.Column(order_by="product__name")
    status = tables.Column(attrs=NOWRAP)
    built_on = tables.DateColumn(attrs=NOWRAP)
    diameter_m = QuantityColumn()
    height_m = QuantityColumn()
    capacity_m3 = QuantityColumn()
    roof_type = tables.Column()


class FoundTankTable(Table):
    tag = tables.Column(linkify=True, attrs=NOWRAP)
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
