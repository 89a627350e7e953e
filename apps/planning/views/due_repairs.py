"""The page of open findings and outage jobs."""

from datetime import timedelta
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django_tables2 import RequestConfig

from apps.core.exports import CONTENT_TYPES, export_response
from apps.core.forms import PageForm
from apps.core.languages.formats import localize
from apps.core.tables import NOWRAP, ExportedColumn, Table, badge
from apps.core.views import ROWS_PER_PAGE, FixedPageSize
from apps.inspections.models.findings import SERIOUS, Severity
from apps.sites.access import find
from apps.sites.models import Site

from ..services.due_repairs import FINDING, OUTAGE_JOB, DueRepair, due_repairs, with_repair_orders

SOURCES = {FINDING: _("Finding"), OUTAGE_JOB: _("Outage job")}
ALL = [("", _("All"))]


class DueRepairFilter(PageForm):
    q = forms.CharField(label=_("Search"), max_length=200, required=False)
    source = forms.ChoiceField(label=_("Kind"), choices=[*ALL, *SOURCES.items()], required=False)
    severity = forms.ChoiceField(
        label=_("Severity"),
        choices=[*ALL, ("serious", _("Critical or high")), *Severity.choices],
        required=False,
    )
    when = forms.ChoiceField(
        label=_("When"),
        choices=[*ALL, ("overdue", _("Overdue")), ("soon", _("Due within a year"))],
        required=False,
    )

    def keeps(self, repair: DueRepair) -> bool:
        asked = self.cleaned_data
        words = f"{repair.tank.tag} {repair.location} {repair.description} {repair.proposed_repair}"
        severities = SERIOUS if asked["severity"] == "serious" else (asked["severity"],)
        year_on = timezone.localdate() + timedelta(days=365)
        in_time = {
            "": True,
            "overdue": repair.overdue,
            "soon": not repair.overdue and repair.due_on is not None and repair.due_on <= year_on,
        }
        return (
            asked["q"].casefold() in words.casefold()
            and asked["source"] in ("", repair.source)
            and (not asked["severity"] or repair.severity in severities)
            and in_time[asked["when"]]
        )


class DueRepairTable(Table):
    due_on = tables.Column(_("Due"), attrs=NOWRAP)
    overdue = ExportedColumn(_("Overdue"))
    due_assumed = ExportedColumn(_("Date set by severity"))
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    source = tables.Column(_("Kind"), order_by=("source", "priority"), attrs=NOWRAP)
    location = tables.Column(_("Location"))
    description = tables.Column(_("Work"), linkify=lambda record: record.url)
    proposed_repair = tables.Column(_("Proposed repair"))
    priority = tables.Column(_("Priority"))
    order_number = tables.Column(_("Order"), accessor="order__number")

    def render_due_on(self, value: Any, record: DueRepair) -> str:
        mark = badge(_("Overdue"), "red") if record.overdue else ""
        note = _("set by its severity") if record.due_assumed else ""
        return format_html('{} {}<div class="aside">{}</div>', localize(value), mark, note)

    def value_due_on(self, value: Any) -> Any:
        return value

    def value_overdue(self, value: bool) -> str:
        return str(_("Yes") if value else _("No"))

    value_due_assumed = value_overdue

    def value_source(self, record: DueRepair) -> str:
        if record.floor_leak:
            return str(_("Floor leak"))
        if record.severity:
            return _("Finding: %s") % Severity(record.severity).label.lower()
        return str(SOURCES[record.source])

    def render_source(self, record: DueRepair) -> str:
        text = self.value_source(record)
        return badge(text, "red") if record.severity in SERIOUS else text

    def render_description(self, value: str) -> str:
        return Truncator(value).chars(120)

    def value_description(self, value: str) -> str:
        return value

    render_proposed_repair = render_description
    value_proposed_repair = value_description


def due_repair_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    filters = DueRepairFilter(request.GET)
    repairs = filter(filters.keeps, due_repairs(site.tanks.all())) if filters.is_valid() else ()
    table = DueRepairTable(with_repair_orders(list(repairs)))
    title = _("Due repairs")
    if (extension := request.GET.get("export")) in CONTENT_TYPES:
        RequestConfig(request, paginate=False).configure(table)
        return export_response(table.as_values(), str(title), extension)
    FixedPageSize(request, paginate={"per_page": ROWS_PER_PAGE}).configure(table)
    context = {
        "site": site,
        "title": title,
        "table": table,
        "filters": filters,
        "empty_text": _("No finding is open, and no outage has a job left. Both start on a tank."),
    }
    return render(request, "core/list.html", context)
