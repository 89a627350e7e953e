"""The overview, schedule, findings, budget and report of all of a user's sites."""

import io
from datetime import date, timedelta
from unittest import mock

import pypdfium2
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags
from openpyxl import load_workbook

from apps.evidence.reports.document import Report
from apps.planning.charts.site import timeline
from apps.planning.models.programme import OtherWork, Programme, Slot
from apps.planning.services.programmes.records import adopt_programme, is_stale
from apps.planning.services.schedule import schedule_of
from apps.sites.models import User
from tests.approving import edit, inspect, on_day
from tests.builders import add_member, add_tank, run_jobs
from tests.company.builders import add_check, add_site, exported, raise_finding
from tests.planning.builders import ON_FIXED, TODAY, limit, planned, tank_due_in

PAGES = [f"/all-sites/{page}" for page in ("", "schedule/", "findings/", "budget/")]
ROUTES = [f"/api/v1{page}" for page in PAGES]
PAGES.append("/all-sites/checks/")
EXPORTS = [f"{page}?export={kind}" for page in PAGES for kind in ("csv", "xlsx")]
REPORTS = ["/all-sites/report.pdf", "/api/v1/all-sites/report.pdf"]


def text_of(response):
    if "spreadsheetml" in response["Content-Type"]:
        return str(list(load_workbook(io.BytesIO(response.content)).active.values))
    return response.content.decode()


def untypeset():
    """In place of a PDF, all the text that it would print."""
    quick = {"pdf": lambda report: repr(report._blocks).encode(), "charts": lambda *_: None}
    return mock.patch.multiple(Report, **quick)


@pytest.fixture
def company(manager):
    """Three depots in euros, of which one has no programme, and one in dollars."""
    north, south, bare = (add_site(manager, n, currency="EUR") for n in ("North", "South", "Bare"))
    gulf = add_site(manager, "Gulf", "us")
    for site, tag, years in ((north, "N-1", 2), (south, "S-1", 2), (gulf, "G-1", 3)):
        tank_due_in(manager, site, tag, years)
    limit(manager, north, outage_cost=200_000, years=10)
    limit(manager, south, years=5)
    run_jobs()
    adopt_programme(manager, planned(manager, north))
    planned(manager, south)
    planned(manager, gulf)
    add_tank(manager, bare, "B-1", **ON_FIXED)
    return north, south, bare, gulf


def test_budgets_add_up_within_a_currency_and_say_what_they_lack(company, manager, api, pages):
    north, south, _bare, gulf = company
    limit(manager, south, most_tanks_out=1)
    euros, dollars = api(manager).get("/api/v1/all-sites/budget/").json()["currencies"]

    def spend(*sites, **only):
        rows = (
            kind.objects.filter(programme__site__in=sites, **only) for kind in (Slot, OtherWork)
        )
        return sum(row.cost for some in rows for row in some)

    assert (euros["currency"], dollars["currency"]) == ("EUR", "USD")
    for joint, sites in ((euros, (north, south)), (dollars, (gulf,))):
        assert sum(year["total"] for year in joint["years"]) == spend(*sites) > 0
        for year in joint["years"]:
            assert year["total"] == spend(*sites, planned_on__year=year["year"])
    # North entered 200,000 for its outage; South's is the placeholder of 150,000.
    parts = ("cleaning", "inspection", "repair")
    assert sum(year[part] for year in euros["years"] for part in parts) == 350_000
    sums = {name: sum(year[name] or 0 for year in euros["years"]) for name in euros["years"][0]}
    assert sums["placeholders"] == spend(north, south) - 200_000
    assert sums["on_stale_programmes"] == sums["on_drafts"] == spend(south)
    assert [euros["years"][index]["sites_planned"] for index in (1, 7)] == [2, 1]
    states = [(one["site_name"], one["state"], one["stale"]) for one in euros["sites"]]
    assert states == [
        ("Bare", "none", False),
        ("North", "adopted", False),
        ("South", "draft", True),
    ]
    assert euros["sites"][0]["budget"] is None

    client = pages(manager)
    page = strip_tags(client.get("/all-sites/budget/").text)
    assert "for lack of a programme: Bare." in page and "planned again: South." in page
    rows = exported(client, "/all-sites/budget/")
    totals = {row["Site"]: row for row in rows if row["Line"] == "Total"}
    assert float(totals["All sites in EUR"]["In all"]) == spend(north, south)
    assert totals["Bare"]["In all"] == totals["South"][str(TODAY.year + 7)] == ""

    # A programme keeps its currency, and one that has ended pays for no year ahead.
    south.policy.currency = "CHF"
    south.policy.save()
    with on_day(TODAY + timedelta(days=7 * 365)):
        euros = api(manager).get("/api/v1/all-sites/budget/").json()["currencies"][0]
    assert (euros["sites"][2]["site_name"], euros["sites"][2]["state"]) == ("South", "ended")

    # What the limits leave no place for is in no year, and is not lost from sight.
    limit(manager, gulf, yearly_budget=10_000)
    planned(manager, gulf)
    assert "Not in the sums: 150,000 USD for 1 outage" in client.get("/all-sites/budget/").text


