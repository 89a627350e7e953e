"""The operator's own date: when it is in force, how it is reconciled, and how it is verified."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.analysis.services.deferrals import withdraw_deferral
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Upload
from apps.inspections.services.own_dates import remove_own_date, set_own_date
from apps.tanks.services import save_tank
from rbi_site.verify import main
from tests.approving import approve, computed, defer, edit, inspect, on_day
from tests.builders import bearer, due, run_jobs
from tests.legacy import TODAY, add_old_tank
from tests.packing import alter, import_file, make_pack, pdf_text, relog, save_zip, table

OWN = date(2029, 6, 15)
# API 653's cap of 20 years from the inspection of 15 June 2014.
MEASURED = date(2034, 6, 15)


@pytest.fixture(autouse=True)
def fixed_today():
    with on_day(TODAY):
        yield


@pytest.fixture
def old(engineer, site):
    return add_old_tank(engineer, site)


def give(actor, tank, day=OWN):
    own = set_own_date(actor, tank, "internal", day)
    run_jobs()
    return own


def test_it_stands_in_for_the_cautious_date_and_can_be_overdue(old, engineer, site):
    own = give(engineer, old)
    row = due(old)
    assert (row.due_on, row.basis, row.measured_due_on) == (OWN, "own_date", MEASURED)
    assert row.needs_data and not row.is_late_on(OWN)
    assert check_site(site).passed

    own = give(engineer, old, date(2026, 7, 1))
    assert due(old).is_late_on(date(2026, 7, 2))
    own = give(engineer, old, date(2025, 1, 1))
    assert due(old).overdue and not due(old).needs_data

    remove_own_date(engineer, own)
    run_jobs()
    assert due(old).due_on == computed(old)


def test_an_earlier_measured_date_holds(old, engineer):
    give(engineer, old, date(2040, 1, 1))
    assert due(old).due_on == MEASURED
    assert "before the operator's own date of 2040-01-01" in due(old).reason


def test_a_measured_date_in_force_names_its_own_basis(old, engineer):
    edit(engineer, old, longest_internal_years=12, longest_interval_source="permit")
    run_jobs()
    assert due(old).basis != "longest_interval"
    give(engineer, old, date(2040, 1, 1))
    assert due(old).basis == "longest_interval" and "permit" in due(old).reason


@pytest.mark.parametrize("end", ["approval", "inspection", "unfit", "already done"])
def test_what_sets_it_aside(engineer, manager, site, end):
    tank = add_old_tank(engineer, site, least_mm=2.0 if end == "unfit" else 4.5)
    give(engineer, tank, date(2014, 1, 1) if end == "already done" else OWN)
    if end == "approval":
        approve(engineer, manager, tank)
    elif end == "inspection":
        inspect(engineer, tank, date(2026, 5, 1), 4.3)
    assert (due(tank).due_on, due(tank).own_due_on) == (computed(tank), None)


def test_it_is_deferred_no_further_than_the_measured_date(old, engineer, manager):
    give(engineer, old)
    with pytest.raises(ValidationError, match="measured date, 15 Jun 2034"):
        defer(engineer, manager, old, date(2034, 6, 16))
    deferral = defer(engineer, manager, old, date(2030, 1, 1))
    assert (due(old).due_on, due(old).original_due_on) == (date(2030, 1, 1), OWN)

    # The own date returns even while the tank waits to be assessed.
    old.notes = "Edited"
    save_tank(engineer, old)
    withdraw_deferral(engineer, deferral, "A tank came free")
    assert (due(old).due_on, due(old).basis) == (OWN, "own_date")


def test_reconcile_gives_the_largest_difference_first_with_its_reason(old, engineer, site, pages):
    client, url = pages(engineer), reverse("reconcile", args=[site.pk])
    assert "None of your own due dates" in client.get(url).text
    thin = add_old_tank(engineer, site, "T-2", least_mm=2.9)
    for tank in (old, thin):
        assert client.post(reverse("own-dates", args=[tank.pk]), {"internal": OWN}).url == url
    run_jobs()

    page = client.get(url)
    assert [row.tank for row in page.context["table"].data][:2] == [thin, old]
    assert page.context["counts"] == {"earlier": 1, "later": 1}
    export = client.get(url, {"export": "csv"}).text.splitlines()
    assert "The measured date is earlier. Centre plates" in export[1]
    # Five years with one leap day.
    assert export[2].startswith(f"T-1,Internal,{OWN},{MEASURED},1826,{computed(old)}")
    assert "Effectiveness of past inspections" in export[2]

    api = client.get(f"/api/v1/sites/{site.pk}/reconcile/?show=later", headers=bearer(engineer))
    [row] = api.json()["results"]
    assert (row["tag"], row["measured_days"], row["due_on"]) == ("T-1", 1826, str(OWN))


def test_one_bad_date_saves_none(old, engineer, pages):
    dates = {"internal": OWN, "external_visual": date(1900, 1, 1)}
    page = pages(engineer).post(reverse("own-dates", args=[old.pk]), dates)
    assert "before the tank was built" in page.text
    assert not old.own_dates.exists()


def test_a_pack_leads_to_its_file_and_verify_catches_forgeries(
    old, engineer, site, pages, tmp_path, capsys
):
    register = f"Tag,Product,Year built,Next internal inspection|T-1,Diesel,1975,{OWN}"
    import_file(engineer, site, "register", register)
    upload = Upload.objects.get()
    add_old_tank(engineer, site, "T-2")
    assert "register.csv" in due(old).reason
    assert upload.file.get_absolute_url() in pages(engineer).get(due(old).working_url()).text

    original = make_pack(engineer, site)
    own, waiting = (row for row in table(original, "schedule.csv") if row["kind"] == "internal")
    assert "register.csv" in own["source_files"]
    assert (own["own_due_on"], waiting["state"]) == (str(OWN), "awaiting_data")
    assert "Dates that need data" in pdf_text(original["report.pdf"])

    def verified(files):
        status = main([save_zip(tmp_path / "pack.zip", files, rewrite_manifest=True)])
        return status, "".join(capsys.readouterr())

    def move_own_date(row):
        if row["own_due_on"]:
            row["own_due_on"] = row["due_on"] = "2033-01-01"

    def wait_longer(row):
        if row["data_awaited_until"]:
            row["data_awaited_until"] = "2030-01-01"

    assert verified(original)[0] == 0
    for forge, fault in ((move_own_date, "no own date of 2033"), (wait_longer, "cannot wait")):
        files = dict(original)
        relog(files, "analysis.duedate", forge)
        if forge is move_own_date:
            alter(files, "schedule.csv", str(OWN), "2033-01-01")
        status, said = verified(files)
        assert status == 1 and fault in said


def test_no_list_makes_a_query_for_each_date(old, engineer, site, pages):
    routes = ("site", "schedule", "reconcile", "outages", "audit")
    urls = [reverse(route, args=[site.pk]) for route in routes]
    urls += [reverse("reconcile", args=[site.pk]) + "?export=csv", "/api/v1/due-work/"]
    client = pages(engineer)

    def queries_with_two_more_tanks(first):
        add_old_tank(engineer, site, f"T-{first}")
        give(engineer, add_old_tank(engineer, site, f"T-{first + 1}"))
        with CaptureQueriesContext(connection) as captured:
            assert all(client.get(url).status_code == 200 for url in urls)
        assert not any("result_json" in query["sql"] for query in captured)
        return len(captured)

    assert queries_with_two_more_tanks(2) == queries_with_two_more_tanks(4)


def test_reconcile_says_where_only_a_bare_year_differs(engineer, site, pages):
    register = "tag,product,year built,last external inspection,next external inspection"
    import_file(engineer, site, "register", f"{register}|Y-1,Diesel,1990,2023,2028")
    page = pages(engineer).get(reverse("reconcile", args=[site.pk])).text
    assert "earlier, but in the same year" in page
    assert "The last inspection counts from 1 January" in page
