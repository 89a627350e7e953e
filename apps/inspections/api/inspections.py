"""Inspections, with their checklists, effectiveness and crews."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.services.grading import grade_from_work
from apps.core.api.content import ObjectField, Strict, read
from apps.sites.api.reading import GatedViewSet, act, routes
from apps.sites.api.serializers import GatedId, RowSerializer
from apps.sites.api.staged import RowsInterfere, StagedBulk
from apps.sites.api.writing import Bulk, Edits, Removes
from apps.sites.log.batch import Batch
from apps.sites.models import Role

from .. import filters
from ..checklist_items import ITEMS
from ..models import Certificate, Checklist, CrewMember, Grading, Inspection, SettlementSurvey
from ..models.checklists import Verdict
from ..models.findings import Severity
from ..services import certificates, checklists, inspections, settlement
from .withdrawals import Withdraws


class InspectionSerializer(RowSerializer):
    grade = serializers.CharField(read_only=True, help_text="As given, or else as assumed")

    class Meta:
        model = Inspection
        fields = [
            "id", "grade", "revision", "kind", "inspected_on", "state", "withdrawal_reason",
            "effectiveness", "assumed_effectiveness", "inspector", "technique", "tool",
            "coverage_percent", "sizing_sd_mm", "threshold_centre_mm", "threshold_annular_mm",
            "threshold_critical_zone_mm", "unlisted_plates_clean", "notes", "file_sha256",
            "read_options", "import_warnings", "imported_readings", "readings_sha256", "tank",
            "file", "shell_effectiveness", "roof_effectiveness", "table_count",
            "centre_plate_count", "annular_plate_count",
        ]  # fmt: skip
        read_only_fields = ["withdrawal_reason"]
        fixed = ["tank"]


class AnswerSerializer(Strict):
    item = serializers.ChoiceField(list(ITEMS))
    verdict = serializers.ChoiceField(Verdict.choices)
    note = serializers.CharField(max_length=5000, default="", help_text="Raises a finding")
    severity = serializers.ChoiceField(Severity.choices, default=Severity.MEDIUM)


class AnswersSerializer(Strict):
    answers = serializers.ListField(child=AnswerSerializer(), max_length=len(ITEMS), default=list)
    rest_in_order = serializers.BooleanField(default=False)


class ItemSerializer(serializers.Serializer):
    key = serializers.CharField()
    place = serializers.CharField()
    expected = serializers.CharField()


class ChecklistSerializer(RowSerializer):
    class Meta:
        model = Checklist
        fields = ["id", "revision", "answers", "inspection"]


class WorkSerializer(Strict):
    floor = ObjectField(required=False, help_text="As `calc/effectiveness/` takes it")
    shell = ObjectField(required=False, help_text="As `calc/effectiveness/` takes it")


class GradingSerializer(RowSerializer):
    class Meta:
        model = Grading
        fields = ["id", "revision", "grade", "answers", "results", "inspection"]


class CrewSerializer(Strict):
    certificates = serializers.ListField(
        child=GatedId(queryset=Certificate.objects.all()), max_length=100
    )


class CrewMemberSerializer(RowSerializer):
    class Meta:
        model = CrewMember
        fields = ["id", "revision", "inspection", "certificate"]


class InspectionViewSet(StagedBulk, Edits, Withdraws):
    """All four kinds. An inspector adds one; an engineer corrects or withdraws it."""

    queryset = Inspection.objects.all()
    serializer_class = InspectionSerializer
    filterset_class = filters.InspectionFilter
    filter_by = ["state"]
    adder = Role.INSPECTOR

    def save(self, record: Inspection, **extras: Any) -> Inspection:
        return inspections.save_inspection(self.actor, record)

    def stage(self, batch: Batch, record: Inspection, **extras: Any) -> None:
        if record.pk:
            # A correction is checked against much that hangs on the inspection.
            raise RowsInterfere
        record.full_clean()
        batch.save(record)

    @extend_schema(responses=ItemSerializer(many=True), filters=False)
    @decorators.action(["GET"], True, url_path="checklist-items", pagination_class=None)
    def checklist_items(self, request: Request, pk: str) -> Response:
        """What its checklist asks."""
        items = checklists.items_of(checklists.checklist_of(self.get_object()))
        return Response(ItemSerializer(items, many=True).data)

    @act(AnswersSerializer, ChecklistSerializer, writer=Role.INSPECTOR)
    def checklist(self, request: Request, pk: str) -> Response:
        """Answers items of its checklist. Those left out keep their answer."""
        checklist = checklists.checklist_of(self.get_object())
        given = read(AnswersSerializer, request)
        answers = {each.pop("item"): checklists.Answer(**each) for each in given.pop("answers")}
        saved = checklists.save_checklist(self.actor, checklist, answers, **given)
        return Response(ChecklistSerializer(saved).data)

    @act(WorkSerializer, GradingSerializer, writer=Role.INSPECTOR)
    def grade(self, request: Request, pk: str) -> Response:
        """Rates its effectiveness from what was done."""
        grading = grade_from_work(self.actor, self.get_object(), read(WorkSerializer, request))
        return Response(GradingSerializer(grading).data)

    @act(CrewSerializer, CrewSerializer, writer=Role.INSPECTOR)
    def crew(self, request: Request, pk: str) -> Response:
        """Sets the certificates under which it was made."""
        inspection = self.get_object()
        certificates.set_crew(self.actor, inspection, **read(CrewSerializer, request))
        return Response({"certificates": [each.certificate_id for each in inspection.crew.all()]})


class ChecklistViewSet(GatedViewSet):
    """Answers by item."""

    queryset = Checklist.objects.all()
    serializer_class = ChecklistSerializer


class GradingViewSet(GatedViewSet):
    """What earned each effectiveness."""

    queryset = Grading.objects.all()
    serializer_class = GradingSerializer


class CrewMemberViewSet(GatedViewSet):
    """Who took part in which inspection."""

    queryset = CrewMember.objects.all()
    serializer_class = CrewMemberSerializer


class CertificateSerializer(RowSerializer):
    class Meta:
        model = Certificate
        fields = [
            "id", "revision", "holder", "kind", "scope", "number", "issuer", "valid_from",
            "expires_on", "site", "user",
        ]  # fmt: skip
        fixed = ["site"]


class CertificateViewSet(Bulk, Edits):
    """Of inspectors and examiners. A renewal is a new one with the same holder, kind and scope."""

    queryset = Certificate.objects.all()
    serializer_class = CertificateSerializer
    filterset_class = filters.CertificateFilter

    def save(self, record: Certificate, **extras: Any) -> Certificate:
        return certificates.save_certificate(self.actor, record)


class SettlementSerializer(RowSerializer):
    class Meta:
        model = SettlementSurvey
        fields = [
            "id", "revision", "elevations_mm", "settled_arc_m", "floor_examined", "edges", "bulges",
            "inspection", "angles_deg",
        ]  # fmt: skip
        fixed = ["inspection"]


class SettlementViewSet(Bulk, Edits, Removes):
    """An edge has `width_m` and `depth_mm`; a bulge, `radius_m` and `depth_mm`."""

    queryset = SettlementSurvey.objects.all()
    serializer_class = SettlementSerializer
    adder = Role.INSPECTOR

    def save(self, record: SettlementSurvey, **extras: Any) -> SettlementSurvey:
        return settlement.save_settlement(self.actor, record)

    def remove(self, record: SettlementSurvey) -> None:
        settlement.remove_settlement(self.actor, record)


urlpatterns = routes(
    inspections=InspectionViewSet,
    checklists=ChecklistViewSet,
    gradings=GradingViewSet,
    crew_members=CrewMemberViewSet,
    certificates=CertificateViewSet,
    settlement_surveys=SettlementViewSet,
)
