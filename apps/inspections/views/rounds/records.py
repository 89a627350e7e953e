"""A round as it was signed."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role

from ...forms.rounds import RoundWithdrawalForm
from ...models import Finding, Inspection, Round, Visit
from ...services.rounds.answers import answers_of, exceptions_and_values, result_of, with_details
from ...services.rounds.questions import Question
from ...services.rounds.recording import withdraw_round


def visit_context(inspection: Inspection) -> dict[str, Any]:
    """For the page of a routine inspection that was part of a round."""
    visit = with_details(Visit.objects.filter(inspection=inspection)).first()
    return {"visit": visit, "answers": answers_of(visit)} if visit else {}


def round_detail(request: HttpRequest, pk: int) -> HttpResponse:
    walk = find(request, Round, pk)
    visits = list(with_details(walk.visits.visible_to(request.user)))
    rows = [(visit, result_of(visit), exceptions_and_values(visit)) for visit in visits]
    seen = {answer.finding for _visit, _result, answers in rows for answer in answers}
    findings = Finding.objects.filter(pk__in=list(filter(None, seen))).select_related("tank")
    asked: dict[Question, list[str]] = {}
    for visit in visits:
        for answer in answers_of(visit):
            asked.setdefault(answer.question, []).append(visit.tank.tag)
    context = {
        "site": walk.site,
        "title": str(walk),
        "round": walk,
        "rows": rows,
        "visited": sum(visit.visited for visit in visits),
        "stay_due": walk.checklist_id and any(v.visited and not v.complete for v in visits),
        "findings": findings.most_urgent_first(),
        "asked": asked.items(),
    }
    return render(request, "inspections/rounds/round.html", context)


def round_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    walk = find(request, Round, pk, Role.ENGINEER)
    form = RoundWithdrawalForm(*posted(request))
    context = {
        "site": walk.site,
        "title": _("Withdraw: %(round)s") % {"round": walk},
        "intro": _("It stays on record, but counts for none of its tanks. Its findings stay open."),
        "submit_label": _("Withdraw"),
        "back_url": walk.get_absolute_url(),
    }
    return form_page(
        request,
        form,
        lambda: withdraw_round(signed_in(request), walk, form.cleaned_data["reason"]),
        context,
    )
