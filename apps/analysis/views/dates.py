"""Every date that has been in force for one tank."""

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from apps.core.filters import SearchFilterSet
from apps.core.tables import NOWRAP, SentenceColumn, Table
from apps.core.views import list_page
from apps.tanks.views.pages import find_tank, tank_context

from ..models import DueDate
from .standing import date_badge


class DateFilter(SearchFilterSet):
    search_fields = ["reason"]

    class Meta:
        model = DueDate
        fields = ["kind", "cause"]


class DateTable(Table):
    recorded_at = tables.DateTimeColumn(verbose_name=_("In force from"), attrs=NOWRAP)
    superseded_at = tables.DateTimeColumn(verbose_name=_("Until"), attrs=NOWRAP)
    kind = tables.Column(attrs=NOWRAP)
    due_on = tables.DateColumn(attrs=NOWRAP, linkify=lambda record: record.working_url())
    measured_due_on = tables.DateColumn(attrs=NOWRAP)
    standing = tables.Column()
    cause = tables.Column()
    reason = SentenceColumn(orderable=False)

    def render_standing(self, record: DueDate) -> str:
        return date_badge(record)

    def value_standing(self, value: str) -> str:
        return value


def tank_dates(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    empty_text = _("Dates appear here once the tank is assessed.")
    context = tank_context(tank, _("Dates over time"), empty_text=empty_text)
    return list_page(request, tank.due_dates.order_by("-pk"), DateTable, DateFilter, context)
