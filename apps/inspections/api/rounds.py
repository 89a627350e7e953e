"""Rounds of a depot, a site's own checklists, and the recurring checks that fall due."""

from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, pagination, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.core.api.languages import LANGUAGE
from apps.core.exports import download
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import reading
from apps.planning.services.calendar import calendar_of
from apps.sites.access import find
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import MAX_ID, GatedId, ReasonSerializer, RowSerializer
from apps.sites.api.writing import Adds, Edits, Removes
from apps.sites.models import Role, Site
from apps.tanks.models import Tank

from ..models import ChecklistItem, ChecklistWording, Round, SiteChecklist, Visit
from ..models.checklists import Verdict
from ..models.findings import Severity
from ..models.site_checklists import OPTIONAL_ITEMS
from ..services import site_checklists
from ..services.rounds import recording
from ..services.rounds.answers import answers_of
from ..services.rounds.due import DueCheck, due_checks, recurring_checks
from ..services.rounds.questions import Questionnaire

MOST_ITEM_REPORTS, MOST_CHOSEN_TANKS = 200, 5000


def _id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=MAX_ID, **options)


class SiteChecklistSerializer(RowSerializer):
    only_tanks = serializers.ListField(
        child=_id(), max_length=MOST_CHOSEN_TANKS, required=False, help_text="Empty means all"
    )
    left_out = serializers.ListField(
        child=serializers.CharField(max_length=40),
        max_length=len(OPTIONAL_ITEMS),
        required=False,
        help_text=f"Of: {', '.join(OPTIONAL_ITEMS)}",
    )

    class Meta:
        model = SiteChecklist
        fields = [
            "id", "revision", "site", "name", "kind", "interval", "interval_unit", "first_due_on",
            "applies_to", "only_tanks", "left_out", "in_use",
        ]  # fmt: skip
        fixed = ["site", "kind"]


class SiteChecklistViewSet(Adds, Edits):
    """Items that a site adds to its routine round, and its recurring checks."""

    queryset = SiteChecklist.objects.all()
    serializer_class = SiteChecklistSerializer
    filter_by = ["kind", "in_use"]

    def save(self, record: SiteChecklist, **extras: Any) -> SiteChecklist:
        return site_checklists.save_site_checklist(self.actor, record)


class ChecklistItemSerializer(RowSerializer):
    key = serializers.CharField(read_only=True, help_text="Its name in a round's answers")

    class Meta:
        model = ChecklistItem
        fields = [
            "id", "revision", "checklist", "key", "place", "expected", "severity", "unit", "low",
            "high",
        ]  # fmt: skip
        fixed = ["checklist"]


class ChecklistItemViewSet(Adds, Edits, Removes):
    """One with a `unit` asks for a value. A value under `low` or over `high` is a defect."""

    queryset = ChecklistItem.objects.all()
    serializer_class = ChecklistItemSerializer

    def save(self, record: ChecklistItem, **extras: Any) -> ChecklistItem:
        return site_checklists.save_item(self.actor, record)

    def remove(self, record: ChecklistItem) -> None:
        site_checklists.remove_item(self.actor, record)


class ItemReportSerializer(Strict):
    item = serializers.CharField(max_length=40, help_text="A key of `sites/{id}/round-items/`")
    verdict = serializers.ChoiceField(Verdict.choices, required=False)
    value = serializers.FloatField(required=False)
    note = serializers.CharField(
        max_length=recording.MOST_NOTE_LENGTH,
        required=False,
        help_text="Without a verdict, it reports a defect",
    )
    severity = serializers.ChoiceField(Severity.choices, required=False)
    is_new = serializers.BooleanField(
        default=False, help_text="Raises a finding even if this item has an open one"
    )


