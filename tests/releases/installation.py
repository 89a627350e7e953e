"""Fills an empty database, through the API, with two small sites of simulated tanks."""

from datetime import timedelta

from apps.sites.changes import save_record
from django.core.files.base import ContentFile
from django.utils import timezone

from apps.evidence.models import Factor
from apps.jobs.services import enqueue
from apps.sites.models import Site, User
from apps.sites.services import found_site
from apps.tanks.models import Tank
from tests.releases import simulated_files as files
from tests.releases.client import Member, clock_from, work
from tests.releases.simulated_files import years_before

NOTE = "Simulated: every record here is invented."
ROUND_DAYS_AGO = (90, 60, 30)


class Depot:
    """A site with a manager, an engineer and an auditor, whose usernames start with `prefix`."""

    def __init__(self, prefix, name, units, today):
        self.prefix, self.today = prefix, today
        manager = User.objects.create_user(f"{prefix}-manager")
        self.id = found_site(manager, Site(name=name, description=NOTE, units=units)).pk
        self.manager = Member(manager.username)
        for role in ("engineer", "auditor"):
            User.objects.create_user(f"{prefix}-{role}")
            self.manager.post("members/", site=self.id, username=f"{prefix}-{role}", role=role)
        self.engineer, self.auditor = Member(f"{prefix}-engineer"), Member(f"{prefix}-auditor")
        self.manager.patch(f"sites/{self.id}/policy/", patch_cost=500, outage_cost_per_day=5000)
        diesel = {"eemua_group": "4", "fluid": "light_diesel", "density_kg_m3": 840}
        self.product = self.add("products/", name="Diesel", **diesel)["id"]
        self.certificate = self.add(
            "certificates/",
            holder="Simulated inspector",
            kind="authorised_inspector",
            issuer="Simulated issuer",
            number="SIM-1",
            valid_from=self.ago(20),
            expires_on=self.ago(-3),
        )["id"]

    def ago(self, years):
        return years_before(self.today, years)

    def add(self, path, **fields):
        return self.engineer.post(path, site=self.id, **fields)

    def run(self, path, **fields):
        return self.engineer.finish(self.engineer.post(path, **fields))

    def queue_import(self, kind, file, measured_in=None, **owner):
        upload = self.add("imports/", kind=kind, file=file, **owner)
        return self.engineer.post(f"imports/{upload['id']}/commit/", **measured_in or {})

    def load(self, kind, file, measured_in=None, **owner):
        self.engineer.finish(self.queue_import(kind, file, measured_in, **owner))

    def visit(self, years_ago):
        return {"inspected_on": self.ago(years_ago), "effectiveness": "B"}

    def describe_floor(self, tank, **fields):
        [floor] = self.engineer.rows(f"components/?tank={tank}&kind=centre")
        self.engineer.patch(f"components/{floor['id']}/", plate_count=files.PLATES, **fields)

    def submit(self, tank):
        work()
        latest = self.engineer.get(f"standings/{tank}/")["assessment"]
        given = {"assessment": latest, "certificate": self.certificate, "note": NOTE}
        return self.engineer.post("approvals/", **given)["id"]

    def add_blast(self, tank):
        self.engineer.patch(f"sites/{self.id}/domino-settings/", samples=128)
        self.engineer.post("tank-exposures/", tank=tank, east_m=69, north_m=92)
        cloud = {"described_by": "cloud", "cloud_m3": 1e4, "strength": 7, "east_m": 0, "north_m": 0}
        self.add("explosion-sources/", name="Simulated cloud", frequency_per_year=1e-4, **cloud)


def _mark_simulated(tank_id):
    """Pages and reports then say so."""
    tank = Tank.objects.get(pk=tank_id)
    tank.simulated = True
    save_record(None, tank)


def _import_every_kind(depot):
    api = depot.engineer
    depot.load("register", files.register(depot.today))
    tanks = {row["tag"]: row["id"] for row in api.rows("tanks/")}
    tank = tanks["T-1"]
    for each in tanks.values():
        api.patch(f"tanks/{each}/", groundwater_depth_m=6, notes=NOTE)
        _mark_simulated(each)
    for course in api.rows(f"components/?tank={tank}&kind=course"):
        api.patch(f"components/{course['id']}/", height_m=3, material="A36", joint_efficiency=1)
    depot.describe_floor(tank)
    depot.load("layout", files.layout(), tank=tank)
    depot.load("floor", files.floor("T-1", 1.6), depot.visit(12), tank=tank)
    depot.run(f"tanks/{tank}/surveys/", file=files.floor("T-1", 2.5), **depot.visit(3))
    depot.load("repairs", files.repairs(depot.ago(2.98)), tank=tank)
    depot.load("thickness", files.thickness(0.6), depot.visit(2), tank=tank)
    depot.load("settlement", files.settlement(), depot.visit(4.9), tank=tank)
    # A second surveyed floor, so that each has a similar tank to learn from.
    depot.describe_floor(tanks["T-2"])
    depot.load("floor", files.floor("T-2", 1.3), depot.visit(4), tank=tanks["T-2"])
    return tanks


