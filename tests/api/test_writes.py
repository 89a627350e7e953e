from datetime import date

import pytest
from django.core.cache import cache
from django.core.files.base import ContentFile
from django.test import Client
from rest_framework.throttling import UserRateThrottle

from apps.jobs.models import Job
from apps.sites.credentials import create_token
from apps.sites.models import KeptAnswer, Site
from apps.tanks.models import Tank
from tests.api.client import Rest
from tests.builders import add_survey, due, pits_mm, run_jobs, survey_csv


@pytest.fixture
def row(tank):
    return {"site": tank.site_id, "product": tank.product_id, "built_on": "1999-01-01"}


def test_an_edit_is_logged_and_assessed(rest, tank):
    run_jobs()
    before = due(tank).due_on
    rest.edit(f"tanks/{tank.pk}/", built_on="2004-01-01")
    run_jobs()
    assert due(tank).due_on.year == before.year + 4
    change = rest.rows("changes/", model="tanks.tank")[-1]
    assert (change["actor_name"], change["after"]["built_on"]) == ("engineer", "2004-01-01")


def test_if_match_refuses_an_edit_of_what_has_changed(rest, tank):
    path = f"tanks/{tank.pk}/"
    etag = rest.send("get", path)["ETag"]
    first = rest.send("patch", path, {"name": "First"}, If_Match=etag)
    assert (first.status_code, first["ETag"]) == (200, rest.send("get", path)["ETag"])
    rest.refusal(412, "patch", path, {"name": "Second"}, If_Match=etag)
    assert rest.refusal(409, "patch", path, {"name": "x", "revision": 1})["field"] == "revision"
    assert rest.get(path)["name"] == "First"


def test_what_was_read_can_be_sent_back_and_changes_nothing(rest, tank):
    read = rest.get(f"tanks/{tank.pk}/")
    assert rest.edit(f"tanks/{tank.pk}/", **read) == read


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({"fill_heigth_m": 3}, "fill_heigth_m"),
        ({"equipment_number": 1.10}, "equipment_number"),
        ({"diameter_m": True}, "diameter_m"),
        ({"diameter_m": "NaN"}, "diameter_m"),
        ({"fill_height_m": 20}, ""),
        ({"built_on": "2999-01-01"}, "built_on"),
        ({"product": 10**30}, "product"),
        ({"name": "a\0b"}, ""),
        ({"name": "\ud800"}, ""),
    ],
)
def test_a_bad_edit_names_its_cause(rest, tank, data, field):
    assert rest.refusal(400, "patch", f"tanks/{tank.pk}/", data)["field"] == field
    assert Tank.objects.get().revision == tank.revision


def test_another_site_s_record_is_as_good_as_none(rest, tank, row, outsider):
    elsewhere = Site.objects.get(name="Elsewhere").pk
    refusals = [
        rest.refusal(400, "post", "tanks/", {**row, "tag": "X", "site": site})["message"]
        for site in (elsewhere, 999_999)
    ]
    assert refusals[0] == refusals[1].replace("999999", str(elsewhere))
    rows = [{"id": tank.pk, "name": "Taken"}]
    assert Rest(outsider).refusal(400, "post", "tanks/bulk/", rows)["field"] == "0.id"


def test_a_role_on_one_site_gives_nothing_on_another(manager, auditor, row, tank):
    second = Rest(manager).add("sites/", name="Second")["id"]
    Rest(manager).add("members/", site=second, username="auditor", role="manager")
    for path in ("tanks/", "tanks/upsert/"):
        Rest(auditor).refusal(403, "post", path, {**row, "tag": "X", "equipment_number": "1"})
    Rest(auditor).refusal(403, "post", "tanks/bulk/", [{"id": tank.pk, "name": "X"}])
    moved = Rest(manager).refusal(400, "patch", f"tanks/{tank.pk}/", {"site": second})
    assert moved["field"] == "site"


def test_upsert_keeps_references_as_text(rest, row):
    sap = {**row, "external_system": "SAP"}
    for number in ("1.1", "1.10", "0001.1"):
        rest.add("tanks/upsert/", **sap, tag=f"N{number}", equipment_number=number)
    renamed = rest.act("tanks/upsert/", **sap, tag="Renamed", equipment_number="1.10")
    assert [tank["id"] for tank in rest.rows("tanks/", equipment_number="1.10")] == [renamed["id"]]
    assert Tank.objects.count() == 4


def test_upsert_links_a_tank_by_tag_once(rest, tank):
    named = {"site": tank.site_id, "tag": "t-1", "functional_location": "D1-TF-01"}
    assert rest.act("tanks/upsert/", **named)["id"] == tank.pk
    assert rest.act("tanks/upsert/", **named, equipment_number="10")["id"] == tank.pk
    # New equipment at the same place is a new tank, which must not inherit this one's readings.
    rest.refusal(400, "post", "tanks/upsert/", {**named, "equipment_number": "11"})
    assert Tank.objects.get().equipment_number == "10"


