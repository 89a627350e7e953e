from celery import shared_task
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.jobs.runner import Outcome, Run

from .services.reminders import send_due_digests


@shared_task
def send_digests() -> int:
    return send_due_digests()


def plan_programme(run: Run) -> Outcome:
    # Imported late: it brings in scipy, which the hourly digest does not need.
    from .services.programmes.runs import run_programme

    programme = run_programme(run)
    message = _("%(programme)s is planned.")
    if programme.missed_dates:
        message = ngettext(
            "%(programme)s is planned, but misses %(count)d date.",
            "%(programme)s is planned, but misses %(count)d dates.",
            programme.missed_dates,
        )
    message %= {"programme": programme, "count": programme.missed_dates}
    result_url = reverse("api:programmes-detail", args=[programme.pk])
    return Outcome(message, programme.get_absolute_url(), result_url)
