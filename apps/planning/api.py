from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.models import DueDate
from apps.core.api import AnyAccept
from apps.core.exports import download
from apps.sites.access import find
from apps.sites.models import Site

from .filters import ScheduleFilter
from .services.calendar import calendar_of
from .services.matrix import CONSEQUENCES, risk_matrix


class DueDateSerializer(serializers.ModelSerializer):
    tag = serializers.CharField(source="tank.tag")
    overdue = serializers.BooleanField()

    class Meta:
        model = DueDate
        fields = [
            "id",
            "tank",
            "tag",
            "kind",
            "due_on",
            "overdue",
            "basis",
            "reason",
            "scope",
            "counted_from",
            "assessment",
            "recorded_at",
        ]


class ScheduleView(generics.ListAPIView):
    """The dates in force: one for each tank and kind of inspection."""

    queryset = DueDate.objects.none()
    serializer_class = DueDateSerializer
    filterset_class = ScheduleFilter

    def get_queryset(self) -> QuerySet[DueDate]:
        return DueDate.objects.visible_to(self.request.user).in_force().select_related("tank__site")


class CalendarView(ScheduleView):
    """The same dates as an iCalendar file."""

    content_negotiation_class = AnyAccept
    pagination_class = None

    @extend_schema(responses={(200, "text/calendar"): OpenApiTypes.STR}, filters=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:  # type: ignore[override]
        content = calendar_of(self.filter_queryset(self.get_queryset()))
        return download(content, "schedule.ics", "text/calendar; charset=utf-8")


class DaySerializer(serializers.Serializer):
    on = serializers.DateField(default=timezone.localdate, help_text="Default: today")


class CellSerializer(serializers.Serializer):
    likelihood = serializers.IntegerField(min_value=1, max_value=5)
    consequence = serializers.ChoiceField(CONSEQUENCES)
    level = serializers.CharField(help_text="low, medium or high; it sets no date")
    tanks = serializers.ListField(child=serializers.IntegerField(), source="tank_ids")


class MatrixSerializer(serializers.Serializer):
    cells = CellSerializer(many=True)
    not_assessed = serializers.ListField(child=serializers.IntegerField())


@extend_schema(parameters=[DaySerializer], responses=MatrixSerializer)
@api_view(["GET"])
def site_matrix(request: Request, pk: int) -> Response:
    """The 25 cells of the risk matrix with their tanks, and the tanks with no risk figure."""
    site = find(request, Site, pk)
    asked = DaySerializer(data=request.query_params)
    asked.is_valid(raise_exception=True)
    return Response(MatrixSerializer(risk_matrix(site, asked.validated_data["on"])).data)


urlpatterns = [
    path("schedule/", ScheduleView.as_view(), name="schedule"),
    path("schedule.ics", CalendarView.as_view(), name="schedule-ics"),
    path("sites/<int:pk>/risk-matrix/", site_matrix, name="risk-matrix"),
]
