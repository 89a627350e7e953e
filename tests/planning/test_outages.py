import csv
import io
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from apps.inspections.models.findings import Finding
from apps.inspections.services.inspections import withdraw_inspection
from apps.planning.models.outages import OutageJob
from apps.planning.services import outages
from apps.planning.services.programmes import records as programmes
from apps.planning.services.work_orders import order_of, record_work_order, with_orders
from apps.sites.log.write import save_record
from tests.approving import on_day
from tests.builders import add_survey, due, pits_mm, run_jobs
from tests.planning.builders import TODAY, inspect, planned, tank_due_in, years_ago

FORMULA = "=1+1"


def states(tank):
    return list(tank.outages.values_list("state", flat=True))


def test_an_inspection_closes_the_item_and_opens_the_next(engineer, tank):
    job = outages.save_job(engineer, OutageJob(outage=outages.next_outage(tank), title="Paint"))
    inspect(engineer, tank, years_ago(8))
    inspect(engineer, tank, TODAY, "external_visual")
    assert states(tank) == ["next"]
    first = inspect(engineer, tank, TODAY - timedelta(9))
    second = inspect(engineer, tank, TODAY)
    assert states(tank) == ["closed", "next"]
    assert tank.outages.get(jobs=job).inspection == first
    withdraw_inspection(engineer, first, "Wrong tank")
    assert tank.outages.get(jobs=job).inspection == second
    withdraw_inspection(engineer, second, "Wrong tank")
    assert states(tank) == ["next", "later"]
    inspect(engineer, tank, TODAY)
    assert states(tank) == ["closed", "next"]


def test_scope_comes_from_the_assessment(engineer, tank, pages):
    add_survey(engineer, tank, years_ago(3), pits_mm(4.5, 30))
    finding = Finding(
        tank=tank, found_on=TODAY, severity="high", location="N1", description="Weeps"
    )
    save_record(engineer, finding)
    run_jobs()
    page = pages(engineer).get(reverse("tank-outage", args=[tank.pk]), follow=True)
    scope, result = page.context["scope"], due(tank).assessment.result
    # The grade's techniques come first, then what the tank's damage mechanisms add.
    graded = len(result.recommendations["internal"].requirements)
    subjects = [item.subject for item in scope.techniques]
    assert graded > 0 and all(subject.startswith("Floor, ") for subject in subjects[:graded])
    assert subjects[graded:] == ["Microbial corrosion", "Settlement"]
    assert scope.places[0].subject.endswith(": P30")
    assert "did not scan: 10" in scope.places[-1].text
    (zone,) = result.zones
    # Its own interval is under a year, so the next is taken as a repaired floor's 10 years.
    assert (due(tank).due_on - due(tank).counted_from).days < 365
    needed_mm = zone.minimum_mm + 10 * zone.rate_mm_per_year
    assert f"thinner than {needed_mm:.2f} mm" in scope.repairs[0].text
    assert b"N1: Weeps" in page.content


def test_an_overdue_tank_is_to_be_monitored(engineer, site, pages):
    tank = tank_due_in(engineer, site, "T-1", -1)
    run_jobs()
    scope = pages(engineer).get(outages.next_outage(tank).get_absolute_url()).context["scope"]
    assert (scope.grade, scope.monitoring[0].subject) == ("A", "Past its date")


def test_a_dossier_attaches_to_a_closed_outage(inspector, tank, pages):
    outage = outages.next_outage(tank)
    inspect(inspector, tank, TODAY)
    url = reverse("attachment-add", args=["planning.outage", outage.pk])
    upload = {"file": ContentFile(b"%PDF-", "book.pdf"), "title": "Final dossier"}
    assert b"Final dossier" in pages(inspector).post(url, upload, follow=True).content


