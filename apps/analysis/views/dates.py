"""Every date that has been in force for one tank."""

from typing import Any

import django_tables2 as tables
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from apps.core.filters import SearchFilterSet
from apps.core.tables import NOWRAP, SentenceColumn, Table
from apps.core.views import list_page
from apps.tanks.views.pages import find_tank, tank_context

from ..models import Assessment, DueDate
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

    def render_cause(self, value: str, record: Any) -> str:
        if record.cause == DueDate.Cause.ASSESSMENT and record.first_by_new_methods:
            return str(_("Assessment after an upgrade"))
        return value


def tank_dates(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    empty_text = _("Dates appear here once the tank is assessed.")
    context = tank_context(tank, _("Dates over time"), empty_text=empty_text)
    earlier = Assessment.objects.filter(tank=tank, pk__lt=OuterRef("assessment"))
    by_same_methods = earlier.filter(method_version=OuterRef("assessment__method_version"))
    rows = tank.due_dates.annotate(first_by_new_methods=Exists(earlier) & ~Exists(by_same_methods))
    return list_page(request, rows.order_by("-pk"), DateTable, DateFilter, context)
