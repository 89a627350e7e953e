"""A site that release 0.1.0 built from real readings goes on under a raised method version."""

import json

from apps.analysis.engine.assess import result
from apps.analysis.engine.assess import tank as engine
from apps.analysis.engine.registry import get_method
from rbi_site.verify import main
from tests.builders import survey_csv
from tests.reference import data_rows
from tests.released import CHECKOUT, released_command, released_tree, run_script

PLATES = 120
START = """
import json, sys, django
from datetime import date
from pathlib import Path
django.setup()
from django.core.management import call_command
call_command("migrate", verbosity=0)
from apps.evidence.models import EvidencePack
from apps.evidence.services.packs import request_pack
from apps.sites.models import Site, User
from tests.builders import due, run_jobs
folder = Path(sys.argv[1])

def pack(user, tank, name):
    job = request_pack(user, tank.site)
    run_jobs()
    (folder / name).write_bytes(EvidencePack.objects.get(job=job).file.read())
    runs = list(tank.assessments.order_by("pk").values_list("method_version", flat=True))
    print(json.dumps({"due_on": str(due(tank).due_on), "versions": runs}))
"""
BUILD = """
from unittest import mock
from django.core.files.base import ContentFile
from apps.inspections.models import Inspection
from apps.inspections.services.surveys import queue_floor_survey
from apps.jobs.runner import Outcome, run_job
from apps.sites.services import found_site
from tests.approving import approve, set_policy
from tests.builders import add_member, add_tank
manager = User.objects.create_user("manager")
site = found_site(manager, Site(name="Depot"))
engineer = add_member(site, "engineer")
set_policy(manager, site)
tank = add_tank(engineer, site, floor_mm=7.1, plates=int(sys.argv[2]))
for year in (1, 3, 5, 7):
    visit = Inspection(tank=tank, kind="internal", inspected_on=date(2014 + year, 6, 1))
    file = ContentFile((folder / f"year-{year}.csv").read_bytes(), f"year-{year}.csv")
    # One assessment of all four is enough, and saves most of this test's time.
    with mock.patch("apps.analysis.tasks.assess", return_value=Outcome("Not assessed yet.")):
        run_job(queue_floor_survey(engineer, visit, file).pk)
approve(engineer, manager, tank)
pack(engineer, tank, "old.zip")
"""
# A new version of the method: its number is raised, and one figure of every result changes.
RAISE = """
from apps.analysis.engine.assess import result, tank as engine
result.ASSESSMENT_VERSION += 1
engine.safe_levels_m = lambda *_: (11.0, 11.0)
"""
GO_ON = """
from django.test import Client
from django.test.utils import setup_test_environment
from django.urls import reverse
from apps.jobs.models import Job
from apps.jobs.runner import run_job
from apps.tanks.models import Tank
tank, engineer = Tank.objects.get(), User.objects.get(username="engineer")
setup_test_environment()
client = Client()
client.force_login(engineer, "django.contrib.auth.backends.ModelBackend")
with (folder / "year-9.csv").open("rb") as file:
    chosen = {"kind": "floor", "tank": tank.pk, "file": file}
    preview = client.post(reverse("import", args=[tank.site_id]), chosen).url
form = client.get(preview).context["form"]
shown = {field.name: field.value() for field in form if field.value() is not None}
assert "/jobs/" in client.post(preview, shown | {"inspected_on": "2023-06-01", "import": ""}).url
run_job(Job.objects.first().pk)
run_jobs()
pack(engineer, tank, "new.zip")
"""


def test_old_and_new_packs_verify_after_a_further_survey(tmp_path, monkeypatch, capsys):
    joints = data_rows("ili4_joint_maxima.csv")[:PLATES]
    # Each joint of the pipeline stands for a plate.
    depths_mm = {
        year: {f"J{row['joint']}": float(row[f"max_depth_mm_y{year}"]) for row in joints}
        for year in (1, 3, 5, 7)
    }
    # Simulated: the data end in year 7.
    depths_mm[9] = {plate: round(1.1 * mm, 2) for plate, mm in depths_mm[7].items()}
    for year, plates in depths_mm.items():
        (tmp_path / f"year-{year}.csv").write_bytes(survey_csv(plates))
    home = tmp_path / "home"

    old = json.loads(run_script(released_tree(), home, START + BUILD, tmp_path, len(joints)))
    new = json.loads(run_script(CHECKOUT, home, RAISE + START + GO_ON, tmp_path))

    raised = get_method("assess").version + 1
    assert old["versions"] == [1]
    assert new["versions"] == [*old["versions"], raised]
    assert new["due_on"] != old["due_on"]

    def verify(name, *options):
        return main([str(tmp_path / name), *options]), capsys.readouterr().out

    monkeypatch.setattr(result, "ASSESSMENT_VERSION", raised)
    monkeypatch.setattr(engine, "safe_levels_m", lambda *_: (11.0, 11.0))
    status, said = verify("old.zip")
    assert status == 3, said
    assert "T-1: assess-1 (gave a date in force)" in said
    assert "tankrbi 0.1.0" in said
    status, said = verify("old.zip", "--engine", released_command())
    assert status == 0, said
    assert "run again by another engine: 1" in said
    # The approved dates of the external inspections still rest on the old run.
    status, said = verify("new.zip")
    assert status == 3, said
    assert "FAILED" not in said
    status, said = verify("new.zip", "--engine", released_command())
    assert status == 0, said
    assert "NOT REPEATED" not in said
