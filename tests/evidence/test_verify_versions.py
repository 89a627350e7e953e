"""What a later release changes must not fail the packs of an earlier one."""

import json
import re
import shlex
import sys
from datetime import date
from pathlib import Path

import pytest

from apps.analysis import stored
from apps.analysis.engine.assess import result as result_module
from apps.analysis.engine.messages import message
from apps.analysis.services import assessments
from apps.evidence.verify import engines
from apps.evidence.verify.compare import Comparison
from apps.evidence.verify.engines import split_command
from tests.approving import edit, inspect
from tests.builders import add_tank
from tests.packing import alter, make_pack, relog, reseal, scratch_site, unzipped
from tests.released import released_command
from tests.releases.folders import folder_of

ASSESSMENT = "analysis.assessment"
VERSION = result_module.ASSESSMENT_VERSION


@pytest.fixture(scope="module")
def original(django_db_setup, django_db_blocker):
    """Two assessments, of which the second gives the dates, and then two rounds."""
    with scratch_site(django_db_blocker) as (user, site):
        tank = add_tank(user, site)
        inspect(user, tank, date(2024, 1, 10), kind="routine")
        inspect(user, tank, date(2015, 1, 1), 6.0)
        for month in (2, 3):
            inspect(user, tank, date(2024, month, 10), kind="routine")
        assert tank.assessments.count() == 2
        return make_pack(user, site)


def rewrite(files, original, change, ending="result.json", which=slice(None)):
    """As if the release that made the pack had written these files otherwise."""
    for name in [name for name in files if name.endswith(ending)][which]:
        values = json.loads(files[name])
        change(values)
        files[name] = json.dumps(values).encode()
    reseal(files, original)


def raise_version(monkeypatch):
    monkeypatch.setattr(result_module, "ASSESSMENT_VERSION", VERSION + 1)


def other_rate(result):
    result["zones"][0]["rate_mm_per_year"] = 0.987


def fixed(result):
    return next(one for one in result["dues"][-1]["candidates"] if one["basis"] == "fixed")


def engine(tmp_path, code):
    """A stand-in for another release's `tankrbi`."""
    script = tmp_path / "an engine.py"
    script.write_text(f"import json, sys, time\n{code}")
    return f"--engine={shlex.join([sys.executable, str(script)])}"


def engine_that_gives(tmp_path, files, version=VERSION):
    """It answers each input of the pack with the result that `files` holds for it."""
    answers = {
        content.decode(): files[name.replace("input", "result")].decode()
        for name, content in files.items()
        if name.endswith("input.json")
    }
    code = f"""
if "--versions" in sys.argv:
    sys.exit(print(json.dumps({{"assess": {version}}})))
for line in sys.stdin:
    print({answers!r}[line.strip()])
"""
    return engine(tmp_path, code)


def test_fields_steps_and_wording_are_one_note(files, original, verify):
    def earlier(result):
        del result["hydrotest_height_m"]
        result["zones"][0]["since_dropped"] = 3
        steps = fixed(result)["steps"]
        del steps[0]
        steps[-1]["label"] = "Deadline"
        result["dues"][0]["reason"] = "In other words"

    rewrite(files, original, earlier)
    status, said = verify(files)
    assert status == 0, said
    assert said.count("NOTE") == 1
    assert "dropped fields, new fields, other steps of the calculation, other wording" in said


def test_a_renamed_field_is_read_through_its_upgrade(files, original, verify, monkeypatch):
    rewrite(files, original, lambda values: values.update(areas=values.pop("zones")), "input.json")
    assert verify(files)[0] == 1

    def upgrade(values):
        return values | {"zones": values["areas"]}

    monkeypatch.setitem(stored.UPGRADES, ("assess", "input", stored.FORMATS["assess"]), upgrade)
    monkeypatch.setitem(stored.FORMATS, "assess", stored.FORMATS["assess"] + 1)
    status, said = verify(files)
    assert status == 0, said


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (other_rate, "rate_mm_per_year: stored 0.987"),
        (lambda r: fixed(r).update(due_on="2099-01-01"), "due_on: stored '2099-01-01'"),
        (lambda r: r["dues"][0].update(basis="risk"), "basis: stored 'risk'"),
        (lambda r: fixed(r)["steps"][-1].update(label="Then", result="2099-01-01"), "2099-01-01"),
        (lambda r: fixed(r).update(reason=fixed(r)["reason"].replace("2015", "2016")), "2016"),
    ],
)
def test_numbers_dates_and_codes_must_agree(files, original, verify, change, place):
    rewrite(files, original, change)
    relog(files, ASSESSMENT, lambda row: row["versions"].update(tankrbi="0.0.1"))
    status, said = verify(files)
    assert status == 1
    assert place in said


def test_other_libraries_may_explain_a_difference(files, original, verify):
    rewrite(files, original, other_rate)
    relog(files, ASSESSMENT, lambda row: row["versions"].update(numpy="1.0"))
    status, said = verify(files)
    assert status == 3
    assert "A change of version may explain this: numpy was 1.0" in said


def test_a_reworded_message_keeps_its_code_numbers_and_dates():
    def found(code="thin", template="Only {left_mm:.1f mm} by {day}", **changed):
        facts = {"left_mm": 5.591, "day": date(2030, 1, 1)}
        old = message("thin", "It has {left_mm:.2f mm} on {day}", **facts)
        new = message(code, template, **facts | changed)
        return list(Comparison({old: old}, [new]).of_results({"reason": old}, {"reason": new}))

    assert not found()
    assert not found(template="{left_mm:.1f mm} of {nominal_mm} mm", nominal_mm=8)
    assert found(code="thick")
    assert found(left_mm=5.62)
    assert found(day=date(2030, 1, 2))
    assert found(template="It has {left_mm:.2f mm} on {day}", left_mm=5.594)


