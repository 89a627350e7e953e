"""The pages that withdraw an inspection or an imported file, and that undo a withdrawal."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.core.views import flash_refusal, form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role
from apps.tanks.views.pages import tank_context

from ..forms.inspections import ReasonForm
from ..models import Inspection, Upload, Withdrawal
from ..services.withdrawal import actions

TEMPLATE = "inspections/withdraw.html"


def withdrawal_context(subject: actions.Subject) -> dict[str, Any]:
    """For the page of an inspection or of an imported file."""
    withdrawals = list(subject.withdrawals.select_related("made_by"))
    if isinstance(subject, Inspection):
        return {"withdrawals": withdrawals}
    return {
        "withdrawals": withdrawals,
        "can_turn": bool(subject.imported_at) and subject.kind in actions.WITHDRAWN_AS_FILES,
        "withdrawn": withdrawals[0] if actions.is_withdrawn(subject) else None,
    }


def withdrawn_upload_ids(uploads: Iterable[Upload]) -> set[int]:
    """Of those that were withdrawn as files, or whose every inspection was."""
    by_file = {upload.file_id: upload.pk for upload in uploads}
    states = Inspection.objects.filter(file__in=by_file).values_list("file", "state")
    standing = {file for file, state in states if state != Inspection.State.WITHDRAWN}
    files = Withdrawal.objects.withdrawn_uploads().filter(upload__in=by_file.values())
    ids = {by_file[file] for file, _state in states if file not in standing}
    return ids | set(files.values_list("upload", flat=True))


def _notes(subject: actions.Subject, *, undo: bool) -> list[str]:
    tank = subject.tank
    assert tank is not None
    if isinstance(subject, Inspection) and subject.kind == "routine":
        return []
    notes = []
    if isinstance(subject, Inspection) and undo:
        notes.append(_("It closes its cycle again, with any deferral or outage of that cycle."))
    elif isinstance(subject, Inspection):
        notes.append(_("A cycle that it closed opens again, with its outage, order and deferral."))
        if subject.findings.open().exists():
            notes.append(_("Its findings stay open. Close those that were wrong."))
    if tank.approvals.approved().exists() and not undo:
        notes.append(_("This tank is approved, so a date moves later only on a new approval."))
    return notes


def _page(request: HttpRequest, subject: actions.Subject, *, undo: bool) -> HttpResponse:
    back_url = subject.get_absolute_url()
    try:
        plan = (actions.plan_reinstatement if undo else actions.plan_withdrawal)([subject])
    except ValidationError as error:
        flash_refusal(request, error, subject.owning_site.units)
        return redirect(back_url)
    if undo:
        title = _("Undo the withdrawal: %s") % subject
        intro = _("It counts again, and the tank is assessed again.")
    else:
        title = _("Withdraw: %s") % subject
        intro = _("It stays on record, with its file and readings, but no longer decides any date.")
    assert subject.tank is not None
    context = tank_context(
        subject.tank,
        title,
        intro=intro,
        plan=plan,
        notes=_notes(subject, undo=undo),
        submit_label=_("Undo the withdrawal") if undo else _("Withdraw"),
        back_url=back_url,
    )
    form = ReasonForm(*posted(request))
    act = actions.reinstate if undo else actions.withdraw
    return form_page(
        request,
        form,
        lambda: act(signed_in(request), subject, form.cleaned_data["reason"]),
        context,
        template=TEMPLATE,
    )


def inspection_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, find(request, Inspection, pk, Role.ENGINEER), undo=False)


def inspection_reinstate(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, find(request, Inspection, pk, Role.ENGINEER), undo=True)


def upload_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, find(request, Upload, pk, Role.ENGINEER), undo=False)


def upload_reinstate(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, find(request, Upload, pk, Role.ENGINEER), undo=True)
