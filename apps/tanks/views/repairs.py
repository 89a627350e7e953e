from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.messages import render
from apps.core.views import form_page, list_page, posted
from apps.inspections.services.repair_checks import repair_notices
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role

from .. import services
from ..filters import RepairFilter
from ..forms.records import RepairForm
from ..models import Repair, Tank
from ..tables import RepairTable
from .pages import back_from_repairs, find_tank, tank_context


def repair_list(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    edits = has_role(request.user, tank.site, Role.ENGINEER)
    actions = [(_("Plan the floor's repairs"), reverse("repair-plan", args=[pk]))]
    actions.append((_("Linings, nozzles and other work"), reverse("tank-repairs", args=[pk])))
    if edits:
        actions.append((_("Record a repair"), reverse("repair-add", args=[pk])))
    context = tank_context(
        tank,
        _("Repairs"),
        actions=actions,
        empty_text=_(
            "Record patches and new plates here once they are done. "
            "The planner says which ones an interval needs."
        ),
    )
    repairs = Repair.objects.filter(component__tank=tank).select_related("component")
    return list_page(request, repairs, RepairTable, RepairFilter, context, can_edit=edits)


def _repair_form(request: HttpRequest, tank: Tank, repair: Repair, title: str) -> HttpResponse:
    form = RepairForm(*posted(request), instance=repair, units=tank.site.units)
    own = tank.components.filter(pk=repair.component_id)
    form.limit_choices("component", tank.components.in_service() | own)
    context = tank_context(
        tank,
        title,
        intro=_(
            "A repair covers readings of the last survey on or before its date. Where that gave "
            "only a minimum measured thickness, leave the plate empty and state the loss from "
            "which everything was repaired."
        ),
        actions=[(_("Remove"), reverse("repair-remove", args=[repair.pk]))] if repair.pk else [],
        back_url=back_from_repairs(tank, "repairs"),
    )

    def save() -> str | None:
        services.save_repair(signed_in(request), repair)
        notices = repair_notices(repair)
        for _code, text in notices:
            shown = render(text, tank.site.units)
            messages.warning(request, _("Recorded, but check it. %s") % shown)
        return context["back_url"] if notices else None

    return form_page(request, form, save, context)


def repair_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    return _repair_form(request, tank, Repair(), _("Record a repair"))


def repair_edit(request: HttpRequest, pk: int) -> HttpResponse:
    repair = find(request, Repair, pk, Role.ENGINEER)
    return _repair_form(request, repair.component.tank, repair, str(repair))


def repair_remove(request: HttpRequest, pk: int) -> HttpResponse:
    repair = find(request, Repair, pk, Role.ENGINEER)
    tank = repair.component.tank
    context = tank_context(
        tank,
        _("Remove %(repair)s") % {"repair": repair},
        intro=_("This undoes a repair that was recorded by mistake. The change log keeps it."),
        submit_label=_("Remove"),
        back_url=reverse("repairs", args=[tank.pk]),
    )
    form = PageForm(*posted(request))
    return form_page(
        request, form, lambda: services.remove_repair(signed_in(request), repair), context
    )