def test_messages_are_sealed(files, verify):
    name = alter(files, "messages.json", '"templates"', '"templates" ')
    assert f"{name} is not what was stored" in verify(files)[1]
    del files[name]
    alter(files, "index.json", name, "")
    status, said = verify(files)
    assert status == 1
    assert "file of messages" in said


def test_an_earlier_version_that_still_agrees_needs_no_engine(files, verify, monkeypatch):
    raise_version(monkeypatch)
    status, said = verify(files)
    assert status == 0
    assert "NOT REPEATED" not in said


@pytest.mark.parametrize(("which", "expected"), [(slice(0, 1), 0), (slice(1, 2), 3)])
def test_a_run_that_only_its_release_repeats(
    files, original, verify, monkeypatch, tmp_path, which, expected
):
    raise_version(monkeypatch)
    rewrite(files, original, other_rate, which=which)
    [name] = [name for name in files if name.endswith("result.json")][which]
    status, said = verify(files)
    assert status == expected
    assert f"T-1: {Path(name).name.split('.')[0]}" in said
    assert "--engine FOLDER/bin/tankrbi" in said
    assert ("gave a date in force" in said) == (expected == 3)

    assert verify(files, engine_that_gives(tmp_path, files, VERSION + 5))[0] == expected
    status, said = verify(files, engine_that_gives(tmp_path, files))
    assert (status, "NOT REPEATED" in said) == (0, False)
    status, said = verify(files, engine_that_gives(tmp_path, original))
    assert status == 1
    assert f"{name} differs from a new run of its input by" in said


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("sys.exit('No module named numpy')", "ended with status 1. No module named numpy"),
        ("print('{not json')", "printed something that is not JSON"),
        ("time.sleep(30)", "gave no answer for 0.3 seconds, and was stopped"),
    ],
)
def test_an_engine_that_fails(files, original, verify, monkeypatch, tmp_path, code, cause):
    raise_version(monkeypatch)
    rewrite(files, original, other_rate)
    if "sleep" in code:
        monkeypatch.setattr(engines, "SILENCE_SECONDS", 0.3)
    versions = f"'--versions' in sys.argv and sys.exit(print(json.dumps({{'assess': {VERSION}}})))"
    status, said = verify(files, engine(tmp_path, f"{versions}\n{code}"))
    assert status == 1
    assert cause in said


def test_an_engine_that_is_no_command(files, verify):
    for command, cause in (("no-such-tankrbi", "was not found"), ("'open", "No closing quotation")):
        status, said = verify(files, "--engine", command)
        assert status == 1
        assert cause in said


def test_commands_are_split_as_a_shell_would():
    assert split_command(r"/opt/old\ one/python -P 'a b' #1") == [
        "/opt/old one/python",
        *("-P", "a b", "#1"),
    ]
    assert split_command(r'"C:\Old one\python.exe" C:\old\manage.py') == [
        r"C:\Old one\python.exe",
        r"C:\old\manage.py",
    ]


def test_a_pack_made_after_a_raise_holds_both_versions(engineer, site, tank, verify, monkeypatch):
    inspect(engineer, tank, date(2015, 1, 1), 6.0)
    raise_version(monkeypatch)
    monkeypatch.setattr(assessments, "ASSESSMENT_VERSION", VERSION + 1)
    edit(engineer, tank, diameter_m=31.0)
    assert set(tank.assessments.values_list("method_version", flat=True)) == {VERSION, VERSION + 1}
    assert verify(make_pack(engineer, site))[0] == 0


def test_the_routine_date_follows_the_last_round_of_the_log(files, verify):
    def a_day_later(row):
        row["inspected_on"] = row["inspected_on"].replace("2024-03-10", "2024-03-11")

    assert verify(files)[0] == 0
    relog(files, "inspections.inspection", a_day_later)
    status, said = verify(files)
    assert status == 1
    assert "after the round of 2024-03-11" in said


def test_a_later_format_is_refused(files, verify):
    alter(files, "manifest.json", '"format": 2', '"format": 3')
    status, said = verify(files)
    assert status == 1
    assert "Its format is 3, and this tankrbi reads up to 2. Upgrade." in said


@pytest.fixture
def released():
    """The pack that release 0.1.0 made, in format 1. Three of its assessments are of rounds."""
    return unzipped((folder_of("0.1.0") / "pack-metric.zip").read_bytes())


def test_format_1_is_read_and_each_substance_is_run_once(released, verify):
    assert json.loads(released["manifest.json"])["format"] == 1
    original = dict(released)
    of_a_round = [name for name in released if re.search(r"/T-1_.*/assess-\d+.result", name)][-1]
    said = verify(released, "--tank", "T-1")[1]
    assert "FAILED" not in said
    assert "only by a round: 3" in said or "NOT REPEATED" in said

    # Its whole result is still checked.
    alter(released, of_a_round, '"hydrotest_height_m":', '"hydrotest_height_m":1')
    reseal(released, original)
    status, said = verify(released, "--tank", "T-1", f"--engine={released_command()}")
    assert status == 1
    assert f"{of_a_round} differs from a new run" in said


def test_an_altered_run_of_an_older_method_is_not_all_called_alteration(files, verify, monkeypatch):
    alter(files, "result.json", '"due_on":"20', '"due_on":"21')
    raise_version(monkeypatch)
    status, said = verify(files)
    assert status == 1
    assert "is not what was stored" in said
    assert "in part perhaps because the method has changed" in said
    assert "No change of version" not in said
