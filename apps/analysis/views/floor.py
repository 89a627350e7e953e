"""The floor tab: the date in force, the map and the repairs."""

from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.inspections.models import InspectionKind
from apps.tanks.models import Repair, Tank
from apps.tanks.models.component import FLOOR_ZONES
from apps.tanks.views.pages import find_tank

from ..models.forecast import RepairPlan
from .pages import assessed_context
from .standing import date_badge

REPAIR_ROWS_SHOWN = 5


def _repairs(tank: Tank) -> QuerySet:
    """How many of each kind were made on each day, the latest first."""
    repairs = Repair.objects.filter(component__tank=tank, component__kind__in=FLOOR_ZONES)
    return (
        repairs.values_list("repaired_on", "kind")
        .annotate(Count("pk"))
        .order_by("-repaired_on", "kind")
    )


def floor(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("Floor"))
    if assessment := context["assessment"]:
        internal = tank.due_dates.in_force().filter(kind=InspectionKind.INTERNAL).first()
        plan = RepairPlan.objects.filter(tank=tank, tank_changes=tank.state.changes)
        context |= {
            "internal": internal,
            "standing_badge": internal and date_badge(internal),
            "latest_internal": assessment.dates[InspectionKind.INTERNAL],
            "repairs": [
                (day, Repair.Kind(kind).label, count)
                for day, kind, count in _repairs(tank)[:REPAIR_ROWS_SHOWN]
            ],
            "has_plan": plan.exists(),
        }
    return render(request, "analysis/floor.html", context)
