import hashlib

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.builders import due


@pytest.mark.browser
def test_an_auditor_follows_a_date_to_its_file(browse, auditor, site, tank, surveyed):
    changes = site.changes.count()
    page = browse(auditor, reverse("audit", args=[site.pk]))

    def offers_no_change():
        expect(page.locator("main form[method=post]")).to_have_count(0)
        for word in ("Edit", "Upload", "Withdraw", "Exclude", "Submit", "Approve", "Score its"):
            expect(page.locator("main a.btn", has_text=word)).to_have_count(0)

    page.get_by_role("link", name="Open the schedule").click()
    row = page.get_by_role("row").filter(has=page.get_by_role("cell", name="Internal", exact=True))
    row.get_by_role("link", name=due(tank).get_basis_display()).click()
    expect(page.locator(".answer .date")).to_contain_text(f"{due(tank).due_on:%b %Y}")
    offers_no_change()
    with page.expect_download() as download:
        page.get_by_role("link", name="floor.csv").click()
    sha256 = hashlib.sha256(download.value.path().read_bytes()).hexdigest()
    expect(page.locator("main")).to_contain_text(sha256)
    assert sha256 in due(tank).assessment.input_json

    page.get_by_role("link", name=str(surveyed)).click()
    offers_no_change()
    page.get_by_role("link", name="Evidence", exact=True).click()
    offers_no_change()

    # With no button to press, a request of the auditor's own making is refused as well.
    origin = page.evaluate("location.origin")
    token = page.locator("[name=csrfmiddlewaretoken]").first.input_value()
    for route in ("tank-edit", "tank-assess", "survey-upload", "scorecard-add"):
        url = origin + reverse(route, args=[tank.pk])
        response = page.request.post(url, form={"csrfmiddlewaretoken": token})
        assert response.status == 403
        assert "CSRF" not in response.text()
    assert site.changes.count() == changes
