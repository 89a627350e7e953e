"""The two kinds of page that every app has: a list and a form."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_filters import FilterSet
from django_tables2 import RequestConfig

from apps.analysis.engine.messages import joined

from .exports import CONTENT_TYPES, export_response
from .forms import style_fields
from .messages import render as render_message
from .tables import ActionColumn, Table
from .units import UnitSystem

ROWS_PER_PAGE = 50
MAX_EXPORT_ROWS = 100_000


class FixedPageSize(RequestConfig):
    """Ignores `per_page`, with which one request could render a million rows."""

    def configure(self, table: Table) -> Table:
        table.per_page_field = None
        return super().configure(table)


def list_page(
    request: HttpRequest,
    rows: QuerySet,
    table_class: type[Table],
    filter_class: type[FilterSet],
    context: dict[str, Any],
    *,
    template: str = "core/list.html",
    can_edit: bool = False,
    more_context: Callable[[QuerySet], dict[str, Any]] | None = None,
    grouped: Q | None = None,
) -> HttpResponse:
    """A list that can be searched, filtered, sorted and exported.

    `context` holds `title`, `empty_text`, perhaps `actions` as (label, URL), and `site` or `tank`.
    The `grouped` rows are exported, but left out of the page's table for its template to sum up.
    """
    filters = filter_class(request.GET or QueryDict(), rows, request=request)
    style_fields(filters.form)
    for field in filters.form.fields.values():
        if isinstance(field.widget, forms.NullBooleanSelect):
            field.widget.choices = [("unknown", _("All")), ("true", _("Yes")), ("false", _("No"))]
    actions = [
        name
        for name, column in table_class.base_columns.items()
        if isinstance(column, ActionColumn) and not can_edit
    ]
    units = getattr(context.get("site"), "units", UnitSystem.METRIC)
    table = table_class(filters.qs, units=units, exclude=actions)

    extension = request.GET.get("export")
    if extension in CONTENT_TYPES:
        if filters.qs.count() <= MAX_EXPORT_ROWS:
            RequestConfig(request, paginate=False).configure(table)
            return export_response(table.as_values(), str(context["title"]), extension)
        too_many = _("An export holds at most %(limit)d rows. Filter the list first.")
        messages.error(request, too_many % {"limit": MAX_EXPORT_ROWS})

    if grouped:
        table = table_class(filters.qs.exclude(grouped), units=units, exclude=actions)
    FixedPageSize(request, paginate={"per_page": ROWS_PER_PAGE}).configure(table)
    extra = more_context(filters.qs) if more_context else {}
    return render(request, template, {**context, **extra, "table": table, "filters": filters.form})


def add_errors(form: forms.BaseForm, error: ValidationError) -> None:
    by_field = getattr(error, "error_dict", {NON_FIELD_ERRORS: [error]})
    for name, errors in by_field.items():
        form.add_error(name if name in form.fields else None, errors)


def flash_refusal(request: HttpRequest, error: ValidationError, units: str) -> None:
    """Shows it on the next page. The session keeps only text, so it is put in `units` now."""
    messages.error(request, render_message(joined(error.messages, " "), units))


def public_url(request: Any, path: str) -> str:
    """For an address that leaves the page, in a mail or to another system."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def posted(request: HttpRequest) -> tuple[Any, ...]:
    """A form's first two arguments: bound on a POST, and not otherwise."""
    return (request.POST, request.FILES) if request.method == "POST" else ()


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[], Any],
    context: dict[str, Any],
    *,
    template: str = "core/form.html",
) -> HttpResponse:
    """Calls `save`, a service, on a valid form, and shows that service's refusal on the form.

    `context` holds `title`, `back_url`, and perhaps `intro` and `submit_label`. Success leads to
    the URL or the response that `save` returns, or else back.
    """
    if form.is_valid():
        try:
            outcome = save()
        except ValidationError as error:
            add_errors(form, error)
        else:
            if isinstance(outcome, HttpResponse):
                return outcome
            if isinstance(outcome, str):
                return redirect(outcome)
            messages.success(request, _("Saved."))
            return redirect(context["back_url"])
    return render(request, template, {**context, "form": form})
