"""Invented limits and jobs, and a draft programme."""

from apps.planning.models.limits import ProductLimit, ProgrammeLimits, TankPlan
from apps.planning.models.outages import OutageJob
from apps.planning.services import outages
from apps.planning.services.programmes import records as programmes
from apps.planning.services.programmes.inputs import capacity_m3
from apps.sites.models import Site, User

JOBS = (
    {
        "title": "Fit a double bottom",
        "trade": "mechanical",
        "priority": 1,
        "cost": 180_000.0,
        "location": "Whole floor",
        "standards": "API 650, API 653",
        "tests": "Vacuum-box every floor weld. Hydrostatic test.",
        "handover": "Weld map, material certificates, test reports.",
    },
    {
        "title": "Line the floor and the first metre of shell",
        "trade": "coating",
        "cost": 45_000.0,
        "standards": "API 652",
        "tests": "Dry film thickness, adhesion and holiday tests.",
        "handover": "Daily climate log, batch numbers, test reports.",
    },
    {"title": "Renew the foam pourers", "trade": "other", "priority": 3, "cost": 12_000.0},
    {"title": "Acoustic emission test of the floor", "trade": "monitoring", "priority": 1},
)


def add_programme(engineer: User, site: Site) -> None:
    limits = ProgrammeLimits(site=site, years=15, yearly_budget=1_200_000.0, most_tanks_out=4)
    programmes.save_limit(engineer, limits)
    diesel = site.products.get(name="Diesel")
    programmes.save_limit(engineer, ProductLimit(product=diesel, least_capacity_m3=8000.0))
    for tank in site.tanks.exclude(diameter_m=None):
        plan = TankPlan(tank=tank)
        plan.outage_days = 5 * round(6 + 0.3 * (tank.diameter_m or 0))
        plan.outage_cost = round(50_000 + 10 * (capacity_m3(tank) or 0), -3)
        programmes.save_tank_plan(engineer, plan)
    outage = outages.next_outage(site.tanks.get(tag="T-204"))
    for job in JOBS:
        outages.save_job(engineer, OutageJob(outage=outage, **job))
    programmes.request_programme(engineer, site)
