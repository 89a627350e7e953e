"""Rule: a date that is past only for want of data is not overdue."""

from datetime import date
from typing import get_args

import pytest
from django.core import mail
from django.urls import reverse
from django.utils.formats import localize

from apps.analysis.engine.assess.verdict import OpenFact
from apps.analysis.models import DueDate
from apps.analysis.open_facts import FACTS
from apps.analysis.services.log_check import check_site
from apps.evidence.services.punctuality import logged_cycles, punctuality
from apps.planning.models.reminders import Digest
from apps.planning.services.programmes.records import overtaken, request_programme
from apps.planning.services.reminders import save_digest, send_due_digests
from tests.approving import approve, computed, edit, inspect, on_day
from tests.builders import bearer, due, run_jobs
from tests.legacy import TODAY, add_old_tank

# The tank is entered on `TODAY`.
LAST_DAY_OF_YEAR, A_YEAR_ON = date(2027, 5, 31), date(2027, 6, 1)


@pytest.fixture(autouse=True)
def fixed_today():
    with on_day(TODAY):
        yield


@pytest.fixture
def old(engineer, site):
    return add_old_tank(engineer, site)


def internal_dates():
    return DueDate.objects.in_force().filter(kind="internal")


def test_every_open_fact_leads_to_where_it_is_entered(old, engineer, pages):
    assert set(FACTS) == set(get_args(OpenFact))
    client = pages(engineer)
    texts = {}
    for fact in FACTS.values():
        path, _mark, anchor = fact.url(old).partition("#")
        if path not in texts:
            response = client.get(path)
            assert response.status_code == 200
            texts[path] = response.text
        assert not anchor or f'id="{anchor}"' in texts[path]


def test_it_is_overdue_only_after_a_year_on_record(old):
    row = due(old)
    assert row.due_on < TODAY < A_YEAR_ON < row.measured_due_on
    assert row.needs_data and "effectiveness" in row.open_facts
    assert row.overdue_from == A_YEAR_ON
    for day, late in ((TODAY, False), (LAST_DAY_OF_YEAR, False), (A_YEAR_ON, True)):
        assert internal_dates().overdue(day).exists() == row.is_late_on(day) == late
        assert internal_dates().awaiting_data(day).exists() == row.awaits_data_on(day) != late


def test_a_tank_that_its_own_readings_make_late_is_overdue(engineer, site):
    # By hand: 5.1 mm in 39 years is 0.13 mm a year, so 2.9 mm is at 2.54 mm within three years.
    row = due(add_old_tank(engineer, site, least_mm=2.9))
    assert row.measured_due_on.year < 2018
    assert row.overdue and not row.awaiting_data


def test_entering_the_facts_extends_an_approved_date_only_on_approval(old, engineer, manager):
    approve(engineer, manager, old)
    cautious = due(old).due_on
    edit(engineer, old.inspections.get(), effectiveness="A")
    assert computed(old) > TODAY
    assert due(old).due_on == cautious
    assert due(old).awaiting_data and "effectiveness" not in due(old).open_facts

    approve(engineer, manager, old)
    assert due(old).due_on == computed(old)


def test_blanking_a_field_does_not_take_an_approved_date_out_of_overdue(engineer, manager, site):
    facts = {
        "pad": "native_soil",
        "drainage": "storm_water_collects",
        "soil_resistivity_ohm_cm": 400,
    }
    tank = add_old_tank(engineer, site, effectiveness="E", temperature_c=20, **facts)
    approve(engineer, manager, tank)
    assert due(tank).overdue

    edit(engineer, tank.inspections.get(), effectiveness="")
    assert tank.assessments.first().dates["internal"].measured_on > TODAY
    assert due(tank).overdue


def test_old_dates_of_a_tank_out_of_service_do_not_lead_the_overview(old, engineer, site, pages):
    edit(engineer, old, status="open")
    assert due(old).due_on < TODAY
    overview = pages(engineer).get(reverse("site", args=[site.pk]))
    assert all(row.due_on >= TODAY for row in overview.context["next_dues"])


