"""A prior from similar tanks and a repair plan, for the demo's tank that is open."""

from apps.analysis.services.build_prior import request_prior
from apps.analysis.services.repair_plans import request_plan
from apps.planning.services.costs import CostTable
from apps.sites.models import Site, User


def add_priors(engineer: User, site: Site) -> None:
    tank = site.tanks.get(tag="T-206")
    request_prior(engineer, site, tank)
    request_plan(engineer, tank, target_years=10, outage=CostTable(tank.site).run_terms(tank))
