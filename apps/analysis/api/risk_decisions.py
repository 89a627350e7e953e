"""Mitigations, acceptances of risk and overrides of a consequence."""

from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import read
from apps.sites.api.reading import act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.models import Role

from ..models import RiskDecision
from ..services import risk_decisions
from ..views.risk_decisions import RiskDecisionFilter
from .approvals import CommentSerializer, DecidedViewSet


class RiskDecisionSerializer(RowSerializer):
    class Meta:
        model = RiskDecision
        fields = [
            "id", "revision", "tank", "kind", "reason", "owner", "due_on", "amount", "state",
            "product", "currency", "calculated_amount", "risk_per_year", "requested_by",
            "requested_at", "decided_by", "decided_at", "comment", "ended_at", "end_reason",
        ]  # fmt: skip
        read_only_fields = ["comment", "end_reason"]


class RiskDecisionViewSet(DecidedViewSet):
    """Mitigations, acceptances of risk, which take a manager, and overrides of a consequence."""

    queryset = RiskDecision.objects.all()
    serializer_class = RiskDecisionSerializer
    filterset_class = RiskDecisionFilter

    def save(self, record: RiskDecision, **extras: Any) -> RiskDecision:
        return risk_decisions.add_decision(self.actor, record)

    @act(CommentSerializer, writer=Role.MANAGER)
    def approve(self, request: Request, pk: str) -> Response:
        return self.decide(risk_decisions.approve_override)

    @act(CommentSerializer, writer=Role.MANAGER)
    def refuse(self, request: Request, pk: str) -> Response:
        return self.decide(risk_decisions.refuse_override)

    @act(ReasonSerializer)
    def withdraw(self, request: Request, pk: str) -> Response:
        decision = self.get_object()
        given = read(ReasonSerializer, request)
        return self.shown(risk_decisions.withdraw_decision(self.actor, decision, **given))

    @act(ReasonSerializer)
    def finish(self, request: Request, pk: str) -> Response:
        decision = self.get_object()
        given = read(ReasonSerializer, request)
        return self.shown(risk_decisions.finish_mitigation(self.actor, decision, **given))


urlpatterns = routes(risk_decisions=RiskDecisionViewSet)
