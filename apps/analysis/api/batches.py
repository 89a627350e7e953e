"""The table of what changed, and the submission, approval and return of many tanks."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.core.api.paging import Pagination
from apps.core.units import UnitSystem
from apps.inspections.models.certificates import Certificate
from apps.sites.access import find, has_role
from apps.sites.api.reading import SiteView
from apps.sites.api.serializers import MAX_ID, GatedId
from apps.sites.models import Role, Site

from ..models import TankState
from ..services.batches import decisions
from ..services.batches.rows import MAX_TANKS, BatchRow, explain, rows_of, to_approve, to_submit

CURSOR = OpenApiParameter("cursor", str, description="Follow `next`")


class BatchPagination(Pagination):
    page_size = max_page_size = MAX_TANKS


class DateChangeSerializer(serializers.Serializer):
    kind = serializers.CharField()
    approved_on = serializers.DateField(allow_null=True, help_text="By the last approval")
    before_on = serializers.DateField(help_text="In force today")
    after_on = serializers.DateField(help_text="In force once approved")
    days_later = serializers.IntegerField(help_text="Negative is earlier")
    reason_before = serializers.CharField(source="in_force.reason")
    reason = serializers.CharField(source="proposed.reason")
    stays_deferred = serializers.BooleanField()
    needs_data = serializers.BooleanField()
    measured_due_on = serializers.DateField(source="proposed.measured_on")


class ChangedInputSerializer(serializers.Serializer):
    name = serializers.CharField(source="label")
    before = serializers.CharField()
    after = serializers.CharField()


class BatchRowSerializer(serializers.Serializer):
    tank = serializers.IntegerField(source="tank.pk")
    tag = serializers.CharField(source="tank.tag")
    seen = serializers.CharField(help_text="Send it back with the tank")
    set_apart = serializers.SerializerMethodField(help_text="Why no batch takes it, or empty")
    assessment = serializers.IntegerField(source="assessment.pk")
    approval = serializers.IntegerField(source="waiting.pk", allow_null=True)
    dates = DateChangeSerializer(many=True)
    changed_inputs = ChangedInputSerializer(source="differences", many=True)
    fit_for_service = serializers.BooleanField(source="fit")
    failed_checks = serializers.ListField(child=serializers.CharField())
    critical_findings: Any = serializers.PrimaryKeyRelatedField(
        many=True, read_only=True, pk_field=serializers.IntegerField()
    )
    high_findings: Any = serializers.PrimaryKeyRelatedField(
        many=True, read_only=True, pk_field=serializers.IntegerField()
    )
    mitigation_needed = serializers.BooleanField(source="assessment.mitigation_needed")
    needs_data = serializers.BooleanField()
    open_facts = serializers.ListField(child=serializers.CharField())

    def get_set_apart(self, row: BatchRow) -> str:
        return self.context["why_not"](row)


class BatchTableSerializer(serializers.Serializer):
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = BatchRowSerializer(many=True)


class SeenTankSerializer(Strict):
    tank = serializers.IntegerField(min_value=1, max_value=MAX_ID)
    seen = serializers.CharField(max_length=64, help_text="As the table gave it")


class SeenTanksSerializer(Strict):
    tanks = SeenTankSerializer(many=True, min_length=1, max_length=MAX_TANKS)  # type: ignore[call-arg]

    def validate_tanks(self, tanks: list[dict[str, Any]]) -> dict[int, str]:
        seen = {each["tank"]: each["seen"] for each in tanks}
        if len(seen) < len(tanks):
            raise serializers.ValidationError(_("A tank is named twice."))
        return seen


class SubmitManySerializer(SeenTanksSerializer):
    certificate = GatedId(queryset=Certificate.objects.all())
    note = serializers.CharField(max_length=2000, allow_blank=True, default="")


class AnswerManySerializer(SeenTanksSerializer):
    comment = serializers.CharField(max_length=2000, allow_blank=True, default="")


class DoneSerializer(serializers.Serializer):
    tank = serializers.IntegerField(source="tank_id")
    id = serializers.IntegerField(help_text="Of the tank's own record")


class LeftOutSerializer(serializers.Serializer):
    tank = serializers.IntegerField(source="tank.pk")
    reason = serializers.CharField()


class BatchOutcomeSerializer(serializers.Serializer):
    done = DoneSerializer(many=True)
    left_out = LeftOutSerializer(many=True)


class BatchView(SiteView):
    def table(self, states: QuerySet[TankState], why_not: Callable[[BatchRow], str]) -> Response:
        paging = BatchPagination()
        rows = rows_of(paging.paginate_queryset(states, self.request) or [])
        shown = BatchRowSerializer(
            explain(rows, UnitSystem.METRIC), many=True, context={"why_not": why_not}
        )
        return paging.get_paginated_response(shown.data)

    def decide(
        self, site: Site, kind: type[SeenTanksSerializer], service: Callable[..., Any]
    ) -> Response:
        given = read(kind, self.request)
        outcome = service(self.actor, site, given.pop("tanks"), **given)
        return Response(BatchOutcomeSerializer(outcome).data)


class SubmitManyView(BatchView):
    @extend_schema(responses=BatchTableSerializer, parameters=[CURSOR])
    def get(self, request: Request, pk: int) -> Response:
        """What changed for each tank whose assessment is neither approved nor waiting."""
        return self.table(to_submit(find(request, Site, pk)), decisions.why_not_submitted)

    @extend_schema(request=SubmitManySerializer, responses=BatchOutcomeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Gives each tank its own submission. One set apart, or changed since, is left out."""
        site = find(request, Site, pk, Role.ENGINEER)
        return self.decide(site, SubmitManySerializer, decisions.submit_many)


class ApproveManyView(BatchView):
    @extend_schema(responses=BatchTableSerializer, parameters=[CURSOR])
    def get(self, request: Request, pk: int) -> Response:
        """What changed for each tank that waits for approval."""
        site = find(request, Site, pk)
        manager = self.actor if has_role(self.actor, site, Role.MANAGER) else None
        return self.table(
            to_approve(site), lambda row: decisions.why_not_answered(row, manager, site)
        )

    @extend_schema(request=AnswerManySerializer, responses=BatchOutcomeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Approves each tank's submission. One set apart, or changed since, is left out."""
        site = find(request, Site, pk, Role.MANAGER)
        return self.decide(site, AnswerManySerializer, decisions.approve_many)


class ReturnManyView(BatchView):
    @extend_schema(request=AnswerManySerializer, responses=BatchOutcomeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Returns each tank's submission, with a comment that says what must change."""
        site = find(request, Site, pk, Role.MANAGER)
        return self.decide(site, AnswerManySerializer, decisions.return_many)


urlpatterns = [
    path("sites/<int:pk>/submit-many/", SubmitManyView.as_view(), name="submit-many"),
    path("sites/<int:pk>/approve-many/", ApproveManyView.as_view(), name="approve-many"),
    path("sites/<int:pk>/return-many/", ReturnManyView.as_view(), name="return-many"),
]