def test_jobs_are_added_moved_and_removed(engineer, site, tank, pages):
    client, outage = pages(engineer), outages.next_outage(tank)
    values = {"title": "Line", "trade": "coating", "priority": 1, "cost": 900, "tests": "Holiday"}
    client.post(reverse("outage-job-add", args=[outage.pk]), values)
    row = outages.work_list(site).get()
    assert (row.jobs_left, row.jobs_cost) == (1, 900)
    job = outage.jobs.get()
    inspect(engineer, tank, TODAY)
    following = outages.next_outage(tank)
    client.post(reverse("outage-job-edit", args=[job.pk]), {**values, "outage": following.pk})
    job = following.jobs.get()
    job.outage = outages.next_outage(tank_due_in(engineer, site, "T-2", 3))
    with pytest.raises(ValidationError, match="own tank"):
        outages.save_job(engineer, job)
    client.post(reverse("outage-job-remove", args=[job.pk]))
    assert not OutageJob.objects.exists()


@pytest.mark.parametrize("kind", ["internal", "external_thickness", "external_visual", "routine"])
def test_a_work_order_belongs_to_one_cycle_and_moves_no_date(engineer, site, kind):
    with on_day(TODAY - timedelta(1)):
        tank = tank_due_in(engineer, site, "T-1", 3)
    run_jobs()
    before = due(tank, kind)
    record_work_order(engineer, tank, kind, number="007", planned_on=TODAY + timedelta(9000))
    record_work_order(engineer, tank, kind, status="scheduled")
    run_jobs()
    row = with_orders(tank.due_dates.in_force()).get(kind=kind)
    assert (row.pk, row.order_number, row.order_status) == (before.pk, "007", "scheduled")
    inspect(engineer, tank, TODAY, kind)
    run_jobs()
    assert order_of(due(tank, kind)) is None
    record_work_order(engineer, tank, kind, counted_from=before.counted_from, status="completed")
    assert tank.work_orders.get().status == "completed"


def test_a_bad_work_order_is_refused(engineer, auditor, tank):
    run_jobs()
    with pytest.raises(PermissionDenied):
        record_work_order(auditor, tank, "internal", number="1")
    for fault in ({"number": ""}, {"status": "x"}, {"due_on": TODAY}, {"counted_from": TODAY}):
        with pytest.raises(ValidationError) as error:
            record_work_order(engineer, tank, "internal", **{"number": "1", **fault})
        assert set(error.value.error_dict) == set(fault)
    assert not tank.work_orders.exists()


def test_exports_keep_a_formula_as_text(engineer, manager, site, pages):
    outage = outages.next_outage(tank_due_in(engineer, site, FORMULA, 3))
    outages.save_job(engineer, OutageJob(outage=outage, title=FORMULA))
    programmes.adopt_programme(manager, planned(engineer, site))
    lists = ("tanks", "schedule", "outages", "outage-jobs", "programme")
    client = pages(engineer)
    for url in [outage.get_absolute_url(), *(reverse(name, args=[site.pk]) for name in lists)]:
        sheet = load_workbook(io.BytesIO(client.get(url, {"export": "xlsx"}).content)).active
        cells = [cell for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}, url
        assert not any("<" in str(cell.value) for cell in cells), url
        text = client.get(url, {"export": "csv"}).content.decode("utf-8-sig")
        values = [value for row in csv.reader(io.StringIO(text)) for value in row]
        assert f"'{FORMULA}" in values, url
        assert not any(value.startswith("=") for value in values), url


def test_lists_sort_filter_and_make_no_query_for_each_row(engineer, manager, site, pages):
    client = pages(engineer)
    urls = [reverse(name, args=[site.pk]) for name in ("outages", "programme", "outage-jobs")]

    def queries_with(*tags):
        for tag in tags:
            outage = outages.next_outage(tank_due_in(engineer, site, tag, 3))
            outages.save_job(engineer, OutageJob(outage=outage, title="Paint"))
        programmes.adopt_programme(manager, planned(engineer, site))
        with CaptureQueriesContext(connection) as queries:
            for url in urls:
                client.get(url)
        return len(queries)

    queries_with("A")
    assert queries_with("B") == queries_with("C", "D", "E")
    for url in [*urls, reverse("programmes", args=[site.pk])]:
        for column in client.get(url).context["table"].columns:
            asked = {"sort": column.name, "q": "e", "year": "2030"}
            assert client.get(url, asked).status_code == 200
