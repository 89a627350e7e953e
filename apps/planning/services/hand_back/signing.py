"""The authorised inspector signs, then a manager, and the tank returns to service."""

from collections.abc import Callable

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.analysis.services.approvals import is_barred_as_own_work
from apps.core.errors import Conflict
from apps.core.languages.formats import localize
from apps.core.messages import labelled
from apps.inspections.models.certificates import Certificate
from apps.sites.access import has_role, require
from apps.sites.files import store_file
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Status

from ...models import Opening, SignedDocument, SignOff
from . import states
from .gate import Gate

POINTS_NAMED = 3
# Gives each document to be kept, by its kind.
Printer = Callable[[Gate, SignOff], dict[str, ContentFile]]


def _passed_gate(opening: Opening, seen_sha256: str = "") -> Gate:
    """`seen_sha256` is the gate's `records_sha256` when the person read it."""
    opening = Opening.objects.select_related("tank__site", "outage").get(pk=opening.pk)
    if opening.ended_on:
        raise Conflict(_("This tank is no longer out of service."))
    gate = Gate(opening)
    if gate.open_points:
        points = [labelled(point.topic, point.text) for point in gate.open_points]
        raise ValidationError(
            message(
                "gate.refused",
                "The tank cannot return to service. Open points: {count:d}. {first}",
                count=len(points),
                first=joined(points[:POINTS_NAMED], " "),
            )
        )
    if seen_sha256 and seen_sha256 != gate.records_sha256:
        raise Conflict(_("The records changed after you read them. Read them again, then sign."))
    return gate


def _check_certificate(certificate: Certificate, site_id: int) -> None:
    if certificate.site_id != site_id or certificate.kind != Certificate.Kind.INSPECTOR:
        text = _("Name the certificate of one of this site's authorised inspectors.")
        raise ValidationError({"certificate": text})
    if not certificate.valid_on(timezone.localdate()):
        text = _("The certificate of %(holder)s is not valid today: it runs to %(day)s.")
        names = {"holder": certificate.holder, "day": localize(certificate.expires_on)}
        raise ValidationError({"certificate": text % names})


def sign_as_inspector(
    actor: User,
    opening: Opening,
    certificate: Certificate,
    recommendations: str = "",
    records_sha256: str = "",
) -> SignOff:
    """A holder with an account signs in person. For one without, an engineer enters it."""
    site = opening.tank.site
    require(actor, site, Role.INSPECTOR)
    with locked(site):
        gate = _passed_gate(opening, records_sha256)
        certificate = Certificate.objects.get(pk=certificate.pk)
        _check_certificate(certificate, site.pk)
        in_person = certificate.user_id == actor.pk
        if certificate.user_id and not in_person:
            text = _("%(holder)s has an account, and must sign in person.")
            raise ValidationError({"certificate": text % {"holder": certificate.holder}})
        if not in_person and not has_role(actor, site, Role.ENGINEER):
            raise PermissionDenied(_("Only an engineer may enter another person's signature."))
        sign_off = SignOff(
            opening=gate.opening,
            assessment=gate.assessment,
            records_sha256=gate.records_sha256,
            certificate=certificate,
            inspector=certificate.holder,
            certificate_number=certificate.number,
            certificate_expires_on=certificate.expires_on,
            in_person=in_person,
            inspector_signed_by=actor,
            inspector_signed_at=timezone.now(),
            recommendations=recommendations.strip(),
        )
        return save_record(actor, sign_off)


def _inspectors_signature(actor: User, gate: Gate) -> SignOff:
    sign_off, site = gate.sign_off, gate.tank.site
    if sign_off is None and gate.last_sign_off:
        raise Conflict(_("The records changed after the inspector signed, who must sign again."))
    if sign_off is None:
        raise ValidationError(_("The authorised inspector signs first."))
    _check_certificate(sign_off.certificate, site.pk)
    if is_barred_as_own_work(actor, sign_off.inspector_signed_by_id or 0, site):
        raise ValidationError(
            _("You gave the inspector's signature, so another manager must give the second.")
        )
    return sign_off


def sign_as_manager(
    actor: User, opening: Opening, printer: Printer, comment: str = "", records_sha256: str = ""
) -> SignOff:
    """Keeps the signed documents, and puts the tank in service: all of that, or nothing."""
    site = opening.tank.site
    require(actor, site, Role.MANAGER)
    gate = _passed_gate(opening, records_sha256)
    sign_off = _inspectors_signature(actor, gate)
    sign_off.manager_signed_by, sign_off.manager_signed_at = actor, timezone.now()
    sign_off.comment = comment.strip()
    sign_off.full_clean()
    # Typesetting takes seconds, so the site is not locked meanwhile.
    documents = printer(gate, sign_off)
    with locked(site):
        gate = _passed_gate(opening, gate.records_sha256)
        if gate.sign_off != sign_off:
            raise Conflict(_("The inspector has signed again meanwhile. Read that, then sign."))
        save_record(actor, sign_off)
        for kind, content in documents.items():
            file = store_file(actor, site, content)
            kept = SignedDocument(sign_off=sign_off, kind=kind, file=file, file_sha256=file.sha256)
            save_record(actor, kept)
        states.end(actor, gate.opening, Opening.Ending.SIGNED)
        gate.tank.status = Status.IN_SERVICE
        save_record(actor, gate.tank)
    return sign_off
