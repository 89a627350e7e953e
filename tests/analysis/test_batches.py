import csv
import io
import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.analysis.models import Approval, Assessment
from apps.inspections.models import ThicknessReading
from apps.inspections.models.findings import Finding
from apps.inspections.services.findings import save_finding
from apps.inspections.services.inspections import exclude_reading
from apps.jobs.models import Job
from tests.api.client import Rest
from tests.approving import (
    approve,
    certificate_of,
    defer,
    edit,
    inspect,
    on_day,
    set_policy,
    submit,
)
from tests.builders import add_tank, due, run_jobs


def find(actor, tank, severity):
    found = {"location": "Shell", "description": "Crack at a weld", "found_on": date(2020, 1, 1)}
    save_finding(actor, Finding(tank=tank, severity=severity, **found))


def ticks_on(page):
    """By tag, the value of each row's tick box."""
    pairs = re.findall(r'name="tank" form="selection" value="(.+?)" aria-label="(.+?)"', page.text)
    return {tag: tick for tick, tag in pairs}


def table(rest, site, step):
    return {row["tag"]: row for row in rest.rows(f"sites/{site.pk}/{step}-many/")}


def as_seen(*rows):
    return [{"tank": row["tank"], "seen": row["seen"]} for row in rows]


@pytest.fixture
def depot(engineer, manager, site):
    set_policy(manager, site)
    tanks = [add_tank(engineer, site, f"T-{number}") for number in range(1, 5)]
    run_jobs()
    return tanks


def test_pages_submit_and_approve_what_was_seen(pages, engineer, manager, site, depot):
    held, cracked, edited, holed = depot
    survey = inspect(engineer, held, date(2015, 1, 1), 5.0)
    approve(engineer, manager, held)
    better = ThicknessReading(component=held.components.get(), thickness_mm=5.5)
    exclude_reading(engineer, survey.thickness_readings.get(), "Misread", better)
    inspect(engineer, holed, date(2015, 1, 1), 1.0)
    find(engineer, cracked, "critical")
    run_jobs()
    before_on = due(held).due_on

    path, client = f"/sites/{site.pk}/submit-many/", pages(engineer)
    page = client.get(path)
    ticks = ticks_on(page)
    assert list(ticks) == ["T-4", "T-1", "T-3"]
    for words in (
        "later on 1 tank.",
        "years later",
        "1 is not fit",
        "Crack at a weld",
        "minimum measured thickness: 5",
    ):
        assert words in page.text
    sent = {"tank": list(ticks.values()), "note": "Yearly review"}
    refused = client.post(path, sent)
    assert refused.text.count(" checked>") == 3
    page = client.post(path, sent | {"certificate": certificate_of(site).pk}, follow=True)
    assert "3 tanks were submitted." in page.text

    path, client = f"/sites/{site.pk}/approve-many/", pages(manager)
    page = client.get(path)
    assert "A critical finding is open." in page.text
    exported = csv.DictReader(io.StringIO(client.get(f"{path}?export=csv").text.lstrip("\ufeff")))
    shown = next(row for row in exported if row["Tank"] == "T-1")
    sent = {"tank": list(ticks_on(page).values()), "answer": "approve", "comment": "Agreed"}
    # Edited and submitted anew behind the manager's back, so that a submission does wait.
    edit(engineer, edited, built_on=date(2005, 1, 1))
    submit(engineer, manager, edited)
    page = client.post(path, sent, follow=True)
    assert "2 tanks were approved." in page.text
    assert "Left out: T-3. It changed after the table was shown." in page.text
    assert edited.approvals.first().state == "submitted"
    assert due(held).due_on > before_on
    assert (shown["In force today"], shown["Once approved"]) == (
        str(before_on),
        str(due(held).due_on),
    )
    for tank in (held, holed):
        own = tank.approvals.first()
        assert (own.state, own.note, own.comment) == ("approved", "Yearly review", "Agreed")
        assert site.changes.filter(model="analysis.approval", object_id=own.pk).count() == 2
    # The same form, sent again, does nothing.
    entries = site.changes.count()
    client.post(path, sent)
    assert site.changes.count() == entries


