"""Programmes, and the limits under which they are planned."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import find
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Adds, Bulk, Edits, OwnRecordView, Removes
from apps.sites.models import Role, Site
from apps.tanks.models import Product, Tank

from ..models import CostRow, OtherWork, Programme, Slot, TankPlan, YearBudget
from ..models.costs import FIGURE_FIELDS
from ..models.limits import ProductLimit, ProgrammeLimits
from ..services import costs
from ..services.programmes import records as programmes
from ..services.programmes.budget import budgets_of
from ..services.programmes.staleness import changes_since
from ..tables.costs import CostRowFilter
from ..tables.programme import ProgrammeFilter, SlotFilter


class PlanView(SiteView):
    @extend_schema(request=None, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Plans a draft programme. The finished job's `result_url` gives it."""
        return accepted(request, programmes.request_programme(self.actor, find(request, Site, pk)))


class ProgrammeSerializer(RowSerializer):
    state = serializers.ChoiceField(["draft", "adopted", "superseded"])

    class Meta:
        model = Programme
        fields = [
            "id", "state", "revision", "number", "created_at", "starts_on", "ends_on", "total_cost",
            "gap", "missed_dates", "adopted_at", "adoption_note", "superseded_at", "site",
            "created_by", "adopted_by",
        ]  # fmt: skip


class WholeProgrammeSerializer(ProgrammeSerializer):
    stale = serializers.SerializerMethodField(
        help_text="A due date has moved ahead of its slot, or `changes` is not empty"
    )
    changes = serializers.SerializerMethodField(
        help_text="What has changed since: limits, status, pins, jobs or costs"
    )

    class Meta(ProgrammeSerializer.Meta):
        fields = [
            "id", "state", "stale", "revision", "number", "created_at", "starts_on", "ends_on",
            "total_cost", "gap", "missed_dates", "report", "adopted_at", "adoption_note",
            "superseded_at", "site", "created_by", "adopted_by", "changes",
        ]  # fmt: skip

    def get_stale(self, programme: Programme) -> bool:
        return programmes.is_stale(programme)

    def get_changes(self, programme: Programme) -> list[str]:
        return sorted(changes_since(programme))


class YearSpendSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    limit = serializers.FloatField(allow_null=True)
    outages = serializers.IntegerField()
    external_inspections = serializers.IntegerField()
    cleaning = serializers.FloatField()
    inspection = serializers.FloatField()
    repair = serializers.FloatField()
    not_split = serializers.FloatField(help_text="Outages that release 0.1.0 planned")
    jobs = serializers.FloatField()
    external = serializers.FloatField()
    total = serializers.FloatField()
    placeholders = serializers.FloatField(help_text="The part of the total that is assumed")


class BudgetSerializer(serializers.Serializer):
    currency = serializers.CharField()
    years = YearSpendSerializer(many=True)
    unplaced_outages = serializers.IntegerField(help_text="Due, but with no place in any year")
    unplaced_cost = serializers.FloatField()


class AdoptionSerializer(Strict):
    note = serializers.CharField(max_length=2000, allow_blank=True, default="")


class ProgrammeViewSet(GatedViewSet):
    """Runs of the optimiser. `slots/?programme=` lists the outages of one."""

    queryset = Programme.objects.all()
    filterset_class = ProgrammeFilter

    def get_serializer_class(self) -> type[ProgrammeSerializer]:
        return ProgrammeSerializer if self.action == "list" else WholeProgrammeSerializer

    @extend_schema(responses=BudgetSerializer)
    @decorators.action(["GET"], True)
    def budget(self, request: Request, pk: str) -> Response:
        """What it spends in each year, by kind of work."""
        return Response(BudgetSerializer(budgets_of([self.get_object()])[0]).data)

    @act(AdoptionSerializer, writer=Role.MANAGER)
    def adopt(self, request: Request, pk: str) -> Response:
        draft = self.get_object()
        given = read(AdoptionSerializer, request)
        return self.shown(programmes.adopt_programme(self.actor, draft, **given))


class SlotSerializer(RowSerializer):
    class Meta:
        model = Slot
        fields = [
            "id", "outage_number", "recurring", "due_on", "planned_on", "outage_days", "cost",
            "assumed", "fixed_by", "missed", "explanation", "programme", "tank",
            "on_measured_date", "cleaning_cost", "inspection_cost", "repair_cost", "jobs_cost",
            "cost_assumed",
        ]  # fmt: skip