def _correct_and_comment(depot, tank):
    api = depot.engineer
    slipped = min(api.rows("thickness-readings/"), key=lambda row: row["thickness_mm"])
    api.post("exclusions/", thickness_reading=slipped["id"], reason="Simulated: mistyped")
    wrong = api.post("inspections/", tank=tank, kind="external_visual", **depot.visit(1))
    api.post(f"inspections/{wrong['id']}/withdraw/", reason="Simulated: another tank's")

    [gauging] = api.rows(f"inspections/?tank={tank}&kind=external_thickness")
    path = f"inspections/{gauging['id']}/"
    api.post(f"{path}crew/", certificates=[depot.certificate])
    item = api.get(f"{path}checklist-items/")[0]["key"]
    answer = {"item": item, "verdict": "failed", "note": "Simulated: rust over 2 m"}
    api.post(f"{path}checklist/", answers=[answer])
    [finding] = api.rows("findings/")
    sheet = ContentFile(NOTE.encode(), "simulated-note.txt")
    api.post("attachments/", model="inspections.finding", object_id=finding["id"], file=sheet)
    test = {"method": "tracer_gas", "outcome": "nothing_indicated", "tested_on": depot.ago(1)}
    api.post("in-service-tests/", tank=tank, **test)

    question = {"subject": "Simulated note", "text": "When was the dike tested?"}
    note = depot.auditor.post("audit-notes/", site=depot.id, tank=tank, **question)
    api.post(f"audit-notes/{note['id']}/answer/", answer="Simulated: last spring.", close=True)
    depot.add("documents/", kind="safety_report", title="Simulated report", kept_at="Archive")
    depot.add("column-maps/", kind="floor", name="Simulated scanner", options={"unit": "mm"})
    scores = [{"factor": factor, "score": 2, "justification": NOTE} for factor in Factor]
    api.post("scorecards/", tank=tank, scored_on=timezone.localdate(), scores=scores)
    work()


def _us_tank(depot, tag):
    facts = {"diameter_m": 15.24, "height_m": 2.4384, "fill_height_m": 2.1336, "soil": "silt"}
    facts |= {"groundwater_depth_m": 6.096, "release_barrier": False, "built_on": depot.ago(24)}
    tank = depot.add("tanks/", tag=tag, product=depot.product, notes=NOTE, **facts)["id"]
    _mark_simulated(tank)
    depot.describe_floor(tank, nominal_mm=7.9375)
    steel = {"nominal_mm": 9.525, "material": "A36", "in_service_on": facts["built_on"]}
    depot.engineer.post("components/", tank=tank, kind="course", number=1, height_m=2.4384, **steel)
    depot.load("floor", files.floor(tag, 0.07, "in"), depot.visit(8), tank=tank)
    return tank


def _decide(depot, tanks):
    """T-1 is approved and has a deferral in force. T-2 waits for its approval."""
    api, tank = depot.engineer, tanks["T-1"]
    depot.manager.post(f"approvals/{depot.submit(tank)}/approve/", comment=NOTE)
    depot.submit(tanks["T-2"])
    why = {"reason": "Simulated: no scaffold", "mitigation": "Simulated: weekly rounds"}
    later = {"kind": "external_visual", "deferred_to": depot.ago(-0.5)}
    deferral = api.post("deferrals/", tank=tank, **later, **why)
    depot.manager.post(f"deferrals/{deferral['id']}/approve/", comment=NOTE)


def _plan(depot, tank):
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
    api.post("outage-jobs/", outage=outage["id"], title="Simulated: renew the seal")
    depot.run(f"sites/{depot.id}/programmes/")
    [programme] = api.rows("programmes/")
    depot.manager.post(f"programmes/{programme['id']}/adopt/", note=NOTE)
    depot.run(f"sites/{depot.id}/log-checks/")


def _queue_a_job_of_each_handler(metric, us, us_tank):
    """Those that change a tank go to the US site, so the metric site's dates should stand."""
    api = us.engineer
    us.queue_import("thickness", files.thickness_in(), us.visit(0.1), tank=us_tank)
    api.post(f"tanks/{us_tank}/surveys/", file=files.floor("U-1", 0.1, "in"), **us.visit(0.2))
    api.post(f"tanks/{us_tank}/assess/")
    api.post(f"tanks/{us_tank}/repair-plans/", target_years=10)
    for work_name in ("priors", "assess-domino", "programmes"):
        api.post(f"sites/{us.id}/{work_name}/")
    # Only the demo queues this one.
    site, engineer = Site.objects.get(pk=us.id), User.objects.get(username="us-engineer")
    enqueue(site, engineer, "Score the tanks", "rbi_site.demo.evidence.score_tanks", {})
    metric.auditor.post(f"sites/{metric.id}/log-checks/")
    metric.auditor.post(f"sites/{metric.id}/evidence-packs/")


def fill():
    """Works for four months up to today. Returns each site's evidence pack, by a short name."""
    now, today = timezone.now(), timezone.localdate()
    with clock_from(now - timedelta(days=120)):
        metric = Depot("metric", "Simulated depot", "metric", today)
        tanks = _import_every_kind(metric)
        _correct_and_comment(metric, tanks["T-1"])
        us = Depot("us", "Simulated terminal", "us", today)
        us_tank = _us_tank(us, "U-1")
        us.add_blast(us_tank)
        metric.run(f"sites/{metric.id}/priors/")
    with clock_from(now - timedelta(days=100)):
        _decide(metric, tanks)
    for days in ROUND_DAYS_AGO:
        with clock_from(now - timedelta(days=days)):
            round_ = {"kind": "routine", "inspected_on": timezone.localdate()}
            metric.engineer.post("inspections/", tank=tanks["T-1"], **round_)
            work()
    _plan(metric, tanks["T-1"])

    packs = {}
    for depot in (metric, us):
        job = depot.auditor.finish(depot.auditor.post(f"sites/{depot.id}/evidence-packs/"))
        packs[depot.prefix] = depot.auditor.open(job["result_url"]).getvalue()
    _queue_a_job_of_each_handler(metric, us, us_tank)
    return packs
