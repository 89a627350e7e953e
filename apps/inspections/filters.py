import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet

from .models import CheckReading, FloorReading, Inspection
from .models.certificates import Certificate
from .models.findings import Finding, FindingQuerySet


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


class FindingFilter(SearchFilterSet):
    search_fields = ["tank__tag", "location", "description", "proposed_repair", "closure_note"]

    tank = IdFilter()
    inspection = IdFilter()
    state = django_filters.ChoiceFilter(
        label=_("State"),
        method="in_state",
        choices=[("open", _("Open")), ("overdue", _("Overdue")), ("closed", _("Closed"))],
    )

    class Meta:
        model = Finding
        fields = ["severity"]

    def in_state(self, findings: FindingQuerySet, _name: str, state: str) -> QuerySet:
        if state == "closed":
            return findings.filter(closed_on__isnull=False)
        return findings.overdue() if state == "overdue" else findings.open()


class CertificateFilter(SearchFilterSet):
    search_fields = ["holder", "scope", "number", "issuer"]

    class Meta:
        model = Certificate
        fields = ["kind"]


class CheckReadingFilter(SearchFilterSet):
    search_fields = ("name", "location", "exclusion_reason")

    inspection = IdFilter()

    class Meta:
        model = CheckReading
        fields = ["kind"]
