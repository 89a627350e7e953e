"""The forecast of a floor, its statistics, and the methods that check it."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.languages.formats import number
from apps.core.numbers import simulated_chance
from apps.tanks.models import ComponentKind, Tank
from apps.tanks.views.pages import find_tank

from ..charts.forecast import deepest_pit_chart, gamma_charts, points_shown, probability_chart
from ..charts.statistics import FIT_NAMES, life_charts, probability_plot
from ..engine.assess.forecast.floor import FloorOutlook, OutlookPoint
from ..engine.assess.forecast.statistics import FloorStatistics, SurveyStatistics
from ..engine.assess.result import TankAssessment
from ..models.forecast import SitePrior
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


def _year(point: OutlookPoint) -> dict[str, Any]:
    return {
        "point": point,
        "below": simulated_chance(point.p_below_minimum, point.p_below_minimum_interval),
        "hole": simulated_chance(point.p_perforation, point.p_perforation_interval),
    }


def _forecast(result: TankAssessment, outlook: FloorOutlook, units: str) -> dict[str, Any]:
    zones = sorted(outlook.zones, key=lambda zone: zone.kind != outlook.critical_zone)
    first, *others = (deepest_pit_chart(outlook, zone, units) for zone in zones)
    today = timezone.localdate()
    return {
        "outlook": outlook,
        "forecast_zones": zones,
        "limit_percent": number(100 * outlook.limit),
        "limit_passed": outlook.limit_reached_on and outlook.limit_reached_on < today,
        "pit_chart": first,
        "other_pit_charts": others,
        "chance_chart": probability_chart(result),
        "years": [_year(point) for point in outlook.points[: points_shown(outlook)]],
        "soon": next((_year(point) for point in outlook.points if point.on >= today), None),
    }


def _prior(tank: Tank, outlook: FloorOutlook) -> dict[str, Any]:
    prior = SitePrior.objects.filter(tank=tank).first()
    entries = prior.similar_tanks if prior else ()
    surveyed_on = {(each["tag"], each["zone"]): each["surveyed_on"] for each in entries}
    return {
        "prior": prior,
        "prior_zones": [
            {
                "name": zone.name,
                "shares": [(s, surveyed_on.get((s.tag, zone.kind))) for s in zone.similar_tanks],
                "default_depth": 1 - sum(share.depth_weight for share in zone.similar_tanks),
                "default_growth": 1 - sum(share.growth_weight for share in zone.similar_tanks),
            }
            for zone in outlook.zones
            if zone.similar_tanks
        ],
    }


def _cross_checks(result: TankAssessment) -> dict[str, Any]:
    zones = result.gamma.zones if result.gamma else ()
    lives = result.statistics.zones if result.statistics else ()
    return {
        "gamma_zones": [
            (ComponentKind(zone.kind).label, zone, chart)
            for zone, chart in zip(zones, gamma_charts(result), strict=True)
        ],
        "gumbel_on": min((zone.life_ends_on for zone in lives if zone.life_ends_on), default=None),
        "api653_on": min(filter(None, (z.reaches_minimum_on for z in result.zones)), default=None),
    }


def floor_statistics(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context, units = assessed_context(tank, _("Floor forecast and cross-checks")), tank.site.units
    context["tab"] = "tank-floor"
    if result := context["result"]:
        context |= _cross_checks(result)
        if result.statistics:
            context |= _statistics(result.statistics, units)
        if result.forecast:
            context |= _forecast(result, result.forecast, units) | _prior(tank, result.forecast)
    return render(request, "analysis/floor_statistics.html", context)
