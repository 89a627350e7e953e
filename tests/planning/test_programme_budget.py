"""What a programme budgets, when it goes stale, and what its exports say. Sums are by hand."""

import csv
import io
from datetime import timedelta
from html import unescape

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.domino.tables import FrequencyColumn
from apps.planning.models import CostRow, OutageJob, Programme, TankPlan
from apps.planning.services import outages
from apps.planning.services.costs import save_cost_row
from apps.planning.services.programmes import records as programmes
from apps.planning.services.programmes.budget import budgets_by_year
from apps.planning.services.programmes.inputs import gather
from apps.planning.services.programmes.intervals import later_interval_years, present_interval_years
from apps.planning.services.programmes.notes import LOSS_ON_OPEN_FACTS
from apps.planning.services.programmes.staleness import changes_since
from apps.sites.log.write import save_record
from apps.sites.models import Site
from tests.api.client import Rest
from tests.builders import add_survey, add_tank, due, pits_mm, run_jobs
from tests.packing import import_file
from tests.planning.builders import TODAY, inspect, limit, pin, planned, tank_due_in, years_ago

PRICES = {
    "cleaning_cost": 5000,
    "inspection_cost": 2000,
    "repair_cost": 3000,
    "external_visual_cost": 100,
    "external_thickness_cost": 400,
}


def add_job(actor, tank, cost, **facts):
    job = OutageJob(outage=outages.next_outage(tank), title="Job", cost=cost, **facts)
    return outages.save_job(actor, job)


def edit(actor, record, **values):
    record.refresh_from_db()
    for name, value in values.items():
        setattr(record, name, value)
    save_record(actor, record)


def exported(client, url):
    text = client.get(url, {"export": "csv"}).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_a_short_interval_is_not_repeated_and_risk_is_priced_only_if_asked(engineer, site):
    tank = add_tank(engineer, site, plates=12, built_on=years_ago(30))
    add_survey(engineer, tank, years_ago(1), pits_mm(5.1, plates=12))
    assert present_interval_years(due(tank)) < 2.1  # (8 - 5.1 - 2.54) / (5.1 / 29)
    # Repaired to 6.4 mm it would last (6.4 - 2.54) / 0.176 = 22 years, so 10 stand.
    assert later_interval_years(due(tank), TankPlan()) == 10
    programme = planned(engineer, site)
    assert programme.slots.count() == 1 and programme.report["plan"]["expected_loss"] == 0
    assert any("taken to repair" in note for note in programme.report["notes"])

    limit(engineer, site, open_early_for_risk=True)
    # Nobody has said how soon a leak would be found, so its loss is not spent against.
    problem, found = gather(site, TODAY)
    assert not problem.tanks[0].risk_per_year and found.notes[LOSS_ON_OPEN_FACTS] == [tank.tag]
    edit(engineer, tank, detectable_loss_m3=500, detection_reason="Stock checks")
    run_jobs()
    problem, _found = gather(site, TODAY)
    assert (problem.discount_rate, problem.shortest_run_quarters) == (0.05, 20)
    losses = {p.on.year: p.expected_loss_per_year for p in due(tank).assessment.result.risk}
    near = [losses[problem.days[20].year + step] for step in (-1, 0, 1)]
    assert 0 < min(near) <= problem.tanks[0].risk_per_year[20] <= max(near)

    edit(engineer, tank, longest_internal_years=4, longest_interval_source="Permit")
    run_jobs()
    for plan in (TankPlan(), TankPlan(interval_years=12)):
        assert later_interval_years(due(tank), plan) == pytest.approx(4, abs=0.01)


def test_api581_opens_a_tank_early_once_at_most_and_a_new_loss_is_a_change(engineer, site):
    ground = {"soil": "coarse_sand", "pad": "oil_sand", "drainage": "drains_away"}
    detected = {"detectable_loss_m3": 3000, "detection_reason": "Stock checks"}
    tank = add_tank(engineer, site, built_on=years_ago(28), **ground, **detected)
    header = "tag,last internal inspection,effectiveness,floor least (mm)"
    import_file(engineer, site, "register", f"{header}|T-1,{years_ago(7)},C,5.6")
    limit(engineer, site, open_early_for_risk=True)
    programme = planned(engineer, site)
    assert "API 581" in programme.slots.get().explanation
    edit(engineer, tank, detectable_loss_m3=10)
    run_jobs()
    assert changes_since(programme) == {"costs": {tank.pk}}


