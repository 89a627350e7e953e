"""Job handlers."""

from django.urls import reverse
from django.utils.formats import localize
from django.utils.translation import gettext as _
from pydantic import ValidationError

from apps.inspections.models import InspectionKind
from apps.inspections.services.surveys import import_floor_survey
from apps.jobs.runner import JobFailed, Outcome, Run

from .engine.base import InputError
from .services.assessments import assess_tank


def assess(run: Run, tank_id: int) -> Outcome:
    try:
        assessment = assess_tank(tank_id)
    except (InputError, ValidationError) as error:
        raise JobFailed(_("The records cannot be assessed: %s") % error) from error
    tank = assessment.tank
    urls = tank.get_absolute_url(), reverse("api:assessments-detail", args=[assessment.pk])
    due = tank.due_dates.in_force().filter(kind=InspectionKind.INTERNAL).first()
    if due is None:
        return Outcome(_("%s is retired, and has no dates.") % tank, *urls)
    message = _("The next internal inspection of %(tank)s is due on %(day)s.")
    return Outcome(message % {"tank": tank, "day": localize(due.due_on)}, *urls)


def import_and_assess(run: Run, inspection_id: int, tank_id: int) -> Outcome:
    imported = import_floor_survey(run, inspection_id)
    run.report(0.9, _("Assessing the tank"))
    assessed = assess(run, tank_id)
    return Outcome(f"{imported} {assessed.message}", assessed.page_url, assessed.result_url)
