"""What a manager decides: approvals and deferrals."""

from collections.abc import Callable
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.sites.api.reading import act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.api.writing import Adds
from apps.sites.models import Role

from ..models import Approval, Deferral
from ..services import approvals, deferrals
from ..views.approvals import ApprovalFilter
from ..views.deferrals import DeferralFilter


class CommentSerializer(Strict):
    comment = serializers.CharField(max_length=2000, allow_blank=True, default="")


class DecidedViewSet(Adds):
    def decide(self, service: Callable[..., Any]) -> Response:
        row = self.get_object()
        return self.shown(service(self.actor, row, **read(CommentSerializer, self.request)))


class ApprovalSerializer(RowSerializer):
    class Meta:
        model = Approval
        fields = [
            "id", "revision", "state", "submitted_at", "note", "inspector", "certificate_number",
            "certificate_expires_on", "risk_target_per_year", "currency", "decided_at", "comment",
            "stale_at", "tank", "assessment", "submitted_by", "certificate", "decided_by",
        ]  # fmt: skip
        read_only_fields = ["tank", "comment"]


class ApprovalViewSet(DecidedViewSet):
    """Submissions of assessments, each under an authorised inspector's certificate."""

    queryset = Approval.objects.all()
    serializer_class = ApprovalSerializer
    filterset_class = ApprovalFilter

    def save(self, record: Approval, **extras: Any) -> Approval:
        given = (record.assessment, record.certificate, record.note)
        return approvals.submit_assessment(self.actor, *given)

    @act(CommentSerializer, writer=Role.MANAGER)
    def approve(self, request: Request, pk: str) -> Response:
        return self.decide(approvals.approve_assessment)

    @act(CommentSerializer, writer=Role.MANAGER, url_path="return", url_name="return")
    def send_back(self, request: Request, pk: str) -> Response:
        return self.decide(approvals.return_assessment)


class DeferralSerializer(RowSerializer):
    class Meta:
        model = Deferral
        fields = [
            "id", "revision", "kind", "deferred_to", "reason", "mitigation", "state",
            "original_due_on", "counted_from", "minimum_thickness_on", "original_risk_per_year",
            "deferred_risk_per_year", "added_risk", "currency", "original_p_below_minimum",
            "deferred_p_below_minimum", "requested_at", "decided_at", "comment", "ended_at",
            "end_reason", "tank", "assessment", "requested_by", "decided_by",
        ]  # fmt: skip
        read_only_fields = ["comment", "end_reason"]


class DeferralViewSet(DecidedViewSet):
    """Requests to inspect later than is due, with the risk that this adds."""

    queryset = Deferral.objects.all()
    serializer_class = DeferralSerializer
    filterset_class = DeferralFilter

    def save(self, record: Deferral, **extras: Any) -> Deferral:
        asked = (record.tank, record.kind, record.deferred_to, record.reason, record.mitigation)
        return deferrals.request_deferral(self.actor, *asked)

    @act(CommentSerializer, writer=Role.MANAGER)
    def approve(self, request: Request, pk: str) -> Response:
        return self.decide(deferrals.approve_deferral)

    @act(CommentSerializer, writer=Role.MANAGER)
    def refuse(self, request: Request, pk: str) -> Response:
        return self.decide(deferrals.refuse_deferral)

    @act(ReasonSerializer)
    def withdraw(self, request: Request, pk: str) -> Response:
        deferral = self.get_object()
        given = read(ReasonSerializer, request)
        return self.shown(deferrals.withdraw_deferral(self.actor, deferral, **given))


urlpatterns = routes(approvals=ApprovalViewSet, deferrals=DeferralViewSet)
