"""Due work goes out as a file, and orders come back."""

import csv
import io
from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.core.exports import as_csv
from apps.planning.models import RepairOrder, WorkOrder
from apps.sites.models import Change
from apps.tanks.models import Tank
from tests.api.client import Rest
from tests.approving import inspect
from tests.builders import add_tank, due, run_jobs
from tests.submissions.browser import form_at, forms_in

PADDED = "000000000010001234"
HEADER = ["Order", "Equipment", "Short text", "System status", "Basic start date"]


@pytest.fixture
def tank(site, engineer):
    tank = add_tank(engineer, site, equipment_number="10001234", functional_location="DEP-T1")
    run_jobs()
    return tank


@pytest.fixture
def rest(engineer):
    return Rest(engineer)


def exported(rest, site, **query):
    response = rest.send("get", f"sites/{site.pk}/order-export/", query)
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def upload(rest, site, *rows):
    file = ContentFile(as_csv([HEADER, *rows]), "iw39.csv")
    return f"order-imports/{rest.add('order-imports/', site=site.pk, file=file)['id']}/"


def states(model):
    return set(model.objects.values_list("number", "status", "planned_on"))


def test_there_and_back(rest, site, tank, engineer):
    found = {"found_on": "2025-01-01", "location": "Roof", "severity": "critical"}
    finding = rest.add("findings/", tank=tank.pk, description="Seal torn 🛢 " * 20, **found)["id"]
    run_jobs()
    rows = {row["Reference"]: row for row in exported(rest, site, date_format="yyyymmdd")}
    seal = rows[f"RBI-F{finding}"]
    [internal] = [row for row in rows.values() if "T-1 Internal inspection" in row["Short text"]]
    assert len(rows) == 4
    assert (seal["Equipment"], seal["Functional location"]) == ("10001234", "DEP-T1")
    assert (seal["Order type"], seal["Priority"], internal["Order type"]) == ("PM01", "1", "PM02")
    assert internal["Basic finish date"] == f"{due(tank).due_on:%Y%m%d}"
    assert max(len(row["Short text"].encode("utf-16-le")) for row in rows.values()) <= 2 * 40
    maximo = exported(rest, site, system="maximo", work="repairs")
    assert 80 < len(maximo[0]["DESCRIPTION"]) <= 100

    before = due(tank)
    path = upload(
        rest,
        site,
        ["000004000001", PADDED, internal["Short text"], "TECO CNF  PRT", "15.03.2027"],
        ["4000002", PADDED, seal["Short text"], "CLSD NCMP", ""],
        ["4000003", PADDED, seal["Short text"], "REL  NMAT", "00000000"],
        ["4000004", PADDED, "Paint the stairs", "ODD", "never"],
        ["4000006", PADDED, "Internal inspection", "ODD", "never"],
        ["4000005", "20000001", "Internal inspection of pump", "ODD", "never"],
    )
    preview = rest.get(f"{path}preview/")
    assert preview["counts"] == {"new": 2, "changed": 0, "same": 0, "left_out": 3, "others": 1}
    assert not states(WorkOrder)
    rest.act(f"{path}commit/")
    rest.refusal(409, "post", f"{path}commit/")
    run_jobs()
    assert states(WorkOrder) == {("000004000001", "completed", date(2027, 3, 15))}
    assert states(RepairOrder) == {("4000003", "scheduled", None)}
    assert (due(tank), tank.inspections.count()) == (before, 0)
    assert rest.rows("due-repairs/")[0]["order_number"] == "4000003"
    assert len(exported(rest, site)) == 2

    # Once the inspection is recorded, its order stays with it, and the next has none.
    inspect(engineer, tank, date(2026, 1, 1), 6.5)
    path = upload(
        rest,
        site,
        ["4000001", "", "", "CLSD", ""],
        ["3999999", PADDED, "Internal inspection", "TECO", "20260110"],
        ["4000003", "", "", "PCNF", "20270101"],
    )
    rest.act(f"{path}commit/")
    assert states(WorkOrder) == {("000004000001", "completed", None)}
    assert states(RepairOrder) == {("4000003", "in_progress", date(2027, 1, 1))}
    assert rest.rows("due-work/", kind="internal")[0]["order_number"] is None
    rest.job(f"sites/{site.pk}/log-checks/")
    assert rest.rows("log-checks/")[0]["faults"] == []


