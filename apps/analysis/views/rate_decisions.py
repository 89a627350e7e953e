"""Pages on which an engineer judges a survey or a rate, and a manager answers."""

from contextlib import suppress
from typing import Any

import django_tables2 as tables
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet
from apps.core.forms import RecordForm
from apps.core.tables import NOWRAP, Table
from apps.core.views import form_page, list_page, posted
from apps.inspections.models import InspectionKind
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank, tank_context

from ..engine.base import InputError
from ..models import RateDecision
from ..services import rate_decisions
from ..services.approvals import is_barred_as_own_work
from .approvals import AnswerForm
from .standing import state_badge

RELATED = ("tank", "component", "inspection", "requested_by", "decided_by")
TITLE = _("Decisions on rates")
INTRO = _(
    "The greater of the long- and short-term rates governs. An engineer may mark an old survey "
    "as not comparable, or choose the rate, with a reason. Either counts only once a manager "
    "approves it."
)


class RateDecisionFilter(SearchFilterSet):
    search_fields = ["tank__tag", "reason"]

    site = IdFilter("tank__site")
    tank = IdFilter()

    class Meta:
        model = RateDecision
        fields = ["state", "kind"]


class RateDecisionTable(Table):
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    kind = tables.Column(linkify=True)
    component = tables.Column(order_by=("component__kind", "component__number"))
    surveyed_on = tables.DateColumn(
        verbose_name=_("Survey"), accessor="inspection__inspected_on", attrs=NOWRAP
    )
    state = tables.Column()
    reason = tables.Column(orderable=False)
    requested_by = tables.Column()
    decided_by = tables.Column()

    def render_state(self, record: RateDecision) -> str:
        return state_badge(record)

    def value_state(self, value: str) -> str:
        return value


class RateDecisionForm(RecordForm):
    class Meta:
        model = RateDecision
        fields = ["component", "kind", "inspection", "reason"]


def site_decisions(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    empty_text = _("None has been asked for. An engineer asks from a tank's Floor or Shell tab.")
    context = {"site": site, "title": TITLE, "empty_text": empty_text}
    rows = RateDecision.objects.visible_to(request.user).filter(tank__site=site)
    rows = rows.select_related(*RELATED)
    return list_page(request, rows, RateDecisionTable, RateDecisionFilter, context)


def tank_decisions(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    actions = []
    if has_role(request.user, tank.site, Role.ENGINEER):
        actions.append((_("Ask for a decision"), reverse("rate-decision-add", args=[pk])))
    context = tank_context(tank, str(TITLE), actions=actions, empty_text=INTRO)
    rows = tank.rate_decisions.select_related(*RELATED)
    return list_page(request, rows, RateDecisionTable, RateDecisionFilter, context)


def decision_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    decision = RateDecision(tank=tank)
    form = RateDecisionForm(*posted(request), instance=decision)
    form.limit_choices("component", tank.components.in_service())
    surveys = tank.inspections.published().exclude(kind=InspectionKind.ROUTINE)
    form.limit_choices("inspection", surveys)
    context = tank_context(
        tank,
        _("Ask for a decision on a rate"),
        intro=INTRO,
        submit_label=_("Ask for approval"),
        back_url=reverse("tank-rate-decisions", args=[pk]),
    )

    def save() -> str:
        return rate_decisions.request_decision(signed_in(request), decision).get_absolute_url()

    return form_page(request, form, save, context)


def decision_detail(request: HttpRequest, pk: int) -> HttpResponse:
    least = Role.ENGINEER if request.method == "POST" else None
    decision = find(request, RateDecision.objects.select_related(*RELATED), pk, least)
    tank = decision.tank
    actor = signed_in(request)
    form = AnswerForm(*posted(request))
    context = tank_context(
        tank,
        str(decision),
        decision=decision,
        state_badge=state_badge(decision),
        is_live=decision.state in rate_decisions.LIVE,
        lapsed=rate_decisions.has_lapsed(decision),
        own_work=is_barred_as_own_work(actor, decision.requested_by_id, tank.site),
    )
    if decision.state == RateDecision.State.REQUESTED and not context["lapsed"]:
        # The tank's own page says why its records cannot be assessed.
        with suppress(InputError):
            moves = rate_decisions.dates_if_approved(decision)
            context["moves"] = [(InspectionKind(old.kind).label, old, new) for old, new in moves]
            context["tried"] = True

    def save() -> str:
        answers: dict[str, Any] = {
            "approve": rate_decisions.approve_decision,
            "refuse": rate_decisions.refuse_decision,
            "withdraw": rate_decisions.withdraw_decision,
        }
        if (answer := answers.get(request.POST.get("answer", ""))) is None:
            raise ValidationError(_("Choose to approve, refuse or withdraw it."))
        return answer(actor, decision, form.cleaned_data["comment"]).get_absolute_url()

    return form_page(request, form, save, context, template="analysis/rate_decision.html")
