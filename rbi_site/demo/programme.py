"""Invented limits and jobs, and a draft programme."""

from apps.planning.models.costs import CostRow
from apps.planning.models.limits import ProductLimit, ProgrammeLimits
from apps.planning.models.outages import OutageJob
from apps.planning.services import outages
from apps.planning.services.costs import save_cost_row
from apps.planning.services.programmes import records as programmes
from apps.sites.models import Site, User

# Diameter up to; the cost of cleaning, inspection and repair; and their days.
COSTS = (
    (15.0, 25_000.0, 14_000.0, 30_000.0, (15, 5, 20)),
    (30.0, 55_000.0, 24_000.0, 70_000.0, (25, 8, 27)),
    (None, 120_000.0, 45_000.0, 160_000.0, (35, 12, 40)),
)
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
    for diameter_m, cleaning, inspection, repair, days in COSTS:
        row = CostRow(site=site, largest_diameter_m=diameter_m, source="Invented for the demo")
        row.cleaning_cost, row.inspection_cost, row.repair_cost = cleaning, inspection, repair
        row.cleaning_days, row.inspection_days, row.repair_days = days
        row.external_visual_cost, row.external_thickness_cost = inspection / 10, inspection / 4
        save_cost_row(engineer, row)
    crude = site.products.filter(name__icontains="crude").first()
    sludge = CostRow(site=site, product=crude, cleaning_cost=320_000.0, cleaning_days=75)
    sludge.source = "Invented for the demo"
    save_cost_row(engineer, sludge)
    outage = outages.next_outage(site.tanks.get(tag="T-204"))
    for job in JOBS:
        outages.save_job(engineer, OutageJob(outage=outage, **job))
    programmes.request_programme(engineer, site)
