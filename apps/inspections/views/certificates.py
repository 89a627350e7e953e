from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.details import describe
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.views.pages import tank_context

from ..filters import CertificateFilter
from ..forms.findings import CertificateForm, CrewForm
from ..models import Inspection
from ..models.certificates import Certificate, inspections_under_lapsed_certificate
from ..services.certificates import save_certificate, set_crew
from ..tables import CertificateTable

LAPSES_SHOWN = 20


def certificate_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    actions = [(_("Add a certificate"), reverse("certificate-add", args=[pk]))]
    lapses = list(inspections_under_lapsed_certificate(site).values_list("pk", flat=True))
    context = {
        "site": site,
        "title": _("Certificates"),
        "actions": actions if has_role(request.user, site, Role.ENGINEER) else [],
        "empty_text": _("Add your inspectors' and examiners' certificates, to be told of a lapse."),
        "lapses": Inspection.objects.filter(pk__in=lapses[:LAPSES_SHOWN]).select_related("tank"),
        "lapse_count": len(lapses),
    }
    uncovered = Certificate.objects.filter(pk=OuterRef("pk")).not_covered_on(timezone.localdate())
    rows = site.certificates.annotate(uncovered=Exists(uncovered))
    template = "inspections/certificates.html"
    return list_page(request, rows, CertificateTable, CertificateFilter, context, template=template)


def certificate_detail(request: HttpRequest, pk: int) -> HttpResponse:
    certificate = find(request, Certificate, pk)
    site, facts = certificate.site, [(_("Certificate"), CertificateForm.Meta.fields[1:])]
    context = {
        "site": site,
        "title": certificate.holder,
        "certificate": certificate,
        "expired": certificate.expires_on < timezone.localdate(),
        "groups": describe(certificate, facts, site.units),
    }
    return render(request, "inspections/certificate.html", context)


def _form(request: HttpRequest, certificate: Certificate, title: str, intro: str) -> HttpResponse:
    form = CertificateForm(*posted(request), instance=certificate)
    context = {
        "site": certificate.site,
        "title": title,
        "intro": intro,
        "back_url": reverse("certificates", args=[certificate.site_id]),
    }
    return form_page(
        request,
        form,
        lambda: save_certificate(signed_in(request), certificate, form.cleaned_data["file"]),
        context,
    )


def certificate_add(request: HttpRequest, pk: int) -> HttpResponse:
    certificate = Certificate(site=find(request, Site, pk, Role.ENGINEER))
    intro = _("Write the holder's name as inspections give it.")
    return _form(request, certificate, _("Add a certificate"), intro)


def certificate_edit(request: HttpRequest, pk: int) -> HttpResponse:
    certificate = find(request, Certificate, pk, Role.ENGINEER)
    intro = _("Correct mistakes here. Record a renewal as such, so that any gap stays visible.")
    return _form(request, certificate, str(certificate), intro)


def certificate_renew(request: HttpRequest, pk: int) -> HttpResponse:
    old = find(request, Certificate, pk, Role.ENGINEER)
    same = ("site", "holder", "user", "kind", "scope", "number", "issuer")
    renewal = Certificate(**{name: getattr(old, name) for name in same})
    intro = _("The earlier certificate stays on record.")
    return _form(request, renewal, _("Renew: %s") % old, intro)


def crew_edit(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = find(request, Inspection.objects.published(), pk, Role.INSPECTOR)
    present = list(inspection.crew.values_list("certificate", flat=True))
    form = CrewForm(*posted(request), initial={"certificates": present})
    form.limit_choices("certificates", inspection.tank.site.certificates.all())
    context = tank_context(
        inspection.tank,
        _("Inspector and examiners: %s") % inspection,
        intro=_("Anyone who is missing must first be added under Certificates, by an engineer."),
        back_url=inspection.get_absolute_url(),
    )
    return form_page(
        request,
        form,
        lambda: set_crew(signed_in(request), inspection, form.cleaned_data["certificates"]),
        context,
        template="inspections/form.html",
    )
