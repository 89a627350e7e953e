from apps.core.filters import SearchFilterSet

from .models import Membership


class SiteFilter(SearchFilterSet):
    search_fields = ["name"]


class MemberFilter(SearchFilterSet):
    search_fields = ["user__username", "user__email"]

    class Meta:
        model = Membership
        fields = ["role"]
