"""How a job stands, as pages and the API tell it."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.messages import render

from .models import Job, State
from .turns import places


class Places:
    """Reads each site's queue once, for all the jobs of one answer."""

    def __init__(self) -> None:
        self._by_site: dict[int, dict[int, int]] = {}

    def of(self, job: Job) -> int | None:
        if job.state != State.QUEUED:
            return None
        if job.site_id not in self._by_site:
            self._by_site[job.site_id] = places(job.site_id)
        return self._by_site[job.site_id].get(job.pk)


def state_label(job: Job) -> str:
    if job.cancelled:
        return _("Cancelled")
    return _("Stopping") if job.cancelling else job.get_state_display()


def status_text(job: Job, place: int | None) -> str:
    """The line beside a progress bar."""
    if job.cancelling:
        return _("Stopping at the end of the step in hand")
    if place == 1:
        return _("Queued: next among this site's jobs")
    if place:
        return ngettext(
            "Queued: %(count)d job of this site goes first",
            "Queued: %(count)d jobs of this site go first",
            place - 1,
        ) % {"count": place - 1}
    if job.state == State.RUNNING and job.message:
        return render(job.message, job.site.units)
    return state_label(job)
