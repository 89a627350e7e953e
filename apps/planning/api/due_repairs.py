"""Open findings and outage jobs, for a maintenance system.

They come from two tables, so this list pages itself: by id, or through the change log.
"""

from typing import Any

from django.db.models import Q, QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from apps.analysis.models import DueDate
from apps.core.api.paging import Pagination
from apps.inspections.models.findings import Finding, Severity
from apps.sites.api.feed import PARAMETER, Window, positions_from
from apps.sites.api.reading import SiteView
from apps.sites.api.serializers import MAX_ID
from apps.sites.models import Change, Site
from apps.tanks.models import Tank

from ..models.outages import OutageJob
from ..services.due_repairs import (
    FINDING,
    OUTAGE_JOB,
    DueRepair,
    of_finding,
    of_job,
    open_findings,
    open_jobs,
    repair_id,
    with_repair_orders,
)

FINDINGS = Finding._meta.label_lower
JOBS = OutageJob._meta.label_lower
TANKS = Tank._meta.label_lower
DATES = DueDate._meta.label_lower


class DueRepairSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="Such as `finding-12` or `outage_job-3`. It never changes")
    kind = serializers.CharField(source="source", help_text="`finding` or `outage_job`")
    record = serializers.IntegerField(
        source="source_id", help_text="Its id in `findings/` or `outage-jobs/`"
    )
    site = serializers.IntegerField(source="tank.site_id")
    tank = serializers.IntegerField(source="tank.pk")
    tag = serializers.CharField(source="tank.tag")
    summary = serializers.CharField()
    location = serializers.CharField(allow_blank=True)
    description = serializers.CharField()
    proposed_repair = serializers.CharField(allow_blank=True)
    severity = serializers.CharField(allow_null=True, help_text=", ".join(Severity.values))
    floor_leak = serializers.BooleanField()
    priority = serializers.IntegerField(help_text="1 must be done, 2 should, 3 may")
    due_on = serializers.DateField(allow_null=True, help_text="Of a job: that of its outage")
    due_assumed = serializers.BooleanField(help_text="The date is the one its severity allows")
    overdue = serializers.BooleanField()
    outage = serializers.IntegerField(source="outage_id", allow_null=True)
    external_system = serializers.CharField(source="tank.external_system", allow_blank=True)
    functional_location = serializers.CharField(source="tank.functional_location", allow_blank=True)
    equipment_number = serializers.CharField(source="tank.equipment_number", allow_blank=True)
    order_number = serializers.CharField(source="order.number", allow_null=True)
    order_status = serializers.CharField(source="order.status", allow_null=True)
    order_planned_on = serializers.DateField(source="order.planned_on", allow_null=True)


class DueRepairPageSerializer(serializers.Serializer):
    next = serializers.URLField(allow_null=True)
    results = DueRepairSerializer(many=True)
    bookmark = serializers.CharField(required=False, help_text="The next `changed_since`")
    removed = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Ids that changed and are not in this list now",
    )


class DueRepairQuerySerializer(serializers.Serializer):
    site = serializers.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    tank = serializers.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    kind = serializers.ChoiceField([FINDING, OUTAGE_JOB], required=False)
    severity = serializers.ChoiceField(Severity.values, required=False)
    page_size = serializers.IntegerField(min_value=1, default=Pagination.page_size)
    cursor = serializers.RegexField(
        rf"^({FINDING}|{OUTAGE_JOB})-[0-9]{{1,18}}$", required=False, help_text="From `next`"
    )
    changed_since = serializers.CharField(
        required=False,
        help_text="Only what changed after this: 0, a time, or an earlier `bookmark`",
    )