@untypeset()
def test_counts_and_lists_agree_with_each_site(company, manager, api, pages):
    north, south, bare, gulf = company
    inspect(manager, add_tank(manager, gulf, "G-2"), date(2020, 1, 1), 6.5)
    ungraded = inspect(manager, add_tank(manager, south, "S-2"), date(2015, 1, 1), 7)
    edit(manager, ungraded, effectiveness="")
    raise_finding(manager, north.tanks.get(), "critical", found_on=TODAY - timedelta(days=3))
    raise_finding(manager, south.tanks.get(tag="S-1"), "low")
    for site in (north, south):
        add_check(manager, site, first_due_on=TODAY - timedelta(days=1))
    run_jobs()
    add_tank(manager, bare, "B-2")
    client, answer = pages(manager), api(manager).get("/api/v1/all-sites/").json()
    rows = {row["site"]: row for row in answer["sites"]}
    for site in company:
        own, counts = client.get(site.get_absolute_url()).context, rows[site.pk]["counts"]
        for name in ("overdue", "awaiting_data", "due_soon", "over_target", "checks_overdue"):
            assert counts[name] == own[name], (site, name)
        assert counts["unfit"] == len(own["unfit"])
        assert counts["risk_not_assessed"] == own["not_assessed"]
        assert counts["findings_overdue"] == own["repairs_overdue"]
        assert counts["awaiting_assessment"] == own["stale"]
        programme = site.programmes.first()
        assert rows[site.pk]["plan"]["stale"] == bool(programme and is_stale(programme))
    total = answer["total"]
    assert (total["tanks"], total["unfit"], total["awaiting_assessment"]) == (7, 1, 1)
    assert (total["open_findings"], total["findings_overdue"]) == (2, 1)
    assert total["overdue"] and total["awaiting_data"]
    assert client.get("/")["Location"] == "/all-sites/"
    assert "1 tank waits to be assessed" in client.get("/all-sites/").text
    summary = exported(client, "/all-sites/?sort=-unfit")
    assert [summary[0]["Site"], summary[-1]["Site"], summary[-1]["Tanks"]] == [
        *("North", "All sites", "7")
    ]

    for when, name in (("overdue", "overdue"), ("awaiting_data", "awaiting_data")):
        assert len(exported(client, f"/all-sites/schedule/?when={when}")) == total[name]
    assert len(exported(client, "/all-sites/checks/?show=overdue")) == total["checks_overdue"] == 3
    with mock.patch("apps.planning.charts.site.MOST_TANKS_NAMED", 0):
        bars = timeline(schedule_of(south), TODAY).series
    assert sum(sum(each.y) for each in bars) == 2 * 4
    [apart] = [each for each in bars if each.name.startswith("Needs data")]
    assert sum(apart.y) == rows[south.pk]["counts"]["awaiting_data"] > 0
    # Each row reads as at its own site, in that site's units.
    joint = exported(client, "/all-sites/schedule/")
    for site in company:
        own = exported(client, f"/sites/{site.pk}/schedule/")
        here = [row for row in joint if row["Site"] == site.name]
        assert [{name: row[name] for name in own[0]} for row in here] == own
    assert any(" in" in row["Reason"] for row in joint if row["Tank"] == "G-2")
    assert {row["Tank"] for row in joint if row["Fit for service"] == "No"} == {"N-1"}
    findings = exported(client, "/all-sites/findings/")
    assert [(row["Site"], row["State"]) for row in findings] == [
        *(("North", "Overdue"), ("South", "Open"))
    ]

    # A member of one site learns nothing of the others.
    local, nobody = pages(add_member(south, "operator")), pages(User.objects.create_user("nobody"))
    foreign = ("North", "Bare", "Gulf", "N-1", "B-1", "G-1", "USD", "200,000")
    for path in (*PAGES, *EXPORTS, *ROUTES, *REPORTS):
        text, unknown = text_of(local.get(path)), nobody.get(path)
        assert "South" in text and not [word for word in foreign if word in text], path
        assert unknown.status_code == 200 and "South" not in text_of(unknown)