class TankReportSerializer(Strict):
    tank = GatedId(queryset=Tank.objects.all())
    visited = serializers.BooleanField(default=True)
    answers = ItemReportSerializer(many=True, max_length=MOST_ITEM_REPORTS, required=False)  # type: ignore[call-arg]

    def validate_answers(self, answers: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({answer["item"] for answer in answers}) < len(answers):
            raise serializers.ValidationError(_("An item is listed twice."))
        return answers


class NewRoundSerializer(Strict):
    site = GatedId(queryset=Site.objects.all())
    checklist = GatedId(
        queryset=SiteChecklist.objects.all(),
        required=False,
        allow_null=True,
        help_text="A recurring check. Without one it is the routine round",
    )
    walked_on = serializers.DateField()
    walked_by = serializers.CharField(max_length=100, required=False, help_text="Default: you")
    notes = serializers.CharField(max_length=2000, required=False, allow_blank=True)
    tanks = TankReportSerializer(many=True, max_length=recording.MOST_TANKS)  # type: ignore[call-arg]


class RoundSerializer(RowSerializer):
    class Meta:
        model = Round
        fields = [
            "id", "revision", "site", "checklist", "checklist_name", "walked_on", "walked_by",
            "notes", "signed_by", "signed_at", "withdrawal_reason",
        ]  # fmt: skip


def _tank_report(given: dict[str, Any]) -> recording.TankReport:
    items = {one.pop("item"): recording.ItemReport(**one) for one in given.pop("answers", ())}
    return recording.TankReport(items=items, **given)


class RoundViewSet(GatedViewSet):
    """Signed rounds and recurring checks. `visits/` has each tank's answers."""

    queryset = Round.objects.all()
    serializer_class = RoundSerializer
    filter_by = ["checklist", "walked_on"]
    adder = Role.OPERATOR

    @extend_schema(request=NewRoundSerializer, responses={201: RoundSerializer})
    def create(self, request: Request) -> Response:
        """All or none. Items left out are satisfactory, but for measured ones and open defects."""
        given = read(NewRoundSerializer, request)
        reports = [_tank_report(one) for one in given.pop("tanks")]
        try:
            walk = recording.sign_round(self.actor, Round(**given), reports)
        except ValidationError as error:
            by_name = error.message_dict if hasattr(error, "error_dict") else {}
            for index, report in enumerate(reports):
                if faults := by_name.get(recording.fault_key(report.tank)):
                    raise ValidationError({f"tanks.{index}": faults}) from None
            raise
        return self.shown(walk, status.HTTP_201_CREATED)

    @act(ReasonSerializer)
    def withdraw(self, request: Request, pk: str) -> Response:
        walk = self.get_object()
        reason = read(ReasonSerializer, request)["reason"]
        return self.shown(recording.withdraw_round(self.actor, walk, reason))


class RoundItemSerializer(serializers.Serializer):
    key = serializers.CharField()
    place = serializers.CharField()
    expected = serializers.CharField()
    severity = serializers.CharField(help_text="Of a defect, unless the answer gives one")
    unit = serializers.CharField()
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)


class VisitAnswerSerializer(RoundItemSerializer):
    verdict = serializers.ChoiceField(Verdict.choices)
    value = serializers.FloatField(allow_null=True)
    note = serializers.CharField()
    finding = serializers.IntegerField(allow_null=True)


class VisitSerializer(RowSerializer):
    walked_on = serializers.DateField(source="round.walked_on")
    visited = serializers.BooleanField()
    withdrawn = serializers.BooleanField()
    answers = serializers.SerializerMethodField(help_text="Every item, as it was worded then")

    class Meta:
        model = Visit
        fields = [
            "id", "round", "tank", "walked_on", "visited", "complete", "withdrawn", "inspection",
            "wording", "answers",
        ]  # fmt: skip

    @extend_schema_field(VisitAnswerSerializer(many=True))
    def get_answers(self, visit: Visit) -> list[dict[str, Any]]:
        return [answer.pop("question") | answer for answer in map(asdict, answers_of(visit))]


class VisitViewSet(GatedViewSet):
    """Each tank of each round. To follow them, ask `rounds/` what has changed."""

    queryset = Visit.objects.select_related("round", "inspection").prefetch_related("wording")
    serializer_class = VisitSerializer
    filter_by = ["round", "inspection"]


class ChecklistWordingSerializer(RowSerializer):
    items = RoundItemSerializer(many=True)

    class Meta:
        model = ChecklistWording
        fields = ["id", "site", "items"]


