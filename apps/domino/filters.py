import django_filters
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet

from .models.results import UNREACHED

# The tanks for which `wording.unexposed` has words.
UNEXPOSED = Q(has_source=False, domino__latest__lacks__in=("", UNREACHED)) | Q(
    stale=False, domino__latest__lacks=UNREACHED
)


class SourceFilter(SearchFilterSet):
    search_fields = ["name", "notes", "tank__tag"]

    site = IdFilter()
    tank = IdFilter()


class StandingFilter(SearchFilterSet):
    search_fields = ["tag", "name", "domino__latest__governing_scenario"]
    STANDINGS = {
        "current": Q(stale=False, domino__latest__lacks=""),
        "stale": Q(stale=True, domino__latest__isnull=False) & ~UNEXPOSED,
        "not_assessed": Q(domino__latest__forecast_per_year=None) & ~UNEXPOSED,
        "unexposed": UNEXPOSED,
    }

    standing = django_filters.ChoiceFilter(
        label=_("Result"),
        method="by_standing",
        choices=[
            ("current", _("Current")),
            ("stale", _("Out of date")),
            ("not_assessed", _("Not assessed")),
            ("unexposed", _("Out of reach, or no source")),
        ],
    )

    def by_standing(self, queryset: QuerySet, _name: str, value: str) -> QuerySet:
        return queryset.filter(self.STANDINGS[value])


class ResultFilter(django_filters.FilterSet):
    latest = django_filters.BooleanFilter(method="by_latest", label="Is its tank's latest")

    def by_latest(self, queryset: QuerySet, _name: str, value: bool) -> QuerySet:
        latest = Q(tank__domino__latest=F("pk"))
        return queryset.filter(latest if value else ~latest)
