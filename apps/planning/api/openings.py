"""An outage that has begun: its days and cost, tests, gate, signatures and documents."""

from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.core.api.languages import gives_pdf, language_field
from apps.inspections.models.certificates import Certificate
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import GatedId, RowSerializer
from apps.sites.api.writing import Adds, Edits, Removes
from apps.sites.models import Role

from ..models import Opening, OutageTest, SignedDocument, SignOff
from ..services.hand_back import records, signing
from ..services.hand_back.gate import Gate
from ..views.hand_back import signatures


class OpeningSerializer(RowSerializer):
    class Meta:
        model = Opening
        fields = [
            "id", "revision", "tank", "outage", "opened_on", "ended_on", "ending", "planned_days",
            "planned_cost", "plan_source", "cleaning_cost", "inspection_cost", "repair_cost",
            "exemption", "exemption_reason",
        ]  # fmt: skip
        read_only_fields = [
            "outage", "planned_days", "planned_cost", "plan_source", "exemption",
            "exemption_reason",
        ]  # fmt: skip
        fixed = ["tank"]


class GatePointSerializer(serializers.Serializer):
    topic = serializers.CharField()
    state = serializers.CharField(help_text="open, noted or clear. An open one bars the return")
    text = serializers.CharField()


class OutageWorkSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="What a test's `covers` names")
    name = serializers.CharField()
    done_on = serializers.DateField()
    tested = serializers.BooleanField()
    major = serializers.CharField(help_text="Why it calls for a hydrotest, if it does")


class GateSerializer(serializers.Serializer):
    points = GatePointSerializer(many=True)
    work = OutageWorkSerializer(many=True)
    hydrotest = serializers.CharField(
        source="hydrotest.state", help_text="not_needed, needed, passed or exempt"
    )
    records_sha256 = serializers.CharField(help_text="Send it back, to sign only what was read")


class ExemptionSerializer(Strict):
    exemption = serializers.ChoiceField(Opening.Exemption.choices, allow_blank=True)
    exemption_reason = serializers.CharField(max_length=2000, default="", allow_blank=True)


class InspectorSignatureSerializer(Strict):
    certificate = GatedId(queryset=Certificate.objects.all())
    recommendations = serializers.CharField(max_length=5000, default="", allow_blank=True)
    records_sha256 = serializers.CharField(max_length=64, default="")


class ManagerSignatureSerializer(Strict):
    language = language_field()
    comment = serializers.CharField(max_length=2000, default="", allow_blank=True)
    records_sha256 = serializers.CharField(max_length=64, default="")


class SignOffSerializer(RowSerializer):
    class Meta:
        model = SignOff
        fields = [
            "id", "revision", "opening", "assessment", "records_sha256", "certificate",
            "inspector", "certificate_number", "certificate_expires_on", "in_person",
            "inspector_signed_by", "inspector_signed_at", "recommendations", "manager_signed_by",
            "manager_signed_at", "comment",
        ]  # fmt: skip


class OpeningViewSet(Adds, Edits):
    """Each time that a tank was out of service. Adding one takes the tank out of service."""

    queryset = Opening.objects.all()
    serializer_class = OpeningSerializer
    filter_by = ["outage", "ending"]

    def save(self, record: Opening, **extras: Any) -> Opening:
        if record.pk:
            return records.save_opening(self.actor, record)
        opening = records.take_out_of_service(self.actor, record.tank, record.opened_on)
        for name in ("cleaning_cost", "inspection_cost", "repair_cost"):
            if (cost := getattr(record, name)) is not None:
                setattr(opening, name, cost)
        return records.save_opening(self.actor, opening)

    @extend_schema(responses=GateSerializer)
    @decorators.action(["GET"], True)
    def gate(self, request: Request, pk: str) -> Response:
        """What stands before the return to service. Only an outage under way has a gate."""
        opening = self.get_object()
        if opening.ended_on:
            raise Http404
        return Response(GateSerializer(Gate(opening)).data)

    @act(ExemptionSerializer)
    def exempt(self, request: Request, pk: str) -> Response:
        """The engineer's agreement that no hydrotest is made. Empty grounds take it back."""
        opening = self.get_object()
        given = read(ExemptionSerializer, request)
        grounds, reason = given["exemption"], given["exemption_reason"]
        return self.shown(records.exempt_from_hydrotest(self.actor, opening, grounds, reason))

    @act(InspectorSignatureSerializer, {201: SignOffSerializer}, writer=Role.INSPECTOR)
    def sign(self, request: Request, pk: str) -> Response:
        """The authorised inspector's signature. It lapses if the records then change."""
        opening = self.get_object()
        given = read(InspectorSignatureSerializer, request)
        sign_off = signing.sign_as_inspector(self.actor, opening, **given)
        return Response(SignOffSerializer(sign_off).data, status.HTTP_201_CREATED)

    @act(ManagerSignatureSerializer, SignOffSerializer, writer=Role.MANAGER)
    def return_to_service(self, request: Request, pk: str) -> Response:
        """The manager's signature, which keeps both documents and puts the tank in service."""
        opening = self.get_object()
        given = read(ManagerSignatureSerializer, request)
        sign_off = signatures.return_to_service(self.actor, opening, **given)
        return Response(SignOffSerializer(sign_off).data)


class OutageTestSerializer(RowSerializer):
    covers = serializers.ListField(
        child=serializers.CharField(max_length=40), max_length=10_000, required=False
    )

    class Meta:
        model = OutageTest
        fields = [
            "id", "revision", "opening", "method", "tested_on", "result", "examiner", "reference",
            "held_hours", "water_height_m", "notes", "covers",
        ]  # fmt: skip


class OutageTestViewSet(Adds, Removes):
    """Tests of repairs, other non-destructive tests, and hydrotests."""

    queryset = OutageTest.objects.all()
    serializer_class = OutageTestSerializer
    filter_by = ["method", "result"]
    adder = Role.INSPECTOR

    def save(self, record: OutageTest, **extras: Any) -> OutageTest:
        return records.save_test(self.actor, record)

    def remove(self, record: OutageTest) -> None:
        records.remove_test(self.actor, record)


class SignOffViewSet(GatedViewSet):
    """The inspectors' signatures. One that a manager has also signed is a return to service."""

    queryset = SignOff.objects.all()
    serializer_class = SignOffSerializer


class SignedDocumentSerializer(RowSerializer):
    class Meta:
        model = SignedDocument
        fields = ["id", "revision", "sign_off", "kind", "file", "file_sha256"]


class SignedDocumentViewSet(GatedViewSet):
    """Final inspection reports and justifications, as they were signed."""

    queryset = SignedDocument.objects.all()
    serializer_class = SignedDocumentSerializer


class DocumentView(SiteView):
    @gives_pdf
    def get(self, request: Request, pk: int, kind: str) -> HttpResponseBase:
        """As it was signed; or a draft, while the tank is out of service."""
        return signatures.document(request, pk, kind)


urlpatterns = [
    *(
        path(f"openings/<int:pk>/{kind}.pdf", DocumentView.as_view(), {"kind": kind}, name=kind)
        for kind in SignedDocument.Kind.values
    ),
    *routes(
        openings=OpeningViewSet,
        outage_tests=OutageTestViewSet,
        sign_offs=SignOffViewSet,
        signed_documents=SignedDocumentViewSet,
    ),
]