class ChecklistWordingViewSet(GatedViewSet):
    """The items that visits were asked, word for word."""

    queryset = ChecklistWording.objects.all()
    serializer_class = ChecklistWordingSerializer


class WhichRoundSerializer(serializers.Serializer):
    checklist = _id(required=False, help_text="A recurring check")


class TankItemsSerializer(serializers.Serializer):
    tank = serializers.IntegerField()
    items = RoundItemSerializer(many=True)


class RoundItemsView(SiteView):
    """The tanks of a round, and what it asks of each."""

    @extend_schema(parameters=[WhichRoundSerializer], responses=TankItemsSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        site = find(request, Site, pk)
        which = read(WhichRoundSerializer, request, request.query_params).get("checklist")
        asks = Questionnaire(
            site, find(request, recurring_checks([site]), which) if which else None
        )
        rows = [{"tank": tank.pk, "items": asks.asked_of(tank)} for tank in asks.tanks()]
        return Response(TankItemsSerializer(rows, many=True).data)


class DueCheckSerializer(serializers.Serializer):
    site = serializers.IntegerField(source="tank.site_id")
    tank = serializers.IntegerField(source="tank.pk")
    tag = serializers.CharField(source="tank.tag")
    checklist = serializers.IntegerField(source="checklist.pk")
    name = serializers.CharField(source="checklist.name")
    last_done_on = serializers.DateField(allow_null=True)
    due_on = serializers.DateField()
    overdue = serializers.BooleanField()


class DueCheckQuerySerializer(serializers.Serializer):
    site = _id(required=False)
    tank = _id(required=False)
    checklist = _id(required=False)
    overdue = serializers.BooleanField(required=False, allow_null=True)
    due_by = serializers.DateField(required=False)


def _asked_checks(request: Request) -> list[DueCheck]:
    asked = read(DueCheckQuerySerializer, request, request.query_params)
    sites = Site.objects.visible_to(request.user)
    return [
        due
        for due in due_checks(sites.filter(pk=asked["site"]) if "site" in asked else sites)
        if asked.get("tank") in (None, due.tank.pk)
        and asked.get("checklist") in (None, due.checklist.pk)
        and asked.get("overdue") in (None, due.overdue)
        and due.due_on <= asked.get("due_by", due.due_on)
    ]


class NumberedPages(pagination.PageNumberPagination):
    page_size = 200
    page_size_query_param = "page_size"
    max_page_size = 1000


class DueChecksView(SiteView, generics.GenericAPIView):
    """When each tank's recurring checks fall due, the earliest first."""

    serializer_class = DueCheckSerializer
    pagination_class = NumberedPages
    filter_backends = ()

    @extend_schema(parameters=[DueCheckQuerySerializer], responses=DueCheckSerializer(many=True))
    def get(self, request: Request) -> Response:
        dues: Any = _asked_checks(request)
        page = self.paginate_queryset(dues)
        return self.get_paginated_response(DueCheckSerializer(page, many=True).data)


class DueChecksCalendarView(SiteView):
    """The recurring checks as an iCalendar file."""

    @extend_schema(
        parameters=[DueCheckQuerySerializer, LANGUAGE],
        responses={(200, "text/calendar"): OpenApiTypes.STR},
    )
    def get(self, request: Request) -> HttpResponse:
        checks = _asked_checks(request)
        with reading(report_language(request)):
            calendar = calendar_of((), checks)
        return download(calendar, "due-checks.ics", "text/calendar; charset=utf-8")


urlpatterns = [
    *routes(
        rounds=RoundViewSet,
        visits=VisitViewSet,
        site_checklists=SiteChecklistViewSet,
        checklist_items=ChecklistItemViewSet,
        checklist_wordings=ChecklistWordingViewSet,
    ),
    path("sites/<int:pk>/round-items/", RoundItemsView.as_view(), name="round-items"),
    path("due-checks/", DueChecksView.as_view(), name="due-checks-list"),
    path("due-checks.ics", DueChecksCalendarView.as_view(), name="due-checks-ics"),
]
