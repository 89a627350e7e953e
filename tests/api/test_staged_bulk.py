"""A long bulk write is checked outside the lock. The expected values are those of single saves."""

import pytest
from django.db import connection, transaction

from apps.analysis.services.log_check import check_site
from apps.inspections.models import Inspection
from apps.planning.models import Opening, Outage
from apps.sites.api import staged
from apps.sites.api.writing import Bulk
from apps.tanks.api.register import TankViewSet
from apps.tanks.defaults import defaults_of, save_defaults
from apps.tanks.models import Component, Product, ProductChange, Tank
from apps.tanks.services import save_product, save_tank
from tests.builders import add_tank


@pytest.fixture
def send(site, engineer, api, monkeypatch):
    monkeypatch.setattr(staged, "FEW_ROWS", 0)
    client = api(engineer)

    def post(route, rows, **headers):
        return client.post(f"/api/v1/{route}/bulk/", rows, "application/json", headers=headers)

    return post


@pytest.fixture
def row(site, engineer):
    product = save_product(engineer, Product(site=site, name="Slops"))
    shared = {"site": site.pk, "product": product.pk, "built_on": "1990-01-01", "height_m": 5}
    return lambda tag, number, **more: shared | {"tag": tag, "equipment_number": number} | more


def stored(site):
    def rows(model, *order):
        names = [
            f.name for f in model._meta.concrete_fields if not (f.is_relation or f.name == "id")
        ]
        names = [name for name in names if not name.endswith("_at")]
        return list(model.objects.order_by(*order).values_list(order[0], *names))

    return [
        rows(Tank, "tag"),
        rows(Component, "tank__tag", "kind", "number"),
        rows(Inspection, "tank__tag", "inspected_on"),
        rows(Outage, "tank__tag", "number"),
        *(rows(model, "tank__tag") for model in (Opening, ProductChange)),
        list(site.changes.order_by("sequence").values_list("model", "action")).count(
            ("tanks.component", "edit")
        ),
        sorted(site.jobs.values_list("title", flat=True)),
    ]


def test_it_stores_what_single_saves_store(send, row, site, engineer, monkeypatch):
    defaults = defaults_of(site)
    defaults.plate_width_m = 2
    save_defaults(engineer, defaults)
    other = save_product(engineer, Product(site=site, name="Other"))

    def sync():
        place = {"functional_location": "Bund 1"}
        a, b = send("tanks", [row("A", "1", **place), row("B", "2", status="open", **place)]).json()
        again = [row("A1", "001", built_on="1989-01-01", product=other.pk), row("C", "3")]
        assert send("tanks", [*again, {"id": b["id"], "status": "in_service"}]).status_code == 200
        course = {"tank": a["id"], "kind": "course", "in_service_on": "1995-01-01"}
        assert send("components", [course | {"number": n} for n in (1, 2, 3)]).status_code == 200
        visit = {"tank": a["id"], "kind": "internal"}
        days = [visit | {"inspected_on": day} for day in ("2015-01-01", "2005-01-01")]
        assert send("inspections", days).status_code == 200
        assert not check_site(site).faults
        return stored(site)

    with transaction.atomic(), monkeypatch.context() as patch:
        patch.setattr(staged, "FEW_ROWS", 500)
        expected = sync()
        transaction.set_rollback(True)
    monkeypatch.delattr(Bulk, "write_rows")
    assert sync() == expected


def test_rows_that_rest_on_each_other_are_taken_in_order(send, row, site):
    send("tanks", [row("A", "1")])
    assert send("tanks", [row("B", "1"), row("A", "2")]).status_code == 200
    for rows, field in (
        ([row("C", "3"), row("c", "4")], "1.tag"),
        ([row("C", "3"), row("D", "03")], "1"),
        ([row("C", "3"), row("D", "4", fill_height_m=9)], "1"),
    ):
        refused = send("tanks", rows, **{"Idempotency-Key": "sync"})
        assert (refused.status_code, refused.json()["error"]["field"]) == (400, field)
    assert list(site.tanks.values_list("tag", "equipment_number")) == [("A", "2"), ("B", "1")]


def test_others_write_meanwhile_and_lose_nothing(
    transactional_db, send, row, site, engineer, monkeypatch
):
    send("tanks", [row("A", "1")])
    prepare, writes = TankViewSet._staged, []

    def prepare_and_let_write(view, rows):
        staging = prepare(view, rows)
        if writes:
            assert not connection.in_atomic_block
            writes.pop()()
        return staging

    def rename():
        tank = Tank.objects.get(tag="A")
        tank.name = "North"
        save_tank(engineer, tank)

    monkeypatch.setattr(TankViewSet, "_staged", prepare_and_let_write)
    writes.append(rename)
    [tank] = send("tanks", [row("A", "1", diameter_m=30)], **{"Idempotency-Key": "sync"}).json()
    assert (tank["name"], tank["diameter_m"], tank["revision"]) == ("North", 30, 3)
    writes.append(lambda: add_tank(engineer, site, "b"))
    assert send("tanks", [row("B", "2", height_m=20)]).json()[0]["revision"] == 2
    assert site.tanks.count() == 2
