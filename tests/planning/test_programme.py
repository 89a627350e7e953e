"""From records to an adopted programme. Dates follow EEMUA 159's 16 years for diesel."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from apps.jobs.models import Job
from apps.jobs.runner import run_job
from apps.planning.models.limits import ProductLimit
from apps.planning.models.outages import OutageJob
from apps.planning.services import outages
from apps.planning.services.programmes import records as programmes
from apps.planning.services.programmes.inputs import gather
from apps.sites.log.write import save_record
from tests.builders import due, run_jobs
from tests.planning.builders import TODAY, inspect, limit, pin, planned, tank_due_in, years_ago


@pytest.fixture
def fleet(engineer, site):
    return [tank_due_in(engineer, site, f"T-{number}", 3) for number in (1, 2, 3)]


def first_slot(programme, tank):
    return programme.slots.get(tank=tank, recurring=False)


def test_spreads_bunched_dates_and_moves_none(engineer, manager, site, fleet):
    limit(engineer, site, most_tanks_out=1)
    programme = planned(engineer, site)
    before = [due(tank).pk for tank in fleet]
    programmes.adopt_programme(manager, programme)
    run_jobs()
    slots = [first_slot(programme, tank) for tank in fleet]
    assert len({slot.planned_on for slot in slots}) == 3
    assert all(TODAY <= slot.planned_on <= slot.due_on == due(slot.tank).due_on for slot in slots)
    assert [due(tank).pk for tank in fleet] == before
    assert all(slot.assumed for slot in slots)
    assert "An outage is assumed to take 60 days: every tank." in programme.report["notes"]
    assert programme.report["on_due_dates"]["limits_broken"] == 1


def test_reads_risk_costs_and_jobs(engineer, site, tank):
    tank.outage_cost_per_day = 1000
    save_record(engineer, tank)
    outage = outages.next_outage(tank)
    for trade, done in (("coating", False), ("other", True), ("monitoring", False)):
        job = OutageJob(outage=outage, title="Job", trade=trade, cost=700, done=done)
        outages.save_job(engineer, job)
    limit(engineer, site, outage_days=30, outage_cost=5000, yearly_budget=9000)
    programmes.set_year_budget(engineer, site, TODAY.year + 1, 100)
    run_jobs()
    problem, _found = gather(site, TODAY)
    (case,) = problem.tanks
    assert (case.spend, case.jobs_spend, case.downtime_cost) == (5000, 700, 30_000)
    assert case.capacity_m3 == pytest.approx(8482.3, abs=0.1)  # pi/4 x 30^2 x 12
    assert [problem.budgets[TODAY.year + n] for n in range(3)] == [9000, 100, 9000]
    points = {point.on: point.risk_per_year for point in due(tank).assessment.result.risk}
    low, high = (points[date(problem.days[6].year + n, 1, 1)] for n in (0, 1))
    assert 0 < low <= case.risk_per_year[6] <= high
    assert case.renewed_risk_per_year[0] < case.risk_per_year[0]


def test_each_state_of_a_tank(engineer, site):
    overdue = tank_due_in(engineer, site, "Overdue", -2)
    opened = tank_due_in(engineer, site, "Open", 5, status="open")
    ending = tank_due_in(engineer, site, "Ending", 1, status="open")
    inspect(engineer, ending, TODAY - timedelta(10))
    unfit = tank_due_in(engineer, site, "Unfit", 5)
    tank_due_in(engineer, site, "Retired", 1, status="retired")
    run_jobs()
    type(unfit.state).objects.filter(tank=unfit).update(fit_for_service=False)
    limit(engineer, site, most_tanks_out=2)
    programme = planned(engineer, site)
    slots = {slot.tank: slot for slot in programme.slots.all()}
    assert set(slots) == {overdue, opened, unfit}
    assert [(slots[tank].planned_on, slots[tank].fixed_by) for tank in (opened, unfit)] == [
        (TODAY, "open"),
        (TODAY, "unfit"),
    ]
    assert "(Ending, Open, Unfit)" in programme.report["breaches"][0]
    assert slots[overdue].missed
    assert slots[overdue].explanation.startswith(
        "Already overdue. The limit on tanks out of service at once"
    )
    with pytest.raises(ValidationError, match="not fit"):
        pin(engineer, type(unfit).objects.get(pk=unfit.pk), TODAY + timedelta(200))


def test_a_pin_holds_shows_its_effect_and_lapses(engineer, site, fleet, pages):
    planned(engineer, site)
    day, url = TODAY + timedelta(400), reverse("tank-plan", args=[fleet[0].pk])
    assert pages(engineer).post(url, {"pinned_on": day}).status_code == 302
    run_jobs()
    programme = site.programmes.first()
    assert first_slot(programme, fleet[0]).planned_on == day
    effect = pages(engineer).get(programme.get_absolute_url()).context["effect"]
    assert [slot.tank for slot in effect["moved"]] == [fleet[0]]
    assert effect["cost"].startswith("+")
    assert b"has passed" in pages(engineer).post(url, {"pinned_on": years_ago(1)}).content
    inspect(engineer, fleet[0], TODAY)
    assert programmes.plan_of(fleet[0]).pinned_on is None


def test_stale_only_when_a_date_moves_ahead_of_its_slot(engineer, manager, site, fleet, pages):
    pin(engineer, fleet[0], TODAY + timedelta(200))
    programme = programmes.adopt_programme(manager, planned(engineer, site))
    draft = planned(engineer, site)

    def overtaken_after_ageing(tank):
        tank.built_on = tank.built_on.replace(year=tank.built_on.year - 1)
        save_record(engineer, tank)
        for floor in tank.components.all():
            floor.in_service_on = tank.built_on
            save_record(engineer, floor)
        run_jobs()
        return [outage.tank for outage in programmes.overtaken(programme)]

    assert overtaken_after_ageing(fleet[0]) == []
    assert programme.pk not in programmes.stale_ids(site)
    inspect(engineer, fleet[2], TODAY)
    assert overtaken_after_ageing(fleet[1]) == [fleet[1]]
    assert (
        b"Needs review: plan again"
        in pages(engineer).get(reverse("programme", args=[site.pk])).content
    )
    with pytest.raises(ValidationError, match="out of date"):
        programmes.adopt_programme(manager, draft)
    newcomer = tank_due_in(engineer, site, "New", 4)
    run_jobs()
    assert newcomer in [outage.tank for outage in programmes.overtaken(programme)]


def test_adoption(engineer, manager, site, fleet):
    old, first, second = (planned(engineer, site) for _ in range(3))
    with pytest.raises(PermissionDenied):
        programmes.adopt_programme(engineer, first)
    programmes.adopt_programme(manager, first)
    for refused in (first, old):
        with pytest.raises(ValidationError):
            programmes.adopt_programme(manager, refused)
    site.programmes.filter(pk=first.pk).update(adopted_at=timezone.now() - timedelta(5))
    programmes.adopt_programme(manager, second)
    as_of = [list(site.programmes.adopted_as_of(TODAY - timedelta(n))) for n in (9, 1, 0)]
    assert as_of == [[], [first], [second]]


def test_missed_dates_need_a_note(engineer, manager, site, fleet):
    product = fleet[0].product
    programmes.save_limit(engineer, ProductLimit(product=product, least_capacity_m3=20_000))
    programme = planned(engineer, site)
    # Two tanks of 8,482 m3 are 3,035 short of 20,000.
    assert "Diesel falls 3,035 m³ under" in first_slot(programme, fleet[0]).explanation
    with pytest.raises(ValidationError, match="missed dates"):
        programmes.adopt_programme(manager, programme, " ")
    assert programmes.adopt_programme(manager, programme, "Rent storage").state == "adopted"


def test_a_job_run_twice_plans_once(engineer, site, fleet):
    programme = planned(engineer, site)
    Job.objects.filter(pk=programme.job_id).update(state="queued")
    run_job(programme.job_id)
    assert site.programmes.count() == 1


def test_refuses_too_few_or_too_many_tanks(engineer, site, monkeypatch):
    with pytest.raises(ValidationError, match="no tank"):
        programmes.request_programme(engineer, site)
    tank_due_in(engineer, site, "T-1", 3)
    monkeypatch.setattr(programmes, "MAX_TANKS", 0)
    with pytest.raises(ValidationError, match="at most"):
        programmes.request_programme(engineer, site)


@pytest.mark.parametrize(
    "values",
    [
        {"years": 4},
        {"years": 21},
        {"yearly_budget": -1},
        {"yearly_budget": "nan"},
        {"most_tanks_out": 0},
        {"outage_days": 731},
        {f"barred_q{n}": "on" for n in (1, 2, 3, 4)},
    ],
)
def test_refuses_bad_limits(engineer, site, pages, values):
    url = reverse("programme-limits", args=[site.pk])
    assert pages(engineer).post(url, {"years": 10, **values}).context["form"].errors
    assert programmes.limits_of(site).pk is None


def test_who_may_open_each_page(engineer, manager, auditor, outsider, site, fleet, pages):
    programme, tank = planned(engineer, site), fleet[0]
    outage = outages.next_outage(tank)
    job = outages.save_job(engineer, OutageJob(outage=outage, title="Paint"))
    read = {"programme-detail": programme, "outage": outage}
    read |= dict.fromkeys(("programme", "programmes", "outages", "outage-jobs", "reminders"), site)
    write = {"programme-limits": site, "year-budget": site, "product-limit": tank.product}
    write |= {"tank-plan": tank, "outage-order": tank, "programme-adopt": programme}
    write |= {"outage-job-add": outage, "outage-job-edit": job, "outage-job-remove": job}
    clients = [pages(user) for user in (manager, auditor, outsider)]
    for route, row in (read | write).items():
        codes = [client.get(reverse(route, args=[row.pk])).status_code for client in clients]
        assert codes == [200, 200 if route in read else 403, 404], route
    assert clients[1].post(reverse("programme-plan", args=[site.pk])).status_code == 403


@pytest.mark.browser
def test_from_an_impossible_budget_to_an_adopted_programme(browse, manager, site, fleet):
    run_jobs()
    page = browse(manager, reverse("programme", args=[site.pk]))

    def plan_with(link, budget):
        page.get_by_role("link", name=link).click()
        page.get_by_label("Budget a year").fill(budget)
        page.get_by_role("button", name="Save and plan").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
        # The test's one database connection cannot serve a page and run a job at once.
        address = page.url
        page.goto("about:blank")
        run_jobs()
        page.goto(address)

    plan_with("Set the limits", "100000")
    missed = page.locator("#missed")
    expect(missed).to_contain_text("3 dates are missed")
    expect(missed.get_by_role("row").filter(has_text="T-2")).to_contain_text(
        "is 100,000 USD, and 150,000 is needed"
    )
    plan_with("Change the limits", "150000")
    expect(missed).to_have_count(0)
    expect(page.locator("#effect")).to_contain_text("3 → 0")
    expect(page.get_by_role("figure", name="Timeline").locator("svg").first).to_be_visible()
    page.get_by_role("link", name="Adopt", exact=True).click()
    page.get_by_role("button", name="Adopt").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Programme 2 Adopted")
    years = [slot.planned_on.year for slot in site.programmes.in_force().get().slots.all()]
    assert len(years) == len(set(years)) == 3
