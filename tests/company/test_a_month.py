"""A month of a company with two depots, and what a member of only one can see of the other."""

from datetime import timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.analysis.models import Approval
from apps.inspections.models import Round
from apps.sites.models import Membership
from tests.approving import certificate_of, on_day, set_policy
from tests.builders import add_member, run_jobs
from tests.company.builders import add_site
from tests.planning.builders import TODAY, limit, planned, tank_due_in

OUTAGE_COSTS = {"North": 200_000, "South": 300_000}
DEFECT = "Diesel runs from a crack"


def add_depots(manager):
    """Two tanks each, entered 100 days ago, so that their first rounds are overdue."""
    with on_day(TODAY - timedelta(days=100)):
        north, south = (add_site(manager, name, currency="EUR") for name in OUTAGE_COSTS)
        operator, engineer = add_member(north, "operator"), add_member(north, "engineer")
        for user in (operator, engineer):
            Membership.objects.create(site=south, user=user, role=user.username)
        for site in (north, south):
            set_policy(manager, site)
            certificate_of(site)
            limit(engineer, site, years=5, outage_cost=OUTAGE_COSTS[site.name])
            for number in (1, 2):
                tank_due_in(engineer, site, f"{site.name[0]}-{number}", number + 1)
        run_jobs()
    return north, south, operator, engineer


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


@pytest.mark.browser
def test_two_depots_go_through_rounds_approval_and_the_joint_budget(
    browse, live_server, manager, pages
):
    north, south, operator, engineer = add_depots(manager)

    def visit(route, site):
        page.goto(live_server.url + reverse(route, args=[site.pk]))

    page = browse(operator)
    expect(page.locator(".tiles")).to_contain_text("4 of them rounds")
    visit("round-grid", north)
    press(page, "Sign and save")
    visit("round-grid", south)
    row = page.get_by_role("group", name="S-2")
    row.get_by_text("Report an exception").click()
    row.locator("[name$=-item]").select_option("leaks")
    row.locator("[name$=-severity]").select_option("critical")
    row.get_by_label("What is wrong, and where").fill(DEFECT)
    press(page, "Sign and save")
    run_jobs()
    assert [each.visits.count() for each in Round.objects.all()] == [2, 2]

    page = browse(engineer, reverse("submit-many", args=[north.pk]))
    for site in (north, south):
        if site == south:
            visit("submit-many", site)
            expect(page.locator("#apart")).to_contain_text("S-2")
        page.locator("[name=all]").check()
        page.locator("[name=certificate]").select_option(str(certificate_of(site).pk))
        press(page, "Submit the ticked tanks")
        planned(engineer, site)

    page = browse(manager, reverse("approve-many", args=[north.pk]))
    for site in (north, south):
        if site == south:
            visit("approve-many", site)
        page.locator("[name=all]").check()
        press(page, "Approve the ticked tanks")
    approved = Approval.objects.filter(state="approved").values_list("tank__tag", flat=True)
    assert sorted(approved) == ["N-1", "N-2", "S-1"]

    press(page, "All my sites", "link")
    expect(page.locator(".tiles")).not_to_contain_text("round")
    expect(page.locator("#unfit tbody tr")).to_have_count(1)
    expect(page.locator("#unfit")).to_contain_text("S-2")
    press(page, "Budget", "link")
    budget = page.locator("#budget-EUR")
    expect(budget.locator("tr", has_text="Number of outages").locator("td").last).to_have_text("4")
    # Two outages at each depot's price; cleaning is two fifths of an outage that is not split.
    cleaning = budget.locator("tr", has_text="Cleaning").locator("td").last
    expect(cleaning).to_have_text("400,000")

    see_nothing_of(south, pages(add_member(north, "manager", "local")), north)


def see_nothing_of(other, client, own):
    """The pages of one's own site and of all sites, once the other has rounds and approvals."""
    of_site = ("rounds", "round-grid", "round-values", "due-checks", "site-checklists")
    of_site += ("submit-many", "approve-many", "site-copy")
    joint = ("all-sites", "all-sites-schedule", "all-sites-findings", "all-sites-budget")
    joint += ("all-sites-checks", "api:all-sites-schedule", "api:all-sites-findings")
    paths = [*(reverse(name, args=[own.pk]) for name in of_site), *map(reverse, joint)]
    paths += [reverse(f"api:{name}-list") for name in ("rounds", "visits", "due-checks")]
    tank = other.tanks.get(tag="S-2")
    for path in paths:
        for query in ({}, {"site": other.pk, "source": other.pk, "tank": tank.pk}):
            answer = client.get(path, query)
            # An API list may refuse another site's id, or a parameter that it does not know.
            assert answer.status_code == 200 or (query and answer.status_code == 400), path
            assert not any(word in answer.text for word in ("South", ">S-", '"S-', DEFECT)), path
    for name in of_site:
        assert client.get(reverse(name, args=[other.pk])).status_code == 404
    assert client.get(other.rounds.get().get_absolute_url()).status_code == 404
