"""What to buy for a tank, and for a site within a sum."""

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import find
from apps.sites.api.reading import SiteView
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank

from ..models.advice import Measure
from ..models.limits import MAX_MONEY
from ..services.purchases import records
from ..services.purchases.verdicts import Verdict, select, tank_verdicts
from .outages import OutageJobSerializer


class PurchaseSerializer(serializers.Serializer):
    measures = serializers.ListField(child=serializers.CharField())
    cost = serializers.FloatField()
    cost_per_year = serializers.FloatField()
    placeholder = serializers.BooleanField(help_text="The site did not enter the price")
    loss_avoided_per_year = serializers.FloatField()
    upkeep_saved_per_year = serializers.FloatField(help_text="In outages and patches")
    years_gained = serializers.FloatField(allow_null=True)
    gain_per_year = serializers.FloatField()
    pays = serializers.BooleanField()


class AdvisedTankSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="tank.pk")
    tag = serializers.CharField(source="tank.tag")
    outage_year = serializers.IntegerField(source="terms.outage_year")
    outage_cost_placeholder = serializers.BooleanField(source="terms.outage.placeholder")
    loss_basis = serializers.CharField(
        source="advice.loss_basis",
        allow_null=True,
        help_text="`forecast`, or `api581`, which is far above real losses",
    )
    lacks = serializers.ListField(source="advice.lacks", allow_null=True)
    open_facts = serializers.ListField(child=serializers.CharField())


class TankPurchasesSerializer(AdvisedTankSerializer):
    verdict = serializers.CharField(help_text=", ".join(Verdict.values))
    best = PurchaseSerializer(allow_null=True)
    ranking = PurchaseSerializer(source="singles", many=True)
    not_offered = serializers.DictField(source="advice.not_offered", allow_null=True)
    accepted = OutageJobSerializer(many=True)


class PurchaseLineSerializer(serializers.Serializer):
    tank = AdvisedTankSerializer(source="of_tank")
    verdict = serializers.CharField(help_text=", ".join(Verdict.values))
    purchase = PurchaseSerializer(allow_null=True)


class SelectionSerializer(serializers.Serializer):
    cost = serializers.FloatField()
    gain_per_year = serializers.FloatField()
    cost_by_api581 = serializers.FloatField()
    cost_on_placeholders = serializers.FloatField()
    exact = serializers.BooleanField()
    lines = PurchaseLineSerializer(many=True)


class SelectionQuerySerializer(Strict):
    budget = serializers.FloatField(min_value=0, max_value=MAX_MONEY, required=False)
    until_year = serializers.IntegerField(min_value=2000, max_value=2199, required=False)
    with_api581 = serializers.BooleanField(
        required=False, help_text="Also buy for floors with no forecast"
    )


class AcceptMeasuresSerializer(Strict):
    measures = serializers.ListField(
        child=serializers.ChoiceField(Measure.values), min_length=1, max_length=len(Measure)
    )


class TankPurchasesView(SiteView):
    @extend_schema(responses=TankPurchasesSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The measures, the greatest net gain first. A retired tank has none."""
        verdicts = tank_verdicts(find_tank(request, pk).site, [pk])
        if not verdicts:
            raise Http404
        return Response(TankPurchasesSerializer(verdicts[0], context={"request": request}).data)

    @extend_schema(request=None, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Works out the tank's advice."""
        tank = find_tank(request, pk, Role.ENGINEER)
        return accepted(request, records.request_advice(self.actor, tank.site, tank))


class AcceptMeasuresView(SiteView):
    @extend_schema(
        request=AcceptMeasuresSerializer, responses={201: OutageJobSerializer(many=True)}
    )
    def post(self, request: Request, pk: int) -> Response:
        """Makes each measure a job of the tank's next outage, once only."""
        tank = find_tank(request, pk, Role.ENGINEER)
        measures = read(AcceptMeasuresSerializer, request)["measures"]
        jobs = records.accept(self.actor, tank.site, {pk: measures})
        made = OutageJobSerializer(jobs, many=True, context={"request": request})
        return Response(made.data, status.HTTP_201_CREATED)


class SitePurchasesView(SiteView):
    @extend_schema(parameters=[SelectionQuerySerializer], responses=SelectionSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The set with the greatest net gain a year that `budget` buys."""
        site = find(request, Site, pk)
        asked = read(SelectionQuerySerializer, request, request.query_params)
        return Response(SelectionSerializer(select(site, **asked)).data)

    @extend_schema(request=None, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Works out the advice of each tank that lacks it, or whose advice is out of date."""
        return accepted(request, records.request_advice(self.actor, find(request, Site, pk)))


urlpatterns = [
    path("tanks/<int:pk>/purchases/", TankPurchasesView.as_view(), name="tank-purchases"),
    path("tanks/<int:pk>/purchases/accept/", AcceptMeasuresView.as_view(), name="purchases-accept"),
    path("sites/<int:pk>/purchases/", SitePurchasesView.as_view(), name="purchases"),
]
