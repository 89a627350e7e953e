"""Pages to submit an assessment, compare it with the approved one, and answer."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Case, OuterRef, Q, Subquery, When
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.filters import IdFilter, SearchFilterSet
from apps.core.forms import PageForm
from apps.core.tables import NOWRAP, ExportedColumn, Table, badge
from apps.core.views import form_page, list_page, posted
from apps.inspections.models import InspectionKind
from apps.inspections.models.certificates import Certificate
from apps.sites.access import find, has_role, signed_in
from apps.sites.log.history import entries_of
from apps.sites.models import Role, Site
from apps.tanks.models import Status, Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..models import (
    Approval,
    Assessment,
    Deferral,
    DueDate,
    RateDecision,
    Restriction,
    RiskDecision,
    Standing,
    TankState,
)
from ..services import approvals
from ..services.compared_condition import findings_since, risk_moves
from ..services.comparison import changed_inputs, date_moves, span_in_words
from ..services.fitness import fitness_of
from .standing import standing_badge, state_badge

URGENCY = (Standing.SUBMITTED, Standing.PROVISIONAL, Standing.STALE, Standing.UNAPPROVED)
MOST_EDITS_LISTED = 30


class StandingFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name"]

    standing = django_filters.ChoiceFilter(choices=Standing.choices)


class StandingTable(Table):
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    standing = tables.Column()
    fit_for_service = ExportedColumn(_("Fit for service"))
    in_force_on = tables.DateColumn(verbose_name=_("Internal date in force"), attrs=NOWRAP)
    latest_on = tables.Column(_("By the latest assessment"), accessor="assessment", orderable=False)
    approved_at = tables.DateTimeColumn(verbose_name=_("Last approved"), attrs=NOWRAP)
    action = tables.Column(_("Action"), empty_values=(), orderable=False, exclude_from_export=True)

    def render_standing(self, value: str, record: TankState) -> str:
        unfit = "" if record.fit_for_service else badge(_("Not fit for service"), "red")
        return format_html("{} {}", standing_badge(record.standing, value), unfit)

    def value_standing(self, value: str) -> str:
        return value

    def value_fit_for_service(self, value: bool) -> Any:
        return _("Yes") if value else _("No")

    def render_latest_on(self, value: Assessment) -> Any:
        return value.dates[InspectionKind.INTERNAL].due_on

    def render_action(self, record: Any) -> str:
        if record.standing in (Standing.SUBMITTED, Standing.APPROVED):
            text = _("Review") if record.standing == Standing.SUBMITTED else _("See the approval")
            url = reverse("approval", args=[record.waiting_id or record.approval_id])
        else:
            text, url = _("Compare"), reverse("tank-submit", args=[record.tank_id])
        return format_html('<a href="{}">{}</a>', url, text)


def rate_decisions_link(site: Site) -> tuple[str, str]:
    asked = RateDecision.objects.filter(tank__site=site, state=RateDecision.State.REQUESTED)
    count = asked.filter(tank__removed_at=None).count()
    label = _("Decisions on rates: %d waiting") % count if count else _("Decisions on rates")
    return str(label), reverse("rate-decisions", args=[site.pk])


def approval_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site.objects.select_related("policy"), pk)
    own = Approval.objects.filter(tank=OuterRef("tank"))
    internal = DueDate.objects.in_force().filter(tank=OuterRef("tank"), kind="internal")
    states = (
        TankState.objects.filter(tank__site=site, assessment__isnull=False)
        .exclude(tank__status=Status.RETIRED)
        .select_related("tank", "assessment")
        .defer(*Assessment.heavy_fields("assessment"))
        .annotate(
            in_force_on=Subquery(internal.values("due_on")[:1]),
            waiting_id=Subquery(own.waiting().values("pk")[:1]),
            approval_id=Subquery(own.approved().values("pk")[:1]),
            approved_at=Subquery(own.approved().values("decided_at")[:1]),
        )
    )
    urgency = Case(*(When(standing=each, then=n) for n, each in enumerate(URGENCY)), default=9)
    context = {
        "site": site,
        "title": _("Approvals"),
        "actions": [
            (_("Submit many tanks"), reverse("submit-many", args=[pk])),
            (_("Approve many tanks"), reverse("approve-many", args=[pk])),
            (_("All submissions"), reverse("approval-history", args=[pk])),
            rate_decisions_link(site),
        ],
        "restrictions_waiting": Restriction.objects.waiting().filter(tank__site=site).count(),
        "overrides_waiting": RiskDecision.objects.waiting().filter(tank__site=site).count(),
        "deferrals_waiting": Deferral.objects.waiting().filter(tank__site=site).count(),
        "empty_text": _("Add a tank. Once it is assessed, an engineer submits it from here."),
    }
    return list_page(
        request,
        states.order_by(urgency, "tank__tag_key"),
        StandingTable,
        StandingFilter,
        context,
        template="analysis/approvals.html",
    )


class ApprovalFilter(SearchFilterSet):
    search_fields = ["tank__tag", "inspector", "note", "comment"]

    site = IdFilter("tank__site")
    tank = IdFilter()

    class Meta:
        model = Approval
        fields = ["state"]


class ApprovalTable(Table):
    submitted_at = tables.DateTimeColumn(linkify=True, attrs=NOWRAP)
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    state = tables.Column()
    submitted_by = tables.Column()
    inspector = tables.Column()
    decided_by = tables.Column()
    decided_at = tables.DateTimeColumn(attrs=NOWRAP)
    stale_at = tables.DateTimeColumn(attrs=NOWRAP)
    comment = tables.Column(orderable=False)

    def render_state(self, record: Approval) -> str:
        own = badge(_("Own work"), "amber") if record.self_approved else ""
        return format_html("{} {}", state_badge(record), own)

    def value_state(self, value: str) -> str:
        return value


def approval_history(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    rows = Approval.objects.filter(tank__site=site)
    context = {
        "site": site,
        "title": _("Submissions"),
        "empty_text": _("Nothing has been submitted. An engineer does so from a tank's summary."),
    }
    rows = rows.select_related("tank", "submitted_by", "decided_by")
    return list_page(request, rows, ApprovalTable, ApprovalFilter, context)


def _comparison(
    tank: Tank, proposed: Assessment, earlier: Approval | None, decided: Approval | None = None
) -> dict[str, Any]:
    """Of a `decided` submission, the risk and findings are those that the manager saw."""
    decided_at = decided.decided_at if decided else None
    approved = earlier.assessment if earlier else None
    moves = [
        (move, span_in_words(move.approved.due_on, move.proposed.due_on) if move.approved else "")
        for move in date_moves(approved, proposed)
    ]
    context: dict[str, Any] = {"proposed": proposed, "earlier": earlier, "moves": moves}
    context["judged_on"] = decided_at and timezone.localdate(decided_at)
    context["risks"] = risk_moves(approved, proposed, timezone.localdate(decided_at))
    context["findings"] = findings_since(tank, earlier, decided)
    if approved:
        # Assessments are logged, so their entries bracket the edits that lie between them.
        start, end = (entries_of(each).values("sequence")[:1] for each in (approved, proposed))
        own = Q(tank_id=tank.pk) | Q(model="sites.policy")
        own |= Q(model="tanks.product", object_id=tank.product_id)
        edits = tank.site.changes.filter(own, sequence__gt=start, sequence__lt=end)
        edits = edits.exclude(actor=None).exclude(model__startswith="analysis.")
        context["edits"] = edits[:MOST_EDITS_LISTED]
        context["differences"] = changed_inputs(approved, proposed, tank.site.units)
    return context


class SubmitForm(PageForm):
    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**63 - 1)
    certificate = forms.ModelChoiceField(
        Certificate.objects.none(), label=_("Authorised inspector who evaluated the results")
    )
    note = forms.CharField(
        label=_("Note for the manager"), widget=forms.Textarea, max_length=2000, required=False
    )


def submit(request: HttpRequest, pk: int) -> HttpResponse:
    """Anyone may look at the comparison; the form is for engineers."""
    tank = find_tank(request, pk, Role.ENGINEER if request.method == "POST" else None)
    latest = tank.state.assessment
    valid = tank.site.certificates.valid_on(timezone.localdate())
    inspectors = valid.filter(kind=Certificate.Kind.INSPECTOR)
    choices = list(inspectors[:2])
    initial = {"seen": latest and latest.pk, "certificate": len(choices) == 1 and choices[0].pk}
    form = SubmitForm(*posted(request), initial=initial)
    form.limit_choices("certificate", inspectors)
    context = tank_context(
        tank,
        _("Submit for approval"),
        back_url=tank.get_absolute_url(),
        submit_label=_("Submit"),
        fitness=fitness_of(tank),
        has_inspector=bool(choices),
        may_submit=has_role(request.user, tank.site, Role.ENGINEER),
        **(_comparison(tank, latest, tank.approvals.approved().first()) if latest else {}),
    )

    def save() -> str:
        asked = form.cleaned_data
        seen = find(request, tank.assessments.light(), asked["seen"])
        actor = signed_in(request)
        approval = approvals.submit_assessment(actor, seen, asked["certificate"], asked["note"])
        return approval.get_absolute_url()

    return form_page(request, form, save, context, template="analysis/submit.html")


class AnswerForm(PageForm):
    comment = forms.CharField(
        label=_("Comment"), widget=forms.Textarea, max_length=2000, required=False
    )


def approval_detail(request: HttpRequest, pk: int) -> HttpResponse:
    least = Role.MANAGER if request.method == "POST" else None
    approval = find(request, Approval.objects.select_related("tank__site__policy"), pk, least)
    tank, actor = approval.tank, signed_in(request)
    form = AnswerForm(*posted(request))
    earlier = tank.approvals.approved().filter(pk__lt=pk).first()
    context = tank_context(
        tank,
        str(approval),
        approval=approval,
        state_badge=state_badge(approval),
        own_work=approvals.is_barred_as_own_work(actor, approval.submitted_by_id, tank.site),
        fitness=None if approval.stale_at else fitness_of(tank),
        **_comparison(
            tank, approval.assessment, earlier, approval if approval.decided_at else None
        ),
    )

    def save() -> str:
        answers = {"approve": approvals.approve_assessment, "return": approvals.return_assessment}
        if (answer := answers.get(request.POST.get("answer", ""))) is None:
            raise ValidationError(_("Choose to approve it or to return it."))
        return answer(actor, approval, form.cleaned_data["comment"]).get_absolute_url()

    return form_page(request, form, save, context, template="analysis/approval.html")
