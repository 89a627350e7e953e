from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.models import DueDate
from apps.core.views import list_page
from apps.sites.access import find
from apps.sites.models import Site

from ..charts import timeline
from ..filters import ScheduleFilter
from ..tables import ScheduleTable


def schedule(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Schedule"),
        "actions": [(_("Calendar file"), f"{reverse('api:schedule-ics')}?site={pk}")],
        "empty_text": _("Add a tank, and its inspections will fall due here."),
    }
    return list_page(
        request,
        DueDate.objects.in_force().filter(tank__site=site).select_related("tank"),
        ScheduleTable,
        ScheduleFilter,
        context,
        template="planning/schedule.html",
        more_context=lambda shown: {"timeline": timeline(shown, timezone.localdate())},
    )
