"""Priors from similar tanks, the track record, and repair plans."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import StoredJsonField, Strict, read
from apps.core.api.languages import gives_pdf
from apps.jobs.api import ACCEPTED, accepted
from apps.planning.services.costs import CostTable
from apps.sites.access import find
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import GatedId, RowSerializer
from apps.sites.api.writing import Removes
from apps.sites.models import Role, Site
from apps.tanks.api.register import RepairSerializer
from apps.tanks.models import Repair, Tank
from apps.tanks.models.choices import Lining
from apps.tanks.views.pages import find_tank

from ..models import Hindcast, RepairPlan, SitePrior
from ..services import build_prior, repair_plans
from ..views.repair_plan import crew_plan_file


class WhichTankSerializer(Strict):
    tank = GatedId(queryset=Tank.objects.all(), required=False, help_text="Default: every tank")


class BuildPriorsView(SiteView):
    @extend_schema(request=WhichTankSerializer, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Builds the forecast's prior from the readings of similar tanks."""
        site = find(request, Site, pk, Role.ENGINEER)
        tank = read(WhichTankSerializer, request).get("tank")
        if tank and tank.site != site:
            raise serializers.ValidationError({"tank": _("This site has no such tank.")})
        return accepted(request, build_prior.request_prior(self.actor, site, tank))


class PriorSerializer(RowSerializer):
    class Meta:
        model = SitePrior
        fields = ["id", "revision", "built_on", "similar_tanks", "tank"]


class PriorViewSet(Removes):
    """What similar tanks tell each tank's forecast. Without one it takes the default prior."""

    queryset = SitePrior.objects.all()
    serializer_class = PriorSerializer

    def remove(self, record: SitePrior) -> None:
        build_prior.remove_prior(self.actor, record)


class HindcastSerializer(RowSerializer):
    class Meta:
        model = Hindcast
        fields = [
            "id", "zone", "forecast_from", "surveyed_on", "p50_mm", "p90_mm", "straight_line_mm",
            "found_mm", "bound_held", "median_held", "straight_line_held", "tool_changed", "tank",
        ]  # fmt: skip


class HindcastViewSet(GatedViewSet):
    """The track record: each zone's last survey against its forecast from the earlier ones."""

    queryset = Hindcast.objects.all()
    serializer_class = HindcastSerializer


class WishesSerializer(Strict):
    target_years = serializers.FloatField(min_value=1, max_value=repair_plans.MAX_TARGET_YEARS)
    lining = serializers.ChoiceField(Lining.choices[1:], required=False)
    lining_life_years = serializers.FloatField(min_value=1, max_value=50, required=False)
    spot_mm = serializers.FloatField(
        min_value=1, max_value=1000, required=False, help_text="An indication's width"
    )


class PlanRepairsView(SiteView):
    @extend_schema(request=WishesSerializer, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Works out what must be patched to run so many years. It moves no date."""
        tank = find_tank(request, pk, Role.ENGINEER)
        wishes = read(WishesSerializer, request)
        wishes["outage"] = CostTable(tank.site).run_terms(tank)
        return accepted(request, repair_plans.request_plan(self.actor, tank, **wishes))


class RepairPlanSerializer(RowSerializer):
    stale = serializers.BooleanField()

    class Meta:
        model = RepairPlan
        fields = ["id", "tank", "created_at", "created_by", "stale"]


class WholeRepairPlanSerializer(RepairPlanSerializer):
    result = StoredJsonField(source="result_json", help_text="What `calc/repair-plan/` gives")

    class Meta(RepairPlanSerializer.Meta):
        fields = [*RepairPlanSerializer.Meta.fields, "result"]


class RepairsMadeSerializer(RowSerializer):
    which = serializers.ChoiceField(repair_plans.PLANS, default="recommended")
    plates_replaced = serializers.BooleanField(
        default=False, help_text="Record as new the plates that the plan says to replace"
    )

    class Meta:
        model = Repair
        fields = ["which", "repaired_on", "kind", "thickness_mm", "plates_replaced"]


class RepairPlanViewSet(GatedViewSet):
    """Each tank's latest repair plan."""

    queryset = RepairPlan.objects.select_related("tank__state").defer(
        "result_json", "messages_json"
    )

    def get_serializer_class(self) -> Any:
        return RepairPlanSerializer if self.action == "list" else WholeRepairPlanSerializer

    @act(RepairsMadeSerializer, {201: RepairSerializer(many=True)})
    def record(self, request: Request, pk: str) -> Response:
        """Records all of a plan's repairs, after which the date moves."""
        plan = self.get_object()
        made = repair_plans.record_plan(self.actor, plan, **read(RepairsMadeSerializer, request))
        return Response(RepairSerializer(made, many=True).data, status.HTTP_201_CREATED)


class CrewPlanView(SiteView):
    @gives_pdf
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The plan's patches and new plates, as a marked floor plan."""
        return crew_plan_file(request, find(request, RepairPlan, pk))


urlpatterns = [
    path("repair-plans/<int:pk>/floor-plan.pdf", CrewPlanView.as_view(), name="repair-plan-pdf"),
    path("sites/<int:pk>/priors/", BuildPriorsView.as_view(), name="priors-build"),
    path("tanks/<int:pk>/repair-plans/", PlanRepairsView.as_view(), name="repair-plan-add"),
    *routes(priors=PriorViewSet, hindcasts=HindcastViewSet, repair_plans=RepairPlanViewSet),
]