def test_the_preview_asks_and_saves_all_or_nothing(rest, site, tank, engineer, outsider, pages):
    rows = [
        ["41", PADDED, "Ispezione interna", "FIELDWK", "03/04/2028"],
        ["42", PADDED, "Annual job", "APPR", ""],
        ["43", "T-1", "External UT inspection", "WAPPR", ""],
    ]
    path = upload(rest, site, *rows)
    entries = Change.objects.count()
    assert "Row 2" in rest.refusal(400, "post", f"{path}commit/")["message"]
    assert Change.objects.count() == entries
    assert Rest(outsider).send("get", f"{path}preview/").status_code == 404

    client = pages(engineer)
    form = form_at(client, reverse("order-upload", args=[site.pk]))
    refused = form.send(client, file=ContentFile(b"Plate,Loss\n1,2\n", "floor.csv"))
    assert b"No header was found" in refused.content
    url = form.send(client, file=ContentFile(as_csv([HEADER, *rows]), "list.csv"))["Location"]
    answers = {"status:FIELDWK": "in_progress", "date_order": "dmy", "work:42": "external_visual"}
    form_at(client, url).send(client, **answers, **{"import": "1"})
    assert not states(WorkOrder)
    [form] = forms_in(client.get(url))
    assert b"3 orders were saved" in client.get(form.send(client, **{"import": "2"}).url).content
    assert set(WorkOrder.objects.values_list("kind", "number", "status", "planned_on")) == {
        ("internal", "41", "in_progress", date(2028, 4, 3)),
        ("external_visual", "42", "scheduled", None),
        ("external_thickness", "43", "created", None),
    }
    remembered = upload(rest, site, ["41", "", "", "FIELDWK", "2028-04-03"])
    assert rest.get(f"{remembered}preview/")["counts"]["same"] == 1


def test_a_new_number_does_not_inherit_cancelled(rest, tank, engineer, pages):
    cycle = {"tank": tank.pk, "kind": "internal"}

    def state(order):
        return order["number"], order["status"], order["planned_on"]

    old = rest.add("work-orders/", **cycle, number="1", status="CAN", planned_on="20270315")
    assert state(old) == ("1", "cancelled", "2027-03-15")
    assert state(rest.add("work-orders/", **cycle, number="0001")) == state(old)
    assert state(rest.act("work-orders/", **cycle, number="2")) == ("2", "created", None)
    assert rest.act("work-orders/", **cycle, number="1", status="DLFL")["number"] == "2"
    path = f"work-orders/{old['id']}/"
    sent = rest.edit(path, status="REL  PCNF PRT", planned_on="2027-05-01T08:00:00+02:00")
    assert state(sent) == ("2", "in_progress", "2027-05-01")
    assert rest.edit(path, status="cancelled", planned_on="00000000")["planned_on"] is None
    assert rest.edit(path, number="3")["status"] == "created"
    assert rest.refusal(400, "patch", path, {"status": "PRT"})["field"] == "status"
    assert len(rest.rows("work-orders/", number="000000000003")) == 1

    client = pages(engineer)
    pages_of_it = reverse("outage-order", args=[tank.pk]), f"/tanks/{tank.pk}/orders/internal/"
    for number, url in enumerate(pages_of_it, 4):
        rest.edit(path, status="cancelled")
        form_at(client, url).send(client, number=number)
        assert states(WorkOrder) == {(str(number), "created", None)}


@pytest.mark.parametrize(("stored", "sent"), [("10001234", PADDED), (PADDED, "10001234")])
def test_leading_zeros_make_no_other_equipment(rest, site, engineer, stored, sent):
    tank = add_tank(engineer, site, equipment_number=stored)
    row = {"site": site.pk, "equipment_number": sent, "built_on": "00000000"}
    assert rest.act("tanks/upsert/", **row, name="North")["equipment_number"] == stored
    assert rest.expect(200, "post", "tanks/bulk/", [row | {"tag": "T-1"}])[0]["id"] == tank.pk
    assert rest.rows("tanks/", equipment_number=sent) == rest.rows("tanks/", q=sent) != []
    twin = row | {"tag": "T-2", "product": tank.product_id, "built_on": "20000101"}
    assert rest.refusal(400, "post", "tanks/", twin)["field"] == "equipment_number"

    def register(*rows):
        file = ContentFile(as_csv(rows), "register.csv")
        return f"imports/{rest.add('imports/', site=site.pk, kind='register', file=file)['id']}/"

    columns = ["Equipment number", "Year built", "Product", "Diameter (m)"]
    rest.job(f"{register(columns, [sent, '00000000', 'Diesel', 31])}commit/")
    assert list(site.tanks.values_list("equipment_number", "diameter_m")) == [(stored, 31)]
    clash = rest.get(f"{register(['Tag', *columns], ['T-2', sent, 2000, 'Diesel', 9])}preview/")
    assert "T-1 already has that equipment number" in clash["faults"][0]["message"]

    # As release 0.1.0 could store them.
    other = add_tank(engineer, site, "T-2")
    Tank.objects.filter(pk=other.pk).update(equipment_number=sent)
    assert rest.act("tanks/upsert/", **row, name="Twin")["id"] == other.pk
