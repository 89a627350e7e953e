"""Findings and restrictions, from the record to dates, approvals, pages, reports and the API."""

from datetime import date, timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from apps.analysis.models import TankState
from apps.analysis.services.fitness import fitness_of
from apps.analysis.services.log_check import check_site
from apps.evidence.reports.tank.report import tank_pdf
from apps.inspections.models import ThicknessReading
from apps.inspections.services.inspections import add_readings
from apps.inspections.services.own_dates import set_own_date
from apps.planning.models.reminders import Digest
from apps.planning.services.programmes.intervals import (
    later_external_years,
    present_interval_years,
)
from apps.planning.services.reminders import _message
from apps.planning.tasks import lapse_restrictions
from apps.tanks.models import Component
from apps.tanks.services import save_component
from rbi_site.verify import main
from tests.api.client import Rest
from tests.approving import approve, defer, inspect, on_day, set_policy, submit
from tests.builders import add_survey, due, run_jobs
from tests.packing import make_pack, pdf_text, save_zip, table

TODAY = date(2026, 6, 1)
ENDS_ON = date(2027, 6, 1)
LATER = date(2033, 1, 1)
CRACK = {"severity": "critical", "location": "Corner weld", "description": "Crack 40 mm long"}


@pytest.fixture(autouse=True)
def fixed_today():
    with on_day(TODAY):
        yield


@pytest.fixture
def approved(engineer, manager, site, tank):
    set_policy(manager, site, basis="fixed")
    inspect(engineer, tank, date(2015, 1, 1), 6.0)
    approve(engineer, manager, tank)
    return tank


def raise_finding(user, tank, **values):
    return Rest(user).add("findings/", tank=tank.pk, found_on=TODAY, **CRACK | values)


def is_fit(user, tank):
    return Rest(user).get(f"standings/{tank.pk}/")["fit_for_service"]


def test_a_critical_finding_is_unfit_at_once_and_everywhere(
    approved, engineer, manager, site, pages, tmp_path
):
    tank = approved
    original = due(tank).due_on
    deferral = defer(engineer, manager, tank, LATER)
    raise_finding(engineer, tank, severity="high", description="Seal torn")
    assert is_fit(engineer, tank) and due(tank).due_on == LATER
    crack = raise_finding(engineer, tank)
    deferral.refresh_from_db()
    assert not is_fit(engineer, tank)
    assert (deferral.state, due(tank).due_on) == ("suspended", original)
    assert check_site(site).passed

    waiting = submit(engineer, manager, tank)
    refusal = Rest(manager).refusal(400, "post", f"approvals/{waiting.pk}/approve/")
    assert "Crack 40 mm" in str(refusal)
    client = pages(manager)
    urls = (tank.get_absolute_url(), waiting.get_absolute_url(), reverse("site", args=[site.pk]))
    files = make_pack(engineer, site)
    for text in (
        *(client.get(url).text for url in urls),
        _message(Digest(user=manager, site=site), TODAY)[1],
        pdf_text(tank_pdf(tank)).split("Contents")[0],
        pdf_text(files["report.pdf"]).split("Contents")[0],
    ):
        assert all(words in text for words in ("Not fit for service", "Crack 40", "Seal torn"))
    assert "1 critical" in client.get(reverse("tanks", args=[site.pk])).text
    assert main([str(save_zip(tmp_path / "pack.zip", files))]) == 0

    url = reverse("finding-close", args=[crack["id"]])
    closure = {"closed_on": TODAY, "closure_note": "Rewelded"}
    assert "closed with its evidence" in client.post(url, closure).text
    client.post(url, closure | {"closure_evidence": "MT report 17"})
    again = approve(engineer, manager, tank)
    assert is_fit(engineer, tank)
    assert "MT report 17" in client.get(again.get_absolute_url()).text


def test_only_a_manager_makes_less_of_a_floor_leak(approved, engineer, manager, pages):
    leak = raise_finding(engineer, approved, location="Floor", description="Plate 4 is holed")
    run_jobs()
    assert leak["is_floor_leak"] and due(approved).due_on == TODAY
    path = f"findings/{leak['id']}/"
    for change in ({"severity": "high"}, {"floor_leak": False}, {"description": "Pit"}):
        Rest(engineer).refusal(403, "patch", path, change)
    form = CRACK | {"severity": "low", "found_on": TODAY}
    page = pages(engineer).post(reverse("finding-edit", args=[leak["id"]]), form)
    assert "Only a manager may lower" in page.text
    Rest(manager).refusal(400, "patch", path, {"severity": "high", "floor_leak": True})
    Rest(manager).edit(path, severity="high", floor_leak=False)
    run_jobs()
    assert is_fit(engineer, approved)
    # A later date needs an approval.
    assert due(approved).due_on == TODAY


def test_becoming_unfit_keeps_an_earlier_own_date(engineer, site, tank, tmp_path):
    inspect(engineer, tank, date(2024, 1, 1), 7.0)
    set_own_date(engineer, tank, "internal", date(2027, 1, 1))
    raise_finding(engineer, tank)
    run_jobs()
    assert due(tank).due_on == date(2027, 1, 1)
    assert main([str(save_zip(tmp_path / "pack.zip", make_pack(engineer, site)))]) == 0


