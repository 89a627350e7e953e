"""The first scan of a tank that a register gave only a least thickness.

RA-113 was built in 1968 with 8 mm plates, and had 7 mm left in June 2018. The scan of November 2026
finds 3.8 mm lost on the soil side and 3.0 mm on the product side. Rates are worked by hand.
"""

import io
from datetime import date

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.analysis.models import RateDecision
from apps.analysis.services import rate_decisions
from apps.inspections.services.uploads import queue_import, start_upload
from tests.approving import on_day
from tests.builders import add_survey, add_tank, due, run_jobs
from tests.reference import sample_path

SCANNED_ON = date(2026, 11, 10)
SCAN = sample_path("reports/first-scan.csv").read_text().splitlines()
COUNTS = {"centre_plate_count": 62, "annular_plate_count": 16}
SOIL_GROWTH = (3.8 - 1) / 8.405
PRODUCT_LONG_TERM = 3 / 58.86


@pytest.fixture
def old_tank(site, engineer):
    book = openpyxl.load_workbook(sample_path("reports/legacy-register.xlsx"))
    for row in reversed(list(book.active.iter_rows(min_row=4))):
        if row[0].value != "RA-113":
            book.active.delete_rows(row[0].row)
    content = io.BytesIO()
    book.save(content)
    with on_day(date(2026, 12, 1)):
        file = ContentFile(content.getvalue(), "register.xlsx")
        queue_import(engineer, start_upload(engineer, site, "register", file))
        run_jobs()
        yield site.tanks.get()


def preview(client, tank, lines=SCAN):
    file = ContentFile("\n".join(lines).encode(), "first-scan.csv")
    return client.post(
        reverse("survey-upload", args=[tank.pk]), {"kind": "floor", "file": file}
    ).url


def upload(client, tank, lines=SCAN, **details):
    form = {"import": "", "inspected_on": SCANNED_ON, **details}
    assert client.post(preview(client, tank, lines), form).status_code == 302
    run_jobs()
    return latest(tank)


def latest(tank):
    return tank.assessments.latest("pk").result


def still_counts(result):
    return [each.message for each in result.warnings if each.code == "older_readings"]


@pytest.mark.parametrize("grade", ["A", ""])
def test_a_scan_of_every_plate_replaces_the_least_thickness(old_tank, engineer, pages, grade):
    result = upload(pages(engineer), old_tank, effectiveness=grade, **COUNTS)
    centre = result.zones[0]
    assert centre.rate_mm_per_year == pytest.approx(SOIL_GROWTH + PRODUCT_LONG_TERM, rel=0.01)
    assert (centre.least_mm, centre.measured_on) == (pytest.approx(4.2), SCANNED_ON)
    assert not still_counts(result)
    assert due(old_tank).due_on > date(2029, 1, 1)


def test_the_upload_asks_once_for_the_plates_and_refuses_too_few(old_tank, engineer, pages, api):
    client = pages(engineer)
    url = preview(client, old_tank)
    assert "the file names 62" in client.get(url).text
    form = {"import": "", "inspected_on": SCANNED_ON, **COUNTS}
    assert "cannot be less than the 62" in client.post(url, form | {"centre_plate_count": 60}).text
    client.post(url, form)
    run_jobs()
    assert "How many plates" not in client.get(preview(client, old_tank)).text
    scan = old_tank.inspections.get(inspected_on=SCANNED_ON)
    api(engineer).post(f"/api/v1/inspections/{scan.pk}/withdraw/", {"reason": "Wrong"})
    assert old_tank.components.get(kind="centre").plate_count is None


def test_a_program_is_asked_nothing_and_is_told_what_is_missing(old_tank, engineer, api):
    file = ContentFile("\n".join(SCAN).encode(), "first-scan.csv")
    form = {"file": file, "inspected_on": SCANNED_ON, "effectiveness": "A"}
    assert api(engineer).post(f"/api/v1/tanks/{old_tank.pk}/surveys/", form).status_code == 202
    run_jobs()
    assert "number of plates is not recorded" in still_counts(latest(old_tank))[0]
    assert due(old_tank).due_on > date(2029, 1, 1)


def test_a_partial_scan_leaves_the_least_thickness_standing(old_tank, engineer, pages):
    result = upload(pages(engineer), old_tank, SCAN[:60], effectiveness="B", **COUNTS)
    assert "readings of 2018 still count" in still_counts(result)[0]


def test_a_decision_counts_only_once_approved(old_tank, engineer, manager, pages):
    upload(pages(engineer), old_tank, effectiveness="A", **COUNTS)
    before_on = due(old_tank).due_on
    asked = {
        "component": old_tank.components.get(kind="centre").pk,
        "inspection": old_tank.inspections.get(kind="internal", inspected_on__year=2018).pk,
        "kind": "not_comparable",
        "reason": "Spot readings",
    }
    add = reverse("rate-decision-add", args=[old_tank.pk])
    assert "latest survey" in pages(engineer).post(add, asked | {"kind": "long_term"}).text
    url = pages(engineer).post(add, asked).url
    run_jobs()
    decision = RateDecision.objects.get()
    assert due(old_tank).due_on == before_on
    assert "If it is approved" in pages(manager).get(url).text
    with pytest.raises(PermissionDenied):
        rate_decisions.approve_decision(engineer, decision)
    pages(manager).post(url, {"answer": "approve"})
    run_jobs()
    long_terms = (3.8 + 3) / 58.86
    assert latest(old_tank).zones[0].rate_mm_per_year == pytest.approx(long_terms, rel=0.01)
    assert due(old_tank).due_on > before_on
    rate_decisions.withdraw_decision(engineer, decision, "It was a scan after all")
    run_jobs()
    assert due(old_tank).due_on == before_on


def test_a_chosen_rate_needs_another_manager_and_ends_with_the_next_survey(site, engineer, manager):
    tank = add_tank(engineer, site, plates=1)
    for year, loss_mm in ((2010, 1.0), (2015, 3.0)):
        add_survey(engineer, tank, date(year, 6, 1), [loss_mm])
    chosen = {
        "component": tank.components.get(kind="centre"),
        "kind": "long_term",
        "reason": "Tool",
    }
    chosen["inspection"] = tank.inspections.first()
    own = rate_decisions.request_decision(manager, RateDecision(**chosen))
    with pytest.raises(ValidationError, match="Another manager"):
        rate_decisions.approve_decision(manager, own)
    rate_decisions.refuse_decision(manager, own, "Ask the engineer")
    decision = rate_decisions.request_decision(engineer, RateDecision(**chosen))
    rate_decisions.approve_decision(manager, decision)
    run_jobs()
    centre = latest(tank).zones[0]
    assert centre.rate_mm_per_year == centre.unknown_side.long_term < 0.39
    add_survey(engineer, tank, date(2018, 6, 1), [4.5])
    assert latest(tank).zones[0].rate_mm_per_year == pytest.approx(1.5 / 3, rel=0.01)
