"""What the pages that can look back share."""

from datetime import date
from typing import Any

import django_filters
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.filters import SearchFilterSet


def asked_day(request: HttpRequest | None, name: str) -> date | None:
    """None for a day that cannot be read, which the page's filter form then reports."""
    try:
        return forms.DateField(required=False).clean(request.GET.get(name) if request else None)
    except ValidationError:
        return None


def asked_as_of(request: HttpRequest | None) -> date | None:
    """The earlier day that the page is to show, if any."""
    day = asked_day(request, "as_of")
    return day if day and day < timezone.localdate() else None


def _not_ahead(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError(_("That day has not come yet, so this is today's."))


class AsOfFilterSet(SearchFilterSet):
    as_of = django_filters.DateFilter(
        label=_("As it stood on"), method="keep_all", validators=[_not_ahead]
    )

    def keep_all(self, rows: QuerySet, _name: str, _day: Any) -> QuerySet:
        """The view has already picked the rows and figures of that day."""
        return rows
