"""The damage mechanisms of all a site's tanks, to confirm many at once."""

from functools import cache
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.filters import SearchFilterSet
from apps.core.messages import render
from apps.core.tables import NOWRAP, ActionColumn, Table
from apps.core.views import flash_refusal, list_page
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status, Tank

from ..engine.assess.mechanisms.listing import warning_of
from ..engine.messages import joined
from ..services.mechanisms import (
    ReviewState,
    TankMechanisms,
    confirm_as_listed,
    with_mechanism_facts,
)
from .mechanisms import state_badge


class MechanismFilter(SearchFilterSet):
    search_fields = ["tag", "name", "product__name"]

    state = django_filters.ChoiceFilter(
        label=lazy("Status"), choices=ReviewState.choices, method="in_state"
    )

    def in_state(self, tanks: QuerySet[Tank], _name: str, state: str) -> QuerySet[Tank]:
        return tanks.filter(pk__in=[t.pk for t in tanks if TankMechanisms(t).state == state])


class TickColumn(ActionColumn):
    """Ticks each list that waits for confirmation. Like any action, only engineers see it."""

    def __init__(self) -> None:
        super().__init__("")
        self.verbose_name = lazy("Confirm")


def _computed(title: Any, **options: Any) -> tables.Column:
    return tables.Column(title, empty_values=(), orderable=False, **options)


class MechanismTable(Table):
    tag = tables.Column(linkify=("tank-mechanisms", [tables.A("pk")]), attrs=NOWRAP)
    product = tables.Column(order_by="product__name")
    applying = _computed(lazy("Mechanisms"))
    uncovered = _computed(lazy("Cracking or fracture"))
    dropped = _computed(lazy("Dropped"))
    review = _computed(lazy("Status"))
    tick = TickColumn()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._of = cache(TankMechanisms)
        super().__init__(*args, **kwargs)

    def _names(self, listed: Any) -> str:
        return render(joined((each.name for each in listed), "; "), self.units) or "—"

    def render_applying(self, record: Tank) -> str:
        return self._names(each for each in self._of(record).listed if each.applies)

    def render_uncovered(self, record: Tank) -> str:
        return self._names(filter(warning_of, self._of(record).listed))

    def render_dropped(self, record: Tank) -> str:
        return self._names(each for each in self._of(record).listed if not each.applies)

    def render_review(self, record: Tank) -> str:
        return state_badge(self._of(record).state)

    def value_review(self, record: Tank) -> str:
        return str(self._of(record).state.label)

    def render_tick(self, record: Tank) -> str:
        current = self._of(record)
        if current.state == ReviewState.CONFIRMED:
            return ""
        return format_html(
            '<input class="form-check-input" type="checkbox" form="confirm" name="seen" '
            'value="{}" aria-label="{}" checked>',
            current.stamp,
            _("Confirm %s") % record.tag,
        )


def _confirm_ticked(request: HttpRequest, site: Site) -> None:
    stamps = {stamp.partition(" ")[0]: stamp for stamp in request.POST.getlist("seen")}
    by_tank = {int(pk): stamp for pk, stamp in stamps.items() if pk.isdecimal() and len(pk) < 19}
    try:
        count = confirm_as_listed(signed_in(request), site, by_tank)
    except ValidationError as error:
        flash_refusal(request, error, site.units)
        return
    if count:
        messages.success(request, _("Lists confirmed: %d.") % count)
    else:
        messages.warning(request, _("No tank was ticked."))


def site_mechanisms(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST":
        _confirm_ticked(request, find(request, Site, pk, Role.ENGINEER))
        return redirect("mechanisms", pk)
    site = find(request, Site, pk)
    confirms = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Damage mechanisms"),
        "empty_text": _("Add or import tanks, and each gets a proposed list."),
        "confirms": confirms,
    }
    return list_page(
        request,
        with_mechanism_facts(site.tanks.exclude(status=Status.RETIRED)),
        MechanismTable,
        MechanismFilter,
        context,
        template="analysis/mechanism_list.html",
        can_edit=confirms,
    )
