"""Runs inside the installation of `fair_queue`: adds the tanks that its uploads go to."""

import json
from datetime import date

import numpy as np
from django.db.models import F, Max

from apps.jobs.models import Job
from apps.sites.models import Site, User
from apps.sites.services import found_site
from apps.tanks.models import Product
from apps.tanks.services import save_product
from rbi_site.demo import readings
from rbi_site.demo.builder import ORDINARY_GROUND, DemoTank

from .simulated_fleet import PLATES, READINGS_PER_SURVEY, SIZE


def build(count: int) -> None:
    """Prints the ids of equal tanks, in the fleet's site and in another, and a survey for them."""
    user, own = User.objects.get(), Site.objects.get()
    other = found_site(user, Site(name="Another"))
    save_product(user, Product(site=other, name="Diesel", eemua_group="4", fluid="light_diesel"))
    facts = {**ORDINARY_GROUND, **SIZE, "built_on": date(1990, 1, 1), "plates": PLATES}
    facts["floor_mm"] = 8
    tanks = {
        name: [DemoTank(user, site, f"U-{n}", "Diesel", **facts).tank.pk for n in range(count)]
        for name, site in (("another site", other), ("the same site", own))
    }
    Job.objects.all().delete()
    rng = np.random.default_rng(1)
    rows = readings.spot_readings(rng, rng.gumbel(2, 0.3, PLATES), READINGS_PER_SURVEY)
    print(json.dumps({"tanks": tanks, "survey": readings.survey_csv(rows).decode()}))


def longest_automatic_job() -> None:
    done = Job.objects.filter(automatic=True, state="done")
    longest = done.aggregate(time=Max(F("finished_at") - F("started_at")))["time"]
    print(longest.total_seconds() if longest else 0)
