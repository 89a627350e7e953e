"""Pages that act on the tanks selected in the list, and the site's defaults for new ones."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.details import describe, show_value
from apps.core.views import add_errors, flash_refusal, form_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from .. import removal
from ..defaults import defaults_of, save_defaults
from ..edits import MAX_SELECTED
from ..forms.many import DEFAULTS_GROUPS, DefaultsForm, RemovalForm, SetFieldForm, settable_fields
from ..models import Tank
from ..set_field import FieldChange, preview, set_field
from .listing import TankListFilter, listed_tanks
from .pages import find_tank, tank_context


def _list_url(request: HttpRequest, site: Site) -> str:
    """The list with the filters that it had, which these pages keep in their own address."""
    return f"{reverse('tanks', args=[site.pk])}?{request.GET.urlencode()}".rstrip("?")


def _selected(request: HttpRequest, site: Site) -> list[Tank]:
    """The ticked tanks, or all that match. A later step sends their ids in one field."""
    if "all" in request.POST:
        matching = TankListFilter(request.GET, listed_tanks(site))
        ids = list(matching.qs.values_list("pk", flat=True)) if matching.is_valid() else []
    else:
        texts = ",".join(request.POST.getlist("tank")).split(",", MAX_SELECTED + 1)
        ids = [int(text) for text in texts if text.isdecimal() and len(text) <= 18]
    if len(ids) > MAX_SELECTED:
        raise ValidationError(_("At most %d tanks at once. Filter the list first.") % MAX_SELECTED)
    tanks = list(site.tanks.filter(pk__in=ids))
    if not tanks:
        raise ValidationError(_("Tick at least one tank first."))
    return tanks


def _row(change: FieldChange, units: str) -> dict[str, Any]:
    column: Any = change.record._meta.get_field(change.name)
    return {
        "tank": change.tank,
        "part": "" if change.record is change.tank else change.record,
        "label": capfirst(column.verbose_name),
        "old": show_value(column, change.old, units),
        "new": show_value(column, change.new, units),
    }


def tanks_set(request: HttpRequest, pk: int) -> HttpResponse:
    """Asks for the value, shows what it changes, and saves once that is confirmed."""
    site = find(request, Site, pk, Role.ENGINEER)
    back_url = _list_url(request, site)
    if request.method != "POST":
        return redirect(back_url)
    chosen = request.POST.get("field", "")
    labels = {value: label for _title, choices in settable_fields() for value, label in choices}
    try:
        tanks = _selected(request, site)
        if chosen not in labels:
            raise ValidationError(_("Choose the field to set."))
    except ValidationError as error:
        flash_refusal(request, error, site.units)
        return redirect(back_url)

    step = request.POST.get("step")
    form = SetFieldForm(request.POST if step else None, site=site, chosen=chosen)
    shown = None
    if form.is_valid():
        try:
            if step == "confirm" and (seen := request.POST.get("seen")):
                count = set_field(signed_in(request), site, tanks, form.setting(), seen).tank_count
                done = ngettext("%d tank was changed.", "%d tanks were changed.", count)
                messages.success(request, done % count)
                return redirect(back_url)
            shown = preview(site, tanks, form.setting())
        except ValidationError as error:
            add_errors(form, error)
    title = ngettext("%(field)s of %(count)d tank", "%(field)s of %(count)d tanks", len(tanks))
    context = {
        "site": site,
        "title": title % {"field": labels[chosen], "count": len(tanks)},
        "form": form,
        "tanks": tanks,
        "chosen": chosen,
        "preview": shown,
        "rows": [_row(change, site.units) for change in shown.changes] if shown else [],
        "back_url": back_url,
    }
    return render(request, "tanks/set_field.html", context)


def _removal_page(
    request: HttpRequest, site: Site, tanks: list[Tank], context: dict[str, Any]
) -> HttpResponse:
    form = RemovalForm(request.POST if "reason" in request.POST else None)
    held = removal.histories(site, tanks)
    kept = [(tank, removal.why_it_stays(held[tank.pk])) for tank in tanks if tank.pk in held]

    def remove() -> str:
        removal.remove_tanks(signed_in(request), site, tanks, form.cleaned_data["reason"])
        done = ngettext("%d tank was removed.", "%d tanks were removed.", len(tanks))
        messages.success(request, done % len(tanks))
        return _list_url(request, site)

    context |= {"tanks": [tank for tank in tanks if tank.pk not in held], "kept": kept}
    return form_page(request, form, remove, context, template="tanks/remove.html")


def tank_remove(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    context = tank_context(tank, _("Remove the tank"), back_url=reverse("tank-details", args=[pk]))
    return _removal_page(request, tank.site, [tank], context)


def tanks_remove(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    back_url = _list_url(request, site)
    if request.method != "POST":
        return redirect(back_url)
    try:
        tanks = _selected(request, site)
    except ValidationError as error:
        flash_refusal(request, error, site.units)
        return redirect(back_url)
    context = {"site": site, "title": _("Remove tanks"), "back_url": back_url}
    return _removal_page(request, site, tanks, context)


def tank_defaults(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Defaults for new tanks"),
        "groups": describe(defaults_of(site), DEFAULTS_GROUPS, site.units),
        "actions": [(_("Edit"), reverse("tank-defaults-edit", args=[pk]))] if edits else [],
    }
    return render(request, "tanks/defaults.html", context)


def tank_defaults_edit(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    form = DefaultsForm(*posted(request), instance=defaults_of(site), units=site.units)
    context = {
        "site": site,
        "title": _("Defaults for new tanks"),
        "intro": _("Enter only what holds for every tank here. Tanks on record do not change."),
        "back_url": reverse("tank-defaults", args=[pk]),
    }
    return form_page(
        request, form, lambda: save_defaults(signed_in(request), form.instance), context
    )
