"""The roads that a new user takes to a first date."""

from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from playwright.sync_api import expect

from apps.inspections.models import FloorReading
from tests.builders import add_tank, due, pits_mm, run_jobs, survey_csv
from tests.reference import data_rows, sample_path


def import_previewed(page):
    page.get_by_role("button", name="Import", exact=True).click()
    page.wait_for_url("**/jobs/**")
    run_jobs()
    expect(page.locator(".notice.tone-success")).to_be_visible(timeout=60_000)


@pytest.mark.browser
def test_from_sign_in_through_upload_to_the_new_date(
    live_server, transactional_db, chromium, engineer, tank
):
    engineer.set_password("a long pass phrase")
    engineer.save()
    run_jobs()
    before, page = due(tank).due_on, chromium
    page.goto(live_server.url + tank.get_absolute_url())
    page.get_by_label("Username").fill("engineer")
    page.get_by_label("Password").fill("a long pass phrase")
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name="Upload a survey").first.click()
    file = {"name": "floor.csv", "mimeType": "text/csv", "buffer": survey_csv(pits_mm(3))}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_label("Inspected").fill("2020-01-01")
    import_previewed(page)
    assert due(tank).due_on != before
    expect(page.locator(".answer time").first).to_have_attribute("datetime", str(due(tank).due_on))


@pytest.mark.browser
def test_from_the_italian_register_and_survey_to_a_schedule(browse, engineer, site):
    page = browse(engineer, reverse("import", args=[site.pk]))
    page.get_by_label("File", exact=True).set_input_files(sample_path("register-italian.csv"))
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_text("New tanks: 8.")).to_be_visible()
    page.get_by_label("G agr").select_option("diesel")
    import_previewed(page)
    tank = site.tanks.get(tag="4")
    assert (tank.capacity_m3, tank.product.fluid) == (2332, "light_diesel")
    by_age_alone = due(tank).due_on

    page.get_by_role("link", name="Import", exact=True).first.click()
    page.get_by_label("Tank", exact=True).select_option(label="4")
    page.get_by_label("File", exact=True).set_input_files(sample_path("italian-excel.csv"))
    page.get_by_role("button", name="Upload and preview").click()
    # The register gives no thickness, so the page asks.
    page.get_by_label("Nominal thickness (mm)").fill("8")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The deepest loss is 4.10 mm, on plate P3.")).to_be_visible()
    expect(page.get_by_text("The file names the tank 12.")).to_be_visible()
    page.get_by_label("Inspected").fill("2020-06-01")
    import_previewed(page)
    assert by_age_alone < date(2020, 6, 1) <= due(tank).due_on

    page.get_by_role("link", name="Floor", exact=True).click()
    page.locator(".floor-map a", has_text="Plate P3").click()
    expect(page.get_by_role("heading", name="Plate P3")).to_be_visible()
    page.get_by_role("link", name="Schedule", exact=True).first.click()
    expect(page.locator("tbody tr", has_text=due(tank).reason).first).to_be_visible()


def test_four_real_corrosion_runs_end_in_a_date(pages, api, engineer, site):
    """In-line inspections of a pipeline (Yarveisy, Khan and Abbassi 2021), with joints as plates.

    The data give no age: 20 years at the first run is assumed.
    """
    rows = data_rows("ili4_features.csv")
    joints = len({row["joint"] for row in rows})
    tank = add_tank(engineer, site, floor_mm=7.1, plates=joints, built_on=date(1990, 1, 1))
    client = pages(engineer)
    for year in sorted({row["year"] for row in rows}):
        lines = (f"{row['joint']},{row['depth_mm']}\n" for row in rows if row["year"] == year)
        file = ContentFile(f"joint,depth_mm\n{''.join(lines)}".encode(), "run.csv")
        url = client.post(
            reverse("survey-upload", args=[tank.pk]), {"kind": "floor", "file": file}
        ).url
        client.post(url, {"answer": "plate"})
        day = date(2009 + int(year), 1, 1)
        assert "/jobs/" in client.post(url, {"import": "", "inspected_on": day}).url
        run_jobs()
    assert (tank.inspections.published().count(), FloorReading.objects.count()) == (4, len(rows))
    schedule = api(engineer).get("/api/v1/schedule/", {"tank": tank.pk, "kind": "internal"})
    (row,) = schedule.json()["results"]
    assert day <= date.fromisoformat(row["due_on"]) <= day.replace(year=day.year + 20)
