from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.models import DueDate, TankState
from apps.core.views import list_page
from apps.inspections.services.rounds.due import due_checks
from apps.inspections.views.rounds.lists import computed_list
from apps.planning.services.schedule import ROUNDS, rounds_by_site
from apps.planning.views.schedule import groups_rounds
from apps.tanks.models import Status

from ..filters import JointFindingFilter, JointScheduleFilter
from ..services.lists import joint_findings, joint_schedule
from ..services.summary import sites_of
from ..tables.lists import JointCheckTable, JointFindingTable, JointScheduleTable

LAYOUT = "company/layout.html"


def schedule(request: HttpRequest) -> HttpResponse:
    dues = DueDate.objects.visible_to(request.user).in_force()
    states = TankState.objects.visible_to(request.user).exclude(tank__status=Status.RETIRED)
    context = {
        "layout": LAYOUT,
        "title": _("Schedule of all my sites"),
        "empty_text": _("Add a tank to a site, and its inspections will fall due here."),
        "awaiting_data": dues.awaiting_data(timezone.localdate()).count,
        "awaiting_assessment": states.filter(TankState.STALE).count,
    }
    rows, template = joint_schedule(request.user), "company/schedule.html"
    grouping = groups_rounds(request)
    return list_page(
        request,
        rows,
        JointScheduleTable,
        JointScheduleFilter,
        context,
        template=template,
        more_context=lambda shown: {"groups": rounds_by_site(shown) if grouping else []},
        grouped=ROUNDS if grouping else None,
    )


def findings(request: HttpRequest) -> HttpResponse:
    context = {
        "layout": LAYOUT,
        "title": _("Findings of all my sites"),
        "empty_text": _("No findings. Open a tank to raise one, or to fill in a checklist."),
    }
    rows = joint_findings(request.user)
    return list_page(request, rows, JointFindingTable, JointFindingFilter, context)


def due_check_list(request: HttpRequest) -> HttpResponse:
    context = {
        "layout": LAYOUT,
        "title": _("Due checks of all my sites"),
        "empty_text": _("No tank has a recurring check. Set one up under a site's Checklists."),
    }
    return computed_list(
        request,
        due_checks(sites_of(request.user)),
        JointCheckTable,
        context,
        words_of=lambda due: f"{due.tank.site}\n{due.tank.tag}\n{due.checklist}",
        only=("overdue", _("Overdue"), lambda due: due.overdue),
    )
