"""Certificates, and who worked under which."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.sites.access import has_role, require
from apps.sites.attachments import attach
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, User

from ..models import Inspection, InspectionKind
from ..models.certificates import Certificate, CrewMember
from .inspections import refuse_withdrawn


def save_certificate(
    actor: User, certificate: Certificate, file: File | None = None
) -> Certificate:
    require(actor, certificate.site, Role.ENGINEER)
    with locked(certificate.site):
        save_record(actor, certificate)
        if file:
            attach(actor, certificate, file)
    return certificate


def set_crew(actor: User, inspection: Inspection, certificates: Collection[Certificate]) -> None:
    """An inspector may add people. Taking one off can hide a lapse, so that needs an engineer."""
    site = inspection.tank.site
    require(actor, site, Role.INSPECTOR)
    with locked(site):
        refuse_withdrawn(inspection)
        present = {member.certificate: member for member in inspection.crew.all()}
        for certificate in present.keys() - set(certificates):
            if not has_role(actor, site, Role.ENGINEER):
                raise ValidationError(_("Only an engineer may take someone off."))
            remove_record(actor, present[certificate])
        for certificate in dict.fromkeys(certificates):
            if certificate not in present:
                save_record(actor, CrewMember(inspection=inspection, certificate=certificate))


def lapse_warnings(inspection: Inspection) -> list[str]:
    warnings = []
    for certificate in Certificate.objects.lapsed_at(inspection):
        if certificate.expires_on < inspection.inspected_on:
            text = _("A certificate had lapsed (%(who)s): its last valid day was %(day)s.")
            day = certificate.expires_on
        else:
            text = _("A certificate was not yet valid (%(who)s): its first day is %(day)s.")
            day = certificate.valid_from
        warnings.append(text % {"who": certificate, "day": localize(day)})
    return warnings


def lacks_authorised_inspector(inspection: Inspection) -> bool:
    """API 653 has an authorised inspector answer for every inspection but a routine round."""
    if inspection.kind == InspectionKind.ROUTINE:
        return False
    known = inspection.tank.site.certificates.filter(kind=Certificate.Kind.INSPECTOR)
    named = known.filter(holder__iexact=inspection.inspector).valid_on(inspection.inspected_on)
    in_crew = known.filter(uses__inspection=inspection)
    return not (named.exists() or in_crew.exists() or known.lapsed_at(inspection).exists())
