"""Open findings and outage jobs as one list of work."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.api.client import Rest
from tests.approving import edit, inspect
from tests.builders import due, run_jobs


def add_work(api, tank):
    found = {"tank": tank.pk, "found_on": date(2025, 1, 1), "location": "Roof"}
    seal = api.add("findings/", severity="high", description="Seal torn", **found)
    [outage] = api.rows("outages/", tank=tank.pk, state="next")
    job = api.add("outage-jobs/", outage=outage["id"], title="Recoat")
    return f"finding-{seal['id']}", f"outage_job-{job['id']}"


def test_the_feed_follows_closures_dates_and_retirement(engineer, outsider, tank):
    api = Rest(engineer)
    inspect(engineer, tank, date(2015, 1, 1), 6.0)
    seal, job = add_work(api, tank)
    first = api.get("due-repairs/", page_size=1)
    second = api.get(first["next"].split("/api/v1/")[1])
    rows = first["results"] + second["results"]
    # 90 days from 1 January.
    expected = [(seal, "2025-04-01"), (job, str(due(tank).due_on))]
    assert [(row["id"], row["due_on"]) for row in rows] == expected
    assert rows[0]["overdue"] and second["next"] is None
    assert Rest(outsider).get("due-repairs/", changed_since=0)["results"] == []

    bookmark = api.get("due-repairs/", changed_since=0)["bookmark"]

    def changes():
        nonlocal bookmark
        run_jobs()
        page = api.get("due-repairs/", changed_since=bookmark)
        bookmark = page["bookmark"]
        return {row["id"]: row["due_on"] for row in page["results"]}, page["removed"]

    assert changes() == ({}, [])
    api.edit(f"findings/{rows[0]['record']}/", closed_on="2025-02-01", closure_note="Renewed")
    assert changes() == ({}, [seal])
    test = {"method": "acoustic_emission", "outcome": "leak_indicated", "tested_on": "2025-03-01"}
    leak = f"finding-{api.add('in-service-tests/', tank=tank.pk, **test)['finding']}"
    assert changes() == ({leak: "2025-03-01", job: "2025-03-01"}, [])
    edit(engineer, tank, status="open")
    assert [row["overdue"] for row in api.rows("due-repairs/")] == [False, False]
    edit(engineer, tank, status="retired")
    assert changes() == ({}, [leak, job])
    api.refusal(400, "get", "due-repairs/?changed_since=soon")


def test_the_page_filters_sorts_and_exports_in_constant_queries(engineer, site, tank, pages):
    run_jobs()
    client, url = pages(engineer), reverse("due-repairs", args=[site.pk])
    counts = []
    for _round in range(2):
        add_work(Rest(engineer), tank)
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
        counts.append(len(queries))
    assert counts[0] == counts[1]

    def listed(**query):
        return {row.record.description for row in client.get(url, query).context["table"].rows}

    assert listed(sort="-due_on") == listed(sort="tank") == {"Seal torn", "Recoat"}
    assert listed(severity="serious") == listed(q="SEAL") == {"Seal torn"}
    assert listed(source="outage_job") == {"Recoat"}
    assert "2025-04-01,Yes,Yes,T-1,Finding: high" in client.get(url, {"export": "csv"}).text
