"""Release 0.1.0 itself imports and withdraws; the upgrade removes what that left behind."""

import json

import pytest

from rbi_site import verify
from tests.released import CHECKOUT, released_tree, run_script

START = """
import json, sys, django
from datetime import date
django.setup()
from django.core.management import call_command
call_command("migrate", verbosity=0)
from apps.sites.models import Site, User
from apps.tanks.models import Plate, Repair, Tank
from tests.builders import run_jobs

def held():
    return {
        tank.tag: {
            "parts": {str(part): part.nominal_mm for part in tank.components.all()},
            "plates": sorted(plate.name for plate in Plate.objects.filter(component__tank=tank)),
        }
        for tank in Tank.objects.all()
    }
"""
BUILD = """
from unittest import mock
from django.core.files.base import ContentFile
from apps.inspections.models import Inspection
from apps.inspections.services.inspections import withdraw_inspection
from apps.inspections.services.uploads import INSPECTION_KINDS, queue_import, start_upload
from apps.jobs.runner import Outcome, run_job
from apps.sites.services import found_site
from apps.tanks.models import Component
from apps.tanks.services import save_component
from tests.builders import add_tank
user = User.objects.create_user("manager")
site = found_site(user, Site(name="Depot"))
FLOOR = "Plate,Zone,Nominal (mm),Loss (mm)"
RING = FLOOR + "|P1,centre,8,1|P77,centre,8,1|A1,annular,8,4.6"
WALLS = "Component,Location,Nominal (mm),Remaining thickness (mm)|Course 1,N,12,9|Roof,N,5,4"

def bring(tank, kind, text, year=2020):
    file = ContentFile(text.replace("|", "\\n").encode(), kind + ".csv")
    made = None
    if kind in INSPECTION_KINDS:
        made = Inspection(kind=INSPECTION_KINDS[kind][0], inspected_on=date(year, 6, 1))
    job = queue_import(user, start_upload(user, site, kind, file, tank), made)
    with mock.patch("apps.analysis.tasks.assess", return_value=Outcome("Not assessed yet.")):
        run_job(job.pk)
    job.refresh_from_db()
    assert job.state == "done", job.message
    return made

def withdraw(inspection):
    withdraw_inspection(user, Inspection.objects.get(pk=inspection.pk), "Wrong tank")

tank = add_tank(user, site, "wrong")
bring(tank, "floor", FLOOR + "|P1,centre,8,1", 2015)
withdraw(bring(tank, "floor", RING))
withdraw(bring(tank, "floor", FLOOR + "|A2,annular,8,1", 2021))
withdraw(bring(tank, "thickness", WALLS))

tank = add_tank(user, site, "typed", floor_mm=None)
# Just before the import, and just as an import would have added it.
ring = Component(tank=tank, kind="annular", nominal_mm=8, in_service_on=tank.built_on)
save_component(user, ring)
withdraw(bring(tank, "floor", RING))

tank = add_tank(user, site, "built on")
floor, walls = bring(tank, "floor", RING), bring(tank, "thickness", WALLS)
bring(tank, "repairs", "Plate,Kind,Date|A1,patch,2020-07-01")
bring(tank, "layout", "Plate,Zone,X (mm),Y (mm),Width (mm),Length (mm)|P1,centre,0,0,2000,6000")
course = tank.components.get(kind="course")
course.height_m = 2.4
save_component(user, course)
withdraw(floor)
withdraw(walls)
run_jobs()
print(json.dumps(held()))
"""
GO_ON = """
from pathlib import Path
from apps.evidence.models import EvidencePack
from apps.evidence.services.packs import request_pack
from apps.inspections.models import Upload
from apps.inspections.services.withdrawal.actions import reinstate, withdraw
user, tank = User.objects.get(), Tank.objects.get(tag="wrong")
seen = {"upgraded": held()}
run_jobs()
runs = tank.assessments.order_by("pk")
seen["zones"] = [[zone.kind for zone in run.inputs.zones] for run in runs]
for upload in Upload.objects.filter(kind__in=("repairs", "layout")):
    withdraw(user, upload, "Wrong tank")
reinstate(user, tank.inspections.get(kind="internal", inspected_on__year=2020), "Right after all")
seen["later"] = held()
run_jobs()
job = request_pack(user, tank.site)
run_jobs()
Path(sys.argv[1]).write_bytes(EvidencePack.objects.get(job=job).file.read())
call_command("check_log")
print(json.dumps(seen))
"""
CENTRE, RING = {"Centre plates": 8}, {"Annular ring": 8}


@pytest.mark.slow
def test_the_upgrade_removes_what_withdrawn_imports_left(tmp_path, capsys):
    home, pack = tmp_path / "home", tmp_path / "pack.zip"
    old = json.loads(run_script(released_tree(), home, START + BUILD))
    assert old["wrong"]["parts"] == CENTRE | RING | {"Shell course 1": 12, "Roof": 5}
    new = json.loads(run_script(CHECKOUT, home, START + GO_ON, pack).splitlines()[-1])

    assert new["upgraded"] == {
        "wrong": {"parts": CENTRE, "plates": ["P1"]},
        "typed": {"parts": {"Centre plates": None} | RING, "plates": []},
        "built on": {"parts": CENTRE | RING | {"Shell course 1": 12}, "plates": ["A1", "P1"]},
    }
    assert new["zones"] == [["centre", "annular"], ["centre"]]
    assert new["later"]["built on"] == {"parts": CENTRE | {"Shell course 1": 12}, "plates": []}
    assert new["later"]["wrong"] == {"parts": CENTRE | RING, "plates": ["A1", "P1", "P77"]}
    assert verify.main([str(pack)]) == verify.VERIFIED, capsys.readouterr().out
