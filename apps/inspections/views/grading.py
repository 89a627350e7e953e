from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from apps.analysis.services.grading import (
    GRADED_PARTS,
    grade_from_work,
    grader_role,
    measured_parts,
    translatable_result,
)
from apps.core.languages.formats import number
from apps.core.views import form_page, posted
from apps.sites.access import find, has_role, require, signed_in
from apps.tanks.views.pages import tank_context

from ..forms.grading import PARTS, GradingForm, first_answers, questions
from ..models import Inspection
from ..models.checklists import Grading


def _shown(answer: bool | float) -> str:
    if isinstance(answer, bool):
        return _("Yes") if answer else _("No")
    return number(answer, "g")


def grading_context(user: Any, inspection: Inspection) -> dict[str, Any]:
    """For the card on an inspection's page."""
    if inspection.kind not in GRADED_PARTS:
        return {}
    same_day = Inspection.objects.published().filter(
        tank=inspection.tank, kind=inspection.kind, inspected_on=inspection.inspected_on
    )
    context: dict[str, Any] = {
        "weaker_twins": [other for other in same_day if other.grade > inspection.grade],
        "is_graded_kind": True,
        "may_grade": has_role(user, inspection.tank.site, grader_role(inspection)),
    }
    if grading := Grading.objects.filter(inspection=inspection).first():
        context["grading"] = grading
        context["ungraded_parts"] = measured_parts(inspection) - grading.answers.keys()
        context["graded_parts"] = [
            {
                "name": name,
                "result": translatable_result(grading, part),
                "answers": [
                    (label, _shown(grading.answers[part][key]))
                    for key, label in questions(part, inspection.kind).items()
                    if key in grading.answers[part]
                ],
            }
            for part, name in PARTS.items()
            if part in grading.results
        ]
    return context


def _initial(inspection: Inspection) -> dict[str, Any]:
    answers = first_answers(inspection, measured_parts(inspection))
    if grading := Grading.objects.filter(inspection=inspection).first():
        for part, known in answers.items():
            known.update(grading.answers.get(part, {}), included=part in grading.answers)
    flat = {f"{part}_{name}": answers[part][name] for part in answers for name in answers[part]}
    return {**flat, "seen_revision": inspection.revision}


def inspection_grade(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection.objects.published(), pk)
    if inspection.kind not in GRADED_PARTS:
        raise Http404
    require(request.user, inspection.tank.site, grader_role(inspection))
    form = GradingForm(
        *posted(request),
        kind=inspection.kind,
        parts=GRADED_PARTS[inspection.kind],
        initial=_initial(inspection),
    )

    def save() -> None:
        if form.cleaned_data["seen_revision"] is not None:
            inspection.revision = form.cleaned_data["seen_revision"]
        grade_from_work(signed_in(request), inspection, form.work())

    context = tank_context(
        inspection.tank,
        _("Effectiveness: %s") % inspection,
        intro=_(
            "Say what was done. The weakest part sets the effectiveness, which risk and dates use."
        ),
        submit_label=_("Rate its effectiveness"),
        back_url=inspection.get_absolute_url(),
    )
    return form_page(request, form, save, context, template="inspections/form.html")
