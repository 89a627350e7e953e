"""Which outage is under way, and what closes it."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.analysis.engine.assess.shell.readings import grades_by_outage
from apps.analysis.services.log_check import check_site
from apps.inspections.services.inspections import withdraw_inspection
from apps.inspections.services.uploads import queue_import, start_upload
from apps.planning.models import Opening, OutageJob
from apps.planning.services import outages
from apps.planning.services.hand_back import records
from apps.planning.services.programmes import records as programmes
from apps.tanks.models import Tank
from tests.analysis.engine.assess.builders import course, gauged
from tests.api.client import Rest
from tests.approving import edit, on_day
from tests.builders import run_jobs
from tests.planning.builders import TODAY, inspect, planned, tank_due_in
from tests.planning.hand_back.builders import ago, repair


@pytest.fixture
def tank(engineer, site):
    return tank_due_in(engineer, site, "T-1", 1)


def states(tank):
    return list(tank.outages.values_list("state", flat=True))


def add_job(actor, tank, **facts):
    outage = outages.next_outage(tank)
    return outages.save_job(actor, OutageJob(outage=outage, title="Paint", **facts))


def test_three_files_are_one_inspection_and_leave_the_outage_open(engineer, tank, pages):
    records.take_out_of_service(engineer, tank, ago(250))
    first, *_later = (inspect(engineer, tank, ago(days)) for days in (240, 235, 3))
    assert states(tank) == ["next"]
    listed = pages(engineer).get(reverse("inspections", args=[tank.pk])).context["table"]
    assert [row.record for row in listed.rows] == [first]
    edit(engineer, tank, status="in_service")
    assert states(tank) == ["closed", "next"]
    assert tank.outages.first().inspection == first


@pytest.mark.parametrize("days", [100, 300, 364, 3000])
def test_an_old_inspection_closes_no_outage_that_has_jobs(engineer, tank, days):
    job = add_job(engineer, tank)
    inspect(engineer, tank, ago(days))
    assert states(tank) == ["next"]
    assert outages.next_outage(tank).jobs.get() == job


def test_an_old_inspection_is_no_part_of_the_outage_under_way(engineer, tank):
    opening = records.take_out_of_service(engineer, tank, ago(5))
    inspect(engineer, tank, ago(60))
    edit(engineer, tank, status="in_service")
    opening.refresh_from_db()
    assert (states(tank), opening.ending) == (["next"], "unsigned")


def test_a_late_report_closes_the_outage_planned_for_then(engineer, manager, site, tank):
    with on_day(ago(130)):
        job = add_job(engineer, tank)
        plan = programmes.plan_of(tank)
        plan.pinned_on = ago(125)
        programmes.save_tank_plan(engineer, plan)
    inspect(engineer, tank, ago(120))
    assert states(tank) == ["closed", "next"]
    assert outages.next_outage(tank).jobs.get() == job


def test_a_survey_that_came_before_the_status_joins_the_outage(engineer, tank):
    inspection = inspect(engineer, tank, ago(10))
    assert states(tank) == ["closed", "next"]
    edit(engineer, tank, status="open")
    assert states(tank) == ["next", "later"]
    assert outages.next_outage(tank).inspection == inspection
    withdraw_inspection(engineer, inspection, "Wrong tank")
    assert outages.next_outage(tank).inspection is None


def by_form(actor, tank, pages):
    edit(actor, tank, status="in_service")


def by_api(actor, tank, pages):
    Rest(actor).edit(f"tanks/{tank.pk}/", status="in_service")


def in_bulk(actor, tank, pages):
    Rest(actor).expect(200, "post", "tanks/bulk/", [{"id": tank.pk, "status": "in_service"}])


def by_register(actor, tank, pages):
    text = f"Tag,Product,Year built,Status\nT-1,Diesel,{tank.built_on},In service\n"
    upload = start_upload(actor, tank.site, "register", ContentFile(text.encode(), "tanks.csv"))
    queue_import(actor, upload)


@pytest.mark.parametrize("set_status", [by_form, by_api, in_bulk, by_register])
def test_a_status_set_directly_is_returned_unsigned(engineer, site, tank, pages, set_status):
    job = add_job(engineer, tank)
    edit(engineer, tank, status="open")
    inspect(engineer, tank, TODAY)
    crack = {"severity": "critical", "location": "Shell", "description": "Crack"}
    Rest(engineer).add("findings/", tank=tank.pk, **crack)
    set_status(engineer, tank, pages)
    run_jobs()
    tank = Tank.objects.get(pk=tank.pk)
    assert (tank.status, tank.state.fit_for_service) == ("in_service", False)
    assert tank.openings.get().ending == "unsigned"
    assert outages.next_outage(tank).jobs.get() == job
    for route, pk in (("tank", tank.pk), ("outages", site.pk), ("tanks", site.pk)):
        assert b"Returned unsigned" in pages(engineer).get(reverse(route, args=[pk])).content
    assert check_site(site).faults == []


def test_an_unsigned_return_can_be_resumed(engineer, tank):
    job = add_job(engineer, tank)
    opening = records.take_out_of_service(engineer, tank, ago(20))
    inspect(engineer, tank, ago(15))
    edit(engineer, tank, status="in_service")
    assert records.take_out_of_service(engineer, tank, TODAY) == opening
    assert states(tank) == ["next", "later"]
    assert opening.outage.jobs.get() == job


def test_a_tank_that_an_earlier_release_left_open(engineer, tank, pages):
    inspection = inspect(engineer, tank, ago(10))
    Tank.objects.filter(pk=tank.pk).update(status="open")
    page = pages(engineer).get(reverse("tank-outage", args=[tank.pk]), follow=True)
    assert b"Say when it went out of service" in page.content
    inspect(engineer, tank, ago(2))
    assert (states(tank), Opening.objects.get().outage.inspection) == (
        ["next", "later"],
        inspection,
    )


def test_the_first_day_cannot_be_moved_past_a_repair(engineer, tank):
    opening = records.take_out_of_service(engineer, tank, ago(20))
    repair(engineer, tank, "jacking", ago(10))
    opening.opened_on = ago(5)
    with pytest.raises(ValidationError, match="work from before"):
        records.save_opening(engineer, opening)


def test_the_plan_is_the_programmes_and_an_ending_outage_gets_no_slot(
    engineer, manager, site, tank
):
    programmes.adopt_programme(manager, planned(engineer, site))
    slot = tank.slots.get(outage_number=1)
    opening = records.take_out_of_service(engineer, tank, ago(20))
    assert (opening.planned_days, opening.planned_cost) == (slot.outage_days, slot.cost)
    inspect(engineer, tank, ago(15))
    assert not planned(engineer, site).slots.filter(outage_number=1).exists()


def test_shell_readings_of_one_outage_earn_one_grade():
    surveys = (gauged(2015, 11, "B"), gauged(2025, 10, "A"), gauged(date(2025, 6, 9), 10, "C"))
    assert grades_by_outage(course(*surveys)) == ("B", "C")
