"""The two signatures, and the documents that they give."""

from functools import partial
from typing import Any

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.exports import download
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import ENGLISH, reading
from apps.core.views import form_page, posted
from apps.inspections.models.certificates import Certificate
from apps.sites.access import find, signed_in
from apps.sites.files import file_response
from apps.sites.models import Role, User

from ...models import Opening, SignedDocument, SignOff
from ...services.hand_back import signing
from ...services.hand_back.gate import Gate
from .entries import form_context
from .forms import InspectorForm, ManagerForm

TEMPLATE = "planning/hand_back/sign.html"


def _context(opening: Opening, title: str, **more: Any) -> dict[str, Any]:
    gate = None if opening.ended_on else Gate(opening)
    return form_context(opening, title, gate=gate, **more)


def _seen(context: dict[str, Any]) -> dict[str, Any]:
    return {"records_sha256": context["gate"].records_sha256} if context["gate"] else {}


def _renew_seen(form: Any, context: dict[str, Any]) -> None:
    """A refused form comes back under the gate as it now stands, and may then be sent again."""
    if form.is_valid():
        form.data = {**form.data.dict(), **_seen(context)}


def inspector_sign(request: HttpRequest, pk: int) -> HttpResponseBase:
    opening = find(request, Opening, pk, Role.INSPECTOR)
    context = _context(
        opening,
        _("The inspector's signature for %(tank)s") % {"tank": opening.tank},
        intro=_("By signing, the inspector accepts the inspection, the repairs and their tests."),
        submit_label=_("Sign"),
    )
    valid = Certificate.objects.valid_on(timezone.localdate())
    valid = valid.filter(site=opening.tank.site, kind=Certificate.Kind.INSPECTOR)
    initial = {**_seen(context), "certificate": valid.filter(user=signed_in(request)).first()}
    if earlier := opening.sign_offs.last():
        initial["recommendations"] = earlier.recommendations
    form = InspectorForm(*posted(request), initial=initial)
    form.limit_choices("certificate", valid)
    _renew_seen(form, context)
    return form_page(
        request,
        form,
        lambda: signing.sign_as_inspector(signed_in(request), opening, **form.cleaned_data),
        context | {"lacks_certificate": not valid.exists()},
        template=TEMPLATE,
    )


def return_to_service(
    actor: User, opening: Opening, language: str = ENGLISH, **given: str
) -> SignOff:
    # Imported late: matplotlib adds half a second to every start.
    from apps.evidence.reports.outage.final_report import signed_documents

    return signing.sign_as_manager(
        actor, opening, partial(signed_documents, language=language), **given
    )


def manager_sign(request: HttpRequest, pk: int) -> HttpResponseBase:
    opening = find(request, Opening, pk, Role.MANAGER)
    context = _context(
        opening,
        _("Return %(tank)s to service") % {"tank": opening.tank},
        intro=_(
            "By signing, you accept for the owner all that is noted above, any exemption from the "
            "hydrotest included. The tank returns to service today. This approves no date."
        ),
        submit_label=_("Sign and return to service"),
    )
    form = ManagerForm(*posted(request), initial=_seen(context))
    _renew_seen(form, context)
    return form_page(
        request,
        form,
        lambda: return_to_service(signed_in(request), opening, **form.cleaned_data),
        context,
        template=TEMPLATE,
    )


def document(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    """As it was signed; or a draft, while the tank is out of service."""
    opening = find(request, Opening, pk)
    signed = SignedDocument.objects.filter(sign_off__opening=opening, kind=kind).first()
    if signed:
        return file_response(signed.file, "application/pdf")
    if opening.ended_on:
        raise Http404
    from apps.evidence.reports.outage import final_report

    with reading(report_language(request)):
        gate = Gate(opening)
        draft = final_report.document(gate, gate.sign_off, kind)
    return download(draft.read(), str(draft.name), "application/pdf")
