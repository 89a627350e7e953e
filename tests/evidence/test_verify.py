import json
import os
import random
import subprocess
import sys
import zipfile
from datetime import date

import pytest

from apps.evidence.verify.compare import differences
from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.services.inspections import add_readings, save_inspection
from apps.tanks.models import Component
from apps.tanks.services import save_component
from rbi_site.verify import main
from tests.builders import add_survey, add_tank, pits_mm
from tests.packing import alter, last, make_pack, reseal, save_zip, scratch_site


@pytest.fixture(scope="module")
def original(django_db_setup, django_db_blocker):
    """A pack of one tank with a survey and a shell reading."""
    with scratch_site(django_db_blocker) as (user, site):
        tank = add_tank(user, site)
        course = Component(tank=tank, kind="course", number=1, nominal_mm=20, height_m=2)
        course.in_service_on = tank.built_on
        save_component(user, course)
        outside = Inspection(tank=tank, kind="external_thickness", inspected_on=date(2021, 1, 1))
        save_inspection(user, outside)
        add_readings(user, outside, [ThicknessReading(component=course, thickness_mm=18.7)])
        add_survey(user, tank, date(2020, 1, 1), pits_mm(3))
        return make_pack(user, site)


def test_the_command_passes_with_no_database(files, tmp_path):
    environment = {**os.environ, "TANKRBI_HOME": str(tmp_path / "home")}
    environment.pop("DJANGO_SETTINGS_MODULE", None)
    command = [sys.executable, "manage.py", "verify", save_zip(tmp_path / "pack.zip", files)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "source files read again: 1" in done.stdout
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("ending", "old", "new", "place"),
    [
        ("floor.csv", "P40,3.0", "P40,2.0", "row 41, plate P40: the file gives a loss of 2 mm"),
        ("input.json", '"either_mm":3.0', '"either_mm":2.0', "plate P40, either_mm"),
        ("input.json", '"least_mm":18.7', '"least_mm":19.7', "course 1, survey of 2021-01-01"),
        ("result.json", '"due_on":"20', '"due_on":"21', "dues[0: routine].due_on"),
    ],
)
def test_an_alteration_is_placed_whatever_hashes_were_rewritten(
    files, original, verify, ending, old, new, place
):
    name = alter(files, ending, old, new)
    status, said = verify(files)
    assert status == 1
    assert f"{name} is not" in said
    assert place in said
    reseal(files, original)
    status, said = verify(files)
    assert status == 1
    assert "another hash" not in said
    assert place in said


@pytest.mark.parametrize(
    ("ending", "old", "new", "place"),
    [
        ("schedule.csv", "internal,20", "internal,21", "schedule.csv, tank T-1"),
        ("schedule.csv", ",unapproved,", ",approved,", "standing: it has approved, and"),
        ("schedule.csv", "API 653", "API 654", "reason: it has"),
        ("register.csv", ",in_service,", ",retired,", "status: it has retired, and"),
        ("inspections.csv", "2020-01-01,", "2024-01-01,", "inspected_on: it has 2024-01-01"),
        ("leak-probabilities.csv", ",2045,0.", ",2045,0.9", "leak-probabilities.csv, tank T-1"),
        ("change-log.jsonl", '"actor_name": "packer"', '"actor_name": "x"', "entry 1 "),
        ("index.json", '"assessments": [', '"assessments": [], "x": [', "leaves out assessment"),
        ("manifest.json", '"tanks": [', '"tanks": [], "x": [', "leaves out tank"),
        ("result.json", "{", "[", "is malformed"),
    ],
)
def test_other_alterations(files, verify, ending, old, new, place):
    alter(files, ending, old, new)
    status, said = verify(files)
    assert status == 1
    assert place in said


def test_an_inspection_that_is_left_out_of_the_list(files, verify):
    files["inspections.csv"] = b"".join(files["inspections.csv"].splitlines(keepends=True)[:-1])
    status, said = verify(files)
    assert status == 1
    assert "inspections.csv, tank T-1 differs from the change log" in said
    assert "which it leaves out" in said


def test_files_that_are_altered_added_or_missing(files, verify):
    files["report.pdf"] += b" "
    files["extra\x1b[2J.txt"] = b""
    del files[source := last(files, "floor.csv")]
    status, said = verify(files, rewrite=False)
    assert status == 1
    assert "report.pdf was altered" in said
    assert "extra\\x1b[2J.txt is not in the manifest" in said
    assert f"{source} is missing" in said


def test_a_noted_head_shows_a_rewritten_history(files, original, verify):
    noted = json.loads(original["manifest.json"])["head"]["sha256"]
    assert verify(files, "--head", noted)[0] == 0
    reseal(files, original, lambda line: line.replace('"packer"', '"other"'))
    assert verify(files)[0] == 0
    status, said = verify(files, "--head", noted)
    assert status == 1
    assert f"has no entry with the hash {noted}" in said


def test_noise_between_machines_is_allowed():
    def found(stored, fresh):
        return list(differences(stored, fresh, exact_text=False))

    assert not found({"a": [0.1 + 0.2, "5.59 mm in 2031"]}, {"a": [0.3, "5.60 mm in 2031"]})
    for stored, fresh in (
        (0.3, 0.3001),
        ("5.59 mm", "5.61 mm"),
        ("in 2031", "in 2032"),
        ("2031-01-01", "2031-01-02"),
        ([1.0], [1.0, 2.0]),
        (None, 0.0),
        (True, 1.0),
        (float("nan"), 1.0),
    ):
        assert found(stored, fresh)


def test_what_is_no_pack_is_refused(files, verify, tmp_path, capsys):
    for content, cause in (
        ({"a.txt": b"a"}, "no manifest.json"),
        ({"manifest.json": b"{"}, "malformed"),
        ({"manifest.json": b'{"format": 99}'}, "Its format is 99"),
        ({**files, "../outside": b""}, "leads outside"),
        ({"manifest.json": bytes(65 * 2**20)}, "too large"),
    ):
        status, said = verify(content, rewrite=False)
        assert status == 1
        assert cause in said
    path = tmp_path / "other.zip"
    assert main([str(path)]) == 1
    assert "cannot be opened" in capsys.readouterr().err
    with zipfile.ZipFile(path, "w") as archive, pytest.warns(UserWarning, match="Duplicate"):
        archive.writestr("schedule.csv", "one")
        archive.writestr("schedule.csv", "two")
    assert main([str(path)]) == 1
    assert "twice" in capsys.readouterr().err


def test_a_damaged_zip_fails_without_a_crash(files, tmp_path):
    del files["report.pdf"]
    path = tmp_path / "pack.zip"
    save_zip(path, files)
    whole, chance = path.read_bytes(), random.Random(7)
    for _ in range(60):
        damaged = bytearray(whole[: chance.choice([None, None, chance.randrange(len(whole))])])
        # Half of the blows land on the ZIP's directory, at its end.
        for reach in (len(damaged), min(1500, len(damaged))):
            damaged[-1 - chance.randrange(reach)] = chance.randrange(256)
        path.write_bytes(damaged)
        assert main([str(path), "--tank", "none"]) == 1
