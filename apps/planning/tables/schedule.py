from datetime import date
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DateStanding, DueDate
from apps.analysis.open_facts import fact_labels
from apps.analysis.views.standing import date_badge, what_would_settle
from apps.core.languages.formats import localize
from apps.core.messages import render, restore_messages
from apps.core.tables import NOWRAP, ExportedColumn, RoundedColumn, SentenceColumn, Table, badge
from apps.tanks.models import Status


def _working_url(record: DueDate) -> str:
    return record.working_url()


class PastScheduleTable(Table):
    """For the rows of `schedule_of`."""

    due_on = tables.Column(attrs=NOWRAP)
    # The page shows this as a badge beside the date.
    state = ExportedColumn(_("State"), accessor="pk")
    measured_due_on = tables.Column(_("Measured date"), attrs=NOWRAP)
    tag = tables.Column(
        _("Tank"), linkify=("tank", [tables.A("tank_id")]), order_by="tank__tag_key", attrs=NOWRAP
    )
    kind = tables.Column()
    standing = tables.Column()
    basis = tables.Column(linkify=_working_url)
    reason = SentenceColumn(orderable=False)
    scope = SentenceColumn(orderable=False)
    measured_reason = ExportedColumn()
    open_facts = ExportedColumn()

    def units_of(self, record: DueDate) -> str:
        return self.units

    def render_due_on(self, value: date, record: Any) -> str:
        mark = badge(_("Overdue"), "red") if record.is_overdue else ""
        if record.needs_data and not record.is_overdue:
            mark = badge(_("Needs data"), "amber" if record.awaits_data else "secondary")
        if record.tank_status == Status.OPEN:
            mark = badge(_("Out of service"), "blue")
        return format_html("{}<br>{}", localize(value), mark)

    def value_due_on(self, value: date) -> date:
        return value

    def value_state(self, record: Any) -> str:
        if record.tank_status == Status.OPEN:
            return str(_("Out of service"))
        if record.is_overdue:
            return str(_("Overdue"))
        return str(_("Needs data")) if record.needs_data else ""

    def render_measured_due_on(self, value: date, record: DueDate) -> str:
        if value == record.due_on:
            return format_html('<span class="aside">{}</span>', _("the same"))
        title = render(record.measured_reason, self.units_of(record))
        return format_html('<span title="{}">{}</span>', title, localize(value))

    def value_measured_due_on(self, value: date) -> date:
        return value

    def render_reason(self, value: str, record: DueDate) -> str:
        text = render(value, self.units_of(record))
        if not record.needs_data:
            return text
        return format_html('{}<div class="aside">{}</div>', text, what_would_settle(record))

    def value_reason(self, value: str, record: DueDate) -> str:
        return render(value, self.units_of(record))

    def value_measured_reason(self, value: str, record: DueDate) -> str:
        return render(value, self.units_of(record))

    def value_open_facts(self, value: list[str]) -> str:
        return fact_labels(value)

    def render_standing(self, record: DueDate) -> str:
        if record.deferral_id:
            url = reverse("deferral", args=[record.deferral_id])
            return format_html('<a href="{}">{}</a>', url, date_badge(record))
        return "" if record.standing == DateStanding.ROUTINE else date_badge(record)

    def value_standing(self, value: str) -> str:
        return value

    def render_scope(self, value: str, record: DueDate) -> str:
        text = render(value, self.units_of(record))
        return format_html("<details><summary>{}</summary>{}</details>", _("Scope"), text)

    def value_scope(self, value: str, record: DueDate) -> str:
        return render(value, self.units_of(record))


class ScheduleTable(PastScheduleTable):
    order_number = tables.Column(_("Order"))


class RiskTable(Table):
    tag_then = tables.Column(_("Tank"), linkify=True, order_by="tag_key", attrs=NOWRAP)
    product_then = tables.Column(_("Product"), attrs=NOWRAP)
    cell = tables.Column(
        _("Cell"), accessor="likelihood", order_by=("likelihood", "consequence_category")
    )
    damage_factor = RoundedColumn(_("Damage factor"))
    consequence = RoundedColumn(_("Consequence"))
    risk_per_year = RoundedColumn(_("Risk a year"))
    note = tables.Column(_("Note"), empty_values=(), orderable=False)

    def render_cell(self, record: Any) -> str:
        return f"{record.likelihood}{record.consequence_category}"

    def value_note(self, record: Any) -> str:
        if record.risk_per_year is None:
            if record.lacks:
                lacks = restore_messages(record.lacks, getattr(record, "lack_messages", ""), tuple)
                return _("Not assessed. Lacks: %(lacks)s") % {"lacks": lacks}
            return str(_("No figure for this day"))
        if record.needs_mitigation:
            return str(_("Mitigation needed"))
        return str(_("Over target")) if record.risk_per_year > record.target else ""

    def render_note(self, record: Any) -> str:
        note = self.value_note(record)
        return badge(note, "red") if note and record.risk_per_year is not None else note