class DueRepairsView(SiteView):
    """Open findings and outage jobs, as work for a maintenance system."""

    @extend_schema(
        operation_id="due_repairs_list",
        parameters=[DueRepairQuerySerializer],
        responses=DueRepairPageSerializer,
    )
    def get(self, request: Request) -> Response:
        query = DueRepairQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        self.asked: dict[str, Any] = query.validated_data
        self.size = min(self.asked["page_size"], Pagination.max_page_size)
        self.tanks = self._tanks()
        self.findings = open_findings(self.tanks).order_by("pk")
        self.jobs = open_jobs(self.tanks).order_by("pk")
        if self.asked.get("kind") == OUTAGE_JOB:
            self.findings = self.findings.none()
        if self.asked.get("kind") == FINDING or "severity" in self.asked:
            self.jobs = self.jobs.none()
        if "severity" in self.asked:
            self.findings = self.findings.filter(severity=self.asked["severity"])
        page = self._changes() if PARAMETER in self.asked else self._page()
        page["results"] = with_repair_orders(page["results"])
        return Response(DueRepairPageSerializer(page).data)

    def _tanks(self) -> QuerySet[Tank]:
        tanks = Tank.objects.visible_to(self.request.user)
        if "site" in self.asked:
            tanks = tanks.filter(site=self.asked["site"])
        return tanks.filter(pk=self.asked["tank"]) if "tank" in self.asked else tanks

    def _link(self, name: str, value: str) -> str:
        return replace_query_param(self.request.build_absolute_uri(), name, value)

    def _page(self) -> dict[str, Any]:
        """The findings, and after them the jobs."""
        source, last_id = self.asked.get("cursor", f"{FINDING}-0").split("-")
        rows: list[DueRepair] = []
        if source == FINDING:
            rows += map(of_finding, self.findings.filter(pk__gt=last_id)[: self.size + 1])
        jobs = self.jobs.filter(pk__gt=last_id if source == OUTAGE_JOB else 0)
        rows += map(of_job, jobs[: self.size + 1])
        onward = self._link("cursor", rows[self.size - 1].id) if len(rows) > self.size else None
        return {"next": onward, "results": rows[: self.size]}

    def _entries(self) -> tuple[Window, list[tuple[str, int, int]]]:
        """Up to a page of the log, as model, record and tank."""
        sites = Site.objects.visible_to(self.request.user).order_by("pk")
        site_ids = list(sites.values_list("pk", flat=True))
        window = Window(positions_from(self.asked[PARAMETER], site_ids))
        # A job moves with its tank's internal date, and all work goes with a retired tank.
        internal = Q(model=DATES, after__contains='"kind": "internal"')
        log = Change.objects.filter(Q(model__in=(FINDINGS, JOBS, TANKS)) | internal)
        for owner in ("site", "tank"):
            if owner in self.asked:
                log = log.filter(**{f"{owner}_id": self.asked[owner]})
        entries: list[Any] = []
        for site in site_ids:
            unread = log.filter(site=site, sequence__gt=window.positions.get(site, 0))
            columns = unread.order_by("sequence").values_list(
                "sequence", "model", "object_id", "tank_id"
            )
            for sequence, *entry in columns[: self.size - len(entries)]:
                window.positions[site] = sequence
                entries.append(tuple(entry))
            if len(entries) == self.size:
                window.more = True
                break
        return window, entries

    def _changes(self) -> dict[str, Any]:
        window, entries = self._entries()
        finding_ids = {pk for model, pk, _tank in entries if model == FINDINGS}
        job_ids = {pk for model, pk, _tank in entries if model == JOBS}
        edited = {pk for model, pk, _tank in entries if model == TANKS}
        redated = {tank for model, _pk, tank in entries if model == DATES}
        still_open = Finding.objects.open().filter(tank__in=edited)
        finding_ids |= set(still_open.values_list("pk", flat=True))
        undone = OutageJob.objects.filter(done=False, outage__tank__in=edited | redated)
        job_ids |= set(undone.values_list("pk", flat=True))
        rows = [
            *map(of_finding, self.findings.filter(pk__in=finding_ids)),
            *map(of_job, self.jobs.filter(pk__in=job_ids)),
        ]
        changed = {repair_id(FINDING, pk) for pk in finding_ids}
        changed |= {repair_id(OUTAGE_JOB, pk) for pk in job_ids}
        return {
            "next": self._link(PARAMETER, window.bookmark) if window.more else None,
            "bookmark": window.bookmark,
            "results": rows,
            "removed": sorted(changed - {row.id for row in rows}),
        }


urlpatterns = [path("due-repairs/", DueRepairsView.as_view(), name="due-repairs")]
