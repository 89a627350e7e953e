"""The overview, matrix, schedule, register and policy, today and as of an earlier day."""

import csv
import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.analysis.services.as_of import assessments_as_of, register_as_of
from apps.planning.services.matrix import risk_matrix
from apps.sites.forms import PolicyForm
from apps.sites.log.history import chain_head
from apps.tanks.services import save_product
from tests.approving import edit, inspect, on_day, set_policy, submit
from tests.builders import add_tank, run_jobs

FIRST, SECOND = date(2024, 3, 1), date(2025, 3, 1)
LISTS = ("schedule", "matrix", "register")


@pytest.fixture
def get(auditor, pages, site):
    return lambda name, **query: pages(auditor).get(reverse(name, args=[site.pk]), query)


def rows(get, name, **query):
    text = get(name, export="csv", **query).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def first_day():
    with on_day(FIRST):
        yield


def test_pages_as_of_a_day_equal_what_they_showed_that_day(first_day, engineer, get, manager, site):
    one, two = add_tank(engineer, site, "1.10"), add_tank(engineer, site, "T-2", soil="")
    retired = add_tank(engineer, site, "T-3", height_m=None)
    inspect(engineer, one, date(2015, 1, 1), 4.0)
    set_policy(manager, site, risk_target_per_year=1)
    shown = {name: rows(get, name) for name in LISTS}
    overdue, matrix = rows(get, "schedule", when="overdue"), risk_matrix(site, FIRST)
    assessments, head = set(assessments_as_of(site, FIRST)), chain_head(site)
    assert [len(shown[name]) for name in LISTS] == [12, 3, 3]

    with on_day(SECOND):
        inspect(engineer, one, date(2025, 1, 1), 3.9)
        edit(engineer, one, tag="T-1", diameter_m=31.0, status="open")
        edit(engineer, two, soil="clay")
        edit(engineer, retired, status="retired")
        add_tank(engineer, site, "T-4")
        one.product.name = "Gas oil"
        save_product(engineer, one.product)
        set_policy(manager, site, risk_target_per_year=1e9, cost_factor=3)

        for name in LISTS:
            then = [{k: v for k, v in row.items() if k != "Order"} for row in shown[name]]
            assert rows(get, name, as_of=FIRST) == then != rows(get, name)
            assert rows(get, name, as_of="2024-02-29") == []
            assert "As it stood at the end of" in get(name, as_of=FIRST).text
        assert len(rows(get, "schedule", when="overdue", as_of=FIRST)) == len(overdue) > 0
        assert len(rows(get, "matrix", cell="over", as_of=FIRST)) == 2
        assert rows(get, "matrix", cell="over") == []
        assert [row["Tag"] for row in rows(get, "register", q="1.1", as_of=FIRST)] == ["1.10"]
        assert risk_matrix(site, FIRST, as_of=FIRST) == matrix
        assert set(assessments_as_of(site, FIRST)) == assessments
        assert chain_head(site, FIRST) == head
        first = register_as_of(site, FIRST)[0]
        assert (first.tag, first.diameter_m, first.product.name) == ("1.10", 30, "Diesel")
    assert shown["register"][2]["Height (m)"] == ""


def test_a_cell_opens_its_tanks_on_any_day(engineer, get, site, tank):
    add_tank(engineer, site, "T-2", soil="")
    inspect(engineer, tank, date(2015, 1, 1), 6.0)
    cells = []
    for day in (date(2016, 1, 1), date(2050, 1, 1)):
        (cell,) = [each.name for each in risk_matrix(site, day).cells if each.tank_ids]
        assert f"?cell={cell}&amp;on={day}" in get("matrix", on=day).text
        assert [row["Tank"] for row in rows(get, "matrix", cell=cell, on=day)] == ["T-1"]
        cells.append(cell)
    assert cells[0] < cells[1]
    assert "Lacks" in rows(get, "matrix", cell="none")[0]["Note"]
    target = get("matrix").context["scatter"].series[0]
    assert [x * y for x, y in zip(target.x, target.y, strict=True)] == pytest.approx([50_000] * 2)


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31", "soon", "2024-02-30", "\0"])
def test_an_odd_day_is_no_error(get, tank, day):
    run_jobs()
    for name in LISTS:
        assert get(name, as_of=day, on=day, when="soon").status_code == 200
    assert get("changes", since=day, until=day).status_code == 200


def test_the_overview_counts(engineer, get, manager, site):
    assert "What this site needs for its first dates" in get("site").text
    tank = add_tank(engineer, site)
    add_tank(engineer, site, "T-2", soil="", status="open")
    run_jobs()
    assert "What this site still needs" in get("site").text
    inspect(engineer, tank, date(2020, 1, 1), 2.0)
    submit(engineer, manager, tank)
    page = get("site")
    counts = [page.context[name] for name in ("overdue", "not_assessed", "waiting")]
    # Rounds count from the day of entry, so the other three are overdue.
    assert counts == [3, 1, 1]
    assert "Not fit for service" in page.text
    assert "still needs" not in page.text


def test_query_counts_do_not_grow_with_the_site(first_day, auditor, engineer, pages, site, tank):
    def counts():
        run_jobs()
        found = {}
        with on_day(SECOND):
            client = pages(auditor)
            for name in ("site", "policy", *LISTS):
                for query in ({}, {"as_of": FIRST}):
                    with CaptureQueriesContext(connection) as queries:
                        assert client.get(reverse(name, args=[site.pk]), query).status_code == 200
                    assert not any("result_json" in each["sql"] for each in queries)
                    found[name, bool(query)] = len(queries)
        return found

    few = counts()
    for tag in "ABC":
        add_tank(engineer, site, tag)
    assert counts() == few
    assert max(few.values()) <= 20, few


def test_a_manager_adopts_the_policy(engineer, get, manager, pages, site, tank):
    assert "assumed until a manager adopts" in get("policy").text
    run_jobs()
    page = reverse("policy-edit", args=[site.pk])
    form = PolicyForm(instance=site.policy)
    values = {field.name: field.value() for field in form if field.value() not in (None, False)}
    values |= dict.fromkeys(("outage_cost_per_day", "fines_per_leak", "fire_and_injury_cost"), 0)
    assert pages(engineer).post(page, values).status_code == 403
    assert "Enter a value from" in pages(manager).post(page, values | {"forecast_limit": 10}).text
    assert pages(manager).post(page, values | {"basis": "fixed"}).status_code == 302
    assert "Adopted by manager" in get("policy").text
    run_jobs()
    assert tank.assessments.first().inputs.policy.basis == "fixed"
    assert "changed this record after you opened it" in pages(manager).post(page, values).text
