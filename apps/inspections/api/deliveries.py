"""Deliveries: a report, a workbook or several files, as one inspection of each tank."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.services.import_effect import delivery_effects
from apps.core.api.content import ObjectField, Strict, read
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import require
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import MAX_ID, GatedId, RowSerializer
from apps.sites.api.writing import Removes
from apps.sites.models import Role, Site, StoredFile
from apps.tanks.models import Tank

from ..forms.deliveries import DETAIL_FIELDS
from ..models import Delivery, DeliveryFile, DeliveryTable, Inspection, SourceTable
from ..models.findings import Severity
from ..models.sources import TableKind
from ..services.deliveries import intake
from ..services.deliveries.commit import queue_delivery
from ..services.deliveries.review import review_delivery
from ..views.deliveries.pages import report_page
from . import previews
from .imports import checked_options


class DeliveryFileSerializer(RowSerializer):
    name = serializers.CharField(source="file.name", read_only=True)

    class Meta:
        model = DeliveryFile
        fields = ["file", "name", "page_count", "is_scan", "warnings"]


class DeliverySerializer(RowSerializer):
    files = DeliveryFileSerializer(many=True, read_only=True)

    class Meta:
        model = Delivery
        fields = [
            "id", "site", "tank", "files", "tank_matches", "details", "uploaded_by", "uploaded_at",
            "job", "imported_at", "inspection_ids",
        ]  # fmt: skip


class DeliveredFilesSerializer(Strict):
    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), help_text="May be repeated"
    )


class NewDeliverySerializer(DeliveredFilesSerializer):
    site = GatedId(queryset=Site.objects.all())
    tank = GatedId(queryset=Tank.objects.all(), required=False, help_text="Or match by tag")


class MoreFilesSerializer(DeliveredFilesSerializer):
    kind = serializers.ChoiceField(TableKind.choices, default="", help_text="Of a single table")


class DeliveryDetailsSerializer(RowSerializer):
    class Meta:
        model = Inspection
        fields = DETAIL_FIELDS
        extra_kwargs = {"kind": {"required": False}, "inspected_on": {"required": False}}


class DeliveryChangeSerializer(Strict):
    tank = GatedId(queryset=Tank.objects.all(), required=False, allow_null=True)
    tank_matches = serializers.DictField(
        child=serializers.IntegerField(allow_null=True, min_value=1, max_value=MAX_ID),
        required=False,
        help_text="By a tag that the site lacks: a tank's id, or null to leave its rows out",
    )
    details = DeliveryDetailsSerializer(required=False, help_text="Replaces the earlier ones")


class TablePreviewSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="table.pk")
    row_count = serializers.SerializerMethodField()
    columns = previews.PreviewColumnSerializer(many=True, source="preview.columns")
    faults = previews.FileFaultSerializer(many=True, source="preview.errors")
    questions = previews.QuestionSerializer(many=True, source="preview.questions")
    findings = serializers.SerializerMethodField()

    def get_row_count(self, reading: Any) -> int:
        return sum(len(share.read or ()) for share in reading.shares)

    def get_findings(self, reading: Any) -> list[dict[str, Any]]:
        shares = reading.shares if reading.table.kind == TableKind.FINDINGS else ()
        return [
            vars(row) | {"severity": share.severity_of(row)}
            for share in shares
            for row in share.read.rows
        ]


class VisitPreviewSerializer(serializers.Serializer):
    tank = serializers.IntegerField(source="tank.pk")
    kind = serializers.CharField(source="inspection.kind", allow_blank=True)
    inspected_on = serializers.DateField(source="inspection.inspected_on", allow_null=True)
    warnings = previews.NoticeSerializer(many=True)
    effect = previews.ImportEffectSerializer(allow_null=True, help_text="Null if it was not tried")


class DeliveryPreviewSerializer(serializers.Serializer):
    ready = serializers.BooleanField()
    obstacles = serializers.ListField(child=serializers.CharField())
    unknown_tags = serializers.DictField(child=serializers.IntegerField(), help_text="With rows")
    tables = TablePreviewSerializer(many=True)
    inspections = VisitPreviewSerializer(many=True)


class TriedTankSerializer(Strict):
    tank = serializers.IntegerField(required=False, help_text="Of a campaign: try this one first")


class DeliveryViewSet(Removes):
    """Post the files, read the preview, settle each table, and commit."""

    queryset = Delivery.objects.prefetch_related("files__file")
    serializer_class = DeliverySerializer
    filter_by = ["tank"]
    writer = Role.INSPECTOR

    @extend_schema(
        request={"multipart/form-data": NewDeliverySerializer}, responses={201: DeliverySerializer}
    )
    def create(self, request: Request) -> Response:
        given = read(NewDeliverySerializer, request)
        made = intake.start_delivery(self.actor, given["site"], given["file"], given.get("tank"))
        return self.shown(made, status.HTTP_201_CREATED)

    @extend_schema(request=DeliveryChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        delivery = self.get_object()
        intake.change_delivery(self.actor, delivery, **read(DeliveryChangeSerializer, request))
        return self.shown(delivery)

    @act({"multipart/form-data": MoreFilesSerializer})
    def files(self, request: Request, pk: str) -> Response:
        """Adds files to it."""
        delivery, given = self.get_object(), read(MoreFilesSerializer, request)
        intake.add_files(self.actor, delivery, given["file"], given["kind"])
        return self.shown(delivery)

    @extend_schema(parameters=[TriedTankSerializer], responses=DeliveryPreviewSerializer)
    @decorators.action(["GET"], True)
    def preview(self, request: Request, pk: str) -> Response:
        """What is open, and what the import would do to each tank's dates and fitness."""
        delivery = self.get_object()
        require(self.actor, delivery.site, Role.INSPECTOR)
        asked = TriedTankSerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        review = review_delivery(self.actor, delivery)
        tried = delivery_effects(self.actor, review, asked.validated_data.get("tank"))
        effects = {effect.tank: effect for effect in tried}
        shown = {
            "ready": review.ready,
            "obstacles": review.obstacles,
            "unknown_tags": review.unknown_tags,
            "tables": review.readings.values(),
            "inspections": [
                vars(visit) | {"tank": visit.tank, "effect": effects.get(visit.tank)}
                for visit in review.visits
            ],
        }
        return Response(DeliveryPreviewSerializer(shown).data)

    @act(None, ACCEPTED)
    def commit(self, request: Request, pk: str) -> Response:
        """Records every inspection of it, or none."""
        return accepted(request, queue_delivery(self.actor, self.get_object()))

    def remove(self, record: Delivery) -> None:
        intake.discard_delivery(self.actor, record)


