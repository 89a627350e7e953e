import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet

from .models import Job, State


class JobFilter(SearchFilterSet):
    search_fields = ["title", "message"]

    site = IdFilter()
    automatic = django_filters.BooleanFilter(label=_("Automatic"))
    cancelled = django_filters.BooleanFilter(label=_("Cancelled"), method="by_cancelled")

    class Meta:
        model = Job
        fields = ["state"]

    def by_cancelled(self, jobs: QuerySet[Job], _name: str, wanted: bool) -> QuerySet[Job]:
        cancelled = Q(state=State.FAILED, cancelled_at__isnull=False)
        return jobs.filter(cancelled if wanted else ~cancelled)
