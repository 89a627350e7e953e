"""Grades an inspection from what was done, and keeps the answers and the reasons."""

from collections.abc import Mapping
from typing import Any

import pydantic
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.models.checklists import Grading
from apps.inspections.services.inspections import refuse_withdrawn
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import ComponentKind

from ..engine.api581.effectiveness import Effectiveness, EffectivenessInput, grade_inspection
from ..engine.base import InputError
from ..faults import fault_in_words

GRADED_PARTS: dict[str, tuple[str, ...]] = {
    InspectionKind.INTERNAL: ("floor", "shell"),
    InspectionKind.EXTERNAL_THICKNESS: ("shell",),
    InspectionKind.EXTERNAL_VISUAL: ("shell",),
}


def measured_parts(inspection: Inspection) -> set[str]:
    components = inspection.measured_components().exclude(kind=ComponentKind.ROOF)
    return {"floor" if component.is_floor else "shell" for component in components}


def grader_role(inspection: Inspection) -> Role:
    """An inspector may give a first grade; changing one is an edit."""
    graded = Inspection.objects.filter(pk=inspection.pk).exclude(effectiveness="").exists()
    return Role.ENGINEER if graded else Role.INSPECTOR


def _check_parts(inspection: Inspection, parts: set[str]) -> None:
    if not parts:
        raise ValidationError(_("Say whether the floor, the shell or both were inspected."))
    if parts - set(GRADED_PARTS.get(inspection.kind, ())):
        raise ValidationError(_("This kind of inspection is not rated on that work."))
    measured = measured_parts(inspection)
    if inspection.kind == InspectionKind.INTERNAL and not measured and "floor" not in parts:
        raise ValidationError(
            _("An internal inspection's effectiveness counts for the floor: rate that.")
        )
    if measured - parts:
        raise ValidationError(
            _(
                "The effectiveness applies to all of its readings, so answer for each part "
                "that has some."
            )
        )


def _grade_part(part: str, work: Mapping[str, Any]) -> Effectiveness:
    try:
        return grade_inspection(EffectivenessInput.model_validate({part: work}))
    except pydantic.ValidationError as error:
        faults = {
            "_".join(map(str, fault["loc"])): fault_in_words(fault) for fault in error.errors()
        }
        raise ValidationError(faults) from error


def translatable_result(grading: Grading, part: str) -> Any:
    """A stored result is plain English. A new run that says the same has its messages too."""
    stored = grading.results[part]
    try:
        again = _grade_part(part, grading.answers[part])
    except (ValidationError, InputError):
        return stored
    return again if again.model_dump(mode="json") == stored else stored


def grade_from_work(
    actor: User, inspection: Inspection, work: Mapping[str, Mapping[str, Any]]
) -> Grading:
    """`work` holds the method's inputs under "floor", "shell" or both; the weaker one governs."""
    with locked(inspection.tank.site):
        require(actor, inspection.tank.site, grader_role(inspection))
        refuse_withdrawn(inspection)
        _check_parts(inspection, set(work))
        answers = {part: dict(done) for part, done in work.items()}
        if "shell" in answers:
            answers["shell"]["outside_only"] = inspection.kind == InspectionKind.EXTERNAL_VISUAL
        results = {part: _grade_part(part, done) for part, done in answers.items()}
        grading = Grading.objects.filter(inspection=inspection).first() or Grading()
        grading.inspection, grading.answers = inspection, answers
        grading.results = {part: each.model_dump(mode="json") for part, each in results.items()}
        grading.grade = inspection.effectiveness = max(each.grade for each in results.values())
        if "shell" in results:
            inspection.shell_effectiveness = ""
        if inspection.table_count and len(results) > 1:
            # A delivery's parts each keep their own.
            grading.grade = inspection.effectiveness = results["floor"].grade
            if results["shell"].grade != grading.grade:
                inspection.shell_effectiveness = results["shell"].grade
        save_record(actor, inspection)
        return save_record(actor, grading)
