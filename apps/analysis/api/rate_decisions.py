"""An engineer's decisions on corrosion rates, and the manager's answers."""

from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import read
from apps.sites.api.reading import act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.models import Role

from ..models import RateDecision
from ..services import rate_decisions
from ..views.rate_decisions import RateDecisionFilter
from .approvals import CommentSerializer, DecidedViewSet


class RateDecisionSerializer(RowSerializer):
    class Meta:
        model = RateDecision
        fields = [
            "id", "revision", "tank", "component", "inspection", "kind", "reason", "state",
            "requested_by", "requested_at", "decided_by", "decided_at", "comment",
            "withdrawal_reason",
        ]  # fmt: skip
        read_only_fields = ["comment", "withdrawal_reason"]


class RateDecisionViewSet(DecidedViewSet):
    """An old survey marked as not comparable, or a chosen rate. Each counts once approved."""

    queryset = RateDecision.objects.all()
    serializer_class = RateDecisionSerializer
    filterset_class = RateDecisionFilter

    def save(self, record: RateDecision, **extras: Any) -> RateDecision:
        return rate_decisions.request_decision(self.actor, record)

    @act(CommentSerializer, writer=Role.MANAGER)
    def approve(self, request: Request, pk: str) -> Response:
        return self.decide(rate_decisions.approve_decision)

    @act(CommentSerializer, writer=Role.MANAGER)
    def refuse(self, request: Request, pk: str) -> Response:
        return self.decide(rate_decisions.refuse_decision)

    @act(ReasonSerializer)
    def withdraw(self, request: Request, pk: str) -> Response:
        decision = self.get_object()
        given = read(ReasonSerializer, request)
        return self.shown(rate_decisions.withdraw_decision(self.actor, decision, **given))


urlpatterns = routes(rate_decisions=RateDecisionViewSet)
