"""Makes records through the services that the pages use."""

from datetime import date

from django.core.files.base import ContentFile

from apps.inspections.models import Inspection
from apps.inspections.services.surveys import queue_floor_survey
from apps.jobs.models import Job, State
from apps.jobs.runner import run_job
from apps.sites.credentials import create_token
from apps.sites.log.write import save_record
from apps.sites.models import Membership, User
from apps.tanks.models import Component, Product, Tank
from apps.tanks.services import create_tank, save_product

DIESEL = {"eemua_group": "4", "fluid": "light_diesel"}
TANK_FACTS = {
    "built_on": date(2000, 1, 1),
    "diameter_m": 30.0,
    "height_m": 14.0,
    "fill_height_m": 12.0,
    "soil": "silt",
    "groundwater_depth_m": 6.0,
    "release_barrier": False,
}


def add_member(site, role, username=None):
    user = User.objects.create_user(username or role, f"{username or role}@example.com")
    save_record(None, Membership(site=site, user=user, role=role))
    return user


def add_tank(actor, site, tag="T-1", floor_mm=8.0, plates=40, **facts):
    product = site.products.filter(name="Diesel").first()
    product = product or save_product(actor, Product(site=site, name="Diesel", **DIESEL))
    tank = Tank(site=site, tag=tag, **{"product": product, **TANK_FACTS, **facts})
    floor = Component(nominal_mm=floor_mm, plate_count=plates, in_service_on=tank.built_on)
    create_tank(actor, tank, floor)
    return tank


def survey_csv(losses_mm):
    """From a mapping of plate to loss, or from losses that are named P1, P2 and so on."""
    if not isinstance(losses_mm, dict):
        losses_mm = {f"P{number}": loss for number, loss in enumerate(losses_mm, 1)}
    rows = (f"{plate},{loss}\n" for plate, loss in losses_mm.items())
    return f"Plate,Metal loss (mm)\n{''.join(rows)}".encode()


def pits_mm(deepest_mm, plates=40):
    """Losses from half of `deepest_mm` up to it, most of them shallow."""
    return [round(deepest_mm * (0.5 + 0.5 * (n / (plates - 1)) ** 3), 2) for n in range(plates)]


def run_jobs():
    """Does a worker's work until none is left. A crash fails the test."""
    while job := Job.objects.filter(state=State.QUEUED).order_by("id").first():
        run_job(job.pk)
        job.refresh_from_db()
        assert job.state != State.CRASHED, job.title


def add_survey(actor, tank, day, losses_mm, effectiveness="B", **how):
    inspection = Inspection(
        tank=tank, kind="internal", inspected_on=day, effectiveness=effectiveness, **how
    )
    job = queue_floor_survey(actor, inspection, ContentFile(survey_csv(losses_mm), "floor.csv"))
    run_jobs()
    job.refresh_from_db()
    assert job.state == State.DONE, job.message
    inspection.refresh_from_db()
    return inspection


def due(tank, kind="internal"):
    return tank.due_dates.in_force().get(kind=kind)


def bearer(user):
    return {"Authorization": f"Bearer {create_token(user, 'test')}"}
