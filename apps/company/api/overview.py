"""The counts, the budget and the report of all of a user's sites."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.languages import gives_pdf
from apps.planning.api.programmes import BudgetSerializer, YearSpendSerializer
from apps.sites.api.reading import SiteView

from ..services.budget import ProgrammeState, joint_budgets, site_budgets
from ..services.summary import sites_of, summaries_of, total_of
from ..views.overview import report


class CountsSerializer(serializers.Serializer):
    tanks = serializers.IntegerField(help_text="Not retired")
    out_of_service = serializers.IntegerField()
    simulated = serializers.IntegerField()
    awaiting_assessment = serializers.IntegerField(help_text="Their dates are missing or old")
    unfit = serializers.IntegerField()
    restricted = serializers.IntegerField()
    overdue = serializers.IntegerField(help_text="Inspections, rounds included")
    rounds_overdue = serializers.IntegerField()
    checks_overdue = serializers.IntegerField(help_text="Recurring checks; not among `overdue`")
    awaiting_data = serializers.IntegerField(help_text="Past, but only for lack of data")
    due_soon = serializers.IntegerField(help_text="Within a year")
    open_findings = serializers.IntegerField()
    serious_findings = serializers.IntegerField(help_text="Open, and critical or high")
    critical_findings = serializers.IntegerField()
    findings_overdue = serializers.IntegerField()
    over_target = serializers.IntegerField()
    over_target_on_open_facts = serializers.IntegerField()
    risk_not_assessed = serializers.IntegerField()
    awaiting_approval = serializers.IntegerField()


class SitePlanSerializer(serializers.Serializer):
    site = serializers.IntegerField(source="site.pk")
    site_name = serializers.CharField(source="site.name")
    currency = serializers.CharField()
    programme = serializers.IntegerField(source="programme.pk", allow_null=True)
    state = serializers.ChoiceField(ProgrammeState.choices)
    stale = serializers.BooleanField()
    starts_on = serializers.DateField(source="programme.starts_on", allow_null=True)
    ends_on = serializers.DateField(source="programme.ends_on", allow_null=True)
    missed_dates = serializers.IntegerField(source="programme.missed_dates", allow_null=True)
    outages_needing_data = serializers.IntegerField(help_text="Planned on their measured dates")


class SiteSummarySerializer(serializers.Serializer):
    site = serializers.IntegerField(source="site.pk")
    site_name = serializers.CharField(source="site.name")
    policy_adopted = serializers.BooleanField(source="site.policy.adopted")
    counts = CountsSerializer()
    plan = SitePlanSerializer()


class AllSitesSerializer(serializers.Serializer):
    total = CountsSerializer()
    sites = SiteSummarySerializer(many=True)


class SiteBudgetSerializer(SitePlanSerializer):
    budget = BudgetSerializer(allow_null=True, help_text="Null with no programme")


class JointSpendSerializer(YearSpendSerializer):
    sites_planned = serializers.IntegerField(help_text="The sites that are in this sum")
    sites_planned_in_part = serializers.IntegerField(help_text="For part of the year only")
    on_drafts = serializers.FloatField()
    on_stale_programmes = serializers.FloatField()


class JointBudgetSerializer(BudgetSerializer):
    years: Any = JointSpendSerializer(many=True)
    sites = SiteBudgetSerializer(many=True)


class JointBudgetsSerializer(serializers.Serializer):
    currencies = JointBudgetSerializer(many=True)


class AllSitesView(SiteView):
    @extend_schema(responses=AllSitesSerializer)
    def get(self, request: Request) -> Response:
        """The counts of each of your sites, and their sum."""
        sites = summaries_of(list(sites_of(self.actor)))
        return Response(AllSitesSerializer({"total": total_of(sites), "sites": sites}).data)


class JointBudgetView(SiteView):
    @extend_schema(responses=JointBudgetsSerializer)
    def get(self, request: Request) -> Response:
        """Each site's adopted programme, or else its last draft, summed within each currency."""
        budgets = joint_budgets(site_budgets(list(sites_of(self.actor))))
        return Response(JointBudgetsSerializer({"currencies": budgets}).data)


class ManagementReportView(SiteView):
    @gives_pdf
    def get(self, request: Request) -> HttpResponse:
        """Two pages for management."""
        return report(request)


urlpatterns = [
    path("all-sites/", AllSitesView.as_view(), name="all-sites"),
    path("all-sites/budget/", JointBudgetView.as_view(), name="all-sites-budget"),
    path("all-sites/report.pdf", ManagementReportView.as_view(), name="all-sites-report"),
]
