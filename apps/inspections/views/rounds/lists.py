"""A site's rounds, what is due, and what was measured."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import django_filters
from django import forms
from django.db.models import Count, Min, Q, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import Contains
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_tables2 import RequestConfig

from apps.analysis.models import DueDate
from apps.analysis.models.dates import IN_SERVICE, late_on
from apps.core.exports import CONTENT_TYPES, export_response
from apps.core.filters import SearchFilterSet
from apps.core.forms import PageForm
from apps.core.languages.reader import reader_language
from apps.core.tables import Table
from apps.core.views import ROWS_PER_PAGE, FixedPageSize, list_page
from apps.sites.access import find, has_role
from apps.sites.models import Role, Site
from apps.tanks.models import Status

from ...models import InspectionKind, Visit
from ...models.checklists import Verdict
from ...services.rounds.answers import exceptions_and_values, with_details
from ...services.rounds.due import due_checks, due_days
from .tables import DueCheckTable, Measured, RoundTable, ValueTable


class RoundFilter(SearchFilterSet):
    search_fields = ["checklist_name", "walked_by", "notes"]

    since = django_filters.DateFilter("walked_on", "gte", label=pgettext_lazy("date", "From"))
    until = django_filters.DateFilter("walked_on", "lte", label=pgettext_lazy("date", "To"))


class SearchForm(PageForm):
    q = forms.CharField(label=_("Search"), max_length=200, required=False)
    show = forms.ChoiceField(label=_("Show"), required=False)


def _what_is_due(site: Site) -> list[dict[str, Any]]:
    """The routine round, then each recurring check, over the tanks in service."""
    today = timezone.localdate()
    dates = DueDate.objects.in_force().filter(tank__site=site, kind=InspectionKind.ROUTINE)
    routine = dates.filter(IN_SERVICE).aggregate(
        overdue=Count("tank", filter=late_on(today)), due_on=Min("due_on")
    )
    routine["tanks"] = site.tanks.filter(status=Status.IN_SERVICE).count()
    checks: list[dict[str, Any]] = [
        {
            "check": checklist,
            "due_on": min(days, default=None),
            "tanks": days.total(),
            "overdue": sum(count for day, count in days.items() if day < today),
        }
        for checklist, days in due_days(site).items()
    ]
    return [routine, *sorted(checks, key=lambda row: row["due_on"] or date.max)]


def round_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    # Within a note, the quotation marks would be escaped.
    failed = Contains(Cast("visits__answers", TextField()), f'"verdict": "{Verdict.FAILED}"')
    rounds = site.rounds.select_related("signed_by").annotate(
        visited=Count("visits__wording"),
        not_visited=Count("visits", filter=Q(visits__wording=None)),
        with_defects=Count("visits", filter=Q(failed)),
    )
    context = {
        "site": site,
        "title": _("Rounds and checks"),
        "due": _what_is_due(site),
        "actions": [
            (_("Due checks"), reverse("due-checks", args=[pk])),
            (_("Measured values"), reverse("round-values", args=[pk])),
            (_("Checklists"), reverse("site-checklists", args=[pk])),
        ],
        "empty_text": _("No round of the depot has been signed yet."),
    }
    return list_page(
        request,
        rounds.order_by("-walked_on", "-id"),
        RoundTable,
        RoundFilter,
        context,
        template="inspections/rounds/list.html",
    )


def computed_list(
    request: HttpRequest,
    rows: Sequence[Any],
    table_of: Callable[[list[Any]], Table],
    context: dict[str, Any],
    *,
    words_of: Callable[[Any], str],
    only: tuple[str, Any, Callable[[Any], bool]],
) -> HttpResponse:
    """As `list_page`, for rows that no query gives. `only` is a filter's name, label and test."""
    name, label, test = only
    form: Any = SearchForm(request.GET)
    form.fields["show"].choices = [("", _("All")), (name, label)]
    form.is_valid()
    sought = form.cleaned_data.get("q", "").casefold()
    shown = [row for row in rows if not sought or sought in words_of(row).casefold()]
    table = table_of(list(filter(test, shown)) if form.cleaned_data.get("show") else shown)
    if (extension := request.GET.get("export")) in CONTENT_TYPES:
        RequestConfig(request, paginate=False).configure(table)
        return export_response(table.as_values(), str(context["title"]), extension)
    FixedPageSize(request, paginate={"per_page": ROWS_PER_PAGE}).configure(table)
    return render(request, "core/list.html", {**context, "table": table, "filters": form})


def due_check_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    hidden = [] if has_role(request.user, site, Role.OPERATOR) else ["record"]
    context = {
        "site": site,
        "title": _("Due checks"),
        "actions": [
            (_("Checklists"), reverse("site-checklists", args=[pk])),
            (
                _("Calendar file"),
                reverse("api:due-checks-ics", query={"site": pk, "language": reader_language()}),
            ),
        ],
        "empty_text": _("No tank has a recurring check. Set one up under Checklists."),
    }
    return computed_list(
        request,
        due_checks([site]),
        lambda rows: DueCheckTable(rows, exclude=hidden),
        context,
        words_of=lambda due: f"{due.tank.tag}\n{due.checklist}",
        only=("overdue", _("Overdue"), lambda due: due.overdue),
    )


def value_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    visits = Visit.objects.visible_to(request.user).not_withdrawn().filter(round__site=site)
    visits = visits.filter(Contains(Cast("answers", TextField()), '"value": '))
    rows = [
        Measured(visit, answer)
        for visit in with_details(visits).order_by("-round__walked_on", "id")
        for answer in exceptions_and_values(visit)
        if answer.value is not None
    ]
    context = {
        "site": site,
        "title": _("Measured values"),
        "actions": [(_("Checklists"), reverse("site-checklists", args=[pk]))],
        "empty_text": _("No value is on record. An item of a checklist asks for one by its unit."),
    }
    return computed_list(
        request,
        rows,
        ValueTable,
        context,
        words_of=lambda row: f"{row.visit.tank.tag}\n{row.answer.question.label}",
        only=("defects", _("Defects"), lambda row: row.answer.verdict == Verdict.FAILED),
    )
