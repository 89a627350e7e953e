"""A tank entered by mistake leaves every list, and the evidence of earlier days stays whole."""

import io
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

from apps.analysis.services.log_check import check_site
from apps.sites.models import Site, User
from apps.sites.services import found_site
from apps.tanks.models import Tank
from apps.tanks.removal import remove_tanks
from tests.api.client import Rest
from tests.approving import approve, inspect, on_day, withdraw
from tests.builders import add_member, add_tank, run_jobs
from tests.packing import import_file, make_pack, pdf_text, table
from tests.planning.builders import planned
from tests.routes import all_routes
from tests.tanks.posting import faults, text

COLUMNS = (
    "tag,equipment number,product,year built,diameter (m),height (m),soil,double bottom,"
    "floor nominal (mm),last internal inspection,floor least (mm)"
)


def row(tag, number):
    inspected_on = timezone.localdate() - timedelta(days=30)
    return f"{tag},{number},Diesel,1980,20,12,silt,no,8,{inspected_on},6"


@pytest.fixture
def mistake(engineer, site):
    import_file(engineer, site, "register", f"{COLUMNS}|{row('T-1', 1)}|{row('OOPS-2', 2)}")
    return site.tanks.get(tag="OOPS-2")


def test_it_leaves_every_page_and_list(pages, engineer, site, mistake):
    planned(engineer, site)
    rest, client = Rest(engineer), pages(engineer)
    bookmarks = {
        name: rest.get(f"{name}/", changed_since="0")["bookmark"] for name in ("tanks", "schedule")
    }
    date_ids = sorted(mistake.due_dates.in_force().values_list("pk", flat=True))
    url = reverse("tank-remove", args=[mistake.pk])
    assert "reason" in faults(client.post(url, {"reason": " "}))
    client.post(url, {"reason": "Row of another depot"}, follow=True)

    for route in all_routes():
        of_site = route.pattern.startswith("sites/<int:pk>/") and route.pattern.count("<") == 1
        # The log and the jobs say what happened.
        if of_site and route.name not in ("changes", "jobs"):
            content = client.get(reverse(route.name, args=[site.pk])).getvalue()
            assert b"OOPS" not in content, route.name
        elif route.name.endswith("-list") and route.name != "api:changes-list":
            assert all(one.get("tank") != mistake.pk for one in rest.rows(reverse(route.name)))
    whole = client.get(reverse("register-xlsx", args=[site.pk]))
    sheets = load_workbook(io.BytesIO(whole.getvalue()))
    assert "OOPS" not in str([list(sheet.values) for sheet in sheets])
    assert b"OOPS" not in rest.send("get", "schedule.ics").content
    assert [one["tag"] for one in rest.rows("tanks/")] == ["T-1"]
    assert client.get(mistake.get_absolute_url()).status_code == 404
    assert rest.get("tanks/", changed_since=bookmarks["tanks"])["removed"] == [mistake.pk]
    assert rest.get("schedule/", changed_since=bookmarks["schedule"])["removed"] == date_ids
    assert "Row of another depot" in text(client, "changes", site.pk)
    assert check_site(site).passed

    Tank.with_removed.filter(pk=mistake.pk).update(removed_at=None)
    assert not check_site(site).passed


def test_packs_before_and_after_verify(pages, verify, db):
    yesterday = timezone.localdate() - timedelta(days=1)
    with on_day(yesterday):
        site = found_site(User.objects.create_user("manager"), Site(name="Depot"))
        engineer = add_member(site, "engineer")
        import_file(engineer, site, "register", f"{COLUMNS}|{row('T-1', 1)}|{row('OOPS-2', 2)}")
        then = make_pack(engineer, site)
    remove_tanks(engineer, site, [site.tanks.get(tag="OOPS-2")], "Row of another depot")

    now, earlier = make_pack(engineer, site), make_pack(engineer, site, yesterday)
    assert [one["tag"] for one in table(now, "register.csv")] == ["T-1"]
    assert not any("OOPS" in name for name in now)
    assert "OOPS" not in pdf_text(now["report.pdf"])
    assert earlier.keys() == then.keys()
    assert "OOPS" in pdf_text(earlier["report.pdf"])
    for route in ("register", "schedule", "matrix"):
        assert "OOPS" in text(pages(engineer), route, site.pk, as_of=yesterday)

    # Its tag and equipment number are free again.
    import_file(engineer, site, "register", f"{COLUMNS}|{row('OOPS-2', 2)}")
    for pack in (now, earlier, make_pack(engineer, site)):
        status, said = verify(pack)
        assert status == 0, said
    assert check_site(site).passed


def test_a_real_history_keeps_it(pages, engineer, manager, site, mistake):
    real = site.tanks.get(tag="T-1")
    approve(engineer, manager, real)
    refusal = Rest(engineer).refusal(400, "post", f"tanks/{real.pk}/remove/", {"reason": "No"})
    assert "T-1: It has an approval" in refusal["message"] and "Retire" in refusal["message"]
    chosen = {"tank": [real.pk, mistake.pk]}
    page = pages(engineer).post(reverse("tanks-remove", args=[site.pk]), chosen)
    assert page.context["tanks"] == [mistake]
    with pytest.raises(ValidationError):
        remove_tanks(engineer, site, [mistake, real], "Both")

    typed = inspect(engineer, mistake, timezone.localdate(), 5.9)
    with pytest.raises(ValidationError, match="came from no register"):
        remove_tanks(engineer, site, [mistake], "Twice")
    assert site.tanks.count() == 2
    withdraw(engineer, typed)
    Rest(engineer).expect(204, "post", f"tanks/{mistake.pk}/remove/", {"reason": "Twice"})
    assert "OOPS" not in text(pages(engineer), "audit-topic", site.pk, "withdrawn")


def test_a_queued_assessment_finds_it_gone(engineer, site):
    tank = add_tank(engineer, site)
    remove_tanks(engineer, site, [tank], "Twice")
    run_jobs()
    assert not tank.due_dates.exists()
    assert check_site(site).passed
