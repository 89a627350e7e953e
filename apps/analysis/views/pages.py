from typing import Any

from apps.jobs.models import UNFINISHED, Job
from apps.jobs.services import promote_for_reader
from apps.tanks.models import Tank
from apps.tanks.views.pages import tank_context

from ..services.queue import ASSESS_HANDLER


def assessed_context(tank: Tank, title: str) -> dict[str, Any]:
    """The context of a tab that extends `analysis/assessed.html`; `result` may be None."""
    assessment = tank.state.assessment
    jobs = Job.objects.filter(subject=tank.job_subject)
    job = jobs.filter(state__in=UNFINISHED).last() or jobs.first()
    if job and job.automatic and not job.finished:
        promote_for_reader(job.subject)
        job.automatic = False
    return tank_context(
        tank,
        title,
        assessment=assessment,
        result=assessment and assessment.result,
        job=job,
        assessing_only=job and job.handler == ASSESS_HANDLER,
    )
