"""Raises, edits, closes and reopens findings, and keeps the tests made on a tank in service."""

from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.messages import full_stop, labelled
from apps.sites.access import has_role, require
from apps.sites.attachments import attach
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User

from ..models.findings import Finding, Severity
from ..models.in_service import InServiceTest

SEVERITY_OF_OUTCOME: dict[str, str] = {
    InServiceTest.Outcome.LEAK: Severity.CRITICAL,
    InServiceTest.Outcome.CORROSION: Severity.MEDIUM,
}


def _is_closed(finding: Finding) -> bool:
    return Finding.objects.filter(pk=finding.pk, closed_on__isnull=False).exists()


def _check_lowering(actor: User, finding: Finding) -> None:
    """Only a manager may make less of a critical finding than is on record."""
    stored = Finding.objects.critical().filter(pk=finding.pk).first()
    if stored is None or has_role(actor, finding.tank.site, Role.MANAGER):
        return
    if finding.severity != Severity.CRITICAL:
        raise PermissionDenied(_("Only a manager may lower a critical severity."))
    if stored.is_floor_leak and not finding.is_floor_leak:
        raise PermissionDenied(_("Only a manager may say that this is no floor leak."))
    if stored.is_floor_leak and finding.found_on > stored.found_on:
        raise PermissionDenied(_("Only a manager may put back the day of a floor leak."))


def save_finding(actor: User, finding: Finding, file: File | None = None) -> Finding:
    site = finding.tank.site
    require(actor, site, Role.ENGINEER if finding.pk or finding.closed_on else Role.OPERATOR)
    with locked(site):
        if _is_closed(finding):
            raise ValidationError(_("This finding is closed. Reopen it first."))
        _check_lowering(actor, finding)
        save_record(actor, finding)
        if file:
            attach(actor, finding, file)
    return finding


def close_finding(
    actor: User,
    finding: Finding,
    closed_on: date,
    closure_note: str,
    closure_evidence: str = "",
    file: File | None = None,
) -> Finding:
    """The evidence is a reference to a record or a report, a file, or both."""
    if not closed_on:
        raise ValidationError({"closed_on": _("Give the day on which it was put right.")})
    finding.closed_on, finding.closure_note = closed_on, closure_note.strip()
    finding.closure_evidence = closure_evidence.strip() or ((file and file.name) or "")[:300]
    return save_finding(actor, finding, file)


def reopen_finding(actor: User, finding: Finding) -> Finding:
    require(actor, finding.tank.site, Role.ENGINEER)
    with locked(finding.tank.site):
        if not _is_closed(finding):
            raise ValidationError(_("This finding is already open."))
        finding.closed_on, finding.closure_note = None, ""
        finding.closure_evidence = ""
        return save_record(actor, finding)


def _follow_up(test: InServiceTest) -> Finding:
    found = full_stop(labelled(test, test.get_outcome_display().lower()))
    return Finding(
        tank=test.tank,
        found_on=test.tested_on,
        severity=SEVERITY_OF_OUTCOME[test.outcome],
        location=_("Floor"),
        floor_leak=test.outcome == InServiceTest.Outcome.LEAK,
        description=joined(filter(None, (found, test.notes.strip())), "\n"),
    )


def save_in_service_test(
    actor: User, test: InServiceTest, file: File | None = None
) -> InServiceTest:
    """Extends no date. Each new indication of a leak or of corrosion raises a finding."""
    site = test.tank.site
    require(actor, site, Role.ENGINEER if test.pk else Role.INSPECTOR)
    with locked(site):
        test.full_clean()
        known = InServiceTest.objects.filter(pk=test.pk, outcome=test.outcome).exists()
        if test.outcome in SEVERITY_OF_OUTCOME and not known:
            test.finding = save_record(actor, _follow_up(test))
        save_record(actor, test)
        if file:
            attach(actor, test, file)
    return test
