"""Restrictions of a tank's fill."""

from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import read
from apps.sites.api.reading import act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.models import Role

from ..models import Restriction
from ..services import restrictions
from ..views.restrictions import RestrictionFilter
from .approvals import CommentSerializer, DecidedViewSet


class RestrictionSerializer(RowSerializer):
    class Meta:
        model = Restriction
        fields = [
            "id", "revision", "fill_height_m", "ends_on", "reason", "controls", "state",
            "requested_at", "decided_at", "comment", "ended_at", "end_reason", "tank",
            "requested_by", "decided_by",
        ]  # fmt: skip
        read_only_fields = ["comment", "end_reason"]


class RestrictionViewSet(DecidedViewSet):
    """A lower fill until a given day. Once approved, it clears the checks that pass at that fill.

    It never clears a hole, a finding, or a floor under its required thickness.
    """

    queryset = Restriction.objects.all()
    serializer_class = RestrictionSerializer
    filterset_class = RestrictionFilter

    def save(self, record: Restriction, **extras: Any) -> Restriction:
        return restrictions.request_restriction(self.actor, record)

    @act(CommentSerializer, writer=Role.MANAGER)
    def approve(self, request: Request, pk: str) -> Response:
        return self.decide(restrictions.approve_restriction)

    @act(CommentSerializer, writer=Role.MANAGER)
    def refuse(self, request: Request, pk: str) -> Response:
        return self.decide(restrictions.refuse_restriction)

    @act(ReasonSerializer)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Lifting one that is in force takes a manager."""
        restriction = self.get_object()
        given = read(ReasonSerializer, request)
        return self.shown(restrictions.withdraw_restriction(self.actor, restriction, **given))


urlpatterns = routes(restrictions=RestrictionViewSet)
