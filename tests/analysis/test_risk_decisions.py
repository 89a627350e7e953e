"""Mitigations, acceptances and overrides, from the page or route to the date in force."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from apps.analysis.models import RiskDecision, RiskYear
from apps.analysis.services import risk_decisions as decisions
from apps.core.errors import Conflict
from apps.tanks.models import Product
from apps.tanks.services import save_product
from tests.api.client import Rest
from tests.approving import approve, on_day, set_policy
from tests.builders import DIESEL, due, run_jobs
from tests.legacy import TODAY, add_old_tank
from tests.packing import make_pack, table

# Five and twenty years from the inspection of 2014: the shortest run, and the remaining-life date.
RUN_ENDS_ON = date(2019, 6, 15)
LIFE_ON = date(2034, 6, 15)
UNTIL = date(2028, 1, 31)


@pytest.fixture(autouse=True)
def _in_2026():
    with on_day(TODAY):
        yield


@pytest.fixture
def tank(engineer, manager, site):
    """On sand with no leak detection, so that API 581 loses the whole tank."""
    set_policy(manager, site, basis="risk")
    site.refresh_from_db()
    return add_old_tank(engineer, site, least_mm=6, effectiveness="B", soil="fine_sand")


def add(actor, tank, kind, **fields):
    decision = RiskDecision(tank=tank, kind=kind, reason="Because", **fields)
    decisions.add_decision(actor, decision)
    run_jobs()
    return decision


def test_a_mitigation_gets_an_owner_and_a_date_and_moves_none(client, engineer, site, tank):
    client.force_login(engineer)
    assert due(tank).due_on == RUN_ENDS_ON
    assert "no owner or date yet" in client.get(site.get_absolute_url()).text
    summary = client.get(tank.get_absolute_url()).text
    assert "leaks away before anyone notices" in summary and "not assessed" in summary

    url = reverse("risk-decision-add", args=[tank.pk, "mitigation"])
    work = {"reason": "Fit a level gauge", "owner": "Maintenance"}
    assert "That day has passed" in client.post(url, work | {"due_on": "2020-01-01"}).text
    assert client.post(url, work | {"due_on": UNTIL}).status_code == 302
    assert not decisions.without_decision(site) and due(tank).due_on == RUN_ENDS_ON
    with on_day(date(2028, 2, 1)):
        client.force_login(engineer)
        assert "1 mitigation is overdue" in client.get(site.get_absolute_url()).text
        listed = client.get(reverse("risk-decisions", args=[site.pk]), {"export": "csv"})
        assert b"Overdue" in listed.getvalue()
        page = tank.risk_decisions.get().get_absolute_url()
        client.post(page, {"answer": "done", "comment": "Fitted"})
    # The tank's record does not show the gauge yet.
    assert list(decisions.without_decision(site)) == [tank]


def test_a_manager_accepts_the_risk_until_a_day(engineer, manager, site, tank):
    approve(engineer, manager, tank)
    with pytest.raises(PermissionDenied):
        add(engineer, tank, "acceptance", due_on=UNTIL)
    with pytest.raises(ValidationError, match="needs it"):
        add(manager, tank, "acceptance")
    add(manager, tank, "acceptance", due_on=UNTIL)
    assert due(tank).due_on == RUN_ENDS_ON
    approve(engineer, manager, tank)
    assert due(tank).due_on == LIFE_ON and "accepted the risk until" in due(tank).reason
    with on_day(UNTIL):
        assert decisions.end_outdated_decisions() == 0

    with on_day(date(2028, 2, 1)):
        assert decisions.end_outdated_decisions() == 1
        run_jobs()
        assert due(tank).due_on == UNTIL
        [row] = table(make_pack(manager, site, TODAY), "risk-decisions.csv")
    assert (row["state"], row["decided_by"]) == ("approved", manager.username)


def test_an_override_counts_once_approved_and_for_that_product_alone(engineer, manager, site, tank):
    def consequence():
        run_jobs()
        pieces = RiskYear.objects.filter(curve=tank.assessments.first().risk_curve)
        return pieces.first().consequence

    calculated = consequence()
    asked = {"tank": tank.pk, "kind": "floor_consequence", "amount": 1e5, "reason": "Site study"}
    row = Rest(engineer).add("risk-decisions/", **asked)
    assert consequence() == row["calculated_amount"] == calculated
    with pytest.raises(Conflict):
        add(engineer, tank, "floor_consequence", amount=5)
    Rest(manager).act(f"risk-decisions/{row['id']}/approve/")
    assert consequence() == 1e5 and due(tank).due_on > RUN_ENDS_ON
    with pytest.raises(ValidationError, match="no risk to accept"):
        add(manager, tank, "acceptance", due_on=UNTIL)
    with pytest.raises(PermissionDenied):
        decisions.withdraw_decision(engineer, tank.risk_decisions.get(), "Too low")
    with pytest.raises(ValidationError, match="Another manager"):
        decisions.approve_override(manager, add(manager, tank, "floor_consequence", amount=5))

    other = save_product(engineer, Product(site=site, name="Gas oil", **DIESEL))
    Rest(engineer).edit(f"tanks/{tank.pk}/", product=other.pk)
    assert consequence() > 1e8
    assert decisions.end_outdated_decisions() == 2 and not tank.risk_decisions.live()
