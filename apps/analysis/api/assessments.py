"""Assessments, where each tank stands, and checks of the change log."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import StoredJsonField, Strict, read
from apps.core.api.paging import NewestFirst
from apps.evidence.services.sources import files_behind
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import find
from apps.sites.api.feed import ChangePagination
from apps.sites.api.reading import GatedViewSet, SiteView, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.models import Site
from apps.tanks.views.pages import find_tank

from ..models import Assessment, LogCheck, TankState
from ..services.fitness import fitness_columns
from ..services.log_check import request_check
from ..services.queue import request_assessment


class AssessView(SiteView):
    @extend_schema(request=None, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Assesses the tank again. Any change of its records does so by itself."""
        return accepted(request, request_assessment(self.actor, find_tank(request, pk)))


class AssessmentSerializer(RowSerializer):
    dates = StoredJsonField(source="dates_json", help_text="As computed, not as in force")

    class Meta:
        model = Assessment
        fields = [
            "id", "dates", "created_at", "format", "method_version", "versions", "seed",
            "input_sha256", "result_sha256", "substance_sha256", "fit_for_service",
            "mitigation_needed", "risk_lacks", "assumed_inputs", "tank",
        ]  # fmt: skip


class SourceFileSerializer(serializers.Serializer):
    file = serializers.IntegerField(help_text="Its id under `files/`")
    name = serializers.CharField()
    sha256 = serializers.CharField()
    inspection = serializers.IntegerField(allow_null=True, help_text="Of a survey")
    kind = serializers.CharField(help_text="survey, register, repairs or layout")


class WholeAssessmentSerializer(AssessmentSerializer):
    input = StoredJsonField(source="input_json", help_text="What `calc/assess/` takes")
    result = StoredJsonField(source="result_json", help_text="What `calc/assess/` gives")
    source_files = serializers.SerializerMethodField(help_text="What its dates rest on")

    class Meta(AssessmentSerializer.Meta):
        fields = [*AssessmentSerializer.Meta.fields, "input", "result", "source_files"]

    @extend_schema_field(SourceFileSerializer(many=True))
    def get_source_files(self, assessment: Assessment) -> list[dict[str, Any]]:
        routine = assessment.due_dates.filter(kind="routine").order_by("-pk")
        last_round_on = routine.values_list("counted_from", flat=True).first()
        return [
            {
                "file": file.file_id,
                "name": stored.name,
                "sha256": file.sha256,
                "inspection": file.inspection_id,
                "kind": file.kind or "survey",
            }
            for file, stored in files_behind(assessment, last_round_on)
        ]


class AssessmentViewSet(GatedViewSet):
    """Every run of the engine. One by its id comes with its whole input and result."""

    queryset = Assessment.objects.all()
    pagination_class = ChangePagination

    def get_serializer_class(self) -> type[AssessmentSerializer]:
        return AssessmentSerializer if self.action == "list" else WholeAssessmentSerializer

    def get_queryset(self) -> QuerySet:
        rows = super().get_queryset()
        return rows.defer(*Assessment.heavy_fields()) if self.action == "list" else rows


class StandingSerializer(RowSerializer):
    stale = serializers.BooleanField(help_text="Its records have changed since it was assessed")
    critical_findings = serializers.IntegerField(read_only=True, help_text="Those that are open")
    high_findings = serializers.IntegerField(read_only=True, help_text="Those that are open")
    restricted_fill_height_m = serializers.FloatField(read_only=True, allow_null=True)
    restricted_until = serializers.DateField(read_only=True, allow_null=True)

    class Meta:
        model = TankState
        fields = [
            "tank", "stale", "standing", "fit_for_service", "mitigation_needed", "risk_lacks",
            "assumed_inputs", "assessment", "critical_findings", "high_findings",
            "restricted_fill_height_m", "restricted_until",
        ]  # fmt: skip


class StandingViewSet(GatedViewSet):
    """By a tank's id: its latest assessment, and whether that is current and approved."""

    queryset = TankState.objects.all()
    serializer_class = StandingSerializer
    filter_by = ["standing", "fit_for_service", "mitigation_needed"]

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().annotate(**fitness_columns("tank"))


class KnownHeadSerializer(Strict):
    known_head = serializers.CharField(
        max_length=64, default="", help_text="A hash that an earlier pack printed"
    )


class CheckLogView(SiteView):
    @extend_schema(request=KnownHeadSerializer, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Checks the log's hash chain, and the records against it."""
        site = find(request, Site, pk)
        given = read(KnownHeadSerializer, request)
        return accepted(request, request_check(self.actor, site, **given))


class LogCheckSerializer(RowSerializer):
    passed = serializers.BooleanField()

    class Meta:
        model = LogCheck
        fields = [
            "id", "passed", "checked_at", "head_sequence", "head_sha256", "known_head_sha256",
            "counts", "fault_count", "faults", "site", "checked_by",
        ]  # fmt: skip


class LogCheckViewSet(GatedViewSet):
    """Checks of the change log, newest first."""

    queryset = LogCheck.objects.all()
    serializer_class = LogCheckSerializer
    pagination_class = NewestFirst


urlpatterns = [
    path("tanks/<int:pk>/assess/", AssessView.as_view(), name="tank-assess"),
    path("sites/<int:pk>/log-checks/", CheckLogView.as_view(), name="log-check-add"),
    *routes(assessments=AssessmentViewSet, standings=StandingViewSet, log_checks=LogCheckViewSet),
]
