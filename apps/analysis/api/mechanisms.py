"""Damage mechanisms: each tank's list, and the engineer's confirmations."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.sites.access import find
from apps.sites.api.reading import SiteView, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk
from apps.tanks.models import Tank

from ..engine.assess.mechanisms.terms import LONGEST_REASON, MECHANISMS
from ..models import MechanismReview
from ..services.mechanisms import TankMechanisms, confirm_mechanisms

CODES_HELP = f"Of: {', '.join(MECHANISMS)}"


def _codes(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(max_length=40), **options)


class MechanismReviewSerializer(RowSerializer):
    proposed = _codes(read_only=True, help_text="What was proposed then")
    added = _codes(required=False, max_length=len(MECHANISMS), help_text=CODES_HELP)
    dropped = serializers.DictField(
        child=serializers.CharField(max_length=LONGEST_REASON),
        required=False,
        help_text="A reason for each proposed mechanism that does not apply",
    )

    class Meta:
        model = MechanismReview
        fields = [
            "id", "revision", "tank", "product", "proposed", "added", "dropped",
            "acid_interval_reason", "confirmed_by", "confirmed_on",
        ]  # fmt: skip
        read_only_fields = ["product", "confirmed_by", "confirmed_on"]


class MechanismReviewViewSet(Bulk):
    """Confirms a tank's proposed mechanisms. A new confirmation replaces the tank's last one."""

    queryset = MechanismReview.objects.order_by("pk")
    serializer_class = MechanismReviewSerializer

    def save(self, record: MechanismReview, **extras: Any) -> MechanismReview:
        return confirm_mechanisms(
            self.actor, record.tank, record.added, record.dropped, record.acid_interval_reason
        )


class ExaminationSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="The inspection in whose scope it is")
    text = serializers.CharField()


class ListedMechanismSerializer(serializers.Serializer):
    mechanism = serializers.CharField(help_text=CODES_HELP)
    name = serializers.CharField()
    status = serializers.CharField(help_text="proposed, added or dropped")
    why = serializers.CharField()
    dropped_because = serializers.CharField(allow_blank=True)
    susceptibility = serializers.CharField(allow_null=True, help_text="low, medium or high")
    seen_by_thickness = serializers.BooleanField()
    examinations = ExaminationSerializer(many=True)


class TankMechanismsSerializer(serializers.Serializer):
    state = serializers.CharField(help_text="proposed, confirmed, or changed since")
    mechanisms = ListedMechanismSerializer(many=True, source="listed")
    newly_proposed = _codes()
    no_longer_proposed = _codes()
    review = MechanismReviewSerializer(allow_null=True)


class TankMechanismsView(SiteView):
    """A tank's damage mechanisms, as its records stand."""

    @extend_schema(responses=TankMechanismsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        current = TankMechanisms.of(find(request, Tank, pk))
        return Response(TankMechanismsSerializer(current).data)


urlpatterns = [
    *routes(mechanism_reviews=MechanismReviewViewSet),
    path("tanks/<int:pk>/mechanisms/", TankMechanismsView.as_view(), name="tank-mechanisms"),
]
