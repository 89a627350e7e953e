from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from playwright.sync_api import expect

from apps.analysis.services.comparison import changed_inputs
from apps.inspections.models import ThicknessReading
from apps.inspections.services.inspections import exclude_reading
from apps.sites.services import save_site
from tests.approving import (
    approve,
    certificate_of,
    defer,
    edit,
    inspect,
    on_day,
    set_policy,
    submit,
)
from tests.builders import add_survey, add_tank, due, run_jobs


def defer_the_visual(engineer, manager, tank):
    with on_day(date(2026, 6, 1)):
        return defer(engineer, manager, tank, date(2026, 9, 1), "external_visual")


def url(name, *arguments):
    return reverse(name, args=[getattr(each, "pk", each) for each in arguments])


@pytest.fixture
def held(engineer, manager, tank):
    """An approved tank whose latest assessment, after an exclusion, gives a later date."""
    survey = inspect(engineer, tank, date(2015, 1, 1), 5.0)
    approve(engineer, manager, tank)
    better = ThicknessReading(component=tank.components.get(), thickness_mm=5.5)
    exclude_reading(engineer, survey.thickness_readings.get(), "Misread", better)
    run_jobs()
    return tank


@pytest.mark.browser
def test_from_a_held_date_to_its_approval(browse, engineer, manager, held):
    page = browse(engineer, held.get_absolute_url())
    expect(page.locator(".answer")).to_contain_text("Approval needs review")
    expect(page.locator(".answer .notice")).to_contain_text("2032")
    page.get_by_role("link", name="Submit for approval").click()
    expect(page.get_by_role("row", name="minimum measured thickness")).to_contain_text("5.50")
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_text("Waiting")).to_be_visible()
    page.get_by_role("button", name="Sign out").click()

    page = browse(manager, held.site.get_absolute_url())
    page.get_by_role("link", name="waiting for approval").click()
    page.get_by_role("link", name="Review").click()
    page.get_by_role("button", name="Approve").click()
    page.get_by_role("link", name="Summary").click()
    expect(page.locator(".answer .date")).to_contain_text("2032")
    expect(page.locator(".answer .date")).to_contain_text("Approved")


def test_the_comparison_names_what_changed_in_the_site_s_units(engineer, manager, site, tank):
    survey = add_survey(engineer, tank, date(2015, 1, 1), [1.0, 2.54, 1.5])
    approved = approve(engineer, manager, tank).assessment
    worst = survey.floor_readings.get(plate="P2")
    worst.pk, worst.loss_mm, worst.source_row, worst._state.adding = None, 1.27, None, True
    exclude_reading(engineer, survey.floor_readings.get(plate="P2"), "Misread", worst)
    set_policy(manager, site, basis="fixed")
    edit(engineer, tank, fill_height_m=9.144)
    inspect(engineer, tank, date(2020, 1, 1), kind="external_visual")
    inspect(engineer, tank, date(2020, 1, 1), kind="routine")
    found = changed_inputs(approved, tank.assessments.first(), "us")
    plate = "Centre plates, survey of 1 Jan 2015, plate P2"
    assert {each.label: (each.before, each.after) for each in found} == {
        "Tank, greatest fill height": ("39.4\xa0ft", "30.0\xa0ft"),
        "Policy, governing basis": ("Remaining life (API 653)", "Fixed interval (EEMUA 159)"),
        f"{plate}, as found, loss": ("0.100\xa0in", "0.050\xa0in"),
        f"{plate}, excluded reading": ("", "0.100\xa0in"),
        "External visual inspection of 1 Jan 2020": ("", "counted"),
    }


def test_a_return_needs_a_comment_which_the_summary_shows(engineer, manager, pages, held):
    page = url("approval", submit(engineer, manager, held))
    assert pages(engineer).post(page, {"answer": "approve"}).status_code == 403
    assert "Say what must change" in pages(manager).post(page, {"answer": "return"}).text
    pages(manager).post(page, {"answer": "return", "comment": "<i>Why?"})
    assert "&lt;i&gt;Why?" in pages(engineer).get(held.get_absolute_url()).text
    assert "already been answered" in pages(manager).post(page, {"answer": "approve"}).text