class SlotViewSet(GatedViewSet):
    """Each outage's place in a programme."""

    queryset = Slot.objects.all()
    serializer_class = SlotSerializer
    filterset_class = SlotFilter
    filter_by = ["tank"]


class OtherWorkSerializer(RowSerializer):
    class Meta:
        model = OtherWork
        fields = [
            "id", "kind", "due_on", "planned_on", "recurring", "cost", "assumed", "programme",
            "tank",
        ]  # fmt: skip


class OtherWorkViewSet(GatedViewSet):
    """The external inspections, and the jobs outside an outage, that a programme budgets."""

    queryset = OtherWork.objects.all()
    serializer_class = OtherWorkSerializer
    filter_by = ["tank", "kind"]


class CostRowSerializer(RowSerializer):
    class Meta:
        model = CostRow
        fields = [
            "id", "revision", "site", "product", "largest_diameter_m", *FIGURE_FIELDS, "source",
        ]  # fmt: skip
        fixed = ["site"]


class CostRowViewSet(Bulk, Edits, Removes):
    """What outages and external inspections take, by size and product."""

    queryset = CostRow.objects.all()
    serializer_class = CostRowSerializer
    filterset_class = CostRowFilter

    def save(self, record: CostRow, **extras: Any) -> CostRow:
        return costs.save_cost_row(self.actor, record)

    def remove(self, record: CostRow) -> None:
        costs.remove_cost_row(self.actor, record)


class ProgrammeLimitsSerializer(RowSerializer):
    class Meta:
        model = ProgrammeLimits
        fields = [
            "revision", "barred_q1", "barred_q2", "barred_q3", "barred_q4", "years",
            "yearly_budget", "most_tanks_out", "outage_days", "outage_cost", "site",
            "open_early_for_risk", "discount_percent",
        ]  # fmt: skip
        read_only_fields = ["site"]


class ProgrammeLimitsView(OwnRecordView):
    """What the site can carry out."""

    owner, serializer_class = Site, ProgrammeLimitsSerializer
    load, store = programmes.limits_of, programmes.save_limit


class ProductLimitSerializer(RowSerializer):
    class Meta:
        model = ProductLimit
        fields = [
            "revision", "barred_q1", "barred_q2", "barred_q3", "barred_q4", "least_capacity_m3",
            "product",
        ]  # fmt: skip
        read_only_fields = ["product"]


class ProductLimitView(OwnRecordView):
    """The product's minimum capacity in service, and its barred seasons."""

    owner, serializer_class = Product, ProductLimitSerializer
    load, store = programmes.limit_of_product, programmes.save_limit


class TankPlanSerializer(RowSerializer):
    class Meta:
        model = TankPlan
        fields = ["revision", "outage_days", "outage_cost", "interval_years", "pinned_on", "tank"]
        read_only_fields = ["tank"]


class TankPlanView(OwnRecordView):
    """The length and cost of the tank's outage, and its pin."""

    owner, serializer_class = Tank, TankPlanSerializer
    load, store = programmes.plan_of, programmes.save_tank_plan


class YearBudgetSerializer(RowSerializer):
    class Meta:
        model = YearBudget
        fields = ["id", "revision", "year", "budget", "site"]


class YearBudgetViewSet(Adds, Removes):
    """Budgets that replace the yearly one. Posting a year again replaces its budget."""

    queryset = YearBudget.objects.all()
    serializer_class = YearBudgetSerializer

    def save(self, record: YearBudget, **extras: Any) -> YearBudget:
        programmes.set_year_budget(self.actor, record.site, record.year, record.budget)
        return record.site.year_budgets.get(year=record.year)

    def remove(self, record: YearBudget) -> None:
        programmes.set_year_budget(self.actor, record.site, record.year, None)


urlpatterns = [
    path("sites/<int:pk>/programmes/", PlanView.as_view(), name="programme-add"),
    path("sites/<int:pk>/programme-limits/", ProgrammeLimitsView.as_view(), name="site-limits"),
    path("products/<int:pk>/programme-limits/", ProductLimitView.as_view(), name="product-limits"),
    path("tanks/<int:pk>/outage-plan/", TankPlanView.as_view(), name="tank-plan"),
    *routes(programmes=ProgrammeViewSet, slots=SlotViewSet, year_budgets=YearBudgetViewSet),
    *routes(cost_rows=CostRowViewSet, other_work=OtherWorkViewSet),
]
