from datetime import date
from typing import Any

import django_filters
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DueDate
from apps.analysis.models.dates import DueDateQuerySet
from apps.core.filters import IdFilter, SearchFilterSet

from .as_of import AsOfFilterSet, asked_as_of
from .services.matrix import CONSEQUENCES, LIKELIHOODS

CELLS = [f"{row}{column}" for row in LIKELIHOODS for column in CONSEQUENCES]


class ScheduleFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name", "tank__product__name", "reason"]

    site = IdFilter("tank__site")
    tank = IdFilter()
    when = django_filters.ChoiceFilter(
        label=_("When"),
        method="by_urgency",
        choices=[
            ("overdue", _("Overdue")),
            ("awaiting_data", _("Past, but needs data")),
            ("soon", _("Within a year")),
        ],
    )
    due_by = django_filters.DateFilter("due_on", "lte", label=_("Due by"))

    class Meta:
        model = DueDate
        fields = ["kind", "basis", "standing", "needs_data"]

    def by_urgency(self, dues: DueDateQuerySet, _name: str, when: str) -> QuerySet:
        today = timezone.localdate()
        if when == "awaiting_data":
            return dues.awaiting_data(today)
        return dues.overdue(today) if when == "overdue" else dues.due_soon(today)


class DateHistoryFilter(django_filters.FilterSet):
    as_of = django_filters.DateFilter(method="in_force_on", label="In force at the end of this day")

    class Meta:
        model = DueDate
        fields = ["kind", "cause"]

    def in_force_on(self, dues: DueDateQuerySet, _name: str, day: date) -> QuerySet:
        return dues.as_of(day)


class SchedulePageFilter(AsOfFilterSet, ScheduleFilter):
    """For the rows of `schedule_of`."""

    search_fields = ["tag", "tank__name", "tank__product__name", "reason"]

    def by_urgency(self, dues: Any, _name: str, when: str) -> QuerySet:
        if when == "overdue":
            return dues.filter(is_overdue=True)
        if when == "awaiting_data":
            return dues.filter(awaits_data=True)
        return dues.due_soon(asked_as_of(self.request) or timezone.localdate())


class RiskFilter(AsOfFilterSet):
    search_fields = ["tag_then", "name", "product_then"]

    on = django_filters.DateFilter(label=_("Risk on"), method="keep_all")
    cell = django_filters.ChoiceFilter(
        label=_("Show"),
        method="in_cell",
        choices=[
            ("over", _("Over target")),
            ("none", _("Not assessed")),
            *((cell, cell) for cell in CELLS),
        ],
    )

    def in_cell(self, tanks: QuerySet, _name: str, cell: str) -> QuerySet:
        if cell == "over":
            return tanks.filter(risk_per_year__gt=F("target"))
        if cell == "none":
            return tanks.filter(risk_per_year=None)
        return tanks.filter(likelihood=int(cell[0]), consequence_category=cell[1])
