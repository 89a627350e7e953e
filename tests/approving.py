"""Changes a tank's records, and takes its assessments and deferrals through approval."""

from contextlib import contextmanager
from datetime import UTC, date, datetime
from unittest import mock

from apps.analysis.services.approvals import approve_assessment, submit_assessment
from apps.analysis.services.deferrals import approve_deferral, request_deferral
from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.models.certificates import Certificate
from apps.inspections.services.inspections import add_readings, save_inspection, withdraw_inspection
from apps.inspections.services.withdrawal.actions import reinstate
from apps.sites.log.write import save_record
from apps.sites.models import Policy
from apps.sites.services import adopt_policy
from apps.tanks.models import Tank
from apps.tanks.services import save_tank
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


def inspect(actor, tank, day, least_mm=None, kind="internal"):
    """An inspection with the floor's least thickness, which is quick to assess."""
    inspection = Inspection(tank=tank, kind=kind, inspected_on=day, effectiveness="B")
    save_inspection(actor, inspection)
    if least_mm is not None:
        floor = tank.components.get(kind="centre")
        add_readings(actor, inspection, [ThicknessReading(component=floor, thickness_mm=least_mm)])
    run_jobs()
    return inspection


def edit(actor, record, **values):
    record = type(record).objects.get(pk=record.pk)
    for name, value in values.items():
        setattr(record, name, value)
    {Tank: save_tank, Inspection: save_inspection}[type(record)](actor, record)
    run_jobs()


def withdraw(actor, inspection):
    withdraw_inspection(actor, Inspection.objects.get(pk=inspection.pk), "Wrong tank")
    run_jobs()


def undo(actor, inspection):
    reinstate(actor, Inspection.objects.get(pk=inspection.pk), "It was this tank's")
    run_jobs()


def computed(tank, kind="internal"):
    return tank.assessments.first().dates[kind].due_on


@contextmanager
def on_day(day):
    """Whatever is recorded inside bears noon of that day."""
    noon = datetime(day.year, day.month, day.day, 12, tzinfo=UTC)
    with mock.patch("django.utils.timezone.now", return_value=noon):
        yield
