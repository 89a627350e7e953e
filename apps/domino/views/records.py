"""Lists and forms of sources, a tank's position and fill, and the site's assumptions."""

from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.details import describe
from apps.core.forms import PageForm
from apps.core.tables import Table
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank, tank_context

from .. import forms, tables
from ..filters import SourceFilter
from ..models import ExplosionSource, FragmentSource
from ..services import records


class Kind(NamedTuple):
    route: str
    model: Any
    form: type[forms.SourceForm]
    table: type[Table]
    title: Any
    add_label: Any
    empty_text: Any


EXPLOSIONS = Kind(
    "explosion",
    ExplosionSource,
    forms.ExplosionForm,
    tables.ExplosionTable,
    _("Explosion sources"),
    _("Add an explosion source"),
    _("Add the explosions of the site's safety report: vapour clouds, TNT or known blasts."),
)
FRAGMENTS = Kind(
    "fragment",
    FragmentSource,
    forms.FragmentForm,
    tables.FragmentTable,
    _("Fragments"),
    _("Add a fragment"),
    _("Add what a bursting vessel or a broken machine could throw at the tanks."),
)


def source_list(request: HttpRequest, pk: int, kind: Kind) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "layout": "domino/layout.html",
        "title": kind.title,
        "actions": [(kind.add_label, reverse(f"{kind.route}-add", args=[pk]))] if edits else [],
        "empty_text": kind.empty_text,
    }
    sources = kind.model.objects.filter(site=site).select_related("tank")
    return list_page(request, sources, kind.table, SourceFilter, context, can_edit=edits)


def _source_context(source: Any, kind: Kind, title: Any, **more: Any) -> dict[str, Any]:
    back_url = reverse(f"{kind.route}s", args=[source.site_id])
    return {"site": source.site, "title": title, "back_url": back_url, **more}


def _source_form(request: HttpRequest, source: Any, kind: Kind, context: dict) -> HttpResponse:
    form = kind.form(*posted(request), instance=source, units=source.site.units)
    return form_page(request, form, lambda: records.save(signed_in(request), source), context)


def source_add(request: HttpRequest, pk: int, kind: Kind) -> HttpResponse:
    source = kind.model(site=find(request, Site, pk, Role.ENGINEER))
    return _source_form(request, source, kind, _source_context(source, kind, kind.add_label))


def source_edit(request: HttpRequest, pk: int, kind: Kind) -> HttpResponse:
    source = find(request, kind.model, pk, Role.ENGINEER)
    actions = [(_("Remove"), reverse(f"{kind.route}-remove", args=[pk]))]
    context = _source_context(source, kind, source.name, actions=actions)
    return _source_form(request, source, kind, context)


def source_remove(request: HttpRequest, pk: int, kind: Kind) -> HttpResponse:
    source = find(request, kind.model, pk, Role.ENGINEER)
    context = _source_context(
        source,
        kind,
        _("Remove %(source)s") % {"source": source},
        intro=_(
            "The results that used it become out of date. They and the change log keep its figures."
        ),
        submit_label=_("Remove"),
    )
    form = PageForm(*posted(request))
    return form_page(request, form, lambda: records.remove(signed_in(request), source), context)


def exposure_edit(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    exposure = records.exposure_of(tank)
    form = forms.ExposureForm(*posted(request), instance=exposure, units=tank.site.units)
    context = tank_context(
        tank,
        str(_("Position and fill")),
        intro=_(
            "Only domino effects use these. To take the tank off the plan, empty its position."
        ),
        back_url=reverse("tank-domino", args=[pk]),
    )
    return form_page(request, form, lambda: records.save(signed_in(request), exposure), context)


def settings_edit(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    settings = records.settings_of(site)
    form = forms.SettingsForm(*posted(request), instance=settings, units=site.units)
    context = {
        "site": site,
        "title": _("Domino assumptions"),
        "intro": _(
            "These hold for every tank of the site. A change makes its results out of date."
        ),
        "back_url": reverse("domino-settings", args=[pk]),
    }
    return form_page(request, form, lambda: records.save(signed_in(request), settings), context)


def settings_detail(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Assumptions"),
        "actions": [(_("Edit"), reverse("domino-settings-edit", args=[pk]))] if edits else [],
        "groups": describe(records.settings_of(site), forms.SETTINGS_GROUPS, site.units),
    }
    return render(request, "domino/settings.html", context)
