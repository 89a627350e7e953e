from collections.abc import Iterator
from typing import Any

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.exports import CONTENT_TYPES, export_response
from apps.core.forms import PageForm
from apps.core.messages import render as render_message
from apps.core.views import form_page, list_page, posted
from apps.inspections.models import InspectionKind
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Tank

from ..forms import JobForm, WorkOrderForm
from ..models.outages import Outage, OutageJob
from ..services import outages, work_orders
from ..services.outage_scope import scope_of
from ..services.programmes import records as programmes
from ..tables.programme import JobFilter, JobTable, OutageFilter, OutageTable
from .hand_back.context import outage_record


def outage_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Outages"),
        "adopted": site.programmes.in_force().first(),
        "actions": [(_("All jobs"), reverse("outage-jobs", args=[pk]))],
        "empty_text": _("Add a tank, and its next outage is listed here."),
    }
    rows = outages.work_list(site).select_related("tank", "inspection")
    rows = rows.order_by(F("plan_by").asc(nulls_last=True), "-id")
    return list_page(
        request, rows, OutageTable, OutageFilter, context, template="planning/outages.html"
    )


def job_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Outage jobs"),
        "empty_text": _("Choose an outage, and add the jobs that you want done in it."),
    }
    rows = OutageJob.objects.filter(outage__tank__site=site).select_related("outage__tank")
    edits = has_role(request.user, site, Role.ENGINEER)
    return list_page(request, rows, JobTable, JobFilter, context, can_edit=edits)


def tank_outage(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(outages.next_outage(find(request, Tank, pk)))


def _sheet(context: dict[str, Any], units: str) -> Iterator[list[Any]]:
    """The whole of one outage as rows, to hand to a contractor."""
    yield [_("Part"), _("Subject"), _("Work"), _("Priority"), _("Cost"), _("Codes"), _("Tests"),
           _("Handover"), _("Done")]  # fmt: skip
    if scope := context.get("scope"):
        for part, items in (
            (_("Inspection, effectiveness %(grade)s") % {"grade": scope.grade}, scope.techniques),
            (_("Places to inspect"), scope.places),
            (_("Expected repairs"), scope.repairs),
            (_("Monitoring until then"), scope.monitoring),
        ):
            for item in items:
                yield [part, item.subject, render_message(item.text, units)]
    for finding in context.get("findings", ()):
        work = f"{finding.description}\n{finding.proposed_repair}".strip()
        yield [_("Open finding"), finding.location, work, finding.get_severity_display()]
    for repair in context["contents"].work if context["contents"] else ():
        tests = "; ".join(f"{test}: {test.get_result_display()}" for test in repair.tests)
        yield [_("Repair"), repair.name, repair.notes, None, None, None, tests, None, _("Yes")]
    for job in context["jobs"]:
        what = [job.get_trade_display(), job.location, job.title, job.get_priority_display()]
        done = _("Yes") if job.done else _("No")
        yield [*what, job.cost, job.standards, job.tests, job.handover, done]


def outage_page(request: HttpRequest, pk: int) -> HttpResponse:
    outage = find(request, Outage, pk)
    tank, site = outage.tank, outage.tank.site
    slot = tank.slots.filter(
        programme__in=site.programmes.in_force(), outage_number=outage.number
    ).first()
    context: dict[str, Any] = {
        "site": site,
        "title": str(outage),
        "outage": outage,
        "slot": slot,
        "jobs": outage.jobs.all(),
        "carried": outage.jobs_carried.all(),
        "others": tank.outages.exclude(pk=pk).select_related("tank", "inspection"),
    }
    context |= outage_record(outage)
    if due := outages.due_for(outage):
        plan = programmes.plan_of(tank)
        years = programmes.later_interval_years(due, plan)
        context |= {
            "due": due,
            "plan": plan,
            "order": work_orders.order_of(due),
            "scope": scope_of(due, slot.planned_on if slot else None, timezone.localdate(), years),
            "findings": tank.findings.open().most_urgent_first(),
            "left_over": OutageJob.objects.filter(
                outage__tank=tank, outage__state=Outage.State.CLOSED, done=False
            ).exclude(trade=OutageJob.Trade.MONITORING),
        }
    if (extension := request.GET.get("export", "")) in CONTENT_TYPES:
        return export_response(_sheet(context, site.units), str(outage), extension)
    return render(request, "planning/outage.html", context)


def _form_context(outage: Outage, title: str, **more: Any) -> dict[str, Any]:
    return {"site": outage.tank.site, "title": title, "back_url": outage.get_absolute_url(), **more}


def _job_form(request: HttpRequest, job: OutageJob, title: str) -> HttpResponse:
    actions = [(_("Remove"), reverse("outage-job-remove", args=[job.pk]))] if job.pk else []
    context = _form_context(job.outage, title, actions=actions)
    form = JobForm(*posted(request), instance=job)
    return form_page(request, form, lambda: outages.save_job(signed_in(request), job), context)


def job_add(request: HttpRequest, pk: int) -> HttpResponse:
    outage = find(request, Outage, pk, Role.ENGINEER)
    title = _("Add a job for %(tank)s") % {"tank": outage.tank}
    return _job_form(request, OutageJob(outage=outage), title)


def job_edit(request: HttpRequest, pk: int) -> HttpResponse:
    job = find(request, OutageJob, pk, Role.ENGINEER)
    return _job_form(request, job, str(job))


def job_remove(request: HttpRequest, pk: int) -> HttpResponse:
    job = find(request, OutageJob, pk, Role.ENGINEER)
    context = _form_context(
        job.outage,
        _("Remove %(job)s") % {"job": job},
        intro=_("The change log keeps what it said."),
        submit_label=_("Remove"),
    )
    form = PageForm(*posted(request))
    return form_page(request, form, lambda: outages.remove_job(signed_in(request), job), context)


def order_edit(request: HttpRequest, pk: int) -> HttpResponse:
    tank, kind = find(request, Tank, pk, Role.ENGINEER), InspectionKind.INTERNAL
    due = tank.due_dates.in_force().filter(kind=kind).first()
    form = WorkOrderForm(*posted(request), instance=work_orders.order_of(due) if due else None)
    context = _form_context(
        outages.next_outage(tank),
        _("Work order for the outage of %(tank)s") % {"tank": tank},
        intro=_("As your maintenance system has it. Its planned day never moves the due date."),
    )
    return form_page(
        request,
        form,
        lambda: work_orders.record_work_order(signed_in(request), tank, kind, **form.entered()),
        context,
    )