def clone(row, **values):
    row = type(row)._base_manager.get(pk=row.pk)
    row.pk, row._state.adding = None, True
    for name, value in values.items():
        setattr(row, name, value)
    row.save()
    return row


def add_depot(manager, model, number):
    """A site with a tank, dates, a critical finding and a programme like the model's."""
    name = f"{number:02} {'WIDE NAME ' * 9}"
    units, currency = (("metric", "EUR"), ("us", "USD"), ("metric", "CHF"))[number % 3]
    site = add_site(manager, name, units, currency=currency)
    tank = add_tank(manager, site, f"TANK-{number}")
    raise_finding(manager, tank, "critical")
    add_check(manager, site)
    for due in model.tanks.get().due_dates.in_force():
        clone(due, tank=tank)
    plan = model.programmes.get()
    # Every other one is as release 0.1.0 kept it.
    facts = plan.planned_from if number % 2 else {}
    report = {**plan.report, "currency": currency}
    copy = clone(plan, site=site, job_id=None, report=report, planned_from=facts)
    clone(plan.slots.get(), programme=copy, tank=tank)


def test_thirty_sites_take_the_queries_and_pages_of_three(manager, site, pages):
    tank_due_in(manager, site, "T-1", 2)
    planned(manager, site)
    client = pages(manager)

    def counts():
        found = {}
        for path in (*PAGES, *EXPORTS, *ROUTES, *REPORTS):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(path).status_code == 200
            found[path] = len(queries)
        return found

    with untypeset():
        for number in range(1, 30):
            add_depot(manager, site, number)
            if number == 2:
                with_three = counts()
        assert Programme.objects.count() == 30 and counts() == with_three

    # Text that ran over the foot of a page would be out of these bounds.
    pdf = pypdfium2.PdfDocument(client.get(REPORTS[0]).content)
    first, second = (page.get_textpage().get_text_bounded(bottom=50) for page in pdf)
    assert all(f"{number:02} WIDE" in first for number in range(1, 30))
    assert "29 tanks not fit" in first and "All sites 30" in first
    assert all(text in second for text in ("Thousand EUR", "Thousand CHF", "Stairs: Worn"))


@untypeset()
def test_management_sees_an_overdue_floor_before_older_external_dates(manager, tank, pages):
    run_jobs()
    for kind, year in (("internal", 2020), ("external_visual", 1990)):
        day = date(year, 1, 1)
        tank.due_dates.filter(kind=kind).update(due_on=day, data_awaited_until=None)
    listed = text_of(pages(manager).get(REPORTS[0])).partition("internal inspections first")[2]
    assert listed.index("Internal") < listed.index("External visual")