def test_a_bulk_write_is_saved_whole_or_not_at_all(rest, tank, row):
    run_jobs()
    rows = [{"id": tank.pk, "name": "Old"}, {**row, "tag": "T-2"}, {**row, "tag": "t-2"}]
    counts = (tank.site.changes.count(), Job.objects.count())
    assert rest.refusal(400, "post", "tanks/bulk/", rows)["field"] == "2.tag"
    assert (tank.site.changes.count(), Job.objects.count(), Tank.objects.get().name) == (
        *counts,
        "",
    )
    saved = rest.expect(200, "post", "tanks/bulk/", rows[:2])
    assert [(each["tag"], each["name"]) for each in saved] == [("T-1", "Old"), ("T-2", "")]
    assert "500" in rest.refusal(400, "post", "tanks/bulk/", [{}] * 501)["message"]


def test_a_post_is_done_once_for_each_key(rest, row):
    rest.refusal(400, "post", "tanks/", row, Idempotency_Key="a")
    first, again = (
        rest.send("post", "tanks/", {**row, "tag": "T-2"}, Idempotency_Key="a") for _ in range(2)
    )
    assert (again.status_code, again.json(), again["ETag"]) == (201, first.json(), first["ETag"])
    rest.refusal(409, "post", "tanks/", {**row, "tag": "T-3"}, Idempotency_Key="a")
    assert Tank.objects.count() == 2


def test_an_upload_is_done_once_for_each_key(rest, tank):
    def upload(deepest_mm):
        data = {
            "file": ContentFile(survey_csv([deepest_mm]), "a.csv"),
            "inspected_on": "2020-01-01",
        }
        return rest.send("post", f"tanks/{tank.pk}/surveys/", data, Idempotency_Key="a")

    assert upload(2).json()["id"] == upload(2).json()["id"]
    assert upload(3).status_code == 409
    run_jobs()
    assert [each["loss_mm"] for each in rest.rows("floor-readings/")] == [2]


def test_a_sign_in_link_is_not_kept(manager, site):
    data = {"site": site.pk, "username": "new", "role": "auditor"}
    link = Rest(manager).expect(201, "post", "members/", data, Idempotency_Key="a")["sign_in_link"]
    assert link.split("/")[-2] not in KeptAnswer.objects.get().body


def test_a_work_order_moves_no_date_and_stays_with_its_cycle(rest, engineer, tank):
    rest.edit(f"tanks/{tank.pk}/", tag="T" * 40)
    run_jobs()
    [before] = rest.rows("due-work/", kind="internal")
    assert len(before["summary"]) == 40
    cycle = {"tank": tank.pk, "kind": "internal", "number": "000400"}
    rest.add("work-orders/", **cycle, planned_on="2090-01-01")
    rest.act("work-orders/", **cycle, status="scheduled")
    run_jobs()
    order = {
        "order_number": "000400",
        "order_status": "scheduled",
        "order_planned_on": "2090-01-01",
    }
    assert rest.rows("due-work/", kind="internal") == [before | order]
    add_survey(engineer, Tank.objects.get(), date(2020, 1, 1), pits_mm(2))
    assert rest.rows("due-work/", kind="internal")[0]["order_number"] is None


def test_an_import_asks_what_the_file_leaves_open(rest, tank):
    file = ContentFile(b"Plate,Reading (mm)\nP1,3\nP2,4\n", "floor.csv")
    upload = rest.add("imports/", site=tank.site_id, tank=tank.pk, kind="floor", file=file)
    path = f"imports/{upload['id']}/"
    assert [each["option"] for each in rest.get(f"{path}preview/")["questions"]] == ["quantity"]
    rest.edit(path, options={"quantity": "remaining"})
    assert rest.get(f"{path}preview/")["ready"]
    rest.job(f"{path}commit/", inspected_on="2020-01-01")
    assert [each["loss_mm"] for each in rest.rows("floor-readings/", tank=tank.pk)] == [5, 4]


def test_a_read_only_token_reads_and_computes(engineer, tank):
    token = create_token(engineer, "BI", read_only=True)
    client = Client(headers={"Authorization": f"Bearer {token}"})
    as_json = {"content_type": "application/json"}
    assert client.get("/api/v1/tanks/").status_code == 200
    assert client.patch(f"/api/v1/tanks/{tank.pk}/", {}, **as_json).status_code == 403
    assert client.post(f"/api/v1/tanks/{tank.pk}/assess/").status_code == 403
    maxima = {"maxima_mm": [1, 2, 4, 3, 2.5], "bootstrap": 0}
    assert client.post("/api/v1/calc/extremes/", maxima, **as_json).status_code == 200


def test_every_error_has_one_format(rest, tank, monkeypatch):
    url = f"/api/v1/tanks/{tank.pk}/"
    answers = {
        400: rest.client.patch(url, "[" * 100_000, content_type="application/json"),
        401: Client().get(url),
        404: rest.client.get("/api/v1/no-such-route/"),
        405: rest.client.delete(url),
        415: rest.client.patch(url, "<a/>", content_type="text/xml"),
    }
    rest.client.raise_request_exception = False
    with monkeypatch.context() as patch:
        patch.setattr("apps.tanks.services.save_tank", lambda *_: 1 / 0)
        answers[500] = rest.send("patch", url, {})
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "1/minute"})
    cache.clear()
    answers[429] = [rest.client.get(url) for _ in range(2)][-1]
    assert int(answers[429]["Retry-After"]) <= 60
    for status, response in answers.items():
        assert response.status_code == status
        assert response.json()["error"].keys() == {"field", "message"}
