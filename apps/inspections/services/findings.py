"""Raises, edits, closes and reopens findings, and keeps the tests made on a tank in service."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _

from apps.sites.access import require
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


def save_finding(actor: User, finding: Finding, file: File | None = None) -> Finding:
    site = finding.tank.site
    require(actor, site, Role.ENGINEER if finding.pk or finding.closed_on else Role.INSPECTOR)
    with locked(site):
        if _is_closed(finding):
            raise ValidationError(_("This finding is closed. Reopen it first."))
        save_record(actor, finding)
        if file:
            attach(actor, finding, file)
    return finding


def close_finding(actor: User, finding: Finding, closed_on: date, closure_note: str) -> Finding:
    if not closed_on:
        raise ValidationError({"closed_on": _("Give the day on which it was put right.")})
    finding.closed_on, finding.closure_note = closed_on, closure_note.strip()
    return save_finding(actor, finding)


def reopen_finding(actor: User, finding: Finding) -> Finding:
    require(actor, finding.tank.site, Role.ENGINEER)
    with locked(finding.tank.site):
        if not _is_closed(finding):
            raise ValidationError(_("This finding is already open."))
        finding.closed_on, finding.closure_note = None, ""
        return save_record(actor, finding)


def _follow_up(test: InServiceTest) -> Finding:
    return Finding(
        tank=test.tank,
        found_on=test.tested_on,
        severity=SEVERITY_OF_OUTCOME[test.outcome],
        location=_("Floor"),
        description=f"{test}: {test.get_outcome_display().lower()}.\n{test.notes}".strip(),
    )


def save_in_service_test(
    actor: User, test: InServiceTest, file: File | None = None
) -> InServiceTest:
    """Moves no date. Each new indication of a leak or of corrosion raises a finding."""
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
