from typing import Any

from django.db.models import QuerySet
from django.urls import URLPattern
from rest_framework import routers, serializers, viewsets

from .filters import SiteFilter
from .models import Site


class GatedViewSet(viewsets.ReadOnlyModelViewSet):
    """Lists and shows the rows of `queryset` that pass the gate."""

    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet:
        rows: Any = super().get_queryset()
        return rows.visible_to(self.request.user)


def routes(**viewset_by_prefix: type[viewsets.GenericViewSet]) -> list[URLPattern]:
    router = routers.SimpleRouter()
    for name, viewset in viewset_by_prefix.items():
        prefix = name.replace("_", "-")
        router.register(prefix, viewset, basename=prefix)
    patterns: list[Any] = router.urls
    return patterns


class SiteSerializer(serializers.ModelSerializer):
    currency = serializers.CharField(source="policy.currency", read_only=True)

    class Meta:
        model = Site
        fields = ["id", "name", "description", "units", "currency", "revision"]


class SiteViewSet(GatedViewSet):
    """The sites of which you are a member."""

    queryset = Site.objects.select_related("policy")
    serializer_class = SiteSerializer
    filterset_class = SiteFilter


urlpatterns = routes(sites=SiteViewSet)
