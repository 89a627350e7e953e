from datetime import date
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.formats import localize
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DueDate
from apps.core.tables import NOWRAP, RoundedColumn, SentenceColumn, Table, badge


def _working_url(record: DueDate) -> str:
    return reverse("working", args=[record.assessment_id, record.kind])


class ScheduleTable(Table):
    due_on = tables.Column(attrs=NOWRAP)
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag", attrs=NOWRAP)
    kind = tables.Column(attrs=NOWRAP)
    basis = tables.Column(linkify=_working_url, attrs=NOWRAP)
    reason = SentenceColumn(orderable=False)
    scope = SentenceColumn(orderable=False, attrs={"td": {"class": "small"}})

    def render_due_on(self, value: date, record: DueDate) -> str:
        mark = badge(_("Overdue"), "red") if record.overdue else ""
        return format_html("{} {}", localize(value), mark)

    def value_due_on(self, value: date) -> date:
        return value


class RiskTable(Table):
    tag = tables.Column(linkify=True, attrs=NOWRAP)
    product = tables.Column(order_by="product__name")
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
            lacks = record.state.risk_lacks
            if lacks:
                return _("Not assessed. Lacks: %(lacks)s") % {"lacks": lacks}
            return str(_("No figure for this day"))
        if record.state.mitigation_needed:
            return str(_("Mitigation needed"))
        over = record.risk_per_year > record.site.policy.risk_target_per_year
        return str(_("Over target")) if over else ""

    def render_note(self, record: Any) -> str:
        note = self.value_note(record)
        return badge(note, "red") if note and record.risk_per_year is not None else note
