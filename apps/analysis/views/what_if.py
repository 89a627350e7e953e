"""Assesses a changed copy of a tank's inputs beside its last assessment. Nothing is stored."""

from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core.messages import full_stop
from apps.inspections.models import InspectionKind
from apps.tanks.views.pages import find_tank

from ..charts.risk import compared_risk_chart
from ..engine.assess.result import TankAssessment
from ..engine.assess.tank import assess_dates
from ..engine.assess.verdict import RiskPoint
from ..engine.assess.what_if import Scenario, apply_scenario
from ..engine.base import InputError
from ..engine.dates import years_between
from ..forms import WhatIfForm
from ..models import Assessment, DateBasis
from ..services.rounds import as_counted_from, routine_date
from .pages import assessed_context


def _risk_on(result: TankAssessment, today: date) -> RiskPoint | None:
    """The first listed day from today on, so that a change made today shows."""
    later = (point for point in result.risk if point.on >= today)
    return next(later, result.risk[-1] if result.risk else None)


def _comparison(assessment: Assessment, scenario: Scenario) -> dict[str, Any]:
    inputs, before = as_counted_from(
        assessment, routine_date(assessment.tank, assessment).counted_from
    )
    after = assess_dates(apply_scenario(inputs, scenario))
    old, new = ({str(due.kind): due for due in side.dues} for side in (before, after))
    return {
        "sides": [(side, _risk_on(side, scenario.on)) for side in (before, after)],
        "dues": [
            (
                kind.label,
                (old[kind], new[kind]),
                years_between(old[kind].due_on, new[kind].due_on),
            )
            for kind in InspectionKind
        ],
        "candidates": [
            (DateBasis(pair[0].basis).label, pair)
            for pair in zip(old["internal"].candidates, new["internal"].candidates, strict=False)
        ],
        "new_warnings": [warning for warning in after.warnings if warning not in before.warnings],
        "risk_chart": compared_risk_chart(before, after, assessment.inputs.policy, scenario.on),
    }


def what_if(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("What if"))
    form = WhatIfForm(request.GET or None, tank=tank)
    if context["assessment"] and form.is_valid() and form.has_changed():
        try:
            context |= _comparison(context["assessment"], form.scenario())
        except InputError as error:
            field = error.field if error.field in form.fields else None
            form.add_error(field, full_stop(error.message))
    return render(request, "analysis/what_if.html", {**context, "form": form})
