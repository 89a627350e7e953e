"""An outage from its opening to both signed documents, as its people go through it."""

import io

import pdfplumber
import pytest
from django.utils.formats import localize
from PIL import Image

from apps.tanks.models import Tank
from tests.approving import certificate_of
from tests.builders import pits_mm, run_jobs, survey_csv
from tests.planning.hand_back.builders import ago


def pages_of(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).click()
    with pdfplumber.open(download.value.path()) as pdf:
        return [(" ".join(each.extract_text().split()), each.images) for each in pdf.pages]


@pytest.mark.slow
def test_an_outage_from_opening_to_signed_return(browse, engineer, inspector, manager, site, tank):
    certificate_of(site, user=inspector)
    run_jobs()
    outage = f"/tanks/{tank.pk}/outage/"
    page = browse(engineer, outage)

    def follow(name):
        page.get_by_role("link", name=name, exact=True).first.click()

    def submit(name="Save"):
        page.get_by_role("button", name=name, exact=True).click()
        page.wait_for_load_state()

    def back_at_the_outage(user=engineer):
        run_jobs()
        browse(user, outage)
        return page.inner_text("main")

    follow("Take out of service")
    page.fill("[name=opened_on]", str(ago(20)))
    submit("Begin the outage")

    follow("Load a file")
    survey = {"name": "floor.csv", "mimeType": "text/csv", "buffer": survey_csv(pits_mm(2.4))}
    page.set_input_files("[name=file]", survey)
    page.locator("form:has([name=file]) button.btn-primary").click()
    page.fill("[name=inspected_on]", str(ago(12)))
    page.select_option("[name=effectiveness]", "A")
    page.locator("form:has([name=inspected_on]) button.btn-primary").click()
    page.wait_for_url("**/jobs/**")
    assert "floor.csv" in back_at_the_outage()

    follow("Raise a finding")
    page.select_option("[name=severity]", "critical")
    page.fill("[name=location]", "Corner weld, north")
    page.fill("[name=description]", "A crack 180 mm long")
    page.fill("[name=proposed_repair]", "Grind out and weld again")
    photo = io.BytesIO()
    Image.new("RGB", (80, 60), "grey").save(photo, "PNG")
    picture = {"name": "crack.png", "mimeType": "image/png", "buffer": photo.getvalue()}
    page.set_input_files("[name=file]", picture)
    submit()

    assert "Not ready to return to service" in back_at_the_outage(manager)
    follow("Return to service")
    submit("Sign and return to service")
    assert "A crack 180 mm long" in page.inner_text("[role=alert]")
    assert Tank.objects.get(pk=tank.pk).status == "open"

    back_at_the_outage()
    follow("Record other work")
    page.select_option("[name=kind]", "corner_weld")
    submit()
    follow("Repair and close it")
    page.goto(page.url + "close/")
    page.fill("[name=closure_note]", "Welded again")
    page.fill("[name=closure_evidence]", "Report MT-7")
    page.locator("form.page-form button.btn-primary").click()
    assert "2 points are open" in back_at_the_outage()
    follow("Record a test")
    page.select_option("[name=method]", "magnetic_particle")
    page.select_option("[name=result]", "passed")
    page.fill("[name=examiner]", "Test examiner")
    submit()
    follow("Record the hydrotest")
    page.select_option("[name=result]", "passed")
    for name, value in (("examiner", "Test crew"), ("held_hours", "26"), ("water_height_m", "12")):
        page.fill(f"[name={name}]", value)
    submit()

    assert "the inspector's signature is awaited" in back_at_the_outage(inspector)
    follow("Sign as inspector")
    page.fill("[name=recommendations]", "Look at the north edge on each round.")
    submit("Sign")
    back_at_the_outage(manager)
    follow("Return to service")
    submit("Sign and return to service")
    assert "Signed by Test inspector" in page.inner_text("main")
    assert Tank.objects.get(pk=tank.pk).status == "in_service"

    report = pages_of(page, "Final inspection report")
    text = " ".join(words for words, _images in report)
    for words in ("A crack 180 mm long", "Report MT-7", "held for 26 hours", "north edge", "P40"):
        assert words in text
    assert "DRAFT" not in text
    assert any(images for _words, images in report)
    [(justification, _images)] = pages_of(page, "Justification of the interval")
    # 8 mm less the deepest loss of 2.4 mm, against API 653's 0.1 in.
    assert f"Centre plates {localize(ago(12))} 5.60 2.54" in justification
    assert "Test inspector" in justification
