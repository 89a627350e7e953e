import django_filters
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DueDate
from apps.analysis.models.dates import DueDateQuerySet
from apps.core.filters import IdFilter, SearchFilterSet

from .services.matrix import CONSEQUENCES, LIKELIHOODS

CELLS = [f"{row}{column}" for row in LIKELIHOODS for column in CONSEQUENCES]


class ScheduleFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name", "tank__product__name", "reason"]

    site = IdFilter("tank__site")
    tank = IdFilter()
    when = django_filters.ChoiceFilter(
        label=_("When"),
        method="by_urgency",
        choices=[("overdue", _("Overdue")), ("soon", _("Within a year"))],
    )
    due_by = django_filters.DateFilter("due_on", "lte", label=_("Due by"))

    class Meta:
        model = DueDate
        fields = ["kind", "basis"]

    def by_urgency(self, dues: DueDateQuerySet, _name: str, when: str) -> QuerySet:
        today = timezone.localdate()
        return dues.overdue(today) if when == "overdue" else dues.due_soon(today)


class RiskFilter(SearchFilterSet):
    search_fields = ["tag", "name", "product__name"]

    on = django_filters.DateFilter(label=_("On"), method="keep_all")
    cell = django_filters.ChoiceFilter(
        label=_("Show"),
        method="in_cell",
        choices=[
            ("over", _("Over target")),
            ("none", _("Not assessed")),
            *((cell, cell) for cell in CELLS),
        ],
    )

    def keep_all(self, tanks: QuerySet, _name: str, _day: object) -> QuerySet:
        """The day picks the figures, not the tanks."""
        return tanks

    def in_cell(self, tanks: QuerySet, _name: str, cell: str) -> QuerySet:
        if cell == "over":
            return tanks.filter(risk_per_year__gt=F("site__policy__risk_target_per_year"))
        if cell == "none":
            return tanks.filter(risk_per_year=None)
        return tanks.filter(likelihood=int(cell[0]), consequence_category=cell[1])
