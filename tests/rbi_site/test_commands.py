import io
import json
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from apps.sites.credentials import find_token
from benchmarks.services import MANAGE, ROOT, Installation
from rbi_site import calc

SHELL = {
    "diameter_m": 30.48,
    "fill_height_m": 12.192,
    "specific_gravity": 1,
    "joint_efficiency": 1,
    "courses": [{"height_m": 12.192, "allowable_stress_mpa": 172.369}],
}


@pytest.fixture
def run_calc(tmp_path, capsys):
    def run(text, method="shell-thickness", encoding="utf-8"):
        (tmp_path / "in.json").write_text(text, encoding)
        status = calc.main([method, str(tmp_path / "in.json")])
        return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_calc_reads_one_object_over_many_lines(run_calc, encoding):
    status, [result] = run_calc(json.dumps(SHELL, indent=2), encoding=encoding)
    # By hand, API 653: 2.6 x (40 - 1) ft x 100 ft / 25,000 psi = 0.4056 in.
    assert result["courses"][0]["minimum_mm"] == pytest.approx(0.4056 * 25.4, rel=2e-3)
    assert status == 0


def test_calc_answers_each_line_and_names_a_bad_field(run_calc):
    lines = [json.dumps(SHELL), json.dumps({**SHELL, "diameter_m": -1}), "{", json.dumps(SHELL)]
    status, (first, negative, broken, last) = run_calc("\n".join(lines))
    assert status == 1 and first == last
    assert negative["error"]["field"] == "diameter_m" and "JSON" in broken["error"]["message"]


@pytest.mark.parametrize("text", ["", "[]", "null", '{"diameter_m": NaN}', "[" * 100_000], ids=len)
def test_calc_gives_one_error_for_what_is_no_input(run_calc, text):
    status, [result] = run_calc(text)
    assert status == 1 and set(result["error"]) == {"field", "message"}


def test_calc_names_the_methods(run_calc):
    assert "floor-risk" in run_calc("{}", "floor")[1][0]["error"]["message"]


def test_calc_never_loads_django():
    code = "from rbi_site.cli import main; import sys; sys.modules['django'] = None; main()"
    command = [sys.executable, "-c", code, "calc", "shell-thickness"]
    done = subprocess.run(
        command, input=json.dumps(SHELL), text=True, capture_output=True, cwd=ROOT
    )
    assert done.returncode == 0 and json.loads(done.stdout)["courses"]


def test_the_api_calculates_as_the_command_does(run_calc, api, auditor):
    def post(body):
        return api(auditor).post("/api/v1/calc/shell-thickness/", body, "application/json")

    for body, status in ((SHELL, 200), ({**SHELL, "diameter_m": -1}, 400)):
        response = post(body)
        assert (response.status_code, [response.json()]) == (status, run_calc(json.dumps(body))[1])


def test_token_prints_a_token_and_nothing_else(engineer):
    printed = io.StringIO()
    call_command("token", "engineer", stdout=printed)
    assert find_token(printed.getvalue().removesuffix("\n")).user == engineer
    with pytest.raises(CommandError, match="nobody"):
        call_command("token", "nobody")


@pytest.mark.parametrize("command", ["worker", "beat"])
def test_no_worker_without_redis(settings, command):
    settings.REDIS_URL = ""
    with pytest.raises(CommandError, match="REDIS_URL"):
        call_command(command)


def test_a_command_asks_for_setup_on_a_database_that_is_not_migrated(tmp_path):
    settings = ("DATABASE_URL", "DJANGO_SETTINGS_MODULE")
    environment = {name: value for name, value in os.environ.items() if name not in settings}
    ran = subprocess.run(
        [sys.executable, "-c", "from rbi_site.cli import main; main()", "check_log"],
        env=environment | {"TANKRBI_HOME": str(tmp_path)},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 1
    assert ran.stderr.startswith("The database is new, or that of an earlier release.")


def test_a_command_prints_any_text_on_a_cp1252_console(tmp_path):
    site = Installation(tmp_path, PYTHONIOENCODING="cp1252")
    code = "print('\\u2264 5 m\\xb3')"
    command = [*MANAGE, "shell", "--verbosity=0", "--command", code]
    done = subprocess.run(command, env=site.environment, capture_output=True, encoding="cp1252")
    assert done.stdout == "\\u2264 5 m³\n"


def test_a_database_that_cannot_be_opened_is_named_in_one_line(tmp_path):
    site = Installation(tmp_path, DATABASE_URL=f"sqlite:///{tmp_path}/no/such/folder")
    [line] = site.run("setup", check=False).stderr.splitlines()
    assert line.startswith("Cannot open the database. Check DATABASE_URL")
