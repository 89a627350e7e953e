"""The list of tanks: order, next date, risk and findings."""

import csv
import io
import random
from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.inspections.models.findings import Finding
from apps.sites.log.write import save_record
from tests.api.client import Rest
from tests.approving import edit, inspect
from tests.builders import add_tank, due, run_jobs
from tests.packing import import_file
from tests.tanks.posting import text

# In the order in which a person counts them.
TAGS = [
    "2-A",
    "2-b",
    "10",
    "É-1",
    "T-1.2",
    "T-1.10",
    "T-2",
    "t 2A",
    "T-10",
    "TK 9",
    "TK 010",
    "TK11",
]


def exported(client, route, site, **query):
    content = client.get(reverse(route, args=[site.pk]), {"export": "csv", **query}).content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def tags(client, site, **query):
    return [row["Tag"] for row in exported(client, "tanks", site, **query)]


def test_tags_sort_as_people_count(pages, engineer, site):
    shuffled = random.Random(1).sample(TAGS, len(TAGS))
    for tag in shuffled:
        add_tank(engineer, site, tag)
    run_jobs()
    client = pages(engineer)
    assert tags(client, site) == TAGS
    assert tags(client, site, sort="-tag") == TAGS[::-1]
    assert [row["Tag"] for row in exported(client, "register", site)] == TAGS
    schedule = exported(client, "schedule", site, sort="tag", kind="internal")
    assert [row["Tank"] for row in schedule] == TAGS
    # The API goes on paging by id.
    assert [row["tag"] for row in Rest(engineer).rows("tanks/")] == shuffled

    edit(engineer, site.tanks.get(tag="2-A"), tag="Z-1")
    assert tags(client, site)[-1] == "Z-1"
    assert not site.changes.filter(after__contains="tag_key").exists()


def test_the_list_gives_dates_risk_and_findings(pages, engineer, auditor, site):
    late = add_tank(engineer, site, "T-1", built_on=date(1970, 1, 1))
    sound = add_tank(engineer, site, "T-2", soil="")
    inspect(engineer, sound, date(2024, 1, 1), 7.5)
    edit(engineer, add_tank(engineer, site, "T-3"), status="retired")
    columns = "tag,product,year built,floor nominal (mm),last internal inspection,floor least (mm)"
    import_file(engineer, site, "register", f"{columns}|T-4,Diesel,2000,8,2020-06-01,7")
    finding = Finding(
        tank=late, severity="low", location="Stair", description="Stair", due_on=date(2099, 1, 1)
    )
    save_record(engineer, finding)
    run_jobs()

    client = pages(auditor)
    with CaptureQueriesContext(connection) as queries:
        rows = {row["Tag"]: row for row in exported(client, "tanks", site)}
    assert not any("result_json" in query["sql"] for query in queries)
    assert [rows[tag]["State"] for tag in rows] == ["Overdue", "", "", "Needs data"]
    assert rows["T-2"]["Next internal"] == str(due(sound).due_on)
    assert [rows[tag]["Open findings"] for tag in rows] == ["1", "0", "0", "0"]
    on_matrix = exported(client, "matrix", site)[0]
    assert rows["T-1"]["Risk a year"] == on_matrix["Risk a year"]
    assert rows["T-1"]["Risk"].split()[0] == on_matrix["Cell"]
    assert (rows["T-2"]["Risk"], rows["T-3"]["Risk"]) == ("Not assessed", "")

    assert tags(client, site, when="overdue") == tags(client, site, findings="true") == ["T-1"]
    assert tags(client, site, when="needs_data") == ["T-4"]
    assert tags(client, site, risk="none") == ["T-2", "T-4"]
    by_level = [tags(client, site, risk=level) for level in ("high", "medium", "low")]
    assert sorted(by_level) == [[], [], ["T-1"]]
    assert tags(client, site, sort="due_on") == ["T-1", "T-4", "T-2", "T-3"]
    assert tags(client, site, sort="-due_on") == ["T-2", "T-4", "T-1", "T-3"]
    for column in ("-risk_per_year", "-cell", "-open_findings"):
        assert tags(client, site, sort=column)[0] == "T-1"
    assert 'name="tank"' not in text(client, "tanks", site.pk)
