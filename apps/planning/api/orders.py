"""Files for and from SAP PM and Maximo, and the orders of repairs."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import ObjectField, Strict, read
from apps.core.exports import CONTENT_TYPES, export_response
from apps.sites.access import find
from apps.sites.api.reading import SiteView, act, routes
from apps.sites.api.serializers import GatedId, RowSerializer
from apps.sites.api.writing import Bulk, Edits
from apps.sites.models import Site

from ..models import OrderImport, RepairOrder
from ..readers.statuses import MAXIMO_CODES, SAP_CODES, STATUSES
from ..services.orders import imports
from ..services.orders.export import DATE_FORMATS, SYSTEMS, Export, export_rows
from ..services.orders.repairs import record_repair_order
from .order_fields import OrderFilter, ReportedOrders, StatusField

OPTIONS_HELP = "`date_order`, `statuses`, `kind` and `matches`, as the manual describes them"


class ExportQuerySerializer(Strict):
    system = serializers.ChoiceField(list(SYSTEMS), default="sap")
    file_type = serializers.ChoiceField(list(CONTENT_TYPES), default="csv")
    due_by = serializers.DateField(required=False, help_text="Default: all that is due")
    work = serializers.ChoiceField(["inspections", "repairs"], required=False)
    with_rounds = serializers.BooleanField(required=False)
    with_ordered = serializers.BooleanField(required=False, help_text="Also what has an order")
    inspection_type = serializers.CharField(max_length=20, required=False)
    repair_type = serializers.CharField(max_length=20, required=False)
    date_format = serializers.ChoiceField(list(DATE_FORMATS), required=False)


class OrderExportView(SiteView):
    @extend_schema(
        parameters=[ExportQuerySerializer],
        responses={
            (200, kind.split(";")[0]): OpenApiTypes.BINARY for kind in CONTENT_TYPES.values()
        },
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        """Due inspections and repairs, as a file for SAP PM or Maximo."""
        site = find(request, Site, pk)
        asked = read(ExportQuerySerializer, request, request.query_params.dict())
        file_type = asked.pop("file_type")
        return export_response(export_rows(site, Export(**asked)), "due-work", file_type)


class StatusCodesSerializer(serializers.Serializer):
    status = serializers.CharField()
    sap = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()), help_text="By language"
    )
    maximo = serializers.ListField(child=serializers.CharField())


class StatusCodesView(SiteView):
    @extend_schema(operation_id="order_statuses_list", responses=StatusCodesSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The codes that are taken for each status. Of several, the one listed later counts."""
        rows = [
            {
                "status": ours,
                "sap": {language: codes[at].split() for language, codes in SAP_CODES.items()},
                "maximo": MAXIMO_CODES[at].split(),
            }
            for at, ours in enumerate(STATUSES)
        ]
        return Response(rows)


class RepairOrderSerializer(RowSerializer):
    status = StatusField()

    class Meta:
        model = RepairOrder
        fields = ["id", "revision", "repair", "number", "status", "planned_on", "tank"]
        read_only_fields = ["tank"]
        fixed = ["repair"]
        extra_kwargs: dict[str, Any] = {"repair": {"validators": []}}


class RepairOrderViewSet(ReportedOrders, Bulk, Edits):
    """Orders for findings and outage jobs. A completed one closes neither."""

    queryset = RepairOrder.objects.all()
    serializer_class = RepairOrderSerializer
    filterset_class = OrderFilter
    filter_by = ["repair", "status"]

    def add(self, data: Any) -> RepairOrder:
        return record_repair_order(self.actor, **read(RepairOrderSerializer, self.request, data))

    @extend_schema(responses={200: RepairOrderSerializer, 201: RepairOrderSerializer})
    def create(self, request: Request) -> Response:
        """Adds or updates the order of a row of `due-repairs/`."""
        order = self.add(request.data)
        return self.shown(order, status.HTTP_200_OK if order.revision > 1 else 201)

    def save(self, record: RepairOrder, **extras: Any) -> RepairOrder:
        return record_repair_order(self.actor, record.repair, **self.sent_values(record))


class OrderImportSerializer(RowSerializer):
    options = ObjectField(required=False, help_text=OPTIONS_HELP)

    class Meta:
        model = OrderImport
        fields = [
            "id", "revision", "options", "file", "file_sha256", "uploaded_by", "uploaded_at",
            "imported_at", "orders_saved", "site",
        ]  # fmt: skip
        read_only_fields = ["site"]


class NewOrderImportSerializer(Strict):
    site = GatedId(queryset=Site.objects.all())
    file = serializers.FileField()
    options = ObjectField(required=False, help_text=OPTIONS_HELP)


class OrderFaultSerializer(serializers.Serializer):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class OrderEditSerializer(serializers.Serializer):
    row = serializers.IntegerField(source="match.row.row")
    tank = serializers.IntegerField(source="after.tank_id")
    work = serializers.CharField(
        source="work.key", allow_null=True, help_text="Null if it is no longer due"
    )
    number = serializers.CharField(source="after.number")
    status = serializers.CharField(source="after.status")
    planned_on = serializers.DateField(source="after.planned_on", allow_null=True)
    is_change = serializers.BooleanField()
    awaits_record = serializers.BooleanField(help_text="Completed there, and still due here")


class LeftOutOrderSerializer(serializers.Serializer):
    row = serializers.IntegerField(source="row.row")
    number = serializers.CharField(source="row.number")
    tank = serializers.IntegerField(source="tank.pk", allow_null=True)
    why = serializers.CharField(source="why_not")


class OrderPreviewSerializer(serializers.Serializer):
    ready = serializers.BooleanField(source="is_ready")
    counts = serializers.DictField(child=serializers.IntegerField())
    faults = OrderFaultSerializer(many=True)
    unknown_statuses = serializers.ListField(child=serializers.CharField())
    orders = OrderEditSerializer(source="edits", many=True)
    left_out = LeftOutOrderSerializer(many=True)


class OrderImportViewSet(Edits):
    """Lists of orders: upload one, look at its `preview`, edit its options, and `commit` it."""

    queryset = OrderImport.objects.all()
    serializer_class = OrderImportSerializer

    @extend_schema(
        request={MultiPartParser.media_type: NewOrderImportSerializer},
        responses={201: OrderImportSerializer},
    )
    def create(self, request: Request) -> Response:
        listed = imports.upload_orders(self.actor, **read(NewOrderImportSerializer, request))
        return self.shown(listed, status.HTTP_201_CREATED)

    def save(self, record: OrderImport, **extras: Any) -> OrderImport:
        return imports.set_options(self.actor, record, record.options)

    @extend_schema(responses=OrderPreviewSerializer, filters=False)
    @decorators.action(["GET"], True, pagination_class=None)
    def preview(self, request: Request, pk: str) -> Response:
        """What importing it now would change."""
        return Response(OrderPreviewSerializer(imports.plan_of(self.get_object())).data)

    @act(None, OrderImportSerializer)
    def commit(self, request: Request, pk: str) -> Response:
        """Saves all of its orders, or none."""
        return self.shown(imports.import_orders(self.actor, self.get_object()))


urlpatterns = [
    path("sites/<int:pk>/order-export/", OrderExportView.as_view(), name="order-export"),
    path("order-statuses/", StatusCodesView.as_view(), name="order-statuses"),
    *routes(repair_orders=RepairOrderViewSet, order_imports=OrderImportViewSet),
]
