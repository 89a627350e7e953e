"""Job handlers."""

from django.urls import reverse
from pydantic import ValidationError

from apps.core.languages.formats import localize
from apps.inspections.models import InspectionKind
from apps.inspections.services.surveys import import_floor_survey
from apps.jobs.runner import JobFailed, Outcome, Run
from apps.tanks.models import Tank

from .engine.base import InputError
from .engine.messages import joined, message
from .faults import cause_of
from .services.assessments import assess_tank


def assess(run: Run, tank_id: int) -> Outcome:
    try:
        assessment = assess_tank(tank_id)
    except Tank.DoesNotExist:
        return Outcome(message("assess.removed", "The tank has been removed."))
    except (InputError, ValidationError) as error:
        text = message(
            "assess.failed", "The records cannot be assessed: {cause}", cause=cause_of(error)
        )
        raise JobFailed(text) from error
    tank = assessment.tank
    urls = tank.get_absolute_url(), reverse("api:assessments-detail", args=[assessment.pk])
    due = tank.due_dates.in_force().filter(kind=InspectionKind.INTERNAL).first()
    if due is None:
        text = message("assess.retired", "{tank} is retired, and has no dates.", tank=tank)
    else:
        text = message(
            "assess.done",
            "The next internal inspection of {tank} is due on {day}.",
            tank=tank,
            day=localize(due.due_on),
        )
    return Outcome(text, *urls)


def import_and_assess(run: Run, inspection_id: int, tank_id: int) -> Outcome:
    imported = import_floor_survey(run, inspection_id)
    run.see_through()
    run.report(0.9, message("assess.running", "Assessing the tank"))
    assessed = assess(run, tank_id)
    return Outcome(
        joined([imported, assessed.message], " "), assessed.page_url, assessed.result_url
    )
