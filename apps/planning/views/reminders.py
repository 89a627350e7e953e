from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from apps.analysis.models import DueDate
from apps.core.exports import download
from apps.core.languages.reader import reading
from apps.core.views import form_page, posted
from apps.inspections.services.rounds.due import due_checks
from apps.sites.access import find, signed_in
from apps.sites.mail import has_server
from apps.sites.models import Site

from ..forms import DigestForm
from ..services import reminders
from ..services.calendar import calendar_of


def reminders_page(request: HttpRequest, pk: int) -> HttpResponse:
    site, user = find(request, Site, pk), signed_in(request)
    digest = reminders.digest_of(user, site)
    form = DigestForm(*posted(request), instance=digest)
    context = {
        "site": site,
        "title": _("Reminders"),
        "intro": _("An e-mail of overdue and coming work. None is sent when there is none."),
        "back_url": reverse("reminders", args=[pk]),
        "link": user.calendar_links.filter(site=site).first(),
        "no_mail": not has_server(),
    }
    return form_page(
        request,
        form,
        lambda: reminders.save_digest(user, digest),
        context,
        template="planning/reminders.html",
    )


@require_POST
@never_cache
def link_create(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    path = reminders.create_calendar_link(signed_in(request), site)
    url = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    context = {"site": site, "title": _("Your calendar link"), "url": url}
    return render(request, "planning/calendar_link.html", context)


@require_POST
def link_revoke(request: HttpRequest, pk: int) -> HttpResponse:
    reminders.revoke_calendar_link(signed_in(request), find(request, Site, pk))
    messages.success(request, _("The calendar link no longer works."))
    return redirect("reminders", pk)


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    link = reminders.calendar_link_of(secret)
    if link is None:
        raise Http404
    site = link.site
    dues = DueDate.objects.in_force().filter(tank__site=site).select_related("tank__site")
    with reading(link.user.language or None):
        calendar = calendar_of(dues, due_checks([site]))
    return download(calendar, "schedule.ics", "text/calendar; charset=utf-8")
