from datetime import timedelta

from django.utils import timezone

from apps.inspections.models import Inspection
from apps.inspections.services.inspections import save_inspection
from apps.planning.services.programmes import records as programmes
from tests.builders import add_tank, run_jobs

TODAY = timezone.localdate()
FIXED_YEARS = 16
ON_FIXED = {"basis_override": "fixed", "basis_reason": "Permit", "soil": "", "floor_mm": None}


def years_ago(years):
    return (TODAY - timedelta(days=round(365.25 * years))).replace(day=15)


def tank_due_in(actor, site, tag, years, **facts):
    """With no risk figure and no readings, so that only the fixed interval counts."""
    return add_tank(actor, site, tag, built_on=years_ago(FIXED_YEARS - years), **ON_FIXED, **facts)


def inspect(actor, tank, day, kind="internal"):
    return save_inspection(actor, Inspection(tank=tank, kind=kind, inspected_on=day))


def limit(actor, site, **values):
    limits = programmes.limits_of(site)
    for name, value in values.items():
        setattr(limits, name, value)
    programmes.save_limit(actor, limits)


def pin(actor, tank, day):
    plan = programmes.plan_of(tank)
    plan.pinned_on = day
    programmes.save_tank_plan(actor, plan)


def planned(actor, site):
    job = programmes.request_programme(actor, site)
    run_jobs()
    return site.programmes.get(job_id=job.pk)
