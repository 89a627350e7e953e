"""Pages to ask for a deferral, see what it adds, and answer it."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet
from apps.core.forms import PageForm
from apps.core.tables import NOWRAP, RoundedColumn, Table
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..engine.messages import joined
from ..models import Deferral
from ..services import deferrals
from ..services.approvals import is_barred_as_own_work
from ..services.comparison import span_in_words
from .approvals import AnswerForm
from .standing import state_badge


class DeferralFilter(SearchFilterSet):
    search_fields = ["tank__tag", "reason", "mitigation"]

    site = IdFilter("tank__site")
    tank = IdFilter()

    class Meta:
        model = Deferral
        fields = ["state", "kind"]


class DeferralTable(Table):
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    kind = tables.Column(linkify=True, attrs=NOWRAP)
    state = tables.Column()
    original_due_on = tables.DateColumn(attrs=NOWRAP)
    deferred_to = tables.DateColumn(attrs=NOWRAP)
    added_risk = RoundedColumn()
    currency = tables.Column()
    reason = tables.Column(orderable=False)
    mitigation = tables.Column(orderable=False)
    decided_by = tables.Column()

    def render_state(self, record: Deferral) -> str:
        return state_badge(record)

    def value_state(self, value: str) -> str:
        return value


def deferral_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Deferrals"),
        "empty_text": _("Nothing has been deferred. An engineer asks from a tank's summary."),
    }
    rows = Deferral.objects.filter(tank__site=site).select_related("tank", "decided_by")
    return list_page(request, rows, DeferralTable, DeferralFilter, context)


def _text(label: Any) -> forms.CharField:
    return forms.CharField(label=label, widget=forms.Textarea, max_length=2000)


class DeferralForm(PageForm):
    kind = forms.ChoiceField(
        label=_("Inspection"), choices=[(kind.value, kind.label) for kind in deferrals.DEFERRABLE]
    )
    deferred_to = forms.DateField(label=_("Defer to"))
    reason = _text(_("Why it cannot be done on time"))
    mitigation = _text(_("Mitigation until then"))


def _terms(tank: Tank) -> list[tuple[Any, Deferral | None, str]]:
    rows: list[tuple[Any, Deferral | None, str]] = []
    for kind in deferrals.DEFERRABLE:
        try:
            rows.append((kind.label, deferrals.deferral_terms(tank, kind), ""))
        except ValidationError as refusal:
            rows.append((kind.label, None, joined(refusal.messages, " ")))
    return rows


def _figures(deferral: Deferral) -> dict[str, Any]:
    span = span_in_words(deferral.original_due_on, deferral.deferred_to)
    target = deferral.assessment.inputs.policy.risk_target_per_year
    return {"deferral": deferral, "span": span, "target": target}


def deferral_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = DeferralForm(*posted(request), initial={"kind": request.GET.get("kind")})
    previewing = "preview" in request.POST
    for name in ("reason", "mitigation"):
        form.fields[name].required = not previewing
    template = "analysis/deferral_add.html"
    context = tank_context(tank, _("Ask for a deferral"), terms=_terms(tank))

    def save() -> HttpResponse | str:
        asked = form.cleaned_data
        if not previewing:
            return deferrals.request_deferral(signed_in(request), tank, **asked).get_absolute_url()
        draft = deferrals.draft_deferral(tank, asked["kind"], asked["deferred_to"])
        return render(request, template, {**context, **_figures(draft), "form": form})

    return form_page(request, form, save, context, template=template)


def deferral_detail(request: HttpRequest, pk: int) -> HttpResponse:
    least = Role.ENGINEER if request.method == "POST" else None
    deferral = find(request, Deferral.objects.select_related("tank__site__policy"), pk, least)
    tank, actor = deferral.tank, signed_in(request)
    form = AnswerForm(*posted(request))
    context = tank_context(
        tank,
        str(deferral),
        state_badge=state_badge(deferral),
        own_work=is_barred_as_own_work(actor, deferral.requested_by_id, tank.site),
        **_figures(deferral),
    )

    def save() -> str:
        answers: dict[str, Any] = {
            "approve": deferrals.approve_deferral,
            "refuse": deferrals.refuse_deferral,
            "withdraw": deferrals.withdraw_deferral,
        }
        if (answer := answers.get(request.POST.get("answer", ""))) is None:
            raise ValidationError(_("Choose to approve, refuse or withdraw it."))
        return answer(actor, deferral, form.cleaned_data["comment"]).get_absolute_url()

    return form_page(request, form, save, context, template="analysis/deferral.html")
