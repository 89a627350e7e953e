"""A site's risk and register, today or as they stood."""

from typing import Any

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.services.as_of import register_as_of
from apps.sites.access import find
from apps.sites.models import Site
from apps.tanks.api.register import TankSerializer
from apps.tanks.models import Tank

from ..services.matrix import CONSEQUENCES, risk_matrix, tanks_at_risk


class AsOfSerializer(serializers.Serializer):
    as_of = serializers.DateField(default=None, help_text="As it stood at the end of this day")


class DaysSerializer(AsOfSerializer):
    on = serializers.DateField(default=None, help_text="Risk on this day. Default: that day")


def _days(request: Request) -> tuple[Any, Any]:
    asked = DaysSerializer(data=request.query_params)
    asked.is_valid(raise_exception=True)
    on, as_of = asked.validated_data["on"], asked.validated_data["as_of"]
    return on or as_of or timezone.localdate(), as_of


class CellSerializer(serializers.Serializer):
    likelihood = serializers.IntegerField(min_value=1, max_value=5)
    consequence = serializers.ChoiceField(CONSEQUENCES)
    level = serializers.CharField(help_text="low, medium or high; it sets no date")
    tanks = serializers.ListField(child=serializers.IntegerField(), source="tank_ids")


class MatrixSerializer(serializers.Serializer):
    cells = CellSerializer(many=True)
    not_assessed = serializers.ListField(child=serializers.IntegerField())


@extend_schema(parameters=[DaysSerializer], responses=MatrixSerializer)
@api_view(["GET"])
def site_matrix(request: Request, pk: int) -> Response:
    """The 25 cells of the risk matrix with their tanks, and the tanks with no risk figure."""
    site = find(request, Site, pk)
    return Response(MatrixSerializer(risk_matrix(site, *_days(request))).data)


class RiskSerializer(serializers.Serializer):
    tank = serializers.IntegerField(source="pk")
    tag = serializers.CharField(source="tag_then")
    damage_factor = serializers.FloatField(allow_null=True)
    likelihood_category = serializers.IntegerField(source="likelihood", allow_null=True)
    consequence = serializers.FloatField(allow_null=True)
    consequence_category = serializers.CharField(allow_null=True)
    risk_per_year = serializers.FloatField(allow_null=True)
    target_per_year = serializers.FloatField(source="target")
    lacks = serializers.CharField(allow_null=True, allow_blank=True)


@extend_schema(parameters=[DaysSerializer])
class RisksView(generics.ListAPIView):
    """The figures behind the matrix, in the site's currency."""

    queryset = Tank.objects.none()
    serializer_class = RiskSerializer

    def get_queryset(self) -> Any:
        return tanks_at_risk(find(self.request, Site, self.kwargs["pk"]), *_days(self.request))


class RegisterSerializer(serializers.Serializer):
    tanks = TankSerializer(many=True)


@extend_schema(parameters=[AsOfSerializer], responses=RegisterSerializer)
@api_view(["GET"])
def register(request: Request, pk: int) -> Response:
    """The whole register as the change log shows it on a day."""
    site = find(request, Site, pk)
    as_of = _days(request)[1] or timezone.localdate()
    return Response(RegisterSerializer({"tanks": register_as_of(site, as_of)}).data)


urlpatterns = [
    path("sites/<int:pk>/risk-matrix/", site_matrix, name="risk-matrix"),
    path("sites/<int:pk>/risks/", RisksView.as_view(), name="risks"),
    path("sites/<int:pk>/register/", register, name="register"),
]
