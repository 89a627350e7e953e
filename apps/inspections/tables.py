from typing import Any

import django_tables2 as tables
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table, badge

from .models import Inspection


class InspectionTable(Table):
    inspected_on = tables.DateColumn(linkify=True, attrs=NOWRAP)
    kind = tables.Column()
    effectiveness = tables.Column(_("Grade"), empty_values=())
    inspector = tables.Column()
    technique = tables.Column()
    file = tables.Column(_("File"), linkify=True, order_by="file__name")
    imported_readings = tables.Column(_("Imported readings"), attrs=RIGHT, empty_values=(0,))
    state = tables.Column()

    def render_effectiveness(self, record: Inspection) -> str:
        return record.effectiveness or _("%(grade)s, assumed") % {"grade": record.grade}

    def render_state(self, value: str, record: Inspection) -> str:
        return badge(value, "red") if record.withdrawn else value

    def value_state(self, value: str) -> str:
        return value


class ReadingTable(Table):
    source_row = tables.Column(attrs=RIGHT, default=_("typed in"))
    flags = tables.Column(empty_values=())
    exclusion = tables.Column(_("Excluded because"), accessor="exclusion__reason", default="")

    def render_flags(self, record: Any) -> str:
        return format_html_join(" ", "{}", [(badge(flag, "amber"),) for flag in record.flag_labels])

    def value_flags(self, record: Any) -> str:
        return ", ".join(record.flag_labels)


class FloorReadingTable(ReadingTable):
    plate = tables.Column()
    component = tables.Column()
    loss_mm = QuantityColumn(default=_("nothing reported"))
    side = tables.Column()
    x_mm = QuantityColumn(_("x"))
    y_mm = QuantityColumn(_("y"))
    edit = ActionColumn("floor-reading-edit", _("Exclude or correct"))

    class Meta:
        sequence = ["plate", "component", "loss_mm", "side", "x_mm", "y_mm", "..."]


class ThicknessReadingTable(ReadingTable):
    component = tables.Column()
    location = tables.Column()
    thickness_mm = QuantityColumn()
    thinned_area = tables.Column()
    edit = ActionColumn("thickness-reading-edit", _("Exclude or correct"))

    class Meta:
        sequence = ["component", "location", "thickness_mm", "thinned_area", "..."]
