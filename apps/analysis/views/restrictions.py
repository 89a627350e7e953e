"""Pages to ask for a lower fill, see what it clears, and answer it."""

from typing import Any

import django_tables2 as tables
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet
from apps.core.forms import RecordForm
from apps.core.tables import NOWRAP, QuantityColumn, Table
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank, tank_context

from ..models import Restriction
from ..services import restrictions
from ..services.approvals import is_barred_as_own_work
from ..services.fitness import fitness_of
from .approvals import AnswerForm
from .standing import state_badge


class RestrictionFilter(SearchFilterSet):
    search_fields = ["tank__tag", "reason", "controls"]

    site = IdFilter("tank__site")
    tank = IdFilter()

    class Meta:
        model = Restriction
        fields = ["state"]


class RestrictionTable(Table):
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    state = tables.Column(linkify=True)
    fill_height_m = QuantityColumn(_("Maximum fill height"))
    ends_on = tables.DateColumn(attrs=NOWRAP)
    reason = tables.Column(orderable=False)
    controls = tables.Column(orderable=False)
    decided_by = tables.Column()

    def render_state(self, record: Restriction) -> str:
        return state_badge(record)

    def value_state(self, value: str) -> str:
        return value


def restriction_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Restrictions"),
        "empty_text": _("No fill is restricted. An engineer asks from an unfit tank's summary."),
    }
    rows = Restriction.objects.filter(tank__site=site).select_related("tank", "decided_by")
    return list_page(request, rows, RestrictionTable, RestrictionFilter, context)


class RestrictionForm(RecordForm):
    class Meta:
        model = Restriction
        fields = ["fill_height_m", "ends_on", "reason", "controls"]


def restriction_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = RestrictionForm(*posted(request), instance=Restriction(tank=tank), units=tank.site.units)
    previewing = "preview" in request.POST
    for name in ("reason", "controls"):
        form.fields[name].required = not previewing
    latest = tank.state.assessment
    template = "analysis/restriction_add.html"
    context = tank_context(
        tank,
        _("Ask for a restriction"),
        back_url=tank.get_absolute_url(),
        fitness=fitness_of(tank),
        safe_fill_m=latest and latest.result.safe_fill_height_m,
    )

    def save() -> HttpResponse | str:
        if previewing:
            effect = restrictions.try_restriction(form.instance)
            return render(request, template, {**context, "effect": effect, "form": form})
        saved = restrictions.request_restriction(signed_in(request), form.instance)
        return saved.get_absolute_url()

    return form_page(request, form, save, context, template=template)


def _effect(restriction: Restriction) -> dict[str, Any]:
    """On today's records: of a request by trial, and of one in force by the assessment."""
    if restriction.state == Restriction.State.REQUESTED:
        try:
            return {"effect": restrictions.try_restriction(restriction)}
        except ValidationError as refusal:
            return {"refusals": refusal.messages}
    fitness = fitness_of(restriction.tank)
    if fitness.restriction != restriction:
        return {}
    if fitness.awaits_assessment:
        return {"awaits_assessment": True}
    return {"effect": restrictions.RestrictionEffect(fitness.cleared, tuple(fitness.reasons))}


def restriction_detail(request: HttpRequest, pk: int) -> HttpResponse:
    least = Role.ENGINEER if request.method == "POST" else None
    rows = Restriction.objects.select_related("tank__site__policy")
    restriction = find(request, rows, pk, least)
    tank, actor = restriction.tank, signed_in(request)
    form = AnswerForm(*posted(request))
    context = tank_context(
        tank,
        str(restriction),
        restriction=restriction,
        state_badge=state_badge(restriction),
        own_work=is_barred_as_own_work(actor, restriction.requested_by_id, tank.site),
        **_effect(restriction),
    )

    def save() -> str:
        answers: dict[str, Any] = {
            "approve": restrictions.approve_restriction,
            "refuse": restrictions.refuse_restriction,
            "withdraw": restrictions.withdraw_restriction,
        }
        if (answer := answers.get(request.POST.get("answer", ""))) is None:
            raise ValidationError(_("Choose to approve, refuse or withdraw it."))
        return answer(actor, restriction, form.cleaned_data["comment"]).get_absolute_url()

    return form_page(request, form, save, context, template="analysis/restriction.html")
