"""Copies policy, products, costs and checklists from another site."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.sites.access import find
from apps.sites.api.reading import SiteView
from apps.sites.api.serializers import GatedId
from apps.sites.models import Role, Site

from ..services.copying.actions import make_copy, preview_copy
from ..services.copying.wishes import GREATEST_RATE, LEAST_RATE, Copy, Part, Sums


class SiteCopySerializer(Strict):
    source = GatedId(queryset=Site.objects.all())  # type: ignore[assignment]
    parts = serializers.ListField(
        child=serializers.ChoiceField(Part.choices), min_length=1, max_length=len(Part)
    )
    replace = serializers.BooleanField(
        default=False, help_text="Also replace values entered here for products and costs"
    )
    sums = serializers.ChoiceField(
        Sums.choices, required=False, help_text="Needed where the currencies differ"
    )
    rate = serializers.FloatField(
        min_value=LEAST_RATE,
        max_value=GREATEST_RATE,
        required=False,
        help_text="This site's currency for one unit of the source's",
    )
    preview = serializers.BooleanField(default=False, help_text="Changes nothing")
    fingerprint = serializers.CharField(
        max_length=64, required=False, help_text="A preview's: 409 if the copy would now differ"
    )


class CopiedValueSerializer(serializers.Serializer):
    field = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class CopiedRecordSerializer(serializers.Serializer):
    model = serializers.CharField()
    name = serializers.CharField()
    added = serializers.BooleanField()
    values = CopiedValueSerializer(many=True)


class SiteCopyOutcomeSerializer(serializers.Serializer):
    changes = CopiedRecordSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
    fingerprint = serializers.CharField()


class SiteCopyView(SiteView):
    @extend_schema(request=SiteCopySerializer, responses=SiteCopyOutcomeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Copies into this site, whole or not at all. `policy` and `conditions` take a manager."""
        target = find(request, Site, pk, Role.ENGINEER)
        asked = read(SiteCopySerializer, request)
        only_preview, previewed = asked.pop("preview"), asked.pop("fingerprint", "")
        copy = Copy(actor=self.actor, target=target, **asked)
        outcome = preview_copy(copy) if only_preview else make_copy(copy, previewed)
        return Response(SiteCopyOutcomeSerializer(outcome).data)


urlpatterns = [path("sites/<int:pk>/copy/", SiteCopyView.as_view(), name="site-copy")]