def test_what_is_submitted_is_what_was_seen(engineer, pages, site, held):
    seen = {"seen": held.assessments.first().pk, "certificate": certificate_of(site).pk}
    edit(engineer, held, fill_height_m=11.0)
    assert "newer assessment" in pages(engineer).post(url("tank-submit", held), seen).text


def test_a_deferral_from_preview_to_schedule(engineer, manager, pages, site, tank):
    with on_day(date(2026, 6, 1)):
        set_policy(manager, site, basis="fixed")
        inspect(engineer, tank, date(2015, 1, 1), 6.0)
        client, page = pages(engineer), url("deferral-add", tank)
        asked = {"kind": "internal", "deferred_to": "2033-01-01"}
        assert "Expected loss over the delay" in client.post(page, asked | {"preview": ""}).text
        assert not tank.deferrals.exists()
        asked |= {"reason": "No spare tank", "mitigation": "Leak tests"}
        assert (
            "No deferral may pass" in client.post(page, asked | {"deferred_to": "2045-01-01"}).text
        )
        request = client.post(page, asked).url
        assert client.post(request, {"answer": "approve"}).status_code == 403
        pages(manager).post(request, {"answer": "approve"})
        assert due(tank).due_on == date(2033, 1, 1)
        assert "Deferred by a manager from" in client.get(url("schedule", site)).text
        assert "See the deferral" in client.get(tank.get_absolute_url()).text


def test_the_log_shows_before_and_after_in_words(engineer, manager, pages, site, tank):
    site.units = "us"
    save_site(manager, site)
    edit(engineer, tank, diameter_m=30.48, soil="clay", name="=<b>")
    entry, client = site.changes.filter(model="tanks.tank").first(), pages(engineer)
    listed = client.get(url("record-changes", site, "tanks.tank", tank)).text
    assert "Diameter: 98.4\xa0ft → 100.0\xa0ft" in listed
    assert "Soil: Silt → Clay" in listed
    assert "=<b>" not in listed + client.get(url("change", entry)).text
    exported = client.get(url("tank-changes", tank), {"export": "csv", "by": "people"}).text
    assert "Product: — → Diesel" in exported
    assert "Due date" not in exported


def test_auditors_read_every_page_and_outsiders_none(
    auditor, engineer, manager, outsider, pages, site, held
):
    deferral = defer_the_visual(engineer, manager, held)
    approval = submit(engineer, manager, held)
    of_site = ("approvals", "approval-history", "deferrals", "changes", "log-check", "register")
    writing = [url("approval", approval), url("deferral", deferral), url("tank-submit", held)]
    reading = [
        *(url(name, site) for name in of_site),
        *(url(name, held) for name in ("tank", "tank-changes", "tank-dates")),
        *(url("change", entry) for entry in {e.model: e for e in site.changes.all()}.values()),
        url("record-changes", site, "sites.policy", site.policy),
    ]
    inside, outside = pages(auditor), pages(outsider)
    for page in reading + writing:
        assert (inside.get(page).status_code, outside.get(page).status_code) == (200, 404), page
    for page in [*writing, url("deferral-add", held)]:
        assert inside.post(page, {"answer": "withdraw", "comment": "x"}).status_code == 403


def test_no_list_makes_a_query_for_each_row(engineer, manager, pages, site, held):
    client = pages(manager)

    def counts():
        found = []
        for name in ("approvals", "approval-history", "deferrals", "changes"):
            for query in ({}, {"export": "csv"}):
                with CaptureQueriesContext(connection) as queries:
                    assert client.get(url(name, site), query).status_code == 200
                assert not any("result_json" in each["sql"] for each in queries)
                found.append(len(queries))
        return found

    defer_the_visual(engineer, manager, held)
    few = counts()
    for tag in "AB":
        tank = add_tank(engineer, site, tag)
        inspect(engineer, tank, date(2015, 1, 1), 6.0)
        approve(engineer, manager, tank)
        defer_the_visual(engineer, manager, tank)
    assert counts() == few
