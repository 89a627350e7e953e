from typing import Any

from apps.jobs.models import UNFINISHED, Job
from apps.tanks.models import Tank
from apps.tanks.views.pages import tank_context


def assessed_context(tank: Tank, title: str) -> dict[str, Any]:
    """The context of a tab that extends `analysis/assessed.html`; `result` may be None."""
    assessment = tank.state.assessment
    jobs = Job.objects.filter(subject=tank.job_subject)
    return tank_context(
        tank,
        title,
        assessment=assessment,
        result=assessment and assessment.result,
        job=jobs.filter(state__in=UNFINISHED).last() or jobs.first(),
    )