def test_pages_list_it_apart(old, engineer, site, pages):
    client, row = pages(engineer), due(old)
    overview = client.get(reverse("site", args=[site.pk]))
    assert row in overview.context["first_awaiting"]
    assert row not in overview.context["next_dues"]

    schedule = reverse("schedule", args=[site.pk])
    asked = {"kind": "internal", "export": "csv"}
    export = client.get(schedule, asked | {"when": "awaiting_data"}).text
    assert f"{row.due_on},Needs data,{row.measured_due_on}" in export
    assert str(row.due_on) not in client.get(schedule, asked | {"when": "overdue"}).text
    with on_day(A_YEAR_ON):
        client = pages(engineer)
        assert ",Overdue," in client.get(schedule, asked).text
        assert ",Needs data," in client.get(schedule, asked | {"as_of": LAST_DAY_OF_YEAR}).text

    client = pages(engineer)
    summary = client.get(old.get_absolute_url())
    assert summary.context["to_enter"][0][0].name == row.open_facts[0]
    assert FACTS["effectiveness"].url(old) in summary.text
    assert len(summary.context["warnings"]) < len(summary.context["assumptions"])
    outages = client.get(reverse("outages", args=[site.pk])).text
    assert "Needs data" in outages and "Overdue" not in outages
    for key, listed in (("needs_data", True), ("overdue", False)):
        topic = client.get(reverse("audit-topic", args=[site.pk, key]))
        assert (row in topic.context["table"].data) == listed


def test_the_api_calendar_and_digest_tell_it(old, engineer, site, client):
    headers, row = bearer(engineer), due(old)
    feed = client.get("/api/v1/due-work/?changed_since=0", headers=headers).json()
    told = next(each for each in feed["results"] if each["kind"] == "internal")
    assert (told["overdue"], told["needs_data"]) == (False, True)
    assert told["measured_due_on"] == str(row.measured_due_on)

    calendar = client.get("/api/v1/schedule.ics?kind=internal", headers=headers).text
    calendar = calendar.replace("\r\n ", "")
    assert f"DTSTART;VALUE=DATE:{row.due_on:%Y%m%d}" in calendar
    assert f"Needs data. Its measured date is {localize(row.measured_due_on)}" in calendar

    save_digest(engineer, Digest(site=site, frequency="daily"))
    send_due_digests()
    assert (
        "T-1: Internal, measured date 15 Jun 2034, overdue from 1 Jun 2027" in mail.outbox[0].body
    )

    edit(engineer, old.inspections.get(), effectiveness="A")
    later = client.get(f"/api/v1/due-work/?changed_since={feed['bookmark']}", headers=headers)
    assert due(old).pk in [each["id"] for each in later.json()["results"]]


def test_a_programme_plans_it_on_its_measured_date(old, engineer, site):
    request_programme(engineer, site)
    run_jobs()
    programme = site.programmes.get()
    slot = programme.slots.get(recurring=False)
    assert (slot.due_on, slot.on_measured_date) == (due(old).measured_due_on, True)
    assert "measured date" in slot.explanation
    assert not overtaken(programme).exists()
    with on_day(A_YEAR_ON):
        assert overtaken(programme).exists()


@pytest.mark.parametrize(("day", "on_time"), [(LAST_DAY_OF_YEAR, True), (A_YEAR_ON, False)])
def test_an_inspection_made_while_it_only_needed_data_is_on_time(old, engineer, site, day, on_time):
    with on_day(day):
        inspect(engineer, old, day, 4.3)
        internal = next(each for each in punctuality(site) if each.label == "Internal")
    assert (internal.made, internal.on_time) == (1, on_time)
    logged = logged_cycles(old.due_dates.order_by("pk"), old.inspections.all())
    assert ("internal", on_time) in logged


def test_the_log_check_sees_a_wait_that_was_lengthened(old, site):
    assert check_site(site).passed
    internal_dates().update(data_awaited_until=date(2099, 1, 1))
    assert any("beyond its measured date" in fault for fault in check_site(site).faults)