@pytest.mark.parametrize("status", ["in_service", "open"])
@pytest.mark.parametrize("fit", [True, False])
def test_a_job_of_a_tank_that_is_out_or_unfit_is_budgeted_now(engineer, site, status, fit):
    tank = tank_due_in(engineer, site, "T-1", 1, status=status)
    add_job(engineer, tank, 333_000)
    if status == "open" or not fit:
        inspect(engineer, tank, TODAY - timedelta(10))
    run_jobs()
    type(tank.state).objects.filter(tank=tank).update(fit_for_service=fit)
    planned(engineer, site)
    years = budgets_by_year([site])[site.pk].years
    assert sum(year.jobs for year in years) == 333_000
    assert years[0].jobs == 333_000 or (fit and status == "in_service")


def test_budget_by_year_and_by_tank(engineer, manager, site, pages, django_assert_num_queries):
    soon, late = tank_due_in(engineer, site, "Soon", 3), tank_due_in(engineer, site, "=Late", -2)
    save_cost_row(engineer, CostRow(site=site, **PRICES))
    add_job(engineer, soon, 700)
    add_job(engineer, soon, 50, trade="monitoring")
    pin(engineer, late, TODAY + timedelta(400))
    programme = programmes.adopt_programme(manager, planned(engineer, site), "Agreed")
    planned(engineer, site)
    with django_assert_num_queries(3):
        [budget] = budgets_by_year(Site.objects.all()).values()
    overall = budget.overall
    assert budget.programme == programme
    assert (overall.cleaning, overall.inspection, overall.repair) == (10_000, 4000, 6000)
    # Both kinds are overdue on both tanks, and EEMUA 159 repeats them for diesel every 8 years.
    assert (overall.external_inspections, overall.external, overall.jobs) == (8, 2000, 750)
    assert (overall.total, overall.placeholders, budget.years[0].total) == (22_750, 0, 1050)
    assert gather(site, TODAY)[0].other_spend[TODAY.year] == 1050

    client = pages(engineer)
    rows = exported(client, reverse("programme-years", args=[programme.pk]))
    by_tank = {row["Tank"]: row for row in rows}
    assert "(Pinned, Late, Overdue)" in by_tank["'=Late"][str((TODAY + timedelta(400)).year)]
    assert float(by_tank["Soon"]["Spend (USD)"]) == 11_750
    assert float(by_tank["Total"]["Spend (USD)"]) == 22_750
    assert float(by_tank["Total"][str(TODAY.year)]) == 1050
    marks = {row["Tank"]: row["Marks"] for row in exported(client, programme.get_absolute_url())}
    assert marks == {"'=Late": "Pinned, Late, Overdue, Assumed", "Soon": "Assumed"}
    states = [row["State"] for row in exported(client, reverse("outages", args=[site.pk]))]
    assert "Overdue, After its date" in states

    page = client.get(reverse("schedule", args=[site.pk]), {"kind": "internal", "q": "Soon"})
    calendar = client.get(unescape(dict(page.context["actions"])["Calendar file"]))
    assert calendar.content.count(b"BEGIN:VEVENT") == 1


