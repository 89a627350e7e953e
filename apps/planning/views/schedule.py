from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.services.queue import waiting_assessments
from apps.core.languages.formats import localize
from apps.core.languages.reader import reader_language
from apps.core.views import list_page
from apps.sites.access import find
from apps.sites.models import Site

from ..as_of import asked_as_of
from ..charts.site import timeline
from ..filters import ScheduleFilter, SchedulePageFilter
from ..services.schedule import ROUNDS, rounds_by_site, schedule_of
from ..services.work_orders import with_orders
from ..tables.schedule import PastScheduleTable, ScheduleTable


def groups_rounds(request: HttpRequest) -> bool:
    """Every tank has a round within the month, so they are listed only when asked for."""
    return not (request.GET.get("kind") or request.GET.get("tank"))


def schedule(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    as_of = asked_as_of(request)
    dues = schedule_of(site, as_of).select_related("tank")
    shown = {
        name: request.GET[name] for name in ScheduleFilter.base_filters if request.GET.get(name)
    }
    query = urlencode({**shown, "site": pk, "language": reader_language()})
    calendar = (_("Calendar file"), f"{reverse('api:schedule-ics')}?{query}")
    context = {
        "site": site,
        "title": _("Schedule as of %s") % localize(as_of) if as_of else _("Schedule"),
        "as_of": as_of,
        "assessing": 0 if as_of else waiting_assessments(site),
        "awaiting_data": dues.filter(awaits_data=True).count(),
        "actions": [] if as_of else [(_("Reconcile"), reverse("reconcile", args=[pk])), calendar],
        "empty_text": _("Add a tank, and its inspections will fall due here."),
    }
    grouping = groups_rounds(request)

    def drawn(shown: Any) -> dict[str, Any]:
        listed = shown.exclude(ROUNDS) if grouping else shown
        return {
            "timeline": timeline(listed, as_of or timezone.localdate()),
            "groups": rounds_by_site(shown) if grouping else [],
        }

    return list_page(
        request,
        dues if as_of else with_orders(dues),
        PastScheduleTable if as_of else ScheduleTable,
        SchedulePageFilter,
        context,
        template="planning/schedule.html",
        more_context=drawn,
        grouped=ROUNDS if grouping else None,
    )
