from datetime import date, timedelta

import pytest
from django.test import Client
from django.urls import reverse
from icalendar import Calendar

from apps.planning.models.reminders import Digest
from apps.planning.services import reminders
from apps.planning.services.programmes import records as programmes
from apps.planning.services.work_orders import record_work_order
from apps.planning.tasks import send_digests
from apps.sites.log.write import save_record
from tests.builders import due, run_jobs
from tests.planning.builders import TODAY, inspect, planned, tank_due_in


@pytest.fixture
def late(engineer, site):
    tank = tank_due_in(engineer, site, "A&B", -1)
    run_jobs()
    return tank


def subscribe(user, site, frequency="daily", **choices):
    return reminders.save_digest(user, Digest(site=site, user=user, frequency=frequency, **choices))


def events(response):
    assert response["Content-Type"].startswith("text/calendar")
    return {str(event["uid"]): event for event in Calendar.from_ical(response.content).events}


def test_a_digest_lists_work_and_goes_once(engineer, manager, site, late, mailoutbox, settings):
    settings.PUBLIC_URL = "https://tanks.example.com"
    site.name = "North\nDepot"
    save_record(manager, site)
    soon, far = (tank_due_in(engineer, site, f"In {years}", years) for years in (0.3, 4))
    programmes.adopt_programme(manager, planned(engineer, site))
    record_work_order(engineer, late, "internal", number="WO-7")
    subscribe(engineer, site)
    assert (send_digests(), send_digests()) == (1, 0)
    (mail,) = mailoutbox
    assert (mail.to, mail.subject[:12]) == (["engineer@example.com"], "North Depot:")
    overdue, _, coming = mail.body.partition("Coming inspections")
    assert "A&B: Internal, order WO-7" in overdue
    assert f"{soon.tag}: Internal" in coming
    assert "Outages in the adopted programme (2)" in coming
    assert f"{far.tag}: Internal" not in mail.body
    assert "Routine" not in mail.body
    assert f"https://tanks.example.com/sites/{site.pk}/reminders/" in mail.body


@pytest.mark.parametrize(
    ("frequency", "count"), [("daily", 9), ("weekly", 3), ("monthly", 2), ("never", 0)]
)
def test_frequencies(engineer, site, late, monkeypatch, frequency, count):
    subscribe(engineer, site, frequency)
    sent = 0
    for day in range(9):  # From a Sunday to the second Monday after it, in the next month.
        today = date(2099, 1, 25) + timedelta(day)
        monkeypatch.setattr(reminders.timezone, "localdate", lambda today=today: today)
        sent += send_digests() + send_digests()
    assert sent == count


def test_no_digest_without_work_or_membership(engineer, auditor, site):
    subscribe(auditor, site)
    assert send_digests() == 0
    tank_due_in(engineer, site, "T-1", -1)
    run_jobs()
    auditor.memberships.all().delete()
    assert send_digests() == 0


def test_a_failed_digest_is_tried_again(engineer, site, late, monkeypatch):
    def refuse(*_arguments):
        raise OSError("The mail server is down")

    subscribe(engineer, site)
    with monkeypatch.context() as patch:
        patch.setattr("apps.sites.mail.send_mail", refuse)
        assert send_digests() == 0
    assert send_digests() == 1


def test_a_digest_needs_an_address(auditor, site, pages):
    auditor.email = ""
    auditor.save()
    url, values = reverse("reminders", args=[site.pk]), {"frequency": "weekly", "days_ahead": 30}
    assert b"has no address" in pages(auditor).post(url, values).content
    pages(auditor).post(url, {**values, "address": "audit@example.com"})
    assert Digest.objects.get().recipient == "audit@example.com"


def test_a_calendar_link_can_be_replaced_and_revoked(auditor, outsider, site, late, pages):
    tank_due_in(outsider, outsider.memberships.get().site, "X-1", 3)
    run_jobs()
    client = pages(auditor)

    def new_link():
        return client.post(reverse("calendar-link", args=[site.pk])).context["url"]

    first, second = new_link(), new_link()
    assert Client().get(first).status_code == 404
    assert len(events(Client().get(second))) == 4
    client.post(reverse("calendar-revoke", args=[site.pk]))
    assert Client().get(second).status_code == 404
    third = new_link()
    auditor.memberships.all().delete()
    assert Client().get(third).status_code == 404


def test_events_keep_their_ids_and_include_overdue_ones(engineer, late, api):
    before = events(api(engineer).get("/api/v1/schedule.ics"))
    assert sorted(event.start for event in before.values()) == [
        each.due_on for each in late.due_dates.in_force()
    ]
    (uid,) = (uid for uid, event in before.items() if "internal" in event["summary"])
    assert before[uid].start < TODAY
    inspect(engineer, late, TODAY)
    run_jobs()
    after = events(api(engineer).get("/api/v1/schedule.ics", headers={"Accept": "text/calendar"}))
    assert set(after) == set(before)
    assert after[uid].start == due(late).due_on
    assert after[uid]["sequence"] > before[uid]["sequence"]


@pytest.mark.parametrize(
    ("tag", "read"),
    [
        ("Cuve n°1; a,b:c", "Cuve n°1; a,b:c"),
        ("A\r\nEND:VEVENT", "A\nEND:VEVENT"),
        ("A\rB\x07", "A B "),
        ("A\\B", "A\\B"),
        ("罐" * 40, "罐" * 40),
    ],
)
def test_a_tag_stays_text(engineer, late, api, tag, read):
    type(late).objects.update(tag=tag)
    response = api(engineer).get("/api/v1/schedule.ics")
    assert [event["summary"][: len(read)] for event in events(response).values()] == [read] * 4
    assert max(map(len, response.content.split(b"\r\n"))) <= 75
