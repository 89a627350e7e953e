"""The dates in force, and the work orders that a maintenance system writes back."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.models import DueDate
from apps.core.api.content import read
from apps.core.api.languages import LANGUAGE
from apps.core.exports import download
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import reading
from apps.sites.api.feed import ChangePagination
from apps.sites.api.reading import GatedView, GatedViewSet, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Edits

from ..filters import DateHistoryFilter, ScheduleFilter
from ..models import WorkOrder
from ..services.calendar import calendar_of
from ..services.work_orders import (
    SUMMARY_LENGTH,
    record_work_order,
    summary_of,
    with_orders,
)
from .order_fields import OrderFilter, ReportedOrders, StatusField

MEASURED_FIELDS = [
    "needs_data", "measured_due_on", "measured_reason", "open_facts", "data_awaited_until",
    "own_due_on", "own_upload",
]  # fmt: skip


class DueDateSerializer(RowSerializer):
    open_facts = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = DueDate
        fields = [
            "id", "kind", "due_on", "basis", "reason", "scope", "counted_from", "standing",
            "original_due_on", "cause", "recorded_at", "superseded_at", "tank", "assessment",
            "deferral", *MEASURED_FIELDS,
        ]  # fmt: skip


class DueDateViewSet(GatedViewSet):
    """Every date that is or was in force. With `as_of`, the schedule as it stood on that day."""

    queryset = DueDate.objects.all()
    serializer_class = DueDateSerializer
    filterset_class = DateHistoryFilter


class ScheduleSerializer(RowSerializer):
    tag = serializers.CharField(source="tank.tag")
    overdue = serializers.BooleanField()
    awaiting_data = serializers.BooleanField(help_text="Past, but only for lack of data")
    open_facts = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = DueDate
        fields = [
            "id", "tag", "overdue", "kind", "due_on", "basis", "reason", "scope", "counted_from",
            "standing", "original_due_on", "cause", "recorded_at", "tank", "assessment", "deferral",
            "awaiting_data", *MEASURED_FIELDS,
        ]  # fmt: skip


class DatesInForce(GatedView):
    queryset = DueDate.objects.in_force().select_related("tank")
    filterset_class = ScheduleFilter


class ScheduleView(DatesInForce, mixins.ListModelMixin):
    """The dates in force: one for each tank and kind of inspection."""

    serializer_class: Any = ScheduleSerializer
    pagination_class = ChangePagination

    def get(self, request: Request) -> Response:
        return self.list(request)


class CalendarView(DatesInForce):
    """The dates in force as an iCalendar file."""

    pagination_class = None

    @extend_schema(
        parameters=[LANGUAGE], responses={(200, "text/calendar"): OpenApiTypes.STR}, filters=True
    )
    def get(self, request: Request) -> HttpResponse:
        dues = self.filter_queryset(self.get_queryset().select_related("tank__site"))
        with reading(report_language(request)):
            calendar = calendar_of(dues)
        return download(calendar, "schedule.ics", "text/calendar; charset=utf-8")


class DueWorkSerializer(ScheduleSerializer):
    summary = serializers.SerializerMethodField(help_text=f"At most {SUMMARY_LENGTH} characters")
    site = serializers.IntegerField(source="tank.site_id")
    external_system = serializers.CharField(source="tank.external_system", allow_blank=True)
    functional_location = serializers.CharField(source="tank.functional_location", allow_blank=True)
    equipment_number = serializers.CharField(source="tank.equipment_number", allow_blank=True)
    order_number = serializers.CharField(allow_null=True)
    order_status = serializers.ChoiceField(WorkOrder.Status.choices, allow_null=True)
    order_planned_on = serializers.DateField(allow_null=True)

    class Meta(ScheduleSerializer.Meta):
        fields = [
            *ScheduleSerializer.Meta.fields, "summary", "site", "external_system",
            "functional_location", "equipment_number", "order_number", "order_status",
            "order_planned_on",
        ]  # fmt: skip

    def get_summary(self, due: DueDate) -> str:
        return summary_of(due)


class DueWorkView(ScheduleView):
    """The dates in force, as a maintenance system needs them.

    `tank`, `kind` and `counted_from` name one piece of work, however its date moves.
    """

    serializer_class = DueWorkSerializer

    def get_queryset(self) -> QuerySet[DueDate]:
        return with_orders(super().get_queryset())


class WorkOrderSerializer(RowSerializer):
    status = StatusField()

    class Meta:
        model = WorkOrder
        fields = [
            "id", "revision", "kind", "counted_from", "number", "status", "planned_on", "tank",
        ]  # fmt: skip
        fixed = ["tank", "kind", "counted_from"]
        extra_kwargs = {"counted_from": {"required": False}}


class WorkOrderViewSet(ReportedOrders, Bulk, Edits):
    """Orders for due work. They never move a due date."""

    queryset = WorkOrder.objects.all()
    serializer_class = WorkOrderSerializer
    filterset_class = OrderFilter
    filter_by = ["kind", "status"]

    def add(self, data: Any) -> WorkOrder:
        return record_work_order(self.actor, **read(WorkOrderSerializer, self.request, data))

    @extend_schema(responses={200: WorkOrderSerializer, 201: WorkOrderSerializer})
    def create(self, request: Request) -> Response:
        """Adds or updates the order of a cycle: by default, the one that is due now."""
        order = self.add(request.data)
        return self.shown(order, status.HTTP_200_OK if order.revision > 1 else 201)

    def save(self, record: WorkOrder, **extras: Any) -> WorkOrder:
        values = {"counted_from": record.counted_from, **self.sent_values(record)}
        return record_work_order(self.actor, record.tank, record.kind, **values)


urlpatterns = [
    path("schedule/", ScheduleView.as_view(), name="schedule"),
    path("schedule.ics", CalendarView.as_view(), name="schedule-ics"),
    path("due-work/", DueWorkView.as_view(), name="due-work"),
    *routes(due_dates=DueDateViewSet, work_orders=WorkOrderViewSet),
]
