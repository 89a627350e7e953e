"""An invented tank whose lowest course is too thin for its full fill, and its restriction."""

from apps.analysis.models import Restriction
from apps.analysis.services.assessments import assess_tank
from apps.analysis.services.restrictions import approve_restriction, request_restriction
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.log.write import locked
from apps.sites.models import Role, Site, User

from .builder import years_ago

RESTRICTED_TAG = "T-210"


def restrict_tank(run: Run) -> Outcome:
    """A job, since a restriction is tried on the assessment that was queued before it."""
    site, engineer = run.job.site, run.job.created_by
    assert engineer is not None
    tank = site.tanks.get(tag=RESTRICTED_TAG)
    manager = site.memberships.filter(role=Role.MANAGER).earliest("pk").user
    assess_tank(tank.pk)
    with locked(site):
        if not tank.restrictions.exists():
            restriction = Restriction(
                tank=tank,
                fill_height_m=9.0,
                ends_on=years_ago(-1.5),
                reason="Simulated. The lowest course is too thin, and its new plates are on order.",
                controls="The high-level alarm and trip are reset, and tested monthly.",
            )
            approve_restriction(manager, request_restriction(engineer, restriction))
    return Outcome("The demo's restriction is in force.")


def add_restriction(engineer: User, site: Site) -> None:
    enqueue(site, engineer, "Restrict a demo tank's fill", f"{__name__}.restrict_tank", {})
