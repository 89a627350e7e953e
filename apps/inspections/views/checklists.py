from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import find_tank, tank_context

from ..forms.findings import ChecklistForm, RoundForm
from ..models import Inspection, InspectionKind
from ..models.checklists import Checklist, Verdict
from ..services.checklists import checklist_of, items_of, record_round, save_checklist
from ..services.rounds.questions import Questionnaire

TEMPLATE = "inspections/checklist_form.html"
TONES = {Verdict.IN_ORDER: "green", Verdict.FAILED: "red", Verdict.NOT_CHECKED: "amber"}


def checklist_rows(inspection: Inspection) -> list[dict[str, Any]]:
    """For the card on an inspection's page; empty until it has been filled in."""
    checklist, rows = checklist_of(inspection), []
    for item in items_of(checklist) if checklist.pk else ():
        answer = checklist.answers.get(item.key, {})
        verdict = Verdict(answer.get("verdict", Verdict.NOT_CHECKED))
        tone = TONES.get(verdict, "secondary")
        rows.append({**answer, "item": item, "label": verdict.label, "tone": tone})
    return rows


def checklist_edit(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection.objects.published(), pk, Role.INSPECTOR)
    checklist = checklist_of(inspection)
    form = ChecklistForm(*posted(request), checklist=checklist)

    def save() -> None:
        if form.cleaned_data["seen_revision"] is not None:
            checklist.revision = form.cleaned_data["seen_revision"]
        rest = "rest_in_order" in request.POST
        save_checklist(signed_in(request), checklist, form.answers(), rest_in_order=rest)

    context = tank_context(
        inspection.tank, _("Checklist: %s") % inspection, back_url=inspection.get_absolute_url()
    )
    return form_page(request, form, save, context, template=TEMPLATE)


def round_add(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.OPERATOR)
    if request.method == "GET" and not Questionnaire(tank.site).is_standard_for(tank):
        # Only the grid knows a site's own items.
        return redirect(f"{reverse('round-grid', args=[tank.site_id])}?tank={pk}")
    today = Inspection(tank=tank, kind=InspectionKind.ROUTINE, inspected_on=timezone.localdate())
    form = RoundForm(
        *posted(request),
        checklist=Checklist(inspection=today),
        initial={"made_by": str(request.user)},
    )

    def save() -> str:
        inspection = record_round(
            signed_in(request),
            tank,
            form.cleaned_data["inspected_on"],
            form.answers(),
            rest_in_order="rest_in_order" in request.POST,
            made_by=form.cleaned_data["made_by"],
        )
        messages.success(request, _("The round is recorded."))
        return inspection.get_absolute_url()

    back_url = reverse("inspections", args=[pk])
    context = tank_context(tank, _("Record a routine round"), back_url=back_url)
    return form_page(request, form, save, context, template=TEMPLATE)
