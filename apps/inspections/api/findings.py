from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.sites.api.reading import act, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Edits
from apps.sites.models import Role

from ..filters import FindingFilter
from ..models import Finding, InServiceTest
from ..services import findings


class FindingSerializer(RowSerializer):
    is_floor_leak = serializers.BooleanField(
        read_only=True, help_text="`floor_leak`, or else what a critical finding's words say"
    )
    work_due_on = serializers.DateField(
        read_only=True, help_text="`due_on`, or else the day that its severity allows"
    )

    class Meta:
        model = Finding
        fields = [
            "id", "revision", "checklist_item", "found_on", "severity", "location", "description",
            "proposed_repair", "due_on", "closed_on", "closure_note", "tank", "inspection",
            "floor_leak", "is_floor_leak", "work_due_on", "closure_evidence",
        ]  # fmt: skip
        fixed = ["tank"]


class FindingViewSet(Bulk, Edits):
    """What is wrong with a tank. To close one, set `closed_on`, `closure_note` and its evidence.

    An open critical one makes the tank unfit, and only a manager may lower its severity.
    """

    queryset = Finding.objects.all()
    serializer_class = FindingSerializer
    filterset_class = FindingFilter
    adder = Role.OPERATOR

    def save(self, record: Finding, **extras: Any) -> Finding:
        return findings.save_finding(self.actor, record)

    @act()
    def reopen(self, request: Request, pk: str) -> Response:
        return self.shown(findings.reopen_finding(self.actor, self.get_object()))


class InServiceTestSerializer(RowSerializer):
    class Meta:
        model = InServiceTest
        fields = [
            "id", "revision", "method", "tested_on", "tested_by", "outcome", "notes", "tank",
            "finding",
        ]  # fmt: skip
        fixed = ["tank"]


class InServiceTestViewSet(Bulk, Edits):
    """Acoustic-emission and tracer-gas tests. An indication raises a finding."""

    queryset = InServiceTest.objects.all()
    serializer_class = InServiceTestSerializer
    filter_by = ["method", "outcome"]
    adder = Role.INSPECTOR

    def save(self, record: InServiceTest, **extras: Any) -> InServiceTest:
        return findings.save_in_service_test(self.actor, record)


urlpatterns = routes(findings=FindingViewSet, in_service_tests=InServiceTestViewSet)
