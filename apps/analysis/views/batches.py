"""The two pages on which many tanks are submitted, and approved."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from apps.core.exports import CONTENT_TYPES, export_response
from apps.core.filters import SearchFilterSet
from apps.core.forms import PageForm, style_fields
from apps.core.messages import render
from apps.core.views import form_page, posted
from apps.inspections.models.certificates import Certificate
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from ..models import TankState
from ..open_facts import fact_labels
from ..services.batches import decisions
from ..services.batches.rows import (
    KINDS,
    MAX_TANKS,
    BatchRow,
    explain,
    rows_of,
    to_approve,
    to_submit,
)
from ..services.queue import waiting_assessments

MOST_TAGS_NAMED = 12
TICK = re.compile(r"([0-9]{1,18}):([0-9a-f]{16})")


class TicksField(forms.Field):
    """The ticked rows of a table. Each value is a tank's id, a colon and its row's digest."""

    widget = forms.MultipleHiddenInput

    def clean(self, value: Any) -> dict[int, str]:
        ticks = [TICK.fullmatch(text) for text in value or ()]
        if not ticks or not all(ticks):
            raise forms.ValidationError(_("Tick at least one tank."))
        return {int(tick[1]): tick[2] for tick in ticks if tick}


class BatchForm(PageForm):
    tank = TicksField()

    @property
    def ticks(self) -> list[str]:
        """As they were sent, so that a refused form shows them again."""
        return self["tank"].data or []


class SubmitManyForm(BatchForm):
    certificate = forms.ModelChoiceField(
        Certificate.objects.none(),
        label=gettext_lazy("Authorised inspector who evaluated the results"),
    )
    note = forms.CharField(
        label=gettext_lazy("Note for the manager"),
        widget=forms.Textarea,
        max_length=2000,
        required=False,
    )


class AnswerManyForm(BatchForm):
    comment = forms.CharField(
        label=gettext_lazy("Comment"),
        help_text=gettext_lazy("It goes on each tank's record. To return, say what must change."),
        widget=forms.Textarea,
        max_length=2000,
        required=False,
    )


class BatchFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name", "tank__product__name"]


def tell(request: HttpRequest, site: Site, outcome: decisions.Outcome, done: str) -> str:
    """Says how many were done, and which were left out for each reason. Leads back to the page."""
    if outcome.done:
        messages.success(request, done % {"count": len(outcome.done)})
    by_reason = defaultdict(list)
    for tank, why in outcome.left_out:
        by_reason[render(why, site.units)].append(tank.tag)
    for why, tags in by_reason.items():
        named = ", ".join(tags[:MOST_TAGS_NAMED])
        if more := len(tags[MOST_TAGS_NAMED:]):
            named = _("%(tags)s and %(count)d more") % {"tags": named, "count": more}
        messages.warning(request, _("Left out: %(tags)s. %(why)s") % {"tags": named, "why": why})
    return request.get_full_path()


def _exported(judged: list[tuple[BatchRow, str]], units: str) -> Iterator[list[Any]]:
    yield [
        *(_("Tank"), _("Inspection"), _("Last approved"), _("In force today"), _("Once approved")),
        *(_("Days later"), _("Reason today"), _("Reason once approved"), _("Measured date")),
        *(_("Needs data"), _("Fit for service"), _("Failed checks"), _("Open serious findings")),
        *(_("Inputs that changed"), _("Set apart")),
    ]
    for row, why in judged:
        of_tank = [
            _("Yes") if row.fit else _("No"),
            "; ".join(render(check, units) for check in row.failed_checks),
            "; ".join(f"{each.get_severity_display()}, {each}" for each in row.findings),
            "; ".join(f"{each.label}: {each.before} → {each.after}" for each in row.differences),
            why,
        ]
        for change in row.dates:
            proposed = change.proposed
            yield [
                *(row.tank.tag, change.kind.label, change.approved_on, change.before_on),
                *(change.after_on, change.days_later, render(change.in_force.reason, units)),
                *(render(proposed.reason, units), proposed.measured_on),
                fact_labels(proposed.open_facts) if change.needs_data else "",
                *of_tank,
            ]


def _attention_first(row: BatchRow) -> tuple[bool, ...]:
    return row.fit, not row.later, not row.high_findings, not row.needs_data


def _batch_page(
    request: HttpRequest,
    states: QuerySet[TankState],
    why_not: Callable[[BatchRow], str],
    form: BatchForm,
    save: Callable[[], str],
    context: dict[str, Any],
) -> HttpResponse:
    site = context["site"]
    filters = BatchFilter(request.GET, states)
    style_fields(filters.form)
    page = Paginator(filters.qs, MAX_TANKS).get_page(request.GET.get("page"))
    rows = sorted(explain(rows_of(page), site.units), key=_attention_first)
    judged = [(row, why_not(row)) for row in rows]
    if (extension := request.GET.get("export")) in CONTENT_TYPES:
        return export_response(_exported(judged, site.units), context["title"], extension)
    ready = [row for row, why in judged if not why]
    context |= {
        "back_url": reverse("approvals", args=[site.pk]),
        "assessing": waiting_assessments(site),
        "filters": filters.form,
        "page": page,
        "kinds": KINDS,
        "rows": ready,
        "apart": [(row, why) for row, why in judged if why],
        "later_count": sum(bool(row.later) for row in ready),
        "unfit_count": sum(not row.fit for row in ready),
        "needs_data_count": sum(row.needs_data for row in ready),
    }
    return form_page(request, form, save, context, template=context["template"])


def _find_site(request: HttpRequest, pk: int, writer: Role) -> Site:
    least = writer if request.method == "POST" else None
    return find(request, Site.objects.select_related("policy"), pk, least)


def submit_many(request: HttpRequest, pk: int) -> HttpResponse:
    site = _find_site(request, pk, Role.ENGINEER)
    valid = site.certificates.valid_on(timezone.localdate())
    inspectors = valid.filter(kind=Certificate.Kind.INSPECTOR)
    choices = list(inspectors[:2])
    form = SubmitManyForm(
        *posted(request), initial={"certificate": len(choices) == 1 and choices[0].pk}
    )
    form.limit_choices("certificate", inspectors)
    is_engineer = has_role(request.user, site, Role.ENGINEER)

    def save() -> str:
        asked = form.cleaned_data
        given = (asked["tank"], asked["certificate"], asked["note"])
        outcome = decisions.submit_many(signed_in(request), site, *given)
        done = ngettext(
            "%(count)d tank was submitted.", "%(count)d tanks were submitted.", len(outcome.done)
        )
        return tell(request, site, outcome, done)

    context = {
        "site": site,
        "template": "analysis/batches/submit.html",
        "title": _("Submit many tanks"),
        "actions": [(_("Approve many tanks"), reverse("approve-many", args=[pk]))],
        "has_inspector": bool(choices),
        "is_engineer": is_engineer,
        "may_act": is_engineer and bool(choices) and site.policy.adopted,
    }
    return _batch_page(request, to_submit(site), decisions.why_not_submitted, form, save, context)


def approve_many(request: HttpRequest, pk: int) -> HttpResponse:
    site, actor = _find_site(request, pk, Role.MANAGER), signed_in(request)
    form = AnswerManyForm(*posted(request))
    is_manager = has_role(actor, site, Role.MANAGER)

    def save() -> str:
        given = (actor, site, form.cleaned_data["tank"], form.cleaned_data["comment"])
        match request.POST.get("answer"):
            case "approve":
                outcome = decisions.approve_many(*given)
                count = len(outcome.done)
                done = ngettext(
                    "%(count)d tank was approved.", "%(count)d tanks were approved.", count
                )
            case "return":
                outcome = decisions.return_many(*given)
                count = len(outcome.done)
                done = ngettext(
                    "%(count)d tank was returned.", "%(count)d tanks were returned.", count
                )
            case _:
                raise forms.ValidationError(_("Choose to approve them or to return them."))
        return tell(request, site, outcome, done)

    def why_not(row: BatchRow) -> str:
        return decisions.why_not_answered(row, actor if is_manager else None, site)

    context = {
        "site": site,
        "template": "analysis/batches/approve.html",
        "title": _("Approve many tanks"),
        "actions": [(_("Submit many tanks"), reverse("submit-many", args=[pk]))],
        "may_act": is_manager,
    }
    return _batch_page(request, to_approve(site), why_not, form, save, context)
