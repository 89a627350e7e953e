import json
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.forms import names_in
from apps.jobs.api import JobSerializer, NewestFirst, accepted
from apps.sites.access import find, signed_in
from apps.sites.api import GatedViewSet, routes
from apps.sites.models import Site
from apps.tanks.models import Tank

from . import forms
from .filters import ResultFilter, SourceFilter, TankRowFilter
from .models import DominoAssessment, ExplosionSource, FragmentSource, TankExposure
from .services.assessments import request_assessment
from .services.standing import RESULT_TEXTS, with_standing


class ExplosionSourceSerializer(serializers.ModelSerializer):
    class Meta:
        model = ExplosionSource
        fields = ["id", "site", *names_in(forms.EXPLOSION_GROUPS), "revision"]


class FragmentSourceSerializer(serializers.ModelSerializer):
    class Meta:
        model = FragmentSource
        fields = ["id", "site", *names_in(forms.FRAGMENT_GROUPS), "revision"]


class TankExposureSerializer(serializers.ModelSerializer):
    class Meta:
        model = TankExposure
        fields = ["id", "tank", *names_in(forms.EXPOSURE_GROUPS), "revision"]


class DominoSummarySerializer(serializers.ModelSerializer):
    stale = serializers.BooleanField(help_text="It was replaced, or its input has changed")

    class Meta:
        model = DominoAssessment
        fields = [
            "id",
            "tank",
            "created_at",
            "stale",
            "lacks",
            "notes",
            "measured_on",
            "forecast_on",
            "built_per_year",
            "measured_per_year",
            "forecast_per_year",
            "forecast_high_per_year",
            "governing_scenario",
            "governing_mode",
            "method_version",
            "seed",
            "input_sha256",
            "result_sha256",
        ]


class DominoDetailSerializer(DominoSummarySerializer):
    input = serializers.SerializerMethodField(help_text="What `calc/domino/` takes")
    result = serializers.SerializerMethodField(help_text="What `calc/domino/` gives")

    class Meta(DominoSummarySerializer.Meta):
        fields = [*DominoSummarySerializer.Meta.fields, "versions", "input", "result"]

    def get_input(self, row: DominoAssessment) -> dict[str, Any] | None:
        return json.loads(row.input_json or "null")

    def get_result(self, row: DominoAssessment) -> dict[str, Any] | None:
        return json.loads(row.result_json or "null")


class ExplosionSourceViewSet(GatedViewSet):
    """Explosions that a site's tanks may meet."""

    queryset = ExplosionSource.objects.all()
    serializer_class = ExplosionSourceSerializer
    filterset_class = SourceFilter


class FragmentSourceViewSet(GatedViewSet):
    """Fragments that may strike a site's tanks."""

    queryset = FragmentSource.objects.all()
    serializer_class = FragmentSourceSerializer
    filterset_class = SourceFilter


class TankExposureViewSet(GatedViewSet):
    """Where each tank stands, and how full it runs."""

    queryset = TankExposure.objects.all()
    serializer_class = TankExposureSerializer
    filterset_class = TankRowFilter


class DominoResultViewSet(GatedViewSet):
    """Yearly frequencies of damage by blast and fragments, newest first.

    Damage is not always a release. A frequency of 0 means that no sample failed: read the bound.
    """

    queryset = DominoAssessment.objects.all()
    filterset_class = ResultFilter
    pagination_class = NewestFirst

    def get_serializer_class(self) -> type[DominoSummarySerializer]:
        return DominoSummarySerializer if self.action == "list" else DominoDetailSerializer

    def get_queryset(self) -> QuerySet:
        own = Tank.objects.filter(pk=OuterRef("tank"), domino__latest=OuterRef("pk"))
        rows = (
            super().get_queryset().annotate(stale=~Exists(with_standing(own).filter(stale=False)))
        )
        return rows.defer(*RESULT_TEXTS) if self.action == "list" else rows


@extend_schema(request=None, responses={202: JobSerializer})
@api_view(["POST"])
def assess_domino(request: Request, pk: int) -> Response:
    """Assesses domino effects on each tank whose result is missing or stale.

    A long job gives way to others; its `result_url` is then the job that goes on with the rest.
    """
    return accepted(request, request_assessment(signed_in(request), find(request, Site, pk)))


urlpatterns = [
    path("sites/<int:pk>/assess-domino/", assess_domino, name="site-assess-domino"),
    *routes(
        explosion_sources=ExplosionSourceViewSet,
        fragment_sources=FragmentSourceViewSet,
        tank_exposures=TankExposureViewSet,
        domino_results=DominoResultViewSet,
    ),
]
