"""An outage through to its signed hand-back, and the plans for those to come."""

from datetime import date, timedelta

from django.utils import timezone

from apps.planning.models import Opening
from apps.planning.services.hand_back.gate import Gate
from tests.releases.client import work

from . import files
from .depot import NOTE
from .imports import import_orders


def open_and_hand_back(depot, tank):
    api, today = depot.engineer, timezone.localdate()
    opening = api.post("openings/", tank=tank, opened_on=today - timedelta(days=20))["id"]
    depot.describe_floor(tank)
    scanned = {"inspected_on": today - timedelta(days=10), "effectiveness": "B"}
    depot.load("floor", files.floor("T-2", 1.3), scanned, tank=tank)
    api.post("tank-repairs/", tank=tank, kind="other", place="Simulated stairs", repaired_on=today)
    repairs = [each.key for each in Gate(Opening.objects.get(pk=opening)).work]
    test = {"method": "visual", "result": "passed", "examiner": "Simulated inspector"}
    api.post("outage-tests/", opening=opening, covers=repairs, **test)
    work()
    api.post(f"openings/{opening}/sign/", certificate=depot.certificate)
    depot.manager.post(f"openings/{opening}/return-to-service/", comment=NOTE)


def plan(depot, tank):
    api = depot.engineer
    depot.run(f"tanks/{tank}/repair-plans/", target_years=20)
    depot.add_blast(tank)
    drum = {"diameter_m": 1, "length_m": 2, "wall_mm": 10, "speed_m_s": 60, "east_m": 69}
    depot.add(
        "fragment-sources/", name="Simulated drum", frequency_per_year=1e-3, north_m=62, **drum
    )
    depot.run(f"sites/{depot.id}/assess-domino/")
    api.post("work-orders/", tank=tank, kind="internal", number="SIM-4000123")
    depot.add("year-budgets/", year=depot.today.year + 1, budget=1e6)
    [outage] = api.rows(f"outages/?tank={tank}&state=next")
    job = api.post("outage-jobs/", outage=outage["id"], title="Simulated: renew the seal")
    api.post("repair-orders/", repair=f"outage_job-{job['id']}", number="SIM-4000124")
    import_orders(depot, "SIM-4000124")
    api.patch(f"tanks/{tank}/outage-plan/", pinned_on=date(depot.today.year + 5, 7, 1))
    depot.run(f"tanks/{tank}/purchases/")
    depot.run(f"sites/{depot.id}/programmes/")
    [programme] = api.rows("programmes/")
    depot.manager.post(f"programmes/{programme['id']}/adopt/", note=NOTE)
    depot.run(f"sites/{depot.id}/log-checks/")
