from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.core.views import list_page
from apps.sites.access import find
from apps.sites.models import Site

from .filters import JobFilter
from .models import Job, State
from .tables import JobTable


def job_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Jobs"),
        "empty_text": _("Imports and assessments appear here as they run."),
    }
    return list_page(request, site.jobs.select_related("created_by"), JobTable, JobFilter, context)


def job_detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = find(request, Job, pk)
    if job.state == State.DONE and job.page_url and "follow" in request.GET:
        messages.success(request, job.message)
        return redirect(job.page_url)
    return render(request, "jobs/job.html", {"site": job.site, "title": job.title, "job": job})


def follow_url(job: Job) -> str:
    """The page that shows a job's progress and then goes on to its result."""
    return f"{job.get_absolute_url()}?follow"
