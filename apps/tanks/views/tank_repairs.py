"""Linings, double bottoms, nozzles, seals, welds and jacking."""

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.services.gather.other_checks import unmatched_work
from apps.core.filters import SearchFilterSet
from apps.core.forms import PageForm, RecordForm, names_in
from apps.core.tables import NOWRAP, ActionColumn, QuantityColumn, Table
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role

from ..models import TankRepair
from ..repair_effects import record_tank_repair, remove_tank_repair
from .pages import back_from_repairs, find_tank, tank_context

GROUPS = (
    ("", ("kind", "repaired_on", "place", "thickness_mm", "size_mm", "notes")),
    (_("For a lining"), ("lining", "lining_life_years")),
    (_("For a double bottom"), ("to_api650",)),
)


class TankRepairForm(RecordForm):
    groups = GROUPS

    class Meta:
        model = TankRepair
        fields = names_in(GROUPS)


class TankRepairTable(Table):
    repaired_on = tables.DateColumn(attrs=NOWRAP)
    kind = tables.Column()
    place = tables.Column()
    thickness_mm = QuantityColumn(_("Thickness"))
    size_mm = QuantityColumn(_("Size"))
    lining = tables.Column(_("Lining"))
    notes = tables.Column()
    remove = ActionColumn("tank-repair-remove", _("Remove"))


class TankRepairFilter(SearchFilterSet):
    search_fields = ["place", "notes"]

    class Meta:
        model = TankRepair
        fields = ["kind"]


def tank_repair_list(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    edits = has_role(request.user, tank.site, Role.ENGINEER)
    actions = [(_("Patches and plates"), reverse("repairs", args=[pk]))]
    if edits:
        actions.append((_("Record other work"), reverse("tank-repair-add", args=[pk])))
    context = tank_context(
        tank,
        _("Linings, nozzles and other work"),
        actions=actions,
        empty_text=_("Record linings, a double bottom, nozzles, seals, welds and jacking here."),
    )
    rows = tank.tank_repairs.all()
    return list_page(request, rows, TankRepairTable, TankRepairFilter, context, can_edit=edits)


def tank_repair_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    repair = TankRepair(tank=tank, repaired_on=timezone.localdate())
    form = TankRepairForm(*posted(request), instance=repair, units=tank.site.units)
    context = tank_context(
        tank,
        _("Record other work"),
        intro=_(
            "A lining goes into the tank's details. A double bottom starts a new floor with a "
            "release barrier, and ends the credit for the old floor's lining and cathodic "
            "protection."
        ),
        back_url=back_from_repairs(tank, "tank-repairs"),
    )

    def save() -> str | None:
        record_tank_repair(signed_in(request), repair)
        if warning := unmatched_work(repair):
            messages.warning(request, _("Recorded, but check it. %s") % warning)
        return context["back_url"] if warning else None

    return form_page(request, form, save, context)


def tank_repair_remove(request: HttpRequest, pk: int) -> HttpResponse:
    repair = find(request, TankRepair, pk, Role.ENGINEER)
    context = tank_context(
        repair.tank,
        _("Remove %(repair)s") % {"repair": repair},
        intro=_(
            "This undoes work that was recorded by mistake, with what it changed on the tank. "
            "The change log keeps it."
        ),
        submit_label=_("Remove"),
        back_url=back_from_repairs(repair.tank, "tank-repairs"),
    )
    form = PageForm(*posted(request))
    return form_page(request, form, lambda: remove_tank_repair(signed_in(request), repair), context)
