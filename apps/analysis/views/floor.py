from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.tanks.models import ComponentKind
from apps.tanks.views.pages import find_tank

from ..charts.statistics import FIT_NAMES, life_charts, probability_plot
from ..engine.assess.floor_statistics import FloorStatistics, SurveyStatistics
from .pages import assessed_context


def _survey(survey: SurveyStatistics) -> dict[str, Any]:
    extremes = survey.extremes
    fits = (
        [(FIT_NAMES[key], fit, key == extremes.best) for key, fit in extremes.fits if fit]
        if extremes
        else []
    )
    return {**dict(survey), "fits": fits}


def _statistics(statistics: FloorStatistics, units: str) -> dict[str, Any]:
    lives = statistics.life.zones if statistics.life else ()
    return {
        "statistics": [
            {
                "name": ComponentKind(zone.kind).label,
                "critical_depth_mm": zone.critical_depth_mm,
                "plot": probability_plot(zone, units),
                "surveys": [_survey(survey) for survey in reversed(zone.surveys)],
            }
            for zone in statistics.zones
        ],
        "lives": [(life, life_charts(life, units)) for life in lives],
    }


def floor(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("Floor"))
    result = context["result"]
    if result and result.statistics:
        context |= _statistics(result.statistics, tank.site.units)
    return render(request, "analysis/floor.html", context)
