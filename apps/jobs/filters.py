from apps.core.filters import IdFilter, SearchFilterSet

from .models import Job


class JobFilter(SearchFilterSet):
    search_fields = ["title", "message"]

    site = IdFilter()

    class Meta:
        model = Job
        fields = ["state"]
