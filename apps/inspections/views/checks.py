"""Entry of what the other checks read."""

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy
from django.views.decorators.http import require_POST

from apps.core.tables import ActionColumn, QuantityColumn, Table
from apps.core.units import unit_of
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role
from apps.tanks.models import Tank
from apps.tanks.services import save_tank
from apps.tanks.views.pages import find_tank, tank_context

from ..filters import CheckReadingFilter
from ..forms.checks import CheckExclusionForm, CheckReadingForm, PartDesignForm, StructureForm
from ..models import CheckReading, Inspection, PartDesign
from ..services import checks


class CheckReadingTable(Table):
    inspected_on = tables.DateColumn(
        "Y-m-d",
        verbose_name=lazy("Inspected"),
        accessor="inspection__inspected_on",
        linkify=lambda record: record.inspection.get_absolute_url(),
    )
    kind = tables.Column(lazy("What"))
    name = tables.Column(lazy("Name"))
    course = tables.Column(lazy("Course"))
    location = tables.Column(lazy("Location"))
    value_mm = QuantityColumn(lazy("Reading"))
    nominal_mm = QuantityColumn(lazy("Nominal"))
    pit_length_mm = QuantityColumn(lazy("Sum of pit sizes"))
    source_row = tables.Column(lazy("Row in the file"))
    exclusion_reason = tables.Column(lazy("Excluded because"))
    action = ActionColumn("check-reading-edit", lazy("Exclude or restore"))


def _context(tank: Tank, title: str, **more: object) -> dict:
    return tank_context(tank, title, back_url=reverse("tank-checks", args=[tank.pk]), **more)


def reading_list(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    readings = CheckReading.objects.filter(
        inspection__tank=tank, inspection__state=Inspection.State.PUBLISHED
    )
    actions = []
    if has_role(request.user, tank.site, Role.INSPECTOR):
        actions.append((_("Type a reading"), reverse("check-reading-add", args=[pk])))
    context = _context(
        tank,
        _("Readings for the other checks"),
        empty_text=_("No reading of a nozzle, a floating roof, the shape or pits is on record."),
        actions=actions,
    )
    return list_page(
        request,
        readings.select_related("inspection").order_by("-inspection__inspected_on", "pk"),
        CheckReadingTable,
        CheckReadingFilter,
        context,
        can_edit=has_role(request.user, tank.site, Role.ENGINEER),
    )


def reading_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.INSPECTOR)
    initial = {"inspection": request.GET.get("inspection")}
    form = CheckReadingForm(*posted(request), tank=tank, initial=initial)
    intro = _(
        "The minimum measured thickness or the greatest deviation is enough. Import a longer table."
    )
    context = _context(tank, _("Type a reading"), intro=intro)
    return form_page(
        request, form, lambda: checks.add_check_reading(signed_in(request), form.instance), context
    )


def reading_edit(request: HttpRequest, pk: int) -> HttpResponse:
    reading = find(request, CheckReading, pk, Role.ENGINEER)
    tank = reading.inspection.tank
    form = CheckExclusionForm(*posted(request), instance=reading)
    intro = _("It reads %s. If that is wrong, exclude it and type the right one.")
    intro %= unit_of("mm", tank.site.units).show(reading.value_mm)
    return form_page(
        request,
        form,
        lambda: checks.exclude_check_reading(signed_in(request), reading),
        _context(tank, str(reading), intro=intro),
    )


def _design_form(request: HttpRequest, design: PartDesign, title: str) -> HttpResponse:
    form = PartDesignForm(*posted(request), instance=design, units=design.tank.site.units)
    intro = _("Name the part as its readings do. A thickness under the owner's limit rejects it.")
    return form_page(
        request,
        form,
        lambda: checks.save_part_design(signed_in(request), design),
        _context(design.tank, title, intro=intro),
    )


def design_add(request: HttpRequest, pk: int) -> HttpResponse:
    design = PartDesign(
        tank=find_tank(request, pk, Role.ENGINEER),
        kind=request.GET.get("kind", ""),
        name=request.GET.get("name", "")[:100],
    )
    return _design_form(request, design, _("Enter a limit or a design"))


def design_edit(request: HttpRequest, pk: int) -> HttpResponse:
    design = find(request, PartDesign, pk, Role.ENGINEER)
    return _design_form(request, design, str(design))


@require_POST
def design_remove(request: HttpRequest, pk: int) -> HttpResponse:
    design = find(request, PartDesign, pk, Role.ENGINEER)
    checks.remove_part_design(signed_in(request), design)
    return redirect("tank-checks", design.tank_id)


def structure_edit(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = StructureForm(*posted(request), instance=tank, units=tank.site.units)
    intro = _("Leave unknown what no record shows. One “yes” settles brittle fracture.")
    context = _context(tank, _("Wind girders and brittle fracture"), intro=intro)
    return form_page(request, form, lambda: save_tank(signed_in(request), tank), context)


urlpatterns = [
    path("tanks/<int:pk>/check-readings/", reading_list, name="check-readings"),
    path("tanks/<int:pk>/check-readings/add/", reading_add, name="check-reading-add"),
    path("check-readings/<int:pk>/edit/", reading_edit, name="check-reading-edit"),
    path("tanks/<int:pk>/part-designs/add/", design_add, name="part-design-add"),
    path("part-designs/<int:pk>/edit/", design_edit, name="part-design-edit"),
    path("part-designs/<int:pk>/remove/", design_remove, name="part-design-remove"),
    path("tanks/<int:pk>/structure/", structure_edit, name="tank-structure"),
]
