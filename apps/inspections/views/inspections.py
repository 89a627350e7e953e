from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.details import describe
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import find_tank, tank_context

from ..filters import InspectionFilter
from ..forms import INSPECTION_GROUPS, InspectionForm, ReasonForm
from ..models import Inspection, InspectionKind
from ..services.inspections import save_inspection, withdraw_inspection
from ..tables import InspectionTable


def inspection_list(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    actions = [(_("Record an inspection"), reverse("inspection-add", args=[pk]))]
    context = tank_context(
        tank,
        _("Inspections"),
        actions=actions if has_role(request.user, tank.site, Role.INSPECTOR) else [],
        empty_text=_("Upload a floor survey, or record an inspection that has no file."),
    )
    inspections = tank.inspections.visible_to(request.user).select_related("file")
    return list_page(request, inspections, InspectionTable, InspectionFilter, context)


def inspection_detail(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk)
    context = tank_context(
        inspection.tank,
        str(inspection),
        inspection=inspection,
        groups=describe(inspection, INSPECTION_GROUPS[1:], inspection.tank.site.units),
        floor_readings=inspection.floor_readings.count(),
        thickness_readings=inspection.thickness_readings.count(),
    )
    return render(request, "inspections/inspection.html", context)


def _inspection_form(request: HttpRequest, inspection: Inspection, title: str) -> HttpResponse:
    tank = inspection.tank
    form = InspectionForm(*posted(request), instance=inspection, units=tank.site.units)
    return form_page(
        request,
        form,
        lambda: save_inspection(signed_in(request), inspection).get_absolute_url(),
        tank_context(tank, title, back_url=reverse("inspections", args=[tank.pk])),
    )


def inspection_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.INSPECTOR)
    kind = request.GET.get("kind", "")
    inspection = Inspection(tank=tank, kind=kind if kind in InspectionKind.values else "")
    return _inspection_form(request, inspection, _("Record an inspection"))


def inspection_edit(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk, Role.ENGINEER)
    return _inspection_form(request, inspection, str(inspection))


def inspection_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection, pk, Role.ENGINEER)
    form = ReasonForm(*posted(request))
    context = tank_context(
        inspection.tank,
        _("Withdraw: %(inspection)s") % {"inspection": inspection},
        intro=_("It stays on record, with its file and readings, but no longer decides any date."),
        submit_label=_("Withdraw"),
        back_url=inspection.get_absolute_url(),
    )
    return form_page(
        request,
        form,
        lambda: withdraw_inspection(signed_in(request), inspection, form.cleaned_data["reason"]),
        context,
    )
