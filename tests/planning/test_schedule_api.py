import pytest
from django.test import Client

from tests.builders import due, run_jobs
from tests.planning.builders import tank_due_in


@pytest.fixture
def unassessed(engineer, site, tank):
    other = tank_due_in(engineer, site, "T-2", 3)
    tank_due_in(engineer, site, "T-3", 3, status="retired")
    run_jobs()
    return other


def test_schedule(auditor, tank, unassessed, api):
    client, date = api(auditor), due(tank)
    page = client.get("/api/v1/schedule/", {"tank": tank.pk, "kind": "internal"}).json()
    (row,) = page["results"]
    assert page["next"] is None
    assert [row[name] for name in ("tank", "kind", "due_on", "basis", "reason")] == [
        tank.pk,
        "internal",
        str(date.due_on),
        date.basis,
        date.reason,
    ]
    first = client.get("/api/v1/schedule/", {"page_size": 5}).json()
    rows = first["results"] + client.get(first["next"]).json()["results"]
    assert len({(row["tank"], row["kind"]) for row in rows}) == len(rows) == 8


def test_risk_matrix(auditor, site, tank, unassessed, api):
    matrix = api(auditor).get(f"/api/v1/sites/{site.pk}/risk-matrix/").json()
    cells = {(cell["likelihood"], cell["consequence"]): cell["tanks"] for cell in matrix["cells"]}
    assert set(cells) == {(row, column) for row in range(1, 6) for column in "ABCDE"}
    assert [ids for ids in cells.values() if ids] == [[tank.pk]]
    assert matrix["not_assessed"] == [unassessed.pk]
    point = due(tank).assessment.result.risk[10]
    then = api(auditor).get(f"/api/v1/sites/{site.pk}/risk-matrix/", {"on": point.on}).json()
    (cell,) = (cell for cell in then["cells"] if tank.pk in cell["tanks"])
    assert (cell["likelihood"], cell["consequence"]) == (
        point.likelihood_category,
        point.consequence_category,
    )


def test_others_see_nothing(outsider, site, tank, unassessed, api):
    matrix = f"/api/v1/sites/{site.pk}/risk-matrix/"
    assert api(outsider).get("/api/v1/schedule/", {"tank": tank.pk}).json()["results"] == []
    assert b"VEVENT" not in api(outsider).get("/api/v1/schedule.ics").content
    assert api(outsider).get(matrix).status_code == 404
    for url in (matrix, "/api/v1/schedule/", "/api/v1/schedule.ics"):
        assert Client().get(url).status_code == 401


@pytest.mark.parametrize(
    ("route", "field"),
    [("schedule/", "kind"), ("schedule.ics", "tank"), ("sites/{}/risk-matrix/", "on")],
)
def test_a_bad_parameter_is_named(auditor, site, api, route, field):
    response = api(auditor).get(f"/api/v1/{route.format(site.pk)}", {field: "x"})
    assert (response.status_code, response.json()["error"]["field"]) == (400, field)
