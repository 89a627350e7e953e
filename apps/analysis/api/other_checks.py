"""The outcome of a tank's other checks."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.sites.access import find
from apps.sites.api.reading import SiteView
from apps.tanks.models import Tank

from ..check_labels import OUTCOMES


class CheckSerializer(serializers.Serializer):
    kind = serializers.CharField()
    name = serializers.CharField()
    status = serializers.CharField(help_text=f"Of: {', '.join(OUTCOMES)}")
    reason = serializers.CharField()
    clause = serializers.CharField(source="source", allow_blank=True)
    measured_on = serializers.DateField(allow_null=True)
    nominal_mm = serializers.FloatField(allow_null=True)
    found_mm = serializers.FloatField(allow_null=True)
    limit_mm = serializers.FloatField(allow_null=True)
    rate_mm_per_year = serializers.FloatField(allow_null=True)
    fails_on = serializers.DateField(allow_null=True)


class TankChecksSerializer(serializers.Serializer):
    assessment = serializers.IntegerField(allow_null=True)
    checks = CheckSerializer(many=True)


class TankChecksView(SiteView):
    """Nozzles, the floating roof, shape, pits, wind and brittle fracture, as last assessed."""

    @extend_schema(responses=TankChecksSerializer)
    def get(self, request: Request, pk: int) -> Response:
        assessment = find(request, Tank, pk).state.assessment
        latest = {
            "assessment": assessment.pk if assessment else None,
            "checks": assessment.result.checks if assessment else (),
        }
        return Response(TankChecksSerializer(latest).data)


urlpatterns = [path("tanks/<int:pk>/checks/", TankChecksView.as_view(), name="tank-checks")]
