import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet

from .models import FloorReading, Inspection


class InspectionFilter(SearchFilterSet):
    search_fields = ["inspector", "tool", "notes", "file__name"]

    tank = IdFilter()

    class Meta:
        model = Inspection
        fields = ["kind"]


class ReadingFilter(SearchFilterSet):
    inspection = IdFilter()
    only = django_filters.ChoiceFilter(
        label=_("Only"),
        method="doubtful",
        choices=[("flagged", _("Flagged")), ("excluded", _("Excluded"))],
    )

    def doubtful(self, readings: QuerySet, _name: str, which: str) -> QuerySet:
        if which == "flagged":
            return readings.filter(flags__gt=0)
        return readings.filter(exclusion__isnull=False)


class FloorReadingFilter(ReadingFilter):
    search_fields = ["plate"]

    class Meta:
        model = FloorReading
        fields = ["side"]


class ThicknessReadingFilter(ReadingFilter):
    search_fields = ["location", "thinned_area"]
