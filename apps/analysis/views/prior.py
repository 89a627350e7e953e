from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.forms import PageForm
from apps.core.views import form_page, posted
from apps.jobs.views import follow_url
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import find_tank

from ..models.forecast import SitePrior
from ..services.build_prior import remove_prior, request_prior


@require_POST
def build_for_tank(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    return redirect(follow_url(request_prior(signed_in(request), tank.site, tank)))


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    if prior := SitePrior.objects.filter(tank=tank).first():
        remove_prior(signed_in(request), prior)
        messages.success(request, _("The forecast is back on the default prior."))
    return redirect("floor-statistics", pk)


def build_for_site(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Learn from similar tanks"),
        "intro": _(
            "Each surveyed tank gets a prior from the readings of up to 20 similar ones. Every "
            "tank whose prior changes is assessed again, and its dates may move."
        ),
        "submit_label": _("Build every prior"),
        "back_url": reverse("track-record", args=[pk]),
    }
    form = PageForm(*posted(request))
    return form_page(
        request, form, lambda: follow_url(request_prior(signed_in(request), site)), context
    )
