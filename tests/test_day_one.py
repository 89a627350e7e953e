"""An operator's own register, from an empty site to a settled schedule, in a browser."""

from datetime import date

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.analysis.completion.ranking import open_questions
from apps.analysis.models import DueDate
from apps.analysis.open_facts import FACTS
from tests.approving import on_day
from tests.builders import due, run_jobs
from tests.packing import import_file
from tests.planning.builders import planned
from tests.reference import sample_path

TODAY = date(2026, 12, 1)
ANSWERS = {
    "effectiveness_internal-effectiveness": "B",
    "effectiveness_external_thickness-effectiveness": "C",
    "drainage-drainage": "drains_away",
    "joints-joint": "unknown//butt",
    "course_heights-equal_courses": True,
    "other_walls-other_walls_measured": "True",
}
# 5 mm lost in 25 years: the 0.46 mm left over the minimum last until 2017.
LATE = (
    "tag,product,year built,floor nominal (mm),last internal inspection,floor least (mm)"
    "|LATE-1,Gasolio,1990,8,2015-01-01,3"
)


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).first.click()


def import_the_register(page, site):
    register = sample_path("reports/legacy-register.xlsx")
    page.get_by_label("File", exact=True).set_input_files(register)
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_text("New tanks: 30.")).to_be_visible(timeout=60_000)
    # A column that is left out, a value that is not understood and an unknown product all warn.
    expect(page.get_by_role("heading", name="Check these")).to_have_count(0)
    page.get_by_role("button", name="Import", exact=True).click()
    page.wait_for_url("**/jobs/**")
    run_jobs()
    expect(page.get_by_text("Tanks added: 30.")).to_be_visible(timeout=60_000)
    expect(page.locator("tbody")).to_contain_text("Needs data", timeout=60_000)
    expect(page.locator("[data-queue]")).to_have_count(0, timeout=60_000)
    assert not site.uploads.get().warnings


def see_that_nothing_is_late(page, site):
    dues = DueDate.objects.in_force()
    assert dues.count() == 4 * 30 and not dues.overdue(TODAY)
    assert not dues.filter(measured_due_on__lte=TODAY)
    assert not site.tanks.filter(state__fit_for_service=False)
    # 7 mm in 1999 and 4.5 mm in June 2021: 1.96 mm last 17.6 years at 0.111 mm a year.
    assert due(site.tanks.get(tag="RA-126")).measured_due_on.year == 2039
    follow(page, "Overview")
    expect(page.locator(".tiles a", has_text="inspections overdue").locator("strong")).to_have_text(
        "0"
    )
    expect(page.locator(".tiles .urgent")).to_have_count(0)
    expect(page.locator(".notice.tone-info")).to_contain_text("rests on facts not yet entered")
    follow(page, "Schedule")
    expect(page.locator("tbody")).not_to_contain_text("Overdue")


def see_what_is_assumed(page, site):
    follow(page, "Tanks")
    high = page.locator("tbody tr", has_text="High")
    expect(high.filter(has_not_text="on missing facts")).to_have_count(0)
    row = high.first
    tag = row.locator("a").first.inner_text()
    follow(page, tag)
    expect(page.locator("main")).to_contain_text("rests on facts not yet entered")
    open_facts = site.tanks.get(tag=tag).state.open_facts
    assert open_facts
    for fact in open_facts:
        expect(page.locator("main")).to_contain_text(str(FACTS[fact].label))

    follow(page, "Complete the data")
    asked = open_questions(site)
    assert page.locator(".question").count() == len(asked)
    shown = {(each.tank.pk, question.fact) for question in asked for each in question.tanks}
    for pk, facts in site.tanks.values_list("pk", "state__open_facts"):
        assert {(pk, fact) for fact in facts} <= shown


def settle(page, site):
    waited_on = {asked.key for asked in open_questions(site) if asked.date_count}
    assert waited_on == {name.split("-")[0] for name in ANSWERS}
    for name, value in ANSWERS.items():
        box = page.locator(f"[name={name}]")
        if value is True:
            box.check()
        else:
            box.select_option(value)
    page.get_by_role("button", name="Save the answers").click()
    expect(page.get_by_text("The dates are being worked out.")).to_be_visible(timeout=60_000)
    assert not any(asked.date_count for asked in open_questions(site))
    run_jobs()
    expect(page.get_by_text("No date needs data.")).to_be_visible(timeout=60_000)
    # The page has loaded again by itself, and still says what was saved.
    expect(page.locator(".notice.tone-success")).to_be_visible()


def see_that_fire_water_costs_least_to_clean_up(site):
    water, others = [], []
    for tank in site.tanks.select_related("product", "state__assessment"):
        if cost := tank.state.assessment.result.risk_detail.floor_consequence:
            (water if tank.product.library_entry == "fire_water" else others).append(cost.cleanup)
    assert max(water) == 0 < min(others)


def see_that_each_tank_opens_once_and_when_due(engineer, site):
    programme = planned(engineer, site)
    dues = DueDate.objects.in_force().filter(kind="internal", due_on__lte=programme.ends_on)
    slots = programme.slots.all()
    assert sorted(slots.values_list("tank", "due_on")) == sorted(dues.values_list("tank", "due_on"))
    assert slots and all(0 <= (slot.due_on - slot.planned_on).days < 92 for slot in slots)


@pytest.mark.browser
def test_six_answers_settle_a_legacy_register_and_only_a_late_tank_is_late(browse, engineer, site):
    with on_day(TODAY):
        page = browse(engineer, reverse("import", args=[site.pk]))
        import_the_register(page, site)
        see_that_nothing_is_late(page, site)
        see_what_is_assumed(page, site)
        settle(page, site)
        see_that_each_tank_opens_once_and_when_due(engineer, site)
        see_that_fire_water_costs_least_to_clean_up(site)

        import_file(engineer, site, "register", LATE)
        follow(page, "Schedule")
        page.goto(f"{page.url}?when=overdue&kind=internal")
        expect(page.locator("tbody tr")).to_have_count(1)
        expect(page.locator("tbody tr")).to_contain_text("LATE-1")