def test_the_upgrade_marks_a_tank_with_an_open_critical_finding(engineer, tank):
    raise_finding(engineer, tank)
    TankState.objects.update(fit_for_service=True)
    import_module("apps.analysis.migrations.0009_restrictions").mark_unfit(apps, None)
    assert not is_fit(engineer, tank)


@pytest.fixture
def thin(engineer, tank):
    """Course 1 has 8 mm. It needs about 9 mm when full, and under 7 mm at a fill of 9 m."""
    steel = {"material": "A 283-C", "joint_efficiency": 1, "nominal_mm": 13, "height_m": 2.4}
    course = Component(tank=tank, kind="course", number=1, in_service_on=tank.built_on, **steel)
    save_component(engineer, course)
    inspection = inspect(engineer, tank, date(2026, 1, 10), 6.0)
    add_readings(engineer, inspection, [ThicknessReading(component=course, thickness_mm=8.0)])
    run_jobs()
    return tank


def test_a_restriction_counts_from_its_approval_to_its_last_day(
    thin, engineer, manager, site, pages, tmp_path
):
    api = Rest(engineer)
    terms = {"fill_height_m": 9, "ends_on": ENDS_ON, "reason": "Thin", "controls": "Trip reset"}
    for field, wrong in (
        ("fill_height_m", {"fill_height_m": 12}),
        ("ends_on", {"ends_on": TODAY - timedelta(days=1)}),
        # The course would wear down to its lower minimum before that day.
        ("ends_on", {"fill_height_m": 10.2, "ends_on": date(2031, 1, 1)}),
    ):
        asked = terms | wrong | {"tank": thin.pk}
        assert field in str(api.refusal(400, "post", "restrictions/", asked))
    url = reverse("restriction-add", args=[thin.pk])
    assert "the tank is fit" in pages(engineer).post(url, terms | {"preview": "1"}).text
    path = f"restrictions/{api.add('restrictions/', tank=thin.pk, **terms)['id']}/"
    run_jobs()
    assert not is_fit(engineer, thin)
    api.refusal(403, "post", f"{path}approve/")
    Rest(manager).act(f"{path}approve/")
    run_jobs()
    api.refusal(403, "post", f"{path}withdraw/", {"reason": "We need the room"})
    assert is_fit(engineer, thin) and due(thin).due_on == ENDS_ON
    # A programme does not take the time to that day for an interval that repeats.
    gauging = due(thin, "external_thickness")
    assert gauging.due_on == ENDS_ON
    assert later_external_years(gauging) > present_interval_years(gauging)
    assert "Fill to no more than 9.00 m" in pages(engineer).get(thin.get_absolute_url()).text
    approve(engineer, manager, thin)

    with on_day(ENDS_ON):
        assert lapse_restrictions() == 0
    with on_day(ENDS_ON + timedelta(days=1)):
        assert not fitness_of(thin).fit
        assert lapse_restrictions() == 1
        assert not is_fit(engineer, thin)
        run_jobs()
        assert due(thin).due_on == date(2026, 1, 10)
        assert check_site(site).passed
        files = make_pack(engineer, site, TODAY)
    assert [row["state"] for row in table(files, "restrictions.csv")] == ["approved"]
    assert "Restricted. Fill to no more than 9.00 m" in pdf_text(files["report.pdf"])
    assert main([str(save_zip(tmp_path / "pack.zip", files))]) == 0


def test_a_deferral_keeps_one_original_date(approved, engineer, manager, site, tmp_path):
    original = due(approved).due_on
    defer(engineer, manager, approved, date(2038, 1, 1))
    set_policy(manager, site, basis="remaining_life")
    approve(engineer, manager, approved)
    row = due(approved)
    assert original < row.undeferred_on < row.due_on
    assert row.original_due_on == row.deferral.original_due_on == original
    assert str(original) in row.reason
    assert defer(engineer, manager, approved, date(2039, 1, 1)).original_due_on == original
    assert main([str(save_zip(tmp_path / "pack.zip", make_pack(engineer, site)))]) == 0


def test_an_external_inspection_leaves_the_internal_date_approved(approved, engineer, pages):
    inspect(engineer, approved, TODAY, kind="external_visual")
    page = pages(engineer).get(approved.get_absolute_url())
    assert due(approved).standing == "approved"
    assert "Provisional" not in "".join(page.context["badges"])
    assert "provisional until approved: external visual" in page.text


def test_the_comparison_shows_a_repair_with_its_depth(engineer, manager, tank, pages):
    add_survey(engineer, tank, date(2026, 1, 10), [4.5, 1.0, 1.2])
    approve(engineer, manager, tank)
    patch = {"kind": "patch", "plate": "P1", "repaired_on": date(2026, 2, 1)}
    Rest(engineer).add("repairs/", component=tank.components.get().pk, **patch)
    run_jobs()
    page = pages(engineer).get(reverse("tank-submit", args=[tank.pk]))
    [row] = [each for each in page.context["differences"] if "P1" in each.label]
    assert row.before == "Not repaired: 4.50\xa0mm deep"
    assert row.after.startswith("Repaired: a loss of 4.50\xa0mm")
    assert all(risk.approved and risk.proposed for risk in page.context["risks"])
