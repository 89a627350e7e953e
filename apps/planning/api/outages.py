"""The work list: outages, their scope and the owner's jobs."""

from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.sites.api.reading import GatedViewSet, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Edits, Removes

from ..models import Outage, OutageJob
from ..services import outages
from ..services.outage_scope import scope_of
from ..services.programmes import records as programmes
from ..tables.programme import JobFilter


class OutageSerializer(RowSerializer):
    class Meta:
        model = Outage
        fields = ["id", "number", "state", "listed_on", "tank", "inspection"]


class ScopeItemSerializer(serializers.Serializer):
    subject = serializers.CharField()
    text = serializers.CharField()


class ScopeSerializer(serializers.Serializer):
    grade = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)
    techniques = ScopeItemSerializer(many=True)
    places = ScopeItemSerializer(many=True)
    repairs = ScopeItemSerializer(many=True)
    monitoring = ScopeItemSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())


class OutageViewSet(GatedViewSet):
    """Its internal inspection closes it: at once, or when a tank that is out of service returns."""

    queryset = Outage.objects.all()
    serializer_class = OutageSerializer
    filter_by = ["state"]

    @extend_schema(responses=ScopeSerializer)
    @decorators.action(["GET"], True)
    def scope(self, request: Request, pk: str) -> Response:
        """What to inspect and expect. Only a tank's next outage has a scope."""
        outage = self.get_object()
        tank = outage.tank
        due = outages.due_for(outage)
        if due is None:
            raise Http404
        listed: Any = outages.work_list(tank.site).get(pk=outage.pk)
        years = programmes.later_interval_years(due, programmes.plan_of(tank))
        scope = scope_of(due, listed.planned_on, timezone.localdate(), years)
        return Response(ScopeSerializer(scope).data)


class OutageJobSerializer(RowSerializer):
    class Meta:
        model = OutageJob
        fields = [
            "id", "revision", "title", "trade", "priority", "cost", "location", "standards",
            "tests", "handover", "done", "outage", "carried_from", "measure",
        ]  # fmt: skip


class OutageJobViewSet(Bulk, Edits, Removes):
    """Work that the owner wants done in an outage, or monitoring until then."""

    queryset = OutageJob.objects.all()
    serializer_class = OutageJobSerializer
    filterset_class = JobFilter

    def save(self, record: OutageJob, **extras: Any) -> OutageJob:
        return outages.save_job(self.actor, record)

    def remove(self, record: OutageJob) -> None:
        outages.remove_job(self.actor, record)


urlpatterns = routes(outages=OutageViewSet, outage_jobs=OutageJobViewSet)