def test_the_api_sets_apart_and_leaves_out(engineer, manager, outsider, site, depot):
    rest, boss, at = Rest(engineer), Rest(manager), f"sites/{site.pk}"
    with on_day(date(2004, 6, 1)):
        defer(engineer, manager, depot[0], date(2005, 9, 1), "external_visual")
    rows, signed = table(rest, site, "submit"), {"certificate": certificate_of(site).pk}
    visual = rows["T-1"]["dates"][2]
    assert (visual["stays_deferred"], visual["after_on"]) == (True, "2005-09-01")
    tanks = as_seen(*rows.values())
    elsewhere = outsider.memberships.get().site
    foreign = {"tank": add_tank(outsider, elsewhere).pk, "seen": "0"}
    for wrong in ([], [*tanks, foreign], tanks * 2, tanks * 51):
        fault = rest.refusal(400, "post", f"{at}/submit-many/", {"tanks": wrong, **signed})
        assert fault["field"] == "tanks"
    expired = certificate_of(site, number="2", expires_on=date(2021, 1, 1)).pk
    fault = rest.refusal(
        400, "post", f"{at}/submit-many/", {"tanks": tanks, "certificate": expired}
    )
    assert (fault["field"], Approval.objects.count()) == ("certificate", 0)

    rest.act(f"{at}/submit-many/", tanks=tanks[:3], **signed)
    boss.act(f"{at}/submit-many/", tanks=tanks[3:], **signed)
    rows = table(boss, site, "approve")
    assert "another manager" in rows["T-4"]["set_apart"]
    # Neither finding has been assessed yet.
    find(engineer, depot[1], "critical")
    find(engineer, depot[2], "high")
    outcome = boss.act(f"{at}/approve-many/", tanks=as_seen(*rows.values()))
    assert outcome["done"] == [{"tank": depot[0].pk, "id": rows["T-1"]["approval"]}]
    reasons = [each["reason"] for each in outcome["left_out"]]
    for reason, words in zip(reasons, ("critical", "changed after", "another"), strict=True):
        assert words in reason
    assert due(depot[0], "external_visual").due_on == date(2005, 9, 1)

    run_jobs()
    rows = table(boss, site, "approve")
    assert rows["T-2"]["critical_findings"] == [depot[1].findings.get().pk]
    sent = {"tanks": as_seen(rows["T-3"])}
    assert boss.refusal(400, "post", f"{at}/return-many/", sent)["field"] == "comment"
    boss.act(f"{at}/return-many/", **sent, comment="Repair the weld first")
    assert depot[2].approvals.get().state == "returned"

    set_policy(manager, site, allow_self_approval=True)
    boss.act(f"{at}/approve-many/", tanks=as_seen(table(boss, site, "approve")["T-4"]))
    assert depot[3].approvals.first().self_approved


def test_a_batch_runs_no_engine_and_its_table_no_query_for_each_tank(
    pages, engineer, manager, site, depot
):
    rest, boss, client = Rest(engineer), Rest(manager), pages(manager)
    for tank in depot:
        approve(engineer, manager, tank)
        edit(engineer, tank, built_on=date(2005, 1, 1))
    runs = (Assessment.objects.count(), Job.objects.count())
    tanks = as_seen(*table(rest, site, "submit").values())

    def queries_after_submitting(some):
        rest.act(f"sites/{site.pk}/submit-many/", tanks=some, certificate=certificate_of(site).pk)
        with CaptureQueriesContext(connection) as queries:
            assert "years later" in client.get(f"/sites/{site.pk}/approve-many/").text
            table(boss, site, "approve")
        return len([query for query in queries if query["sql"].startswith("SELECT")])

    assert queries_after_submitting(tanks[:1]) == queries_after_submitting(tanks[1:])
    tanks = as_seen(*table(boss, site, "approve").values())
    assert len(boss.act(f"sites/{site.pk}/approve-many/", tanks=tanks)["done"]) == 4
    assert (Assessment.objects.count(), Job.objects.count()) == runs
