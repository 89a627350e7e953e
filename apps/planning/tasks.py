from celery import shared_task
from django.urls import reverse

from apps.analysis.engine.messages import message
from apps.analysis.services import restriction_ends
from apps.analysis.services.risk_decisions import end_outdated_decisions
from apps.jobs.runner import Outcome, Run

from .services.reminders import send_due_digests


@shared_task
def send_digests() -> int:
    return send_due_digests()


@shared_task
def lapse_restrictions() -> int:
    """Here with the other timed work, since the tasks of `analysis` bring in scipy."""
    return restriction_ends.lapse_restrictions()


@shared_task
def end_decisions() -> int:
    return end_outdated_decisions()


def plan_programme(run: Run) -> Outcome:
    # Imported late: it brings in scipy, which the hourly digest does not need.
    from .services.programmes.runs import run_programme

    programme = run_programme(run)
    if not programme.missed_dates:
        text = message(
            "programme.planned", "Programme {number} is planned.", number=programme.number
        )
    elif programme.missed_dates == 1:
        text = message(
            "programme.misses_one",
            "Programme {number} is planned, but misses 1 date.",
            number=programme.number,
        )
    else:
        text = message(
            "programme.misses",
            "Programme {number} is planned, but misses {count:d} dates.",
            number=programme.number,
            count=programme.missed_dates,
        )
    result_url = reverse("api:programmes-detail", args=[programme.pk])
    return Outcome(text, programme.get_absolute_url(), result_url)
