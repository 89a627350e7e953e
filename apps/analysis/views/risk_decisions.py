"""Pages to plan a mitigation, accept a risk or override a consequence, and to answer those."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet
from apps.core.forms import PageForm
from apps.core.messages import with_unit
from apps.core.tables import NOWRAP, RoundedColumn, Table, badge
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..models import RiskDecision
from ..services import risk_decisions
from ..services.approvals import is_barred_as_own_work
from .approvals import AnswerForm
from .standing import state_badge

Kind = RiskDecision.Kind
OVERRIDE_INTRO = _(
    "Your figure replaces the calculated one in risk, dates and expected loss, once a manager "
    "approves it. If a recorded fact is wrong, correct that instead."
)
OVERRIDE_LABELS = {"amount": _("Consequence"), "reason": _("What the figure rests on")}
# Each kind's title, its introduction, and the labels of its fields.
FORMS: dict[str, tuple[Any, Any, dict[str, Any]]] = {
    Kind.MITIGATION: (
        _("Plan a mitigation"),
        _("It moves no date. Once it is done, change the tank's record to match."),
        {"reason": _("What will be done"), "owner": _("Owner"), "due_on": _("Done by")},
    ),
    Kind.ACCEPTANCE: (
        _("Accept the risk"),
        _(
            "The tank then takes its remaining-life dates. An inspection that risk had called for "
            "falls due on the day that the acceptance ends, unless it is renewed. On an "
            "approved tank, a later date still needs a new approval."
        ),
        {"reason": _("Why it is accepted"), "due_on": _("Accepted until")},
    ),
    Kind.FLOOR: (_("Override the floor's consequence"), OVERRIDE_INTRO, OVERRIDE_LABELS),
    Kind.SHELL: (_("Override the shell's consequence"), OVERRIDE_INTRO, OVERRIDE_LABELS),
}


def is_late(decision: RiskDecision) -> bool:
    is_open = decision.kind == Kind.MITIGATION and decision.state == RiskDecision.State.APPROVED
    return bool(is_open and decision.due_on and decision.due_on < timezone.localdate())


def state_in_words(decision: RiskDecision) -> str:
    if decision.kind == Kind.MITIGATION and decision.state == RiskDecision.State.APPROVED:
        return str(_("Overdue") if is_late(decision) else _("Planned"))
    return decision.get_state_display()


def decision_badge(decision: RiskDecision) -> str:
    if decision.kind == Kind.MITIGATION and decision.state == RiskDecision.State.APPROVED:
        return badge(state_in_words(decision), "red" if is_late(decision) else "blue")
    return state_badge(decision)


def decisions_context(tank: Tank) -> dict[str, Any]:
    """For `analysis/risk_decisions.html`, on a tank's summary."""
    live = list(tank.risk_decisions.live())
    return {
        "decisions": [(each, decision_badge(each)) for each in live],
        "decided_kinds": {each.kind for each in live},
        "on_risk_basis": risk_decisions.is_on_risk_basis(tank),
    }


class RiskDecisionFilter(SearchFilterSet):
    search_fields = ["tank__tag", "reason", "owner"]

    site = IdFilter("tank__site")
    tank = IdFilter()

    class Meta:
        model = RiskDecision
        fields = ["state", "kind"]


class RiskDecisionTable(Table):
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    kind = tables.Column(linkify=True)
    state = tables.Column()
    reason = tables.Column(orderable=False)
    owner = tables.Column()
    due_on = tables.DateColumn(attrs=NOWRAP)
    amount = RoundedColumn()
    calculated_amount = RoundedColumn()
    currency = tables.Column()
    decided_by = tables.Column()

    def render_state(self, record: RiskDecision) -> str:
        return decision_badge(record)

    def value_state(self, record: RiskDecision) -> str:
        return state_in_words(record)


def decision_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Risk decisions"),
        "empty_text": _(
            "No mitigation is planned, no risk accepted and no consequence overridden. Each "
            "starts from a tank's summary."
        ),
        "undecided": risk_decisions.without_decision(site),
    }
    rows = RiskDecision.objects.visible_to(request.user).filter(tank__site=site)
    return list_page(
        request,
        rows.select_related("tank", "decided_by"),
        RiskDecisionTable,
        RiskDecisionFilter,
        context,
        template="analysis/risk_decision_list.html",
    )


class DecisionForm(PageForm):
    amount = forms.FloatField()
    reason = forms.CharField(widget=forms.Textarea, max_length=2000)
    owner = forms.CharField(max_length=100)
    due_on = forms.DateField()

    def __init__(self, *args: Any, labels: dict[str, Any], currency: str) -> None:
        super().__init__(*args)
        self.fields = {name: self.fields[name] for name in labels}
        for name, label in labels.items():
            self.fields[name].label = with_unit(label, currency) if name == "amount" else label


def decision_add(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    tank = find_tank(request, pk, risk_decisions.least_role(kind))
    if kind not in FORMS:
        raise Http404
    title, intro, labels = FORMS[kind]
    form = DecisionForm(*posted(request), labels=labels, currency=tank.site.policy.currency)

    def save() -> None:
        decision = RiskDecision(tank=tank, kind=kind, **form.cleaned_data)
        risk_decisions.add_decision(signed_in(request), decision)

    context = tank_context(tank, title, intro=intro, back_url=tank.get_absolute_url())
    return form_page(request, form, save, context)


def decision_detail(request: HttpRequest, pk: int) -> HttpResponse:
    least = Role.ENGINEER if request.method == "POST" else None
    decision = find(request, RiskDecision.objects.select_related("tank__site"), pk, least)
    actor = signed_in(request)
    form = AnswerForm(*posted(request))
    context = tank_context(
        decision.tank,
        str(decision),
        decision=decision,
        state_badge=decision_badge(decision),
        is_live=decision.state in RiskDecision.LIVE,
        own_work=is_barred_as_own_work(actor, decision.requested_by_id, decision.tank.site),
    )

    def save() -> str:
        answers: dict[str, Any] = {
            "approve": risk_decisions.approve_override,
            "refuse": risk_decisions.refuse_override,
            "withdraw": risk_decisions.withdraw_decision,
            "done": risk_decisions.finish_mitigation,
        }
        if (answer := answers.get(request.POST.get("answer", ""))) is None:
            raise ValidationError(_("Choose one of the buttons."))
        return answer(actor, decision, form.cleaned_data["comment"]).get_absolute_url()

    return form_page(request, form, save, context, template="analysis/risk_decision.html")
