"""Submits assessments, and records the manager's answer."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.languages.formats import localize
from apps.inspections.models.certificates import Certificate
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Policy, Role, Site, User
from apps.tanks.models import Status, Tank

from ..engine.assess.result import ASSESSMENT_VERSION
from ..engine.messages import joined
from ..models import Approval, Assessment, Standing, TankState
from .dates import settle_dates

MOST_FINDINGS_NAMED = 5


def current_state(tank: Tank) -> tuple[TankState, Assessment]:
    """The tank's state and latest assessment, or a refusal if that lags behind the records."""
    state = TankState.objects.select_related("tank").get(tank=tank)
    latest = tank.assessments.light().filter(pk=state.assessment_id or 0).first()
    if state.tank.status == Status.RETIRED:
        raise ValidationError(_("This tank is retired, and has no dates."))
    if latest is None or state.stale:
        raise Conflict(_("The tank's records have changed. Wait until it is assessed again."))
    if latest.method_version != ASSESSMENT_VERSION:
        raise Conflict(_("The methods have changed since this assessment. Assess the tank again."))
    return state, latest


def is_barred_as_own_work(actor: User, author_id: int, site: Site) -> bool:
    return actor.pk == author_id and not Policy.objects.get(site=site).allow_self_approval


def refuse_own_work(actor: User, author_id: int, site: Site) -> None:
    if is_barred_as_own_work(actor, author_id, site):
        raise ValidationError(
            _("Another manager must approve your own work, unless the site's policy allows it.")
        )


def require_adopted(policy_is_adopted: bool) -> None:
    if not policy_is_adopted:
        raise ValidationError(
            _("An approval records the adopted risk target. A manager must adopt the policy.")
        )


def valid_inspector(site: Site, certificate_id: int) -> Certificate:
    """The certificate as it stands, which must be an authorised inspector's and valid today."""
    certificates = site.certificates.filter(kind=Certificate.Kind.INSPECTOR)
    certificate = certificates.filter(pk=certificate_id).first()
    if certificate is None:
        message = _("Name the certificate of one of this site's authorised inspectors.")
        raise ValidationError({"certificate": message})
    if not certificate.valid_on(timezone.localdate()):
        message = _("The certificate of %(holder)s is not valid today: it runs to %(day)s.")
        names = {"holder": certificate.holder, "day": localize(certificate.expires_on)}
        raise ValidationError({"certificate": message % names})
    return certificate


def _record_inspector(approval: Approval) -> None:
    certificate = valid_inspector(approval.tank.site, approval.certificate_id)
    approval.inspector, approval.certificate_number = certificate.holder, certificate.number
    approval.certificate_expires_on = certificate.expires_on


def submit_assessment(
    actor: User, assessment: Assessment, certificate: Certificate, note: str = ""
) -> Approval:
    """`certificate` is that of the authorised inspector who evaluated the results."""
    tank = assessment.tank
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        state, latest = current_state(tank)
        if not assessment.same_substance(latest):
            raise Conflict(_("The tank has a newer assessment. Look at that one, and submit it."))
        if state.standing == Standing.SUBMITTED:
            raise Conflict(_("This assessment is already waiting for approval."))
        if state.standing == Standing.APPROVED:
            raise Conflict(_("This assessment is already approved."))
        policy = latest.inputs.policy
        require_adopted(policy.adopted)
        approval = Approval(
            tank=tank,
            assessment=latest,
            submitted_by=actor,
            submitted_at=timezone.now(),
            note=note.strip(),
            certificate=certificate,
            risk_target_per_year=policy.risk_target_per_year,
            currency=policy.currency,
        )
        _record_inspector(approval)
        save_record(actor, approval)
        settle_dates(tank, actor)
    return approval


def _answer(actor: User, approval: Approval, state: str, comment: str) -> Approval:
    """A fresh copy of the submission that bears the answer, not yet saved."""
    fresh = Approval.objects.get(pk=approval.pk)
    if fresh.state == Approval.State.LAPSED:
        if fresh.stale_by_upgrade:
            raise Conflict(_("An upgrade changed the methods after this was submitted."))
        raise Conflict(_("The records or the policy changed after this was submitted."))
    if fresh.state != Approval.State.SUBMITTED:
        raise Conflict(_("This submission has already been answered."))
    fresh.state, fresh.comment = state, comment.strip()
    fresh.decided_by, fresh.decided_at = actor, timezone.now()
    return fresh


def _refuse_critical_findings(tank: Tank) -> None:
    if findings := tank.findings.open().critical().most_urgent_first()[:MOST_FINDINGS_NAMED]:
        refusal = _("No approval is possible while a critical finding is open: %s")
        raise ValidationError(refusal % joined(findings, "; "))


def approve_assessment(actor: User, approval: Approval, comment: str = "") -> Approval:
    site = approval.tank.site
    require(actor, site, Role.MANAGER)
    with locked(site):
        _refuse_critical_findings(approval.tank)
        approval = _answer(actor, approval, Approval.State.APPROVED, comment)
        refuse_own_work(actor, approval.submitted_by_id, site)
        current_state(approval.tank)
        _record_inspector(approval)
        save_record(actor, approval)
        settle_dates(approval.tank, actor, just_approved=True)
    return approval


def return_assessment(actor: User, approval: Approval, comment: str) -> Approval:
    site = approval.tank.site
    require(actor, site, Role.MANAGER)
    if not comment.strip():
        raise ValidationError({"comment": _("Say what must change.")})
    with locked(site):
        approval = _answer(actor, approval, Approval.State.RETURNED, comment)
        save_record(actor, approval)
        settle_dates(approval.tank, actor)
    return approval
