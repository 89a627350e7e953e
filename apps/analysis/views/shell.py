"""The tab "Shell and roof"."""

from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.inspections.models import InspectionKind
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank

from ..charts import walls as charts
from ..engine.assess.details import Spot, WallDetail
from ..engine.assess.result import TankAssessment
from ..engine.assess.shell.design import shell_height_m
from ..engine.base import Notice
from ..engine.messages import Message
from ..engine.stored_messages import RELEASED
from ..models import Assessment
from .pages import assessed_context

INSPECTIONS_OFFERED = 3
SHELL_WARNINGS = ("overfilled", "fill_above_courses", "courses_above_shell")
# Warnings of the shell that have a place of their own on the page.
SHOWN_APART = ("shell.no_minimum", "shell.evaluate_settlement", "shell.arc_too_long")
WALL_NAMES = ("Shell course", "Roof")


def _is_about_walls(warning: Notice) -> bool:
    text = warning.message
    if warning.code in SHELL_WARNINGS:
        return True
    if isinstance(text, Message) and text.code != RELEASED:
        return text.code.startswith("shell.") and text.code not in SHOWN_APART
    # Release 0.1.0 stored only the English, which will never be reworded.
    return text.startswith(WALL_NAMES)


def _damage_rows(result: TankAssessment, today: date) -> tuple[list[date], list[Any]]:
    """Each course's damage factor as measured, next January, and in five and ten years."""
    years = (today.year + 1, today.year + 5, today.year + 10)
    shown = {point.on.year: i for i, point in enumerate(result.risk) if point.on.year in years}
    rows = [
        (course, [course.damage_factors[index] for index in shown.values()])
        for course in result.risk_detail.courses
    ]
    return [result.risk[index].on for index in shown.values()], rows


def _general(wall: WallDetail) -> Spot | None:
    """The plate outside its thinned areas, where those have rows of their own."""
    if wall.minimum_mm is None or not any(spot.name for spot in wall.spots):
        return None
    return next((spot for spot in wall.spots if not spot.name), None)


def _figures(tank: Tank, assessment: Assessment) -> dict[str, Any]:
    inputs, result = assessment.inputs, assessment.result
    units, today, walls = tank.site.units, timezone.localdate(), charts.walls_of(result)
    dated = [(wall.reaches_minimum_on, wall) for wall in walls if wall.reaches_minimum_on]
    fill_m = inputs.tank.fill_height_m or shell_height_m(inputs)
    damage_days, damage_rows = _damage_rows(result, today)
    settlement = result.settlement
    return {
        "walls": walls,
        "life_rows": [(wall, _general(wall)) for wall in walls],
        "first_wall": min(dated, key=lambda pair: pair[0])[1] if dated else None,
        "no_minimum": list({w.minimum_reason: None for w in walls if w.minimum_mm is None}),
        "fill_m": fill_m,
        "overfilled": any(warning.code == "overfilled" for warning in result.warnings),
        "wall_warnings": [warning for warning in result.warnings if _is_about_walls(warning)],
        "review_overdue": bool(result.rbi_review_due_on and result.rbi_review_due_on < today),
        "thickness_chart": charts.thickness_chart(result, units),
        "thinning_chart": charts.thinning_chart(inputs, result, units, today),
        "damage_chart": charts.damage_chart(result, today),
        "damage_days": damage_days,
        "damage_rows": damage_rows,
        "settlement": settlement,
        "settlement_chart": charts.settlement_chart(result, units),
        "deflection_chart": charts.deflection_chart(result, units),
    }


def shell(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("Shell and roof"))
    if context["assessment"]:
        context |= _figures(tank, context["assessment"])
    recent = tank.inspections.published().exclude(kind=InspectionKind.ROUTINE)
    context["unlevelled"] = recent.filter(settlement=None)[:INSPECTIONS_OFFERED]
    return render(request, "analysis/shell.html", context)
