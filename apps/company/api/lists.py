"""The dates and findings of all of a user's sites, each with its site and its tank's fitness."""

from django.db.models import QuerySet
from django.urls import path
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.models import DueDate
from apps.core.api.paging import Pagination
from apps.inspections.api.findings import FindingSerializer
from apps.inspections.models import Finding
from apps.planning.api.schedule import ScheduleSerializer
from apps.sites.api.reading import GatedView

from ..filters import JointFindingFilter, JointScheduleFilter

OF_TANK = ["site", "site_name", "fit_for_service"]


class _OfTank(serializers.Serializer):
    site = serializers.IntegerField(source="tank.site_id")
    site_name = serializers.CharField(source="tank.site.name")
    fit_for_service = serializers.BooleanField(source="tank.state.fit_for_service")


class JointDateSerializer(_OfTank, ScheduleSerializer):
    class Meta(ScheduleSerializer.Meta):
        fields = [*ScheduleSerializer.Meta.fields, *OF_TANK]


class JointFindingSerializer(_OfTank, FindingSerializer):
    tag = serializers.CharField(source="tank.tag")
    overdue = serializers.BooleanField(source="is_overdue")

    class Meta(FindingSerializer.Meta):
        fields = [*FindingSerializer.Meta.fields, "tag", "overdue", *OF_TANK]


class _JointList(GatedView, mixins.ListModelMixin):
    pagination_class = Pagination

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().select_related("tank__site", "tank__state")

    def get(self, request: Request) -> Response:
        return self.list(request)


class JointScheduleView(_JointList):
    """The dates in force at all your sites."""

    queryset = DueDate.objects.in_force()
    serializer_class = JointDateSerializer
    filterset_class = JointScheduleFilter


class JointFindingsView(_JointList):
    """The findings at all your sites."""

    queryset = Finding.objects.all()
    serializer_class = JointFindingSerializer
    filterset_class = JointFindingFilter


urlpatterns = [
    path("all-sites/schedule/", JointScheduleView.as_view(), name="all-sites-schedule"),
    path("all-sites/findings/", JointFindingsView.as_view(), name="all-sites-findings"),
]
