from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.messages import labelled
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.attachments import attachments_of
from apps.sites.models import Attachment, Role, Site
from apps.tanks.views.pages import find_tank, tank_context

from ..filters import FindingFilter
from ..forms.findings import ClosureForm, FindingForm
from ..models import Inspection
from ..models.findings import Finding, Severity
from ..pictures import as_jpeg, pictures_among
from ..services.findings import close_finding, reopen_finding, save_finding
from ..services.rounds.answers import sightings
from ..tables import FindingTable, SiteFindingTable


def site_findings(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Findings"),
        "empty_text": _("No findings. Open a tank to raise one, or to fill in a checklist."),
    }
    findings = Finding.objects.filter(tank__site=site).select_related("tank").most_urgent_first()
    return list_page(request, findings, SiteFindingTable, FindingFilter, context)


def tank_findings(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    actions = [(_("Raise a finding"), reverse("finding-add", args=[pk]))]
    context = tank_context(
        tank,
        _("Findings"),
        actions=actions if has_role(request.user, tank.site, Role.OPERATOR) else [],
        empty_text=_("No findings. Raise one here, or mark a defect on an inspection's checklist."),
    )
    findings = tank.findings.most_urgent_first()
    return list_page(request, findings, FindingTable, FindingFilter, context)


def finding_detail(request: HttpRequest, pk: int) -> HttpResponse:
    finding = find(request, Finding, pk)
    context = tank_context(
        finding.tank,
        _("Finding: %s") % finding.location,
        finding=finding,
        sightings=sightings(finding),
        pictures=pictures_among(attachments_of(finding)),
    )
    return render(request, "inspections/finding.html", context)


def picture(request: HttpRequest, pk: int) -> HttpResponse:
    content = as_jpeg(find(request, Attachment, pk).file)
    if content is None:
        raise Http404
    headers = {"Cache-Control": "private, max-age=600"}
    return HttpResponse(content, content_type="image/jpeg", headers=headers)


def _finding_form(request: HttpRequest, finding: Finding, title: str, back: str) -> HttpResponse:
    form = FindingForm(*posted(request), instance=finding)

    def save() -> str:
        file = form.cleaned_data["file"]
        try:
            return save_finding(signed_in(request), finding, file).get_absolute_url()
        except PermissionDenied as refusal:
            # The form comes back with what was typed.
            raise ValidationError(str(refusal)) from None

    return form_page(request, form, save, tank_context(finding.tank, title, back_url=back))


def finding_add(request: HttpRequest, pk: int) -> HttpResponse:
    finding = Finding(tank=find_tank(request, pk, Role.OPERATOR))
    back_url = reverse("tank-findings", args=[pk])
    return _finding_form(request, finding, _("Raise a finding"), back_url)


def inspection_finding_add(request: HttpRequest, pk: int) -> HttpResponse:
    seen_in = find(request, Inspection.objects.published(), pk, Role.OPERATOR)
    finding = Finding(tank=seen_in.tank, inspection=seen_in, found_on=seen_in.inspected_on)
    return _finding_form(request, finding, _("Raise a finding"), seen_in.get_absolute_url())


def finding_edit(request: HttpRequest, pk: int) -> HttpResponse:
    finding = find(request, Finding, pk, Role.ENGINEER)
    return _finding_form(request, finding, _("Edit the finding"), finding.get_absolute_url())


def _step_context(finding: Finding, verb: str, **more: Any) -> dict[str, Any]:
    return tank_context(
        finding.tank,
        labelled(verb, finding),
        submit_label=verb,
        back_url=finding.get_absolute_url(),
        **more,
    )


def finding_close(request: HttpRequest, pk: int) -> HttpResponse:
    finding = find(request, Finding, pk, Role.ENGINEER)
    form = ClosureForm(*posted(request), needs_evidence=finding.severity == Severity.CRITICAL)
    intro = _("Closing changes no thickness. Record a patch or a new plate under Repairs too.")
    return form_page(
        request,
        form,
        lambda: close_finding(signed_in(request), finding, **form.cleaned_data),
        _step_context(finding, _("Close"), intro=intro),
    )


def finding_reopen(request: HttpRequest, pk: int) -> HttpResponse:
    finding = find(request, Finding, pk, Role.ENGINEER)
    intro = _("It becomes open again. The tank's history keeps the closure and its note.")
    return form_page(
        request,
        PageForm(*posted(request)),
        lambda: reopen_finding(signed_in(request), finding),
        _step_context(finding, _("Reopen"), intro=intro),
    )
