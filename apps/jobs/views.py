from datetime import timedelta
from importlib.metadata import version

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.db.models import Count, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.messages import render as render_message
from apps.core.views import flash_refusal, list_page
from apps.sites.access import administers, find, signed_in
from apps.sites.models import Site

from .cancelling import cancel_job
from .filters import JobFilter
from .models import Job, State, Worker
from .services import promote_for_reader
from .tables import JobTable


def job_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Jobs"),
        "actions": [(_("Status"), reverse("status"))] if administers(request.user) else [],
        "empty_text": _("Imports and assessments appear here as they run."),
    }
    return list_page(request, site.jobs.select_related("created_by"), JobTable, JobFilter, context)


def job_detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = find(request, Job, pk)
    if job.state == State.DONE and job.page_url and "follow" in request.GET:
        messages.success(request, render_message(job.message, job.site.units))
        return redirect(job.page_url)
    if job.automatic and job.state == State.QUEUED:
        promote_for_reader(job.subject)
        job.refresh_from_db()
    return render(request, "jobs/job.html", {"site": job.site, "title": job.title, "job": job})


@require_POST
def job_cancel(request: HttpRequest, pk: int) -> HttpResponse:
    job = find(request, Job, pk)
    try:
        cancel_job(signed_in(request), job)
    except ValidationError as error:
        flash_refusal(request, error, job.site.units)
    return redirect(job)


def status(request: HttpRequest) -> HttpResponse:
    """The whole installation's queue and workers, in figures that name no site."""
    if not administers(request.user):
        raise PermissionDenied
    queued = Q(state=State.QUEUED)
    crashed = Q(state=State.CRASHED, finished_at__gt=timezone.now() - timedelta(days=1))
    jobs = Job.objects.filter(state__in=[State.QUEUED, State.RUNNING, State.CRASHED]).aggregate(
        queued=Count("pk", filter=queued),
        running=Count("pk", filter=Q(state=State.RUNNING)),
        crashed=Count("pk", filter=crashed),
        waiting_since=Min("created_at", filter=queued),
    )
    workers = list(Worker.objects.all())
    context = {
        "title": _("Status"),
        "jobs": jobs,
        "workers": workers,
        "alive": sum(worker.alive for worker in workers),
        "version": version("tankrbi"),
        "database": connection.display_name,
        "broker": "Redis" if settings.REDIS_URL else _("Embedded"),
    }
    return render(request, "jobs/status.html", context)


def follow_url(job: Job) -> str:
    """The page that shows a job's progress and then goes on to its result."""
    return f"{job.get_absolute_url()}?follow"
