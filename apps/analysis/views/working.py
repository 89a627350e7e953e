"""Pages that show how one assessment reached its dates."""

from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core.exports import download
from apps.evidence.services.sources import files_behind
from apps.inspections.models import InspectionKind
from apps.sites.access import find
from apps.tanks.views.pages import tank_context

from ..models import Assessment, DateBasis, DueDate
from ..open_facts import fact_links
from ..services.rounds import as_counted_from


def _context(
    assessment: Assessment, title: str, last_round_on: date | None, **more: Any
) -> dict[str, Any]:
    files = files_behind(assessment, last_round_on)
    surveys = assessment.tank.inspections.in_bulk([file.inspection_id for file, _stored in files])
    return tank_context(
        assessment.tank,
        title,
        assessment=assessment,
        result=assessment.result,
        source_files=[(file, stored, surveys.get(file.inspection_id)) for file, stored in files],
        **more,
    )


def assessment_detail(request: HttpRequest, pk: int) -> HttpResponse:
    assessment = find(request, Assessment, pk)
    result = assessment.result
    dues = [
        (InspectionKind(due.kind).label, due, result.recommendations.get(due.kind))
        for due in reversed(result.dues)
    ]
    context = _context(assessment, str(assessment), _round_day(request, assessment), dues=dues)
    return render(request, "analysis/assessment.html", context)


def assessment_json(request: HttpRequest, pk: int) -> HttpResponse:
    assessment = find(request, Assessment, pk)
    content = f'{{"input": {assessment.input_json}, "result": {assessment.result_json}}}'
    return download(content.encode(), f"assessment-{pk}.json", "application/json")


def _round_day(request: HttpRequest, assessment: Assessment) -> date:
    """Many routine dates rest on one assessment. `from` picks one; the default is the last."""
    rows = assessment.due_dates.filter(kind=InspectionKind.ROUTINE).order_by("pk")
    days = [assessment.dates[InspectionKind.ROUTINE].counted_from]
    days += rows.values_list("counted_from", flat=True)
    return next((day for day in days if day.isoformat() == request.GET.get("from")), days[-1])


def _own_date_row(request: HttpRequest, assessment: Assessment, kind: str) -> DueDate | None:
    """The date that `date` names, or else the one in force, if it rests on an own date."""
    rows = assessment.due_dates.filter(kind=kind).exclude(own_due_on=None)
    asked = [row for row in rows if str(row.pk) == request.GET.get("date")]
    return asked[0] if asked else rows.filter(superseded_at=None).first()


def working(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    assessment = find(request, Assessment, pk)
    result = assessment.result
    if kind == InspectionKind.ROUTINE:
        result = as_counted_from(assessment, _round_day(request, assessment))[1]
    due = next((due for due in result.dues if due.kind == kind), None)
    if due is None:
        raise Http404
    governing_first = sorted(due.candidates, key=lambda candidate: candidate.basis != due.basis)
    context = _context(
        assessment,
        _("Calculation: %(kind)s inspection") % {"kind": InspectionKind(kind).label.lower()},
        due.counted_from if kind == InspectionKind.ROUTINE else None,
        due=due,
        own=_own_date_row(request, assessment, kind),
        open_facts=fact_links(assessment.tank, due.open_facts),
        advice=assessment.result.recommendations.get(due.kind),
        candidates=[(DateBasis(one.basis).label, one) for one in governing_first],
    )
    return render(request, "analysis/working.html", context)
