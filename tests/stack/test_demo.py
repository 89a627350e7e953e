"""The demo as `make run` starts it, and its backup. One test, since assessing it takes a while."""

import json
import re
from datetime import date
from pathlib import Path

import pytest
import requests

from benchmarks.services import wait_for
from tests.stack.client import Api, large_survey
from tests.stack.warm_start import WarmInstallation

pytestmark = pytest.mark.stack


def check_the_demo(api):
    assert {job["state"] for job in api.get("jobs/")["results"]} == {"done"}
    tanks = {tank["tag"]: tank for tank in api.get("tanks/")["results"]}
    dates = api.get("schedule/?kind=internal")["results"]
    assert sorted(row["tank"] for row in dates) == sorted(tank["id"] for tank in tanks.values())
    assert {"fixed", "remaining_life", "risk", "forecast"} <= {row["basis"] for row in dates}
    assert min(row["due_on"] for row in dates) < str(date.today())
    matrix = api.get(f"sites/{tanks['T-101']['site']}/risk-matrix/")
    assert len(matrix["not_assessed"]) == 1
    assert sum(bool(cell["tanks"]) for cell in matrix["cells"]) >= 8


def fingerprint(installation):
    tables = json.loads(installation.call("tests.stack.inside.fingerprint"))
    assert tables["sites.filechunk"][0] and tables["sites.change"][0]
    return tables


def test_the_demo_is_assessed_and_survives_backup_on_both_databases(embedded, postgres, tmp_path):
    server = embedded.serve("demo")
    link = wait_for(lambda: re.search(r"http://\S+", server.output()))[0]
    assert "Demo depot" in requests.post(link, timeout=60).text
    token = embedded.run("token", "engineer").stdout.strip()
    api = Api(embedded.url, token)
    embedded.run("backup", tmp_path / "while-busy.zip")
    api.wait_until_idle(300)
    check_the_demo(api)
    server.kill()

    source = embedded
    on_postgres = WarmInstallation(tmp_path, DATABASE_URL=postgres.url(postgres.create_database()))
    on_postgres.run("setup")
    with WarmInstallation(tmp_path / "again") as on_sqlite:
        for name, target in (("first.zip", on_postgres), ("second.zip", on_sqlite)):
            source.run("backup", tmp_path / name)
            target.run("restore", tmp_path / name)
            assert fingerprint(target) == fingerprint(source)
            target.run("check_log")
            source = target
        assert "in use" in on_postgres.run("restore", tmp_path / "first.zip", check=False).stderr

    with on_postgres:
        on_postgres.serve("demo")
        api = Api(on_postgres.url, token)
        assert api.wait_for_job(api.upload(large_survey(400)))["state"] == "done"
        assert len(api.get("sites/")["results"]) == 1

    midway = WarmInstallation(tmp_path / "midway")
    midway.run("restore", tmp_path / "while-busy.zip")
    midway.run("check_log")


def test_a_damaged_backup_is_refused_and_leaves_nothing(embedded_site, tmp_path):
    backup = Path(tmp_path / "backup.zip")
    embedded_site.run("backup", backup)
    assert "exists already" in embedded_site.run("backup", backup, check=False).stderr
    content = bytearray(backup.read_bytes())
    content[content.index(b"tanks.tank.jsonl") + 60] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(content)
    target = WarmInstallation(tmp_path / "target")
    assert "damaged" in target.run("restore", tmp_path / "damaged.zip", check=False).stderr
    assert "Restored" in target.run("restore", backup).stdout
