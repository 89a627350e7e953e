"""Job handlers."""

import time

from django.urls import reverse

from apps.analysis.engine.messages import joined, message
from apps.jobs.models import Job, State
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue

from .services.assessments import assess_tank
from .services.standing import standing_tanks

# A large site takes hours, and must not keep a lone worker from the jobs that set dates.
GIVE_WAY_AFTER_SECONDS = 60
MAX_WAITS = 3


def _give_way(job: Job, why: str, page_url: str, **more: int) -> Outcome:
    """Leaves the rest to a job at the back of the queue."""
    call = job.handler, job.arguments | more
    rest = enqueue(
        job.site,
        job.created_by,
        job.title,
        *call,
        subject=job.subject,
        join_queued=True,
        after_earlier=True,
    )
    goes_on = message("domino_job.goes_on", "Job {job:d} goes on from here.", job=rest.pk)
    return Outcome(
        joined([why, goes_on], " "), page_url, reverse("api:jobs-detail", args=[rest.pk])
    )


def assess(run: Run, tank_id: int | None = None, waits: int = 0) -> Outcome:
    site, started = run.job.site, time.monotonic()
    tanks, page_url = standing_tanks(site), reverse("domino", args=[site.pk])
    results_url = f"{reverse('api:domino-results-list')}?latest=true&site={site.pk}"
    if tank_id:
        tanks, page_url = tanks.filter(pk=tank_id), reverse("tank-domino", args=[tank_id])
        results_url += f"&tank={tank_id}"
    behind = site.jobs.filter(state=State.QUEUED, pk__gt=run.job.pk, subject__startswith="tank:")
    if not tank_id and waits < MAX_WAITS and behind.exists():
        why = message(
            "domino_job.waits", "Corrosion assessments that may change its input come first."
        )
        return _give_way(run.job, why, page_url, waits=waits + 1)
    stale = list(tanks.filter(stale=True).values_list("pk", "tag"))
    for done, (pk, tag) in enumerate(stale):
        run.report(done / len(stale), message("job.assessing", "Assessing {tank}", tank=tag))
        long = done and time.monotonic() - started > GIVE_WAY_AFTER_SECONDS
        if long and Job.objects.filter(state=State.QUEUED).exists():
            why = message(
                "domino_job.part_done",
                "Assessed {done:d} of {all:d} tanks.",
                done=done,
                all=len(stale),
            )
            return _give_way(run.job, why, page_url)
        assess_tank(pk)
    text = message(
        "domino_job.done",
        "Tanks with a frequency of damage: {assessed:d} of {all:d}.",
        assessed=tanks.filter(domino__latest__lacks="").count(),
        all=tanks.count(),
    )
    return Outcome(text, page_url, results_url)
