"""Withdrawals of inspections and of imported files, and their undoing."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import read
from apps.sites.api.reading import GatedViewSet, act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.models import Role

from ..models import Withdrawal
from ..services.withdrawal import actions


class EffectsSerializer(serializers.Serializer):
    changes = serializers.ListField(child=serializers.CharField(), help_text="What would go")
    kept = serializers.ListField(child=serializers.CharField(), help_text="What stays, and why")


class Withdraws(GatedViewSet):
    """The routes that inspections and imports share."""

    @act(ReasonSerializer, writer=Role.ENGINEER)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraws it, with all that it brought to the tank and that nothing else rests on."""
        return self._turn(actions.withdraw, request)

    @act(ReasonSerializer, writer=Role.ENGINEER)
    def reinstate(self, request: Request, pk: str) -> Response:
        """Undoes its withdrawal, and brings back what went with it."""
        return self._turn(actions.reinstate, request)

    @extend_schema(responses=EffectsSerializer, filters=False)
    @decorators.action(["GET"], True, url_path="withdrawal-preview", pagination_class=None)
    def withdrawal_preview(self, request: Request, pk: str) -> Response:
        """What its withdrawal would take away."""
        return Response(EffectsSerializer(actions.plan_withdrawal([self.get_object()])).data)

    def _turn(self, service: Any, request: Request) -> Response:
        subject = self.get_object()
        service(self.actor, subject, read(ReasonSerializer, request)["reason"])
        return self.shown(subject)


class WithdrawalSerializer(RowSerializer):
    class Meta:
        model = Withdrawal
        fields = [
            "id", "revision", "action", "reason", "made_by", "made_at", "changes", "kept", "plates",
            "tank", "inspection", "upload",
        ]  # fmt: skip


class WithdrawalViewSet(GatedViewSet):
    """Each withdrawal of an inspection or an import, and each undoing, with what it changed."""

    queryset = Withdrawal.objects.all()
    serializer_class = WithdrawalSerializer
    filter_by = ["action", "inspection", "upload"]


urlpatterns = routes(withdrawals=WithdrawalViewSet)
