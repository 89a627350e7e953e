from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import StoredJsonField
from apps.core.api.paging import NewestFirst
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import find
from apps.sites.api.reading import GatedViewSet, SiteView, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Edits, OwnRecordView, Removes
from apps.sites.models import Site
from apps.tanks.models import Tank

from .filters import ResultFilter, SourceFilter
from .models import DominoAssessment, DominoSettings, ExplosionSource, FragmentSource, TankExposure
from .services import records
from .services.assessments import request_assessment
from .services.standing import RESULT_TEXTS, with_standing


class ExplosionSourceSerializer(RowSerializer):
    class Meta:
        model = ExplosionSource
        fields = [
            "id", "revision", "east_m", "north_m", "name", "frequency_per_year", "notes",
            "described_by", "overpressure_kpa", "duration_ms", "tnt_kg", "cloud_m3", "strength",
            "signature", "overpressure_cov", "duration_cov", "site", "tank",
        ]  # fmt: skip
        fixed = ["site"]


class FragmentSourceSerializer(RowSerializer):
    class Meta:
        model = FragmentSource
        fields = [
            "id", "revision", "east_m", "north_m", "name", "frequency_per_year", "notes",
            "diameter_m", "length_m", "wall_mm", "speed_m_s", "reach_m", "hit_probability",
            "speed_cov", "size_cov", "site", "tank",
        ]  # fmt: skip
        fixed = ["site"]


class TankExposureSerializer(RowSerializer):
    class Meta:
        model = TankExposure
        fields = [
            "id", "revision", "east_m", "north_m", "fill_low_percent", "fill_high_percent", "tank",
        ]  # fmt: skip
        fixed = ["tank"]


class DominoSettingsSerializer(RowSerializer):
    class Meta:
        model = DominoSettings
        fields = [
            "revision", "static_modes_count", "buckling_criterion", "amplification_limit",
            "end_fixity", "liquid_credit", "tilt_limit_rad", "dynamic_increase", "damping_ratio",
            "perforation_model", "impact_at_top", "youngs_modulus_mpa", "thickness_cov",
            "yield_cov", "samples", "site",
        ]  # fmt: skip
        read_only_fields = ["site"]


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
    input = StoredJsonField(
        source="input_json", allow_null=True, help_text="What `calc/domino/` takes"
    )
    result = StoredJsonField(
        source="result_json", allow_null=True, help_text="What `calc/domino/` gives"
    )

    class Meta(DominoSummarySerializer.Meta):
        fields = [*DominoSummarySerializer.Meta.fields, "versions", "input", "result"]


class DominoInputViewSet(Bulk, Edits, Removes):
    def save(self, record: Any, **extras: Any) -> Any:
        return records.save(self.actor, record)

    def remove(self, record: Any) -> None:
        records.remove(self.actor, record)


class DominoSettingsView(OwnRecordView):
    """The site's assumptions for blast and impact."""

    owner, serializer_class = Site, DominoSettingsSerializer
    load, store = records.settings_of, records.save


class ExplosionSourceViewSet(DominoInputViewSet):
    """Explosions that a site's tanks may meet."""

    queryset = ExplosionSource.objects.all()
    serializer_class = ExplosionSourceSerializer
    filterset_class = SourceFilter


class FragmentSourceViewSet(DominoInputViewSet):
    """Fragments that may strike a site's tanks."""

    queryset = FragmentSource.objects.all()
    serializer_class = FragmentSourceSerializer
    filterset_class = SourceFilter


class TankExposureViewSet(DominoInputViewSet):
    """Where each tank stands, and how full it runs."""

    queryset = TankExposure.objects.all()
    serializer_class = TankExposureSerializer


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


class AssessDominoView(SiteView):
    @extend_schema(request=None, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Assesses domino effects on each tank whose result is missing or out of date.

        A long job gives way to others; its `result_url` is then the job that does the rest.
        """
        return accepted(request, request_assessment(self.actor, find(request, Site, pk)))


urlpatterns = [
    path("sites/<int:pk>/assess-domino/", AssessDominoView.as_view(), name="site-assess-domino"),
    path("sites/<int:pk>/domino-settings/", DominoSettingsView.as_view(), name="domino-settings"),
    *routes(
        explosion_sources=ExplosionSourceViewSet,
        fragment_sources=FragmentSourceViewSet,
        tank_exposures=TankExposureViewSet,
        domino_results=DominoResultViewSet,
    ),
]
