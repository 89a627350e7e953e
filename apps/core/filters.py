"""One filter set serves a list's page, its export and its API route."""

from collections.abc import Sequence

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from .external import spellings


class IdFilter(django_filters.Filter):
    """Filters by a related record's id without asking whether that record exists."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None) -> None:
        super().__init__(field_name, min_value=1, max_value=2**63 - 1, widget=forms.HiddenInput)


class PaddedNumberFilter(django_filters.CharFilter):
    """Finds an equipment or order number with or without its leading zeros."""

    def filter(self, rows: QuerySet, number: str | None) -> QuerySet:
        return rows.filter(**{f"{self.field_name}__in": spellings(number)}) if number else rows


class SearchFilterSet(django_filters.FilterSet):
    search_fields: Sequence[str] = ()

    q = django_filters.CharFilter(method="search", label=_("Search"), max_length=200)

    def search(self, queryset: QuerySet, _name: str, text: str) -> QuerySet:
        matches = Q()
        for field in self.search_fields:
            matches |= Q(**{f"{field}__icontains": text})
        return queryset.filter(matches)
