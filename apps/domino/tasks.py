"""Job handlers."""

import time

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.jobs.models import Job, State
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue

from .services.assessments import assess_tank
from .services.standing import standing_tanks

# A large site takes hours, and must not keep a lone worker from the jobs that set dates.
GIVE_WAY_AFTER_SECONDS = 60


def _give_way(job: Job) -> Job:
    return enqueue(
        job.site, job.created_by, job.title, job.handler, {}, subject=job.subject, join_queued=True
    )


def assess(run: Run, tank_id: int | None = None) -> Outcome:
    site, started = run.job.site, time.monotonic()
    tanks, page_url = standing_tanks(site), reverse("domino", args=[site.pk])
    results_url = f"{reverse('api:domino-results-list')}?latest=true&site={site.pk}"
    if tank_id:
        tanks, page_url = tanks.filter(pk=tank_id), reverse("tank-domino", args=[tank_id])
        results_url += f"&tank={tank_id}"
    stale = list(tanks.filter(stale=True).values_list("pk", "tag"))
    for done, (pk, tag) in enumerate(stale):
        long = done and time.monotonic() - started > GIVE_WAY_AFTER_SECONDS
        if long and Job.objects.filter(state=State.QUEUED).exists():
            rest = _give_way(run.job)
            message = _("Assessed %(done)d of %(all)d tanks. Job %(job)d goes on with the rest.")
            counts = {"done": done, "all": len(stale), "job": rest.pk}
            return Outcome(message % counts, page_url, reverse("api:jobs-detail", args=[rest.pk]))
        run.report(done / len(stale), _("Assessing %(tank)s") % {"tank": tag})
        assess_tank(pk)
    counts = {"assessed": tanks.filter(domino__latest__lacks="").count(), "all": tanks.count()}
    message = _("Tanks with a frequency of damage: %(assessed)d of %(all)d.")
    return Outcome(message % counts, page_url, results_url)
