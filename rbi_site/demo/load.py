from datetime import date

from django.core.management import CommandError
from django.db import transaction

from apps.sites.log.write import save_record
from apps.sites.models import Membership, Role, Site, User
from apps.sites.services import found_site
from apps.tanks.models import Product
from apps.tanks.services import save_product

from .builder import DemoTank
from .domino import add_domino
from .evidence import add_evidence
from .findings import add_findings
from .fleet import add_depot, add_invented_tanks
from .outage import add_outage
from .papers import add_paper_tanks
from .priors import add_priors
from .programme import add_programme
from .restrictions import add_restriction
from .rounds import add_rounds

# A fixed id finds the demo again after its site is renamed.
DEMO_SITE_UUID = "65300581-0159-4000-8000-000000000001"
USERS = ("engineer", "manager", "auditor", "outsider")
# Name, EEMUA 159 group, nearest API 581 fluid, density in kg/m3, viscosity in Pa.s: typical values.
PRODUCTS = (
    ("Crude oil", "3", "crude_oil", 860.0, 0.012),
    ("Diesel", "4", "light_diesel", 840.0, 0.003),
    ("Fuel oil", "4", "heavy_fuel_oil", 950.0, 0.15),
    ("Gasoline", "6", "gasoline", 740.0, 0.0005),
    ("Jet fuel", "6", "light_diesel", 800.0, 0.0014),
    ("Kerosine", "6", "light_diesel", 800.0, 0.0016),
    ("Naphtha", "6", "gasoline", 760.0, 0.0007),
    ("Slops", "1", "", None, None),
)
# Invented, like the readings. None is a recommended value.
SIMULATED_POLICY = {
    "detectable_loss_m3": 20.0,
    "detection_reason": "Simulated: stock is reconciled daily",
    "people_per_hectare": 1.0,
    "cost_per_injury": 5e6,
    "equipment_cost_per_m2": 1000.0,
    "fire_protection": "foam",
}


def _add_user(username: str) -> User:
    if User.objects.filter(username=username).exists():
        raise CommandError(
            f"This database has a real user {username!r}, whom the demo would sign in. "
            "Set TANKRBI_HOME to another folder for the demo."
        )
    return User.objects.create_user(username)


def _add_products(actor: User, site: Site) -> None:
    names = ("name", "eemua_group", "fluid", "density_kg_m3", "viscosity_pa_s")
    for values in PRODUCTS:
        save_product(actor, Product(site=site, **dict(zip(names, values, strict=True))))


@transaction.atomic
def load_demo() -> User:
    """Adds the demo unless it is there, and returns its engineer. Jobs import and assess it."""
    if Site.objects.filter(uuid=DEMO_SITE_UUID).exists():
        return User.objects.get(username="engineer")
    engineer, manager, auditor, outsider = map(_add_user, USERS)
    description = "A demonstration. Every reading here is simulated."
    site = found_site(
        manager, Site(uuid=DEMO_SITE_UUID, name="Demo depot", description=description)
    )
    save_record(manager, Membership(site=site, user=engineer, role=Role.ENGINEER))
    save_record(manager, Membership(site=site, user=auditor, role=Role.AUDITOR))
    site.policy.outage_cost_per_day, site.policy.patch_cost = 5000.0, 600.0
    for name, value in SIMULATED_POLICY.items():
        setattr(site.policy, name, value)
    save_record(manager, site.policy)
    _add_products(engineer, site)
    for add in (add_paper_tanks, add_depot, add_invented_tanks):
        add(engineer, site)
    add_restriction(engineer, site)
    add_rounds(engineer, site)
    for extend in (add_priors, add_findings, add_outage, add_domino, add_programme, add_evidence):
        extend(engineer, site)

    other = found_site(outsider, Site(name="Another operator", description=description))
    _add_products(outsider, other)
    DemoTank(outsider, other, "X-1", "Diesel", built_on=date(2015, 1, 1))
    return engineer
