"""Whatever dies, every accepted job is done once, and no survey is half saved."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.services import wait_for
from tests.stack.client import large_survey

pytestmark = pytest.mark.stack

ROWS = 200_000
READINGS = "SELECT count(*) FROM inspections_floorreading"


def assert_saved_once(query, *counts):
    surveys = "SELECT state, imported_readings FROM inspections_inspection ORDER BY 2"
    assert query(surveys) == [("published", count) for count in counts]
    assert query(READINGS) == [(sum(counts),)]
    logged = "SELECT count(*) FROM sites_change WHERE model = 'inspections.inspection'"
    assert query(logged) == [(len(counts),)]
    assert query("SELECT DISTINCT state FROM jobs_job") == [("done",)]


def interrupt(query, api, blow):
    """Strikes once the first readings are stored, and sees the job to its end."""
    job = api.upload(large_survey(ROWS))
    wait_for(lambda: query("SELECT id FROM inspections_floorreading LIMIT 1"), pause=0.01)
    blow()
    assert api.wait_for_job(job)["state"] == "done"
    api.wait_until_idle()
    assert query(f"SELECT attempts FROM jobs_job WHERE id = {job}") == [(2,)]
    assert_saved_once(query, ROWS)


def test_a_job_goes_through_redis_to_a_worker(stack):
    stack.serve()
    before = stack.api.internal_date()
    job = stack.api.upload(large_survey(400))
    assert stack.run("alive", check=False).returncode == 1
    assert stack.api.get(f"jobs/{job}/")["state"] == "queued"
    stack.worker()
    assert stack.api.wait_for_job(job)["state"] == "done"
    assert stack.api.internal_date() > before


def test_a_worker_killed_in_mid_job(stack):
    worker = stack.worker()
    stack.serve()

    def kill_and_replace():
        worker.kill()
        assert stack.query("SELECT state FROM inspections_inspection") == [("draft",)]
        stack.worker()

    interrupt(stack.query, stack.api, kill_and_replace)


def test_postgresql_restarted_in_mid_job(stack, postgres):
    stack.worker()
    stack.serve()

    def restart():
        postgres.kill()
        health = stack.api.send("GET", "../../healthz")
        postgres.start()
        assert health.status_code == 503

    interrupt(stack.query, stack.api, restart)


def test_postgresql_restarted_between_jobs(stack, postgres):
    worker = stack.worker()
    stack.serve()
    stack.api.wait_for_job(stack.api.upload(large_survey(100), "2010-06-01"))
    stack.api.wait_until_idle()
    postgres.kill()
    postgres.start()
    assert stack.api.wait_for_job(stack.api.upload(large_survey(400)))["state"] == "done"
    stack.api.wait_until_idle()
    assert_saved_once(stack.query, 100, 400)
    assert stack.query("SELECT DISTINCT attempts FROM jobs_job") == [(1,)]
    assert "Traceback" not in worker.output()


def test_redis_stopped_during_an_upload(stack, redis):
    stack.worker()
    stack.serve()
    stack.api.wait_for_job(stack.api.upload(large_survey(100), "2010-06-01"))
    redis.kill()
    job = stack.api.upload(large_survey(400))
    redis.start()
    assert stack.api.wait_for_job(job)["state"] == "done"
    stack.api.wait_until_idle()
    assert_saved_once(stack.query, 100, 400)


def test_redis_emptied(stack, redis):
    stack.serve()
    job = stack.api.upload(large_survey(400))
    assert redis.client.llen("celery")
    redis.client.flushall()
    stack.worker()
    assert stack.api.wait_for_job(job)["state"] == "done"
    stack.api.wait_until_idle()
    assert_saved_once(stack.query, 400)


def test_the_embedded_server_killed_in_mid_job(embedded_site):
    server = embedded_site.serve()
    database = Path(embedded_site.environment["TANKRBI_HOME"]) / "tankrbi.sqlite3"

    def query(sql):
        with closing(sqlite3.connect(database, timeout=30)) as connection:
            return connection.execute(sql).fetchall()

    def restart():
        server.kill()
        embedded_site.serve()

    interrupt(query, embedded_site.api, restart)


def test_uploads_at_once_are_all_kept_and_a_repeat_only_once(stack):
    stack.worker()
    stack.worker()
    stack.serve()
    uploads = [(300, "2010-06-01"), (400, "2015-06-01"), (500, "2020-06-01"), (500, "2020-06-01")]
    with ThreadPoolExecutor(len(uploads)) as people:
        list(people.map(lambda sent: stack.api.upload(large_survey(sent[0]), sent[1]), uploads))
    stack.api.wait_until_idle()
    assert_saved_once(stack.query, 300, 400, 500)
    surveys_assessed = """
        SELECT json_array_length(input_json::json #> '{zones,0,surveys}')
        FROM analysis_assessment a JOIN analysis_tankstate s ON s.assessment_id = a.id
    """
    assert stack.query(surveys_assessed) == [(3,)]


def test_people_who_edit_at_once_lose_nothing(stack):
    stack.serve()
    api, edits = stack.api, {"name": "North", "notes": "Repainted", "height_m": 15, "soil": "clay"}

    def at_once(send, arguments):
        with ThreadPoolExecutor(len(arguments)) as people:
            return list(people.map(send, arguments))

    at_once(lambda edit: api.send("PATCH", "tanks/1/", json=dict([edit])), list(edits.items()))
    assert edits.items() <= api.get("tanks/1/").items()

    seen = {"If-Match": api.send("GET", "tanks/1/").headers["ETag"]}
    answers = at_once(lambda name: api.send("PATCH", "tanks/1/", seen, json={"name": name}), "ABCD")
    assert sorted(answer.status_code for answer in answers) == [200, 412, 412, 412]
    assert api.get("tanks/1/") == next(answer.json() for answer in answers if answer.ok)

    new = {"site": 1, "product": 1, "built_on": "2001-01-01", "tag": "T-2", "equipment_number": "2"}
    answers = at_once(lambda _: api.send("POST", "tanks/upsert/", json=new), range(4))
    assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 201]

    finding = {"tank": 1, "severity": "low", "location": "Stairs", "description": "Rust"}
    key = {"Idempotency-Key": "once"}
    answers = at_once(lambda _: api.send("POST", "findings/", key, json=finding), range(4))
    assert [answer.json() for answer in answers] == 4 * api.get("findings/")["results"]
    stack.run("check_log")
