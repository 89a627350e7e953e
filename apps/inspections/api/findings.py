from typing import Any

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
    class Meta:
        model = Finding
        fields = [
            "id", "revision", "checklist_item", "found_on", "severity", "location", "description",
            "proposed_repair", "due_on", "closed_on", "closure_note", "tank", "inspection",
        ]  # fmt: skip
        fixed = ["tank"]


class FindingViewSet(Bulk, Edits):
    """What is wrong with a tank. To close one, set `closed_on` and `closure_note`."""

    queryset = Finding.objects.all()
    serializer_class = FindingSerializer
    filterset_class = FindingFilter
    adder = Role.INSPECTOR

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
    """Acoustic-emission and tracer-gas tests. They move no date; an indication raises a finding."""

    queryset = InServiceTest.objects.all()
    serializer_class = InServiceTestSerializer
    filter_by = ["method", "outcome"]
    adder = Role.INSPECTOR

    def save(self, record: InServiceTest, **extras: Any) -> InServiceTest:
        return findings.save_in_service_test(self.actor, record)


urlpatterns = routes(findings=FindingViewSet, in_service_tests=InServiceTestViewSet)
