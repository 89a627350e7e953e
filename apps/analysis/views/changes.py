"""The change log of a site, a tank and a record, and the page that checks it."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext_lazy

from apps.core.filters import SearchFilterSet
from apps.core.forms import PageForm
from apps.core.tables import NOWRAP, Table
from apps.core.views import form_page, list_page, posted
from apps.jobs.models import UNFINISHED
from apps.sites.access import find, signed_in
from apps.sites.log.history import chain_head
from apps.sites.log.replay import site_models
from apps.sites.log.text import ChangeText, Difference, kind_name, model_of
from apps.sites.models import Change, Record, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..services.log_check import request_check, verdict

DIFFERENCES_LISTED = 3
COMPUTED = ("analysis.assessment", "analysis.duedate")
TYPED = ("inspections.floorreading", "inspections.thicknessreading")
NOTHING = "\N{EM DASH}"


def _kinds() -> list[tuple[str, str]]:
    records = [kind._meta.label_lower for kind in site_models() if issubclass(kind, Record)]
    named = [(label, kind_name(label)) for label in (*records, *COMPUTED, *TYPED)]
    return sorted(named, key=lambda choice: choice[1])


class ChangeFilter(SearchFilterSet):
    search_fields = ["object_name", "actor_name", "tag"]

    model = django_filters.ChoiceFilter(label=gettext_lazy("Kind of record"), choices=_kinds)
    by = django_filters.ChoiceFilter(
        label=gettext_lazy("By"),
        method="by_whom",
        choices=[("people", gettext_lazy("People")), ("tankrbi", "tankrbi")],
    )
    since = django_filters.DateFilter(
        "recorded_at", "date__gte", label=pgettext_lazy("date", "From")
    )
    until = django_filters.DateFilter("recorded_at", "date__lte", label=pgettext_lazy("date", "To"))

    def by_whom(self, entries: QuerySet, _name: str, who: str) -> QuerySet:
        return entries.filter(actor__isnull=who == "tankrbi")


class ChangeTable(Table):
    sequence = tables.Column(gettext_lazy("Entry"), linkify=("change", [tables.A("pk")]))
    recorded_at = tables.DateTimeColumn(attrs=NOWRAP)
    actor_name = tables.Column(default="tankrbi")
    tag = tables.Column(gettext_lazy("Tank"), attrs=NOWRAP)
    action = tables.Column()
    model = tables.Column()
    object_name = tables.Column(
        linkify=("record-changes", [tables.A("site_id"), tables.A("model"), tables.A("object_id")])
    )
    what = tables.Column(gettext_lazy("Before and after"), empty_values=(), orderable=False)

    @cached_property
    def _text(self) -> ChangeText:
        return ChangeText([row.record for row in self.paginated_rows], self.units)

    def render_model(self, value: str) -> str:
        return kind_name(value)

    def value_actor_name(self, value: str) -> str:
        return value

    def value_what(self, record: Change) -> str:
        differences = self._text.differences(record)
        return "; ".join(
            f"{each.label}: {each.before or NOTHING} → {each.after or NOTHING}"
            for each in differences
        )

    def render_what(self, record: Change) -> str:
        differences = self._text.differences(record)
        listed = differences[:DIFFERENCES_LISTED] if record.action == Change.Action.EDIT else []
        lines = format_html_join("", "<div>{}: {} → {}</div>", map(_short, listed))
        if not (count := len(differences) - len(listed)):
            return lines
        more = ngettext("%d more", "%d more", count) if listed else _("%d values")
        url = reverse("change", args=[record.pk])
        return format_html('{}<a href="{}">{}</a>', lines, url, more % count)


def _short(difference: Difference) -> tuple[str, ...]:
    sides = (Truncator(text or NOTHING).chars(50) for text in (difference.before, difference.after))
    return difference.label, *sides


def _log_page(
    request: HttpRequest, entries: QuerySet[Change], context: dict[str, Any]
) -> HttpResponse:
    tag = Subquery(Tank.with_removed.filter(pk=OuterRef("tank_id")).values("tag"))
    return list_page(
        request,
        entries.annotate(tag=tag),
        ChangeTable,
        ChangeFilter,
        {"empty_text": _("Each change of a record will appear here."), **context},
        template="analysis/changes.html",
    )


def site_changes(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Change log"),
        "head": chain_head(site),
        "check": site.log_checks.defer("faults").first(),
        "actions": [
            (_("Register as of a day"), reverse("register", args=[pk])),
            (_("Check the log"), reverse("log-check", args=[pk])),
        ],
    }
    return _log_page(request, site.changes.all(), context)


def tank_changes(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    actions = [
        (_("Its dates over time"), reverse("tank-dates", args=[pk])),
        (_("Its approvals"), f"{reverse('approval-history', args=[tank.site_id])}?tank={pk}"),
    ]
    context = tank_context(tank, _("History"), actions=actions)
    return _log_page(request, tank.site.changes.filter(tank_id=pk), context)


def _page_of(request: HttpRequest, label: str, pk: int) -> str:
    kind = model_of(label)
    if not hasattr(kind, "get_absolute_url"):
        return ""
    row = kind.objects.visible_to(request.user).filter(pk=pk).first()
    return row.get_absolute_url() if row else ""


def record_changes(request: HttpRequest, pk: int, model: str, object_id: int) -> HttpResponse:
    site = find(request, Site, pk)
    entries = site.changes.filter(model=model, object_id=object_id)
    if not model.isprintable() or (last := entries.first()) is None:
        raise Http404
    url = _page_of(request, model, object_id)
    context = {
        "site": site,
        "title": _("History of %(kind)s: %(name)s")
        % {"kind": kind_name(model).lower(), "name": last.object_name},
        "actions": [(_("Open the record"), url)] if url else [],
    }
    return _log_page(request, entries, context)


def change_detail(request: HttpRequest, pk: int) -> HttpResponse:
    entry = find(request, Change, pk)
    context = {
        "site": entry.site,
        "title": _("Entry %d of the change log") % entry.sequence,
        "entry": entry,
        "kind": kind_name(entry.model),
        "of_tank": entry.site.tanks.filter(pk=entry.tank_id or 0).first(),
        "record_url": _page_of(request, entry.model, entry.object_id),
        "differences": ChangeText([entry], entry.site.units).differences(entry),
    }
    return render(request, "analysis/change.html", context)


class CheckForm(PageForm):
    known_head = forms.CharField(
        label=gettext_lazy("A hash of the log that you noted earlier (optional)"),
        required=False,
        max_length=100,
        help_text=gettext_lazy("From an evidence pack. The log must still hold it."),
    )


def log_check(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    form = CheckForm(*posted(request))
    check = site.log_checks.select_related("checked_by").first()
    running = site.jobs.filter(subject__startswith=f"log:{pk}:").first()
    context = {
        "site": site,
        "title": _("Check the log"),
        "check": check,
        "verdict": check and verdict(check),
        "head": chain_head(site),
        "job": running if running and running.state in UNFINISHED else None,
        "broken_job": running if running and running.state in ("failed", "crashed") else None,
        "submit_label": _("Check now"),
        "back_url": reverse("changes", args=[pk]),
    }

    def start() -> str:
        request_check(signed_in(request), site, **form.cleaned_data)
        return request.path

    return form_page(request, form, start, context, template="analysis/log_check.html")
