"""Runs inside an installation, of this release or of 0.1.0: makes a simulated fleet."""

from datetime import date
from typing import Any

import numpy as np
from django.db import transaction

from apps.analysis.services.queue import request_assessment
from apps.inspections.services.surveys import import_floor_survey
from apps.jobs.models import Job, State
from apps.jobs.runner import Run, run_oldest_job
from apps.sites.credentials import create_token
from apps.sites.models import Site, User
from apps.sites.services import found_site
from apps.tanks.models import Product, Tank
from apps.tanks.services import save_product
from rbi_site.demo import readings
from rbi_site.demo.builder import ORDINARY_GROUND, DemoTank

PLATES = 135
READINGS_PER_SURVEY = 334
SURVEY_YEARS = (2004, 2013, 2022)
SIZE: dict[str, Any] = {"diameter_m": 30.0, "height_m": 12.0, "fill_height_m": 11.4}


def _add_tank(user: User, site: Site, number: int) -> None:
    facts = {**ORDINARY_GROUND, **SIZE, "built_on": date(1985 + number % 10, 1, 1)}
    demo = DemoTank(user, site, f"S-{number}", "Diesel", floor_mm=8, plates=PLATES, **facts)
    last_mm = demo.rng.gumbel(1, 0.25, PLATES) * demo.rng.uniform(0.6, 1.6)
    for year, share in zip(SURVEY_YEARS, (0.5, 0.75, 1), strict=True):
        maxima = np.clip(last_mm * share + demo.rng.normal(0, 0.1, PLATES), 0.01, 7)
        rows = readings.spot_readings(demo.rng, maxima, READINGS_PER_SURVEY)
        demo.upload(date(year, 6, 1), readings.survey_csv(rows), effectiveness="B")
    demo.shell([16, 14, 12, 9, 7], [date(2013, 6, 1), date(2022, 6, 1)], 0.8)


def build(count: int) -> None:
    """Tanks with three imported surveys each, none assessed. Prints a token."""
    user = User.objects.create_user("engineer")
    site = found_site(user, Site(name="Simulated"))
    save_product(user, Product(site=site, name="Diesel", eemua_group="4", fluid="light_diesel"))
    for number in range(count):
        with transaction.atomic():
            _add_tank(user, site, number)
            for job in Job.objects.filter(handler__endswith="import_and_assess").order_by("pk"):
                Job.objects.filter(pk=job.pk).update(state=State.RUNNING)
                import_floor_survey(Run(job), job.arguments["inspection_id"])
            Job.objects.all().delete()
    print(create_token(user, "benchmark"))


def queue_all() -> None:
    user = User.objects.get()
    for tank in Tank.objects.select_related("site"):
        request_assessment(user, tank)


def assess_all() -> None:
    queue_all()
    while run_oldest_job():
        continue
