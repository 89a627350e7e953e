from django.db.models import Count, Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.details import describe
from apps.core.views import form_page, list_page, posted
from apps.planning.services.hand_back.periods import later_parts
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Attachment, Role
from apps.tanks.views.pages import find_tank, tank_context

from ..filters import InspectionFilter
from ..forms.inspections import HOW, NOTES, SCAN, InspectionForm
from ..models import Inspection, InspectionKind
from ..models.certificates import inspections_under_lapsed_certificate
from ..services.certificates import lacks_authorised_inspector, lapse_warnings
from ..services.inspections import save_inspection
from ..services.rounds.due import due_checks
from ..tables import InspectionTable
from .checklists import checklist_rows
from .grading import grading_context
from .rounds.records import visit_context
from .withdrawals import withdrawal_context

ROWS_SHOWN = 10


def inspection_list(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    actions = [
        (label, reverse(route, args=[pk]))
        for label, route, least in (
            (_("Record a routine round"), "round-add", Role.OPERATOR),
            (_("Record an inspection"), "inspection-add", Role.INSPECTOR),
        )
        if has_role(request.user, tank.site, least)
    ]
    inspections = tank.inspections.visible_to(request.user)
    findings = tank.findings.open().most_urgent_first()
    reports = Attachment.objects.filter(
        model=Inspection._meta.label_lower, object_id__in=inspections.published().values("pk")
    )
    context = tank_context(
        tank,
        _("Inspections"),
        actions=actions,
        empty_text=_("Upload a floor survey, or record an inspection that has no file."),
        findings=findings[:ROWS_SHOWN],
        open_findings=findings.count(),
        reports=reports.select_related("file").order_by("-id"),
        due_checks=due_checks([tank.site], tank),
        tests=tank.in_service_tests.all(),
    )
    lapsed = inspections_under_lapsed_certificate(tank.site).filter(pk=OuterRef("pk"))
    rows = inspections.select_related("file").annotate(
        finding_count=Count("findings"), lapsed=Exists(lapsed)
    )
    parts = later_parts(tank)
    if not request.GET.get("q"):
        # The files of one outage are one inspection. A search finds each of them.
        rows = rows.exclude(pk__in=[one.pk for later in parts.values() for one in later])
    return list_page(
        request,
        rows.prefetch_related("crew__certificate").order_by("-inspected_on", "-id"),
        InspectionTable.with_parts(parts),
        InspectionFilter,
        context,
        template="inspections/history.html",
    )


def _facts(inspection: Inspection) -> list:
    """How it was done. The grade and the inspector have cards of their own."""
    how = (HOW[0], [name for name in HOW[1] if name not in ("effectiveness", "inspector")])
    groups = [how, SCAN, NOTES] if inspection.kind == InspectionKind.INTERNAL else [how, NOTES]
    described = describe(inspection, groups, inspection.tank.site.units)
    return [(title, rows) for title, rows in described if any(text for _label, text in rows)]


def inspection_detail(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk)
    context = tank_context(
        inspection.tank,
        str(inspection),
        inspection=inspection,
        groups=_facts(inspection),
        closes_nothing=not (inspection.withdrawn or Inspection.objects.counted().filter(pk=pk)),
        source_tables=inspection.source_tables.select_related("file"),
        crew=inspection.crew.select_related("certificate"),
        lapses=lapse_warnings(inspection),
        lacks_inspector=lacks_authorised_inspector(inspection),
        checklist=checklist_rows(inspection),
        findings=inspection.findings.select_related("tank").most_urgent_first(),
        floor_readings=inspection.floor_readings.count(),
        thickness_readings=inspection.thickness_readings.count(),
        **grading_context(request.user, inspection),
        **withdrawal_context(inspection),
        **visit_context(inspection),
    )
    return render(request, "inspections/inspection.html", context)


def _inspection_form(request: HttpRequest, inspection: Inspection, title: str) -> HttpResponse:
    tank = inspection.tank
    form = InspectionForm(*posted(request), instance=inspection, units=tank.site.units)
    back_url = (
        inspection.get_absolute_url() if inspection.pk else reverse("inspections", args=[tank.pk])
    )
    return form_page(
        request,
        form,
        lambda: save_inspection(signed_in(request), inspection).get_absolute_url(),
        tank_context(tank, title, back_url=back_url),
        template="inspections/form.html",
    )


def inspection_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.INSPECTOR)
    kind = request.GET.get("kind", "")
    inspection = Inspection(tank=tank, kind=kind if kind in InspectionKind.values else "")
    return _inspection_form(request, inspection, _("Record an inspection"))


def inspection_edit(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk, Role.ENGINEER)
    return _inspection_form(request, inspection, str(inspection))
