from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analysis.services.queue import waiting_assessments
from apps.core.details import describe
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from .. import services
from ..defaults import apply_to_tank, defaults_of
from ..filters import TankFilter
from ..forms.many import settable_fields
from ..forms.records import TANK_GROUPS, NewTankForm, ProductChangeForm, TankForm
from ..models import Tank
from ..tables import FoundTankTable
from .listing import SelectableTankTable, TankListFilter, TankListTable, listed_tanks
from .pages import find_tank, tank_context


def tank_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Tanks"),
        "actions": [
            (_("Edit in a spreadsheet"), reverse("tank-register", args=[pk])),
            *([(_("Add a tank"), reverse("tank-add", args=[pk]))] if edits else []),
        ],
        "empty_text": _("Add a tank. Its tag, product and year built already give first dates."),
        "settable": settable_fields() if edits else [],
        "assessing": waiting_assessments(site),
    }
    table = SelectableTankTable if edits else TankListTable
    return list_page(
        request, listed_tanks(site), table, TankListFilter, context, template="tanks/list.html"
    )


def tank_search(request: HttpRequest) -> HttpResponse:
    tanks = Tank.objects.visible_to(request.user).select_related("site", "product")
    exact = tanks.filter(tag__iexact=request.GET.get("q", "").strip().replace("\0", ""))[:2]
    if len(exact) == 1:
        return redirect(exact[0])
    context = {"title": _("Tanks of all your sites"), "empty_text": _("Your sites have no tanks.")}
    return list_page(request, tanks, FoundTankTable, TankFilter, context)


def tank_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    if not site.products.exists():
        messages.info(request, _("A tank needs a product. Add that first."))
        return redirect("product-add", pk)
    blank = Tank(site=site)
    apply_to_tank(defaults_of(site), blank)
    form = NewTankForm(*posted(request), instance=blank, units=site.units)
    context = {
        "site": site,
        "title": _("Add a tank"),
        "intro": _("Tag, product and age give first dates. Leave empty what you do not know."),
        "back_url": reverse("tanks", args=[pk]),
    }

    def save() -> str:
        tank = services.create_tank(signed_in(request), form.instance, form.floor())
        return tank.get_absolute_url()

    return form_page(request, form, save, context)


def tank_details(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = tank_context(
        tank,
        _("Details"),
        groups=describe(tank, TANK_GROUPS, tank.site.units),
        product_changes=tank.product_changes.select_related("old_product", "new_product"),
    )
    return render(request, "tanks/details.html", context)


def tank_edit(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = TankForm(*posted(request), instance=tank, units=tank.site.units)
    context = tank_context(tank, _("Edit the tank"), back_url=tank.get_absolute_url())
    return form_page(request, form, lambda: services.save_tank(signed_in(request), tank), context)


def product_change(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = ProductChangeForm(*posted(request), instance=tank)
    return form_page(
        request,
        form,
        lambda: services.save_tank(signed_in(request), tank, form.cleaned_data["changed_on"]),
        tank_context(tank, _("Change the product"), back_url=reverse("tank-details", args=[pk])),
    )
