"""PDF reports. The figures of report.pdf are those that were printed into it."""

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from playwright.sync_api import expect

from apps.analysis.services.log_check import check_site
from apps.inspections.models import FloorReading, Inspection
from apps.sites.attachments import attachments_of
from tests.api.client import Rest
from tests.builders import add_tank, due, run_jobs
from tests.inspections.deliveries.sending import DAY, Sent, report, verified
from tests.inspections.readers.pdf.drawing import pdf
from tests.inspections.readers.pdf.test_files import PICTURE
from tests.packing import alter, make_pack, table
from tests.reference import sample_path

MM_PER_INCH = 25.4


@pytest.fixture
def tank_21(engineer, site):
    size = {"diameter_m": 18.3, "height_m": 7.3, "fill_height_m": 7.0}
    return add_tank(engineer, site, "21", floor_mm=0.25 * MM_PER_INCH, plates=20, **size)


@pytest.mark.browser
def test_a_report_becomes_one_inspection(browse, engineer, site, tank_21, tmp_path):
    run_jobs()
    before = due(tank_21).due_on
    page = browse(engineer, reverse("survey-upload", args=[tank_21.pk]))
    page.get_by_label("File", exact=True).set_input_files(sample_path("reports/report.pdf"))
    page.get_by_role("button", name="Upload and preview").click()

    roof = page.get_by_role("region", name="Roof thickness readings")
    expect(roof).to_contain_text("Readings: 10. The thinnest is 4.27")
    expect(roof.locator(".box")).to_have_count(1)
    expect(roof.get_by_role("img", name="Page 3")).to_have_js_property("naturalHeight", 1400)
    roof.get_by_role("button", name="Correct a cell").click()
    page.get_by_label("Row 6, column 2").fill("0.180")
    page.get_by_role("button", name="Confirm this table").click()
    for checkbox in page.get_by_label("I have checked this table").all():
        checkbox.check()
    foreseen = page.locator("#effect tbody tr").first.locator("strong").inner_text()
    page.get_by_role("button", name="Import", exact=True).click()
    page.wait_for_url("**/jobs/**")
    run_jobs()
    expect(page.get_by_role("heading", name="Internal inspection of")).to_be_visible()
    expect(page.locator("main")).to_contain_text("0.181 → 0.180")

    inspection = Inspection.objects.get()
    assert str(inspection.inspected_on) == "2023-06-14"
    walls = inspection.thickness_readings
    shell, roof = (walls.filter(component__kind=kind) for kind in ("course", "roof"))
    assert [rows.count() for rows in (inspection.floor_readings, shell, roof)] == [60, 12, 10]
    assert min(one.thickness_mm for one in shell) == pytest.approx(0.229 * MM_PER_INCH)
    after = due(tank_21)
    assert (after.counted_from, after.due_on != before) == (inspection.inspected_on, True)
    assert foreseen == f"{after.due_on.day} {after.due_on:%b %Y}"

    files = make_pack(engineer, site)
    [cell] = table(files, "corrections.csv")
    assert (cell["page"], cell["was"], cell["text"]) == ("3", "0.181", "0.180")
    assert verified(files, tmp_path) == 0
    assert check_site(site).faults == []


def test_readings_know_their_pages(engineer, site, tank_21, tmp_path, capsys):
    sent = Sent(engineer, site, [report()])
    shell = sent.tables()[0]
    regions = [{"page": 2, "box": [0.05, 0.1, 0.95, 0.26]}]
    marked = sent.api.add("delivery-tables/", delivery=sent.id, file=shell["file"], regions=regions)
    sent.confirm()
    assert "cover the same part of a page" in sent.refusal()
    sent.change(shell, kind="")
    changed = sent.change(marked, options={"corrections": [{"row": 6, "column": 4, "text": "x"}]})
    assert not changed["confirmed"]
    assert [one["faults"][0]["row"] for one in sent.preview()["tables"] if one["faults"]] == [6]
    sent.change(marked, options={}, confirmed=True)
    sent.commit()

    pk = Inspection.objects.get(tank=tank_21).pk
    floor = sent.api.rows("floor-readings/", inspection=pk)
    walls = sent.api.rows("thickness-readings/", inspection=pk)
    assert {row["source_page"] for row in floor} == {4, 5}
    assert sorted(row["source_page"] for row in walls) == [2] * 12 + [3] * 10
    files = make_pack(engineer, site)
    assert verified(files, tmp_path) == 0
    alter(files, f"inspection-{pk}.csv", ",5\r\n", ",4\r\n")
    assert verified(files, tmp_path) == 1
    assert "stored as of page 4" in "".join(capsys.readouterr())


def test_a_report_sent_as_a_floor_survey_keeps_its_pages(engineer, site, tank_21, tmp_path):
    Rest(engineer).job(f"tanks/{tank_21.pk}/surveys/", file=report(), inspected_on="2023-06-14")
    assert {reading.source_page for reading in FloorReading.objects.all()} == {4, 5}
    assert verified(make_pack(engineer, site), tmp_path) == 0


def test_a_scan_is_attached_and_its_table_pasted(pages, inspector, site, tank):
    sent = Sent(inspector, site, [ContentFile(pdf(PICTURE), "scan.pdf")], tank, inspected_on=DAY)
    client = pages(inspector)
    assert "This PDF has no text" in client.get(reverse("delivery", args=[sent.id])).text
    assert "which kind of inspection" in sent.refusal()
    pasted = "Course\tLocation\tThickness (mm)\n1\tN\t19.4"
    client.post(reverse("delivery-add", args=[sent.id]), {"pasted": pasted})
    sent.commit()
    inspection = Inspection.objects.get()
    assert (inspection.file.read().decode(), inspection.imported_readings) == (pasted, 1)
    assert [each.file.name for each in attachments_of(inspection)] == ["scan.pdf"]
    picture = reverse("report-page", args=[inspection.file_id, 1])
    assert client.get(picture).status_code == 404
