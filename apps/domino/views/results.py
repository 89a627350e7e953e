"""The site's plan, a tank's result, and the buttons that start the job."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.views import flash_refusal, list_page
from apps.jobs.models import Job, State
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status, Tank
from apps.tanks.views.pages import find_tank, tank_context

from .. import charts, plan, sections
from ..filters import StandingFilter
from ..models import DominoAssessment
from ..services.assessments import job_subject, request_assessment
from ..services.reports import sources_of
from ..services.standing import RESULT_TEXTS, has_source, is_stale, standing_tanks
from ..tables import StandingTable
from ..wording import MEANING, frequency, unexposed

EARLIER_SHOWN = 10
FORECAST = "domino__latest__forecast_per_year"
LACKS = "domino__latest__lacks"


def _job_context(site: Site, tank: Tank | None = None) -> dict[str, Job | None]:
    jobs = site.jobs.filter(subject__in={job_subject(site), job_subject(site, tank)})
    job = jobs.first()
    if job is None or job.state == State.DONE:
        return {}
    return {"failed_job" if job.finished else "job": job}


def site_plan(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    tanks, sources = standing_tanks(site), sources_of(site)

    def drawn(shown: QuerySet) -> dict[str, Any]:
        place = ("exposure__east_m", "exposure__north_m")
        rows = shown.values_list(
            "pk", "tag", *place, "diameter_m", FORECAST, "stale", "has_source", LACKS
        )
        spots = []
        for tank_id, tag, east_m, north_m, diameter_m, per_year, stale, sourced, lacks in rows:
            if east_m is not None:
                latest = None if lacks is None else DominoAssessment(lacks=lacks)
                why = unexposed(latest, stale=stale, has_source=sourced)
                place_m = (east_m, north_m)
                spots.append(plan.Spot(tank_id, tag, place_m, diameter_m, per_year, stale, why))
        drawing = plan.drawing(spots, sources, site.units)
        return {"plan": drawing, "unplaced": len(rows) - len(spots)}

    context = {
        "site": site,
        "layout": "domino/layout.html",
        "title": _("Plan and results"),
        "empty_text": _("Add the site's tanks first."),
        "meaning": MEANING,
        "levels": plan.LEVELS,
        "has_sources": bool(sources),
        "waiting": tanks.filter(stale=True).count(),
        **_job_context(site),
    }
    return list_page(
        request,
        tanks.order_by(F(FORECAST).desc(nulls_last=True), "tag_key"),
        StandingTable,
        StandingFilter,
        context,
        template="domino/site.html",
        can_edit=has_role(request.user, site, Role.ENGINEER),
        more_context=drawn,
    )


def _result_context(row: DominoAssessment, units: str) -> dict[str, Any]:
    if row.lacks:
        return {}
    result, inputs = row.result, row.inputs
    return {
        "figure": frequency(row.forecast_per_year, row.forecast_high_per_year),
        "headline": sections.headline(row),
        "fill_m": [share * inputs.height_m for share in (inputs.fill_low, inputs.fill_high)],
        "shells": sections.shells_table(row, units),
        "rules": sections.rules_table(row, units),
        "scenarios": sections.scenario_tables(row),
        "design_points": sections.design_points_table(row),
        "fragility": charts.fragility_chart(result, units),
        "diagram": charts.pressure_duration_chart(result, units),
        "sobols": [charts.sobol_chart(s) for s in result.sensitivities if s.sobol.variance],
        "warnings": sections.warnings(row, units),
    }


def _result_page(
    request: HttpRequest, tank: Tank, row: DominoAssessment | None, *, as_stored: bool = False
) -> HttpResponse:
    history = list(tank.domino_assessments.defer(*RESULT_TEXTS)[: EARLIER_SHOWN + 1])
    retired = tank.status == Status.RETIRED
    stale = not retired and is_stale(tank)
    why = None if as_stored else unexposed(row, stale=stale, has_source=has_source(tank))
    context = tank_context(
        tank,
        _("Domino effects"),
        row=row,
        meaning=MEANING,
        retired=retired,
        replaced=row is not None and row != history[0],
        stale=stale and not why,
        unexposed=why,
        others=[
            (other, frequency(other.forecast_per_year, other.forecast_high_per_year))
            for other in history
            if other != row
        ],
        **_job_context(tank.site, tank),
        **(_result_context(row, tank.site.units) if row and not why else {}),
    )
    return render(request, "domino/tank.html", context)


def tank_result(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    return _result_page(request, tank, tank.domino_assessments.first())


def stored_result(request: HttpRequest, pk: int) -> HttpResponse:
    row = find(request, DominoAssessment, pk)
    return _result_page(request, row.tank, row, as_stored=True)


@require_POST
def assess_site(request: HttpRequest, pk: int) -> HttpResponse:
    request_assessment(signed_in(request), find(request, Site, pk))
    return redirect("domino", pk)


@require_POST
def assess_tank(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    try:
        request_assessment(signed_in(request), tank.site, tank)
    except ValidationError as error:
        flash_refusal(request, error, tank.site.units)
    return redirect("tank-domino", pk)
