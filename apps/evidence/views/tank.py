from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.exports import download
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import reading
from apps.tanks.views.pages import find_tank, tank_context

from ..charts import index_chart
from ..pack.writer import safe_name
from ..services.scorecards import bands_of, signed
from .scorecards import card_context

ROWS_SHOWN = 20


def tank_evidence(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    cards = list(tank.scorecards.select_related("scored_by"))
    points = [(card.scored_on, card.index) for card in reversed(cards)]
    assessments = tank.assessments.light()
    context = tank_context(
        tank,
        _("Evidence"),
        dates=tank.due_dates.in_force(),
        cards=[(card, signed(card.index)) for card in cards],
        trend=index_chart(points, bands_of(tank.site)),
        assessments=assessments[:ROWS_SHOWN],
        earlier_assessments=assessments.only("pk", "tank", "created_at")[ROWS_SHOWN:],
        approvals=tank.approvals.select_related("decided_by"),
        deferrals=tank.deferrals.all(),
        notes=tank.audit_notes.all(),
        documents=tank.documents.filter(withdrawn_at=None).select_related("file"),
        **(card_context(cards[0]) if cards else {}),
    )
    return render(request, "evidence/tank.html", context)


def tank_report(request: HttpRequest, pk: int) -> HttpResponse:
    # Imported late: matplotlib adds half a second to every start.
    from ..reports.tank.report import tank_pdf

    tank = find_tank(request, pk)
    name = f"{safe_name(tank.tag)}-{timezone.localdate()}.pdf"
    with reading(report_language(request)):
        return download(tank_pdf(tank), name, "application/pdf")
