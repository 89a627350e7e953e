"""Entry of shell and roof readings, and of settlement surveys."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, posted
from apps.sites.access import find, has_role, require, signed_in
from apps.sites.models import Role
from apps.tanks.models import FLOOR_ZONES, ComponentKind
from apps.tanks.views.pages import find_tank, tank_context

from ..forms.walls import SettlementForm, WallReadingsForm
from ..models import Inspection, InspectionKind
from ..models.settlement import SettlementSurvey
from ..services.settlement import remove_settlement, save_settlement
from ..services.wall_readings import record_wall_readings

GRID = "tanks/grid_form.html"


def _readings_page(
    request: HttpRequest, inspection: Inspection, back_url: str, intro: str
) -> HttpResponse:
    tank = inspection.tank
    parts = tank.components.in_service(inspection.inspected_on).exclude(kind__in=FLOOR_ZONES)
    walls = sorted(parts, key=lambda part: (part.kind == ComponentKind.ROOF, part.number))
    if not walls:
        messages.info(request, _("Readings need shell courses. An engineer enters those first."))
        edits = has_role(request.user, tank.site, Role.ENGINEER)
        return redirect("shell-edit" if edits else "tank-shell", tank.pk)
    form = WallReadingsForm(
        *posted(request), inspection=inspection, walls=walls, units=tank.site.units
    )
    return form_page(
        request,
        form,
        lambda: record_wall_readings(signed_in(request), inspection, form.readings),
        tank_context(tank, _("Shell and roof readings"), back_url=back_url, intro=intro),
        template=GRID,
    )


def wall_readings_new(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.INSPECTOR)
    inspection = Inspection(tank=tank, kind=InspectionKind.EXTERNAL_THICKNESS)
    intro = _(
        "This records a new external thickness inspection. To add readings to one that is "
        "already recorded, open it under Inspections."
    )
    return _readings_page(request, inspection, reverse("tank-shell", args=[pk]), intro)


def wall_readings_add(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk, Role.INSPECTOR)
    intro = _("%s: these are added to the readings that it already has.") % inspection
    return _readings_page(request, inspection, inspection.get_absolute_url(), intro)


def settlement_edit(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk, Role.INSPECTOR)
    site = inspection.tank.site
    stored = SettlementSurvey.objects.filter(inspection=inspection).first()
    if stored:
        require(request.user, site, Role.ENGINEER)
    survey = stored or SettlementSurvey(inspection=inspection)
    form = SettlementForm(
        *posted(request),
        survey=survey,
        with_arc=has_role(request.user, site, Role.ENGINEER),
        units=site.units,
    )
    context = tank_context(
        inspection.tank,
        str(survey),
        back_url=inspection.get_absolute_url(),
        actions=[(_("Remove"), reverse("settlement-remove", args=[stored.pk]))] if stored else [],
    )
    return form_page(
        request, form, lambda: save_settlement(signed_in(request), survey), context, template=GRID
    )


def settlement_remove(request: HttpRequest, pk: int) -> HttpResponse:
    survey = find(request, SettlementSurvey, pk, Role.ENGINEER)
    context = tank_context(
        survey.inspection.tank,
        _("Remove: %s") % survey,
        intro=_("This undoes a survey that was entered by mistake. The history keeps its figures."),
        submit_label=_("Remove"),
        back_url=survey.inspection.get_absolute_url(),
    )
    form = PageForm(*posted(request))
    return form_page(request, form, lambda: remove_settlement(signed_in(request), survey), context)
