"""The table and filters of the page that sets the operator's dates beside ours."""

from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DateBasis, DueDate
from apps.analysis.services.comparison import span_in_words
from apps.analysis.templatetags.dates import due_badge
from apps.analysis.views.standing import what_would_settle
from apps.core.filters import IdFilter, SearchFilterSet
from apps.core.languages.formats import localize
from apps.core.messages import render
from apps.core.tables import NOWRAP, ActionColumn, ExportedColumn, Table

from ..services.reconcile import compare


class ReconcileFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name", "tank__product__name"]

    tank = IdFilter()
    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="only",
        choices=[
            ("earlier", _("Measured date is earlier")),
            ("later", _("Measured date is later")),
            ("none", _("No own date")),
        ],
    )

    class Meta:
        model = DueDate
        fields = ["kind"]

    def only(self, rows: QuerySet, _name: str, show: str) -> QuerySet:
        if show == "earlier":
            return rows.filter(measured_due_on__lt=F("own_on"))
        if show == "later":
            return rows.filter(measured_due_on__gt=F("own_on"))
        return rows.filter(own_on=None)


class OwnDateColumn(ActionColumn):
    def render(self, record: Any) -> Any:
        url = reverse(self.route, args=[record.tank_id])
        return format_html('<a href="{}">{}</a>', url, _("Edit") if record.own_on else _("Enter"))


def _beside(day: date, own_on: date | None) -> str:
    if own_on is None:
        return localize(day)
    span = _("the same") if day == own_on else span_in_words(own_on, day)
    return format_html('{}<div class="aside">{}</div>', localize(day), span)


class ReconcileTable(Table):
    """For the rows of `reconciled`."""

    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    kind = tables.Column()
    own_on = tables.Column(_("Own date"), attrs=NOWRAP)
    measured = tables.Column(_("Measured date"), accessor="pk", order_by="gap", attrs=NOWRAP)
    measured_days = ExportedColumn(_("Measured less own (days)"), accessor="pk")
    cautious = tables.Column(_("Cautious date"), accessor="pk", orderable=False, attrs=NOWRAP)
    cautious_days = ExportedColumn(_("Cautious less own (days)"), accessor="pk")
    due_on = tables.Column(_("In force"), attrs=NOWRAP)
    state = ExportedColumn(_("State"), accessor="pk")
    why = tables.Column(
        _("Why they differ"), accessor="pk", orderable=False, attrs={"td": {"class": "small"}}
    )
    action = OwnDateColumn("own-dates")

    def render_own_on(self, value: date, record: Any) -> str:
        if record.own_file is None:
            return localize(value)
        url = reverse("file", args=[record.own_file])
        link = format_html('<a href="{}">{}</a>', url, _("register"))
        return format_html('{}<div class="aside">{}</div>', localize(value), link)

    def value_own_on(self, value: date) -> date:
        return value

    def render_measured(self, record: Any) -> str:
        return _beside(self.value_measured(record), record.own_on)

    def value_measured(self, record: Any) -> date:
        return compare(record).measured_due_on

    def value_measured_days(self, record: Any) -> int | None:
        return compare(record).measured_days

    def render_cautious(self, record: Any) -> str:
        return _beside(self.value_cautious(record), record.own_on)

    def value_cautious(self, record: Any) -> date:
        return compare(record).cautious_due_on

    def value_cautious_days(self, record: Any) -> int | None:
        return compare(record).cautious_days

    def render_due_on(self, value: date, record: DueDate) -> str:
        own = record.basis == DateBasis.OWN_DATE and not record.deferral_id
        return format_html(
            '<a href="{}"><strong>{}</strong></a><div class="aside">{} {}</div>',
            record.working_url(),
            localize(value),
            _("own") if own else "",
            due_badge(record),
        )

    def value_due_on(self, value: date) -> date:
        return value

    def value_state(self, record: DueDate) -> str:
        if record.overdue:
            return str(_("Overdue"))
        return str(_("Needs data")) if record.needs_data else ""

    def render_why(self, record: Any) -> str:
        lines = [render(reason, self.units) for reason in compare(record).reasons]
        if record.needs_data:
            lines.append(what_would_settle(record))
        return format_html_join("", "<div>{}</div>", ([line] for line in lines))

    def value_why(self, record: Any) -> str:
        return render(compare(record).explanation, self.units)
