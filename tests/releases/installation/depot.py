"""A simulated site, and the steps that its members take most often."""

from apps.sites.log.write import save_record
from apps.sites.models import Site, User
from apps.sites.services import found_site
from apps.tanks.models import Tank
from tests.releases.client import Member, work

from . import files
from .files import years_before

NOTE = "Simulated: every record here is invented."


class Depot:
    """A site and its members, whose usernames are `prefix` and their role."""

    def __init__(self, prefix, name, units, today):
        self.prefix, self.today = prefix, today
        manager = User.objects.create_user(f"{prefix}-manager")
        self.id = found_site(manager, Site(name=name, description=NOTE, units=units)).pk
        self.manager = Member(manager.username)
        for role in ("engineer", "operator", "auditor"):
            User.objects.create_user(f"{prefix}-{role}")
            self.manager.post("members/", site=self.id, username=f"{prefix}-{role}", role=role)
        self.engineer, self.auditor = Member(f"{prefix}-engineer"), Member(f"{prefix}-auditor")
        self.operator = Member(f"{prefix}-operator")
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

    def user(self, role):
        return User.objects.get(username=f"{self.prefix}-{role}")

    @property
    def site(self):
        return Site.objects.get(pk=self.id)

    def add(self, path, **fields):
        return self.engineer.post(path, site=self.id, **fields)

    def run(self, path, **fields):
        return self.engineer.finish(self.engineer.post(path, **fields))

    def queue_import(self, kind, file, measured_in=None, **owner):
        upload = self.add("imports/", kind=kind, file=file, **owner)
        return self.engineer.post(f"imports/{upload['id']}/commit/", **measured_in or {})

    def load(self, kind, file, measured_in=None, **owner):
        self.engineer.finish_alone(self.queue_import(kind, file, measured_in, **owner))

    def visit(self, years_ago):
        return {"inspected_on": self.ago(years_ago), "effectiveness": "B"}

    def describe_floor(self, tank, **fields):
        [floor] = self.engineer.rows(f"components/?tank={tank}&kind=centre")
        self.engineer.patch(f"components/{floor['id']}/", plate_count=files.PLATES, **fields)

    def approved(self, path, **fields):
        """The engineer asks, and the manager approves."""
        asked = self.engineer.post(path, **fields)
        self.manager.post(f"{path}{asked['id']}/approve/", comment=NOTE)

    def make_pack(self, **wishes):
        job = self.auditor.finish(self.auditor.post(f"sites/{self.id}/evidence-packs/", **wishes))
        return self.auditor.open(job["result_url"]).getvalue()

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


def mark_simulated(tank_id):
    """Pages and reports then say so."""
    tank = Tank.objects.get(pk=tank_id)
    tank.simulated = True
    save_record(None, tank)
