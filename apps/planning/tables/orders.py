from datetime import date
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.core.languages.formats import localize
from apps.core.tables import NOWRAP, RIGHT, ExportedColumn, Table, badge

from ..services.orders.work import Work


class WorkTable(Table):
    due_on = tables.Column(_("Due"), attrs=NOWRAP)
    overdue = ExportedColumn(_("Overdue"))
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    equipment = tables.Column(_("Equipment"), accessor="tank__equipment_number")
    title = tables.Column(_("Work"), linkify=lambda record: record.url)
    reference = ExportedColumn(_("Reference"))
    priority = tables.Column(_("Priority"))
    number = tables.Column(_("Order"), accessor="order__number", attrs=NOWRAP)
    status = tables.Column(_("Status"), accessor="order__status")
    planned_on = tables.Column(_("Planned"), accessor="order__planned_on", attrs=NOWRAP)
    action = tables.Column(
        _("Action"), accessor="key", orderable=False, exclude_from_export=True, attrs=RIGHT
    )

    def render_due_on(self, value: date, record: Work) -> str:
        mark = badge(_("Overdue"), "red") if record.overdue else ""
        return format_html("{} {}", localize(value), mark)

    def value_due_on(self, value: date) -> date:
        return value

    def value_overdue(self, value: bool) -> str:
        return str(_("Yes") if value else _("No"))

    def render_title(self, value: str) -> str:
        return Truncator(value).chars(90)

    def value_title(self, value: str) -> str:
        return value

    def value_status(self, record: Any) -> str:
        if record.awaits_record:
            return str(_("Completed, but not recorded"))
        return record.order.get_status_display()

    def render_status(self, record: Work) -> str:
        text = self.value_status(record)
        return badge(text, "amber") if record.awaits_record or not record.is_ordered else text

    def render_planned_on(self, value: date, record: Work) -> str:
        is_open = record.is_ordered and not record.awaits_record
        is_late = is_open and record.due_on is not None and value > record.due_on
        mark = badge(_("After its date"), "red") if is_late else ""
        return format_html("{} {}", localize(value), mark)

    value_planned_on = value_due_on

    def render_action(self, record: Work) -> str:
        url = reverse("order-edit", args=[record.tank.pk, record.key])
        return format_html(
            '<a href="{}">{}</a>', url, _("Edit") if record.order else _("Add order")
        )