class DeliveryTableSerializer(RowSerializer):
    options = serializers.JSONField(source="read_options", read_only=True)

    class Meta:
        model = DeliveryTable
        fields = [
            "id", "delivery", "file", "title", "kind", "left_out", "confirmed", "options",
            "severities", "boxes", "first_row", "header_row", "cells", "row_pages", "doubts",
        ]  # fmt: skip


class MarkedTableSerializer(Strict):
    delivery = GatedId(queryset=Delivery.objects.all())
    file = GatedId(queryset=StoredFile.objects.all())
    regions = serializers.ListField(child=ObjectField(), allow_empty=False)
    kind = serializers.ChoiceField(TableKind.choices, default="")


class TableChangeSerializer(Strict):
    kind = serializers.ChoiceField(TableKind.choices, required=False, allow_blank=True)
    options = ObjectField(required=False, help_text="Replaces answers and corrections")
    severities = serializers.DictField(
        child=serializers.ChoiceField(Severity.choices), required=False, help_text="By row"
    )
    confirmed = serializers.BooleanField(required=False)


class DeliveryTableViewSet(GatedViewSet):
    """The tables of deliveries. Post the regions of a PDF's table that was missed."""

    queryset = DeliveryTable.objects.all()
    serializer_class = DeliveryTableSerializer
    writer = Role.INSPECTOR

    @extend_schema(request=MarkedTableSerializer, responses={201: DeliveryTableSerializer})
    def create(self, request: Request) -> Response:
        given = read(MarkedTableSerializer, request)
        file = given["delivery"].files.filter(file=given["file"]).first()
        if file is None:
            raise serializers.ValidationError({"file": _("The delivery has no such file.")})
        regions = checked_options({"regions": given["regions"]}).regions
        table = intake.mark_table(self.actor, file, regions, given["kind"])
        return self.shown(table, status.HTTP_201_CREATED)

    @extend_schema(request=TableChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        table, given = self.get_object(), read(TableChangeSerializer, request)
        if "options" in given:
            given["options"] = checked_options(given["options"], table.found_options)
        intake.change_table(self.actor, table, **given)
        return self.shown(table)


class SourceTableSerializer(RowSerializer):
    options = serializers.JSONField(source="read_options", read_only=True)
    pages = serializers.ListField(child=serializers.IntegerField(), read_only=True)

    class Meta:
        model = SourceTable
        fields = [
            "id", "revision", "inspection", "kind", "title", "file", "file_sha256", "options",
            "pages", "row_count", "first_id", "last_id", "corrections",
        ]  # fmt: skip


class SourceTableViewSet(GatedViewSet):
    """The tables that inspections were read from, with the cells that a person corrected."""

    queryset = SourceTable.objects.all()
    serializer_class = SourceTableSerializer


class ReportPageView(SiteView):
    @extend_schema(responses={(200, "image/png"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int, page: int) -> HttpResponse:
        """A picture of one page of a stored PDF. The id is the file's."""
        return report_page(request, pk, page)


urlpatterns = [
    path("report-pages/<int:pk>/<int:page>.png", ReportPageView.as_view(), name="report-page"),
    *routes(
        deliveries=DeliveryViewSet,
        delivery_tables=DeliveryTableViewSet,
        source_tables=SourceTableViewSet,
    ),
]
