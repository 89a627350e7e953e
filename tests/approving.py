"""Takes assessments and deferrals through approval."""

from datetime import date

from apps.analysis.services.approvals import approve_assessment, submit_assessment
from apps.analysis.services.deferrals import approve_deferral, request_deferral
from apps.inspections.models.certificates import Certificate
from apps.sites.changes import save_record
from apps.sites.models import Policy
from apps.sites.services import adopt_policy
from tests.builders import run_jobs


def set_policy(manager, site, **values):
    policy = Policy.objects.get(site=site)
    for name, value in values.items():
        setattr(policy, name, value)
    adopt_policy(manager, policy)
    run_jobs()


def certificate_of(site, **values):
    facts = {
        "holder": "Test inspector",
        "kind": Certificate.Kind.INSPECTOR,
        "number": "653-1",
        "issuer": "Test body",
        "valid_from": date(2020, 1, 1),
        "expires_on": date(2099, 1, 1),
    } | values
    found = site.certificates.filter(**facts).first()
    return found or save_record(None, Certificate(site=site, **facts))


def submit(engineer, manager, tank):
    """Adopts the policy first, if nobody has."""
    if not Policy.objects.get(site=tank.site).adopted:
        set_policy(manager, tank.site)
    run_jobs()
    return submit_assessment(engineer, tank.assessments.first(), certificate_of(tank.site))


def approve(engineer, manager, tank):
    return approve_assessment(manager, submit(engineer, manager, tank))


def defer(engineer, manager, tank, day, kind="internal"):
    request = request_deferral(engineer, tank, kind, day, "No spare tank", "Monthly leak test")
    return approve_deferral(manager, request)
