"""The form of a round, on screen and on paper."""

from collections.abc import Sequence

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.analysis.models import DueDate
from apps.core.exports import download
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import reading
from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status, Tank

from ...forms.rounds import GridForm, TankRow, parts_of
from ...models import Inspection, InspectionKind, Round
from ...models.findings import Severity
from ...services.rounds.due import due_checks, recurring_checks
from ...services.rounds.questions import Questionnaire
from ...services.rounds.recording import MOST_DATES_AT_ONCE, fault_key, sign_round


def _questionnaire(request: HttpRequest, site: Site) -> Questionnaire:
    if not (asked := request.GET.get("check")):
        return Questionnaire(site)
    for check in recurring_checks([site]):
        if str(check.pk) == asked:
            return Questionnaire(site, check)
    raise Http404


def _chosen(request: HttpRequest, parts: list[Sequence[Tank]]) -> Sequence[Tank]:
    """The tanks of the form that was sent, the one that a link names, or else a part of all."""
    named = request.POST.get("tanks") or request.GET.get("tank")
    if named:
        ids = set(named.split(","))
        return [tank for part in parts for tank in part if str(tank.pk) in ids]
    by_number = {str(number): part for number, part in enumerate(parts, 1)}
    return by_number.get(request.GET.get("part", "1"), parts[0] if parts else [])


def _add_dates(rows: list[TankRow], questionnaire: Questionnaire) -> None:
    site, today = questionnaire.site, timezone.localdate()
    if check := questionnaire.check:
        dues = [due for due in due_checks([site]) if due.checklist == check]
        last_on = {due.tank.pk: due.last_done_on for due in dues}
        due_on = {due.tank.pk: due.due_on for due in dues}
    else:
        routine = {"tank__site": site, "kind": InspectionKind.ROUTINE}
        made = Inspection.objects.published().filter(**routine).order_by()
        last_on = dict(made.values_list("tank").annotate(Max("inspected_on")))
        due_on = dict(DueDate.objects.in_force().filter(**routine).values_list("tank", "due_on"))
    for row in rows:
        row.last_on, row.due_on = last_on.get(row.tank.pk), due_on.get(row.tank.pk)
        is_past = row.due_on is not None and row.due_on < today
        row.overdue = is_past and row.tank.status == Status.IN_SERVICE


def _sign(request: HttpRequest, form: GridForm, questionnaire: Questionnaire) -> str:
    given = {name: form.cleaned_data[name] for name in ("walked_on", "walked_by", "notes")}
    walk = Round(site=questionnaire.site, checklist=questionnaire.check, **given)
    try:
        sign_round(signed_in(request), walk, form.reports)
    except ValidationError as error:
        by_name = error.message_dict if hasattr(error, "error_dict") else {}
        for row in form.rows:
            row.errors = by_name.get(fault_key(row.tank), [])
        if any(row.errors for row in form.rows):
            raise ValidationError(form.refusal()) from None
        raise
    count = sum(report.visited for report in form.reports)
    told = ngettext("Signed for %(count)d tank.", "Signed for %(count)d tanks.", count)
    messages.success(request, told % {"count": count})
    if count > MOST_DATES_AT_ONCE and walk.checklist is None:
        messages.info(request, _("The dates of their next rounds will move in a moment."))
    return walk.get_absolute_url()


def round_grid(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.OPERATOR)
    questionnaire = _questionnaire(request, site)
    parts = parts_of(questionnaire, questionnaire.tanks())
    tanks = _chosen(request, parts)
    form = GridForm(
        *posted(request),
        questionnaire=questionnaire,
        tanks=tanks,
        initial={"walked_by": str(request.user)},
    )
    _add_dates(form.rows, questionnaire)
    context = {
        "site": site,
        "title": questionnaire.check.name if questionnaire.check else _("Routine round"),
        "check": questionnaire.check,
        "parts": [(part[0], part[-1], part[0] in tanks) for part in parts if len(parts) > 1],
        "severities": Severity.choices,
        "back_url": reverse("rounds", args=[pk]),
    }
    return form_page(
        request,
        form,
        lambda: _sign(request, form, questionnaire),
        context,
        template="inspections/rounds/grid.html",
    )


def round_sheet(request: HttpRequest, pk: int) -> HttpResponse:
    # Imported late: it brings in typst and matplotlib.
    from apps.evidence.reports.round_sheet import sheet_pdf

    site = find(request, Site, pk)
    questionnaire = _questionnaire(request, site)
    tanks = _chosen(request, parts_of(questionnaire, questionnaire.tanks()))
    with reading(report_language(request)):
        return download(sheet_pdf(questionnaire, tanks), "round-sheet.pdf", "application/pdf")