@pytest.mark.parametrize("released", [False, True])
def test_what_makes_a_programme_stale(engineer, manager, site, pages, released):
    tank = tank_due_in(engineer, site, "T-1", 3)
    draft = planned(engineer, site)
    if released:  # As release 0.1.0 stored it.
        Programme.objects.update(planned_from={})
        draft.refresh_from_db()
    edit(engineer, tank, name="North")
    assert not programmes.is_stale(draft)
    expected = set()
    for topic, change in {
        "limits": lambda: limit(engineer, site, yearly_budget=0),
        "pins": lambda: pin(engineer, tank, TODAY + timedelta(200)),
        "jobs": lambda: add_job(engineer, tank, 10),
        "status": lambda: edit(engineer, tank, status="open"),
    }.items():
        change()
        expected.add(topic)
        assert changes_since(draft).keys() == expected
        with pytest.raises(ValidationError, match="out of date"):
            programmes.adopt_programme(manager, draft, "Agreed")
    client = pages(manager)
    assert b"The open jobs have changed: T-1." in client.get(draft.get_absolute_url()).content
    assert (
        exported(client, reverse("programmes", args=[site.pk]))[0]["State"] == "Draft, Needs review"
    )


def test_every_draft_in_the_list_is_judged(engineer, site, pages, django_assert_num_queries):
    tank = tank_due_in(engineer, site, "T-1", 3)
    planned(engineer, site)
    with CaptureQueriesContext(connection) as of_one:
        assert not programmes.stale_ids(site)
    for _draft in range(6):
        planned(engineer, site)
    with django_assert_num_queries(len(of_one)):
        assert not programmes.stale_ids(site)
    edit(engineer, tank, longest_internal_years=14, longest_interval_source="Permit")
    fresh = planned(engineer, site)
    rows = exported(pages(engineer), reverse("programmes", args=[site.pk]))
    assert [row["State"] for row in rows] == ["Draft", *["Draft, Needs review"] * 7]
    assert programmes.stale_ids(site) == {
        each.pk for each in site.programmes.all() if programmes.is_stale(each)
    }
    # A 30 m tank filled to 12 m, with no capacity on record.
    [row, *_budget] = exported(pages(engineer), reverse("programme-years", args=[fresh.pk]))
    assert float(row["Capacity (m³)"]) == pytest.approx(8482.3, abs=0.1)


def test_a_change_that_is_undone_leaves_it_true(engineer, site):
    tank_due_in(engineer, site, "T-1", 3)
    draft = planned(engineer, site)
    row = save_cost_row(engineer, CostRow(site=site, cleaning_cost=1))
    assert changes_since(draft).keys() == {"costs"}
    edit(engineer, row, cleaning_cost=60_000)
    assert not programmes.is_stale(draft)


def test_a_tank_that_gains_or_loses_a_place_has_moved(engineer, site, pages):
    tank, moved = tank_due_in(engineer, site, "T-1", 3), []
    for budget in (0, None, 0):
        limit(engineer, site, yearly_budget=budget)
        page = pages(engineer).get(planned(engineer, site).get_absolute_url())
        moved += page.context["effect"]["moved"] if page.context["effect"] else []
    assert [(move.tank, bool(move.was_on), bool(move.planned_on)) for move in moved] == [
        (tank, False, True),
        (tank, True, False),
    ]
    assert b"Not included: 150,000 for 1 outage" in page.content


def test_the_api_and_a_programme_of_the_first_release(engineer, site, pages):
    tank_due_in(engineer, site, "T-1", 3)
    api = Rest(engineer)
    row = api.add("cost-rows/", site=site.pk, **PRICES)
    api.edit(f"cost-rows/{row['id']}/", repair_cost=4000)
    programme = planned(engineer, site)
    assert len(api.rows("other-work/", programme=programme.pk)) == 4
    years = api.get(f"programmes/{programme.pk}/budget/")["years"]
    assert sum(year["total"] for year in years) == 11_000 + 2 * 500

    programme.other_work.all().delete()
    parts = ("cleaning_cost", "inspection_cost", "repair_cost", "jobs_cost", "cost_assumed")
    programme.slots.update(**dict.fromkeys(parts))
    rows = exported(pages(engineer), reverse("programme-years", args=[programme.pk]))
    spend = {row["Tank"]: row["Spend (USD)"] for row in rows}
    assert spend["T-1"] == spend["Outages and their jobs"] == spend["Total"] == "11000.0"


def test_an_export_says_none_seen_for_no_failed_sample():
    column = FrequencyColumn("Damage", "built")
    assert [column.value(0.0), column.value(1.234e-5)] == ["none seen", 1.234e-5]
