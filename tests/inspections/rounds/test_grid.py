"""The grid of a depot's round, on screen and on paper."""

from datetime import date

import pytest
from django.conf import settings

from apps.analysis.engine.dates import add_months
from apps.analysis.models import Assessment, DueDate
from apps.analysis.services.log_check import check_site
from apps.inspections.forms.rounds import parts_of
from apps.inspections.models import ChecklistItem, Finding, Inspection, Round, Visit
from apps.inspections.services.rounds.questions import Questionnaire
from apps.inspections.services.rounds.recording import TankReport, sign_round
from apps.inspections.services.site_checklists import save_item
from apps.jobs.cancelling import cancel_job
from apps.jobs.models import Job
from apps.tanks.models import Tank
from tests.builders import add_tank, due, run_jobs
from tests.inspections.rounds.walking import add_checklist, ago, open_grid, walk
from tests.packing import pdf_text


def add_bare_tanks(tank, count):
    """Rows alone, which is all that the grid reads."""
    same = {"site": tank.site, "product": tank.product, "built_on": date(2000, 1, 1)}
    Tank.objects.bulk_create(Tank(tag=f"B-{number}", **same) for number in range(count))


def test_thirty_sound_tanks_take_one_form(operator, site, tank, pages):
    add_bare_tanks(tank, 29)
    client = pages(operator)
    url, sent = open_grid(client, site)
    answer = client.post(url, sent | {"walked_on": ago(3), "walked_by": "Night shift"}, follow=True)
    assert "Signed for 30 tanks." in answer.text
    signed = Round.objects.get()
    assert (signed.signed_by, signed.signed_at.date()) == (operator, ago(0))
    made = Inspection.objects.values_list("kind", "inspected_on", "inspector")
    assert list(made) == [("routine", ago(3), "Night shift")] * 30
    assert {(visit.complete, str(visit.answers)) for visit in signed.visits.all()} == {(True, "{}")}
    page = client.get(tank.inspections.get().get_absolute_url()).text
    assert "No product, stain or smell" in page and "Signed by operator" in page


def test_an_operator_starts_at_the_rounds(operator, engineer, site, pages):
    assert pages(operator).get("/").url == f"/sites/{site.pk}/rounds/"
    assert pages(engineer).get("/").url == site.get_absolute_url()


def test_a_large_round_leaves_its_dates_to_a_job_that_outlasts_a_cancellation(
    operator, site, tank, django_assert_max_num_queries
):
    run_jobs()
    first_due_on = due(tank, "routine").due_on
    add_bare_tanks(tank, 199)
    reports = [TankReport(each) for each in site.tanks.all()]
    with django_assert_max_num_queries(100):
        sign_round(operator, Round(site=site, walked_on=ago(10)), reports)
    assert Inspection.objects.filter(visit__isnull=False).count() == 200
    assert due(tank, "routine").due_on == first_due_on
    cancel_job(operator, Job.objects.get(state="queued"))
    job = Job.objects.get(state="queued")
    assert len(job.arguments["tank_ids"]) == 200
    # The bare tanks cannot be assessed.
    Job.objects.filter(pk=job.pk).update(arguments={"tank_ids": [tank.pk]})
    run_jobs()
    assert due(tank, "routine").due_on == add_months(ago(10), 1)


def test_a_round_moves_the_date_with_no_run_and_a_withdrawal_moves_it_back(
    operator, engineer, site, tank, pages
):
    run_jobs()
    first_due_on, jobs = due(tank, "routine").due_on, Job.objects.count()
    walk(operator, tank, 40)
    visit = walk(operator, tank, 10)
    # API 653 allows a month between rounds.
    assert due(tank, "routine").due_on == add_months(ago(10), 1)
    assert (Assessment.objects.count(), Job.objects.count()) == (1, jobs)
    client = pages(engineer)
    for each, then in ((visit.round, add_months(ago(40), 1)), (Round.objects.last(), first_due_on)):
        client.post(f"/rounds/{each.pk}/withdraw/", {"reason": "Not walked"})
        run_jobs()
        assert due(tank, "routine").due_on == then
    assert check_site(site).passed

    # The log holds a replaced routine date only in part, and must still notice a change to it.
    replaced = DueDate.objects.filter(kind="routine").earliest("pk")
    DueDate.objects.filter(pk=replaced.pk).update(basis="risk")
    Visit.objects.filter(pk=visit.pk).update(complete=False)
    one, other = check_site(site).faults
    assert "differs from entry" in one and "not those that were signed" in other


def test_exceptions_become_findings_and_a_refusal_loses_nothing(
    operator, engineer, site, tank, pages
):
    skipped = add_tank(engineer, site, "T-2")
    client, own = pages(operator), f"t{tank.pk}"
    url, sent = open_grid(client, site)
    sent |= {
        f"{own}-item": ["leaks", "paint", "access"],
        f"{own}-verdict": ["failed", "failed", "not_checked"],
        f"{own}-note": ["Wet patch <b>north</b>", "", ""],
        f"{own}-severity": ["low", "", ""],
        f"t{skipped.pk}-not_visited": "on",
    }
    refused = client.post(url, sent).text
    assert "Correct these tanks: T-1." in refused and "Paint: Say what is wrong." in refused
    assert "Wet patch &lt;b&gt;north" in refused and '-not_visited" checked' in refused
    assert not (Round.objects.exists() or Inspection.objects.exists() or Finding.objects.exists())

    sent[f"{own}-note"][1] = "Flaking"
    page = client.post(url, sent, follow=True).text
    assert "1 of 2" in page and "Not visited" in page and "Not checked" in page
    found = {one.checklist_item: one.severity for one in tank.inspections.get().findings.all()}
    assert found == {"leaks": "high", "paint": "medium"}
    assert not skipped.inspections.exists()
    assert "Wet patch" in pages(engineer).get(site.get_absolute_url()).text
    [row] = client.get(f"/sites/{site.pk}/rounds/").context["table"].data
    assert (row.visited, row.not_visited, row.with_defects) == (1, 1, 1)


def test_nothing_typed_is_passed_over(operator, engineer, site, tank, pages):
    _own, item = add_checklist(engineer, site, "Ours", "round")
    client, own = pages(operator), f"t{tank.pk}"
    url, sent = open_grid(client, site)
    other = add_tank(engineer, site, "T-2")
    both = open_grid(client, site)[1]
    for typed, fault in (
        (sent | {f"{own}-note": "Leaking"}, "Choose the item"),
        (sent | {f"{own}-item": "rolling_pin"}, "no item rolling_pin"),
        (sent | {f"{own}-item": ["paint", "paint"]}, "name the same item"),
        (sent | {f"{own}-item": "paint", f"{own}-verdict": "?"}, "no such answer"),
        (sent | {f"{own}-value-{item.key}": "nan"}, "Potential: Enter a number"),
        (sent | {f"{own}-not_visited": "on"}, "No tank was visited"),
        (both | {f"{own}-not_visited": "on", f"{own}-item": "leaks"}, "marked as not visited"),
        (sent | {"walked_on": ago(-5)}, "is in the future"),
        (sent | {"walked_on": "1999-01-01"}, "before the tank was built"),
        (sent | {"wording": "of an earlier checklist"}, "changed meanwhile"),
    ):
        assert fault in client.post(url, typed).text
    assert not Round.objects.exists()
    # Nobody signs for a tank that was not on their form, nor passes a value left empty.
    client.post(url, sent)
    assert not other.visits.exists()
    assert tank.visits.get().answers == {item.key: {"verdict": "not_checked"}}
    assert client.get(f"/tanks/{tank.pk}/rounds/add/").url == f"{url}?tank={tank.pk}"


def test_an_open_defect_is_one_finding_until_it_is_new_or_worse(operator, tank, pages):
    for month in range(12):
        said = {"paint": {"note": f"Rust, month {month}"}} if month % 2 == 0 else {}
        visit = walk(operator, tank, 400 - 30 * month, **said)
    finding = Finding.objects.get()
    assert visit.answers == {"paint": {"verdict": "failed", "finding": finding.pk}}
    page = pages(operator).get(finding.get_absolute_url())
    assert len(page.context["sightings"]) == 12 and "Rust, month 10" in page.text
    # A sheet from before it was found, and a round that no longer sees it.
    assert walk(operator, tank, 500).answers == {}
    assert walk(operator, tank, 5, paint={"verdict": "in_order"}).answers == {}
    assert Finding.objects.get().is_open

    walk(operator, tank, 4, paint={"note": "South side too", "is_new": True})
    walk(operator, tank, 3, paint={"note": "Deep pits now", "severity": "high"})
    walk(operator, tank, 2, paint={"note": "As before", "severity": "high"})
    walk(operator, tank, 1, foundation={"note": "Cracked"})
    walk(operator, tank, 0, foundation={"note": "Oil is seeping from under the tank"})
    severities = Finding.objects.order_by("pk").values_list("severity", flat=True)
    assert list(severities) == ["medium", "medium", "high", "medium", "high"]


def test_a_critical_leak_makes_the_tank_unfit_at_once(operator, tank):
    run_jobs()
    assert Tank.objects.get().state.fit_for_service
    walk(operator, tank, 2, leaks={"note": "Diesel runs out", "severity": "critical"})
    assert not Tank.objects.get().state.fit_for_service
    assert Finding.objects.get().is_floor_leak


def test_a_large_depot_stays_under_the_limit_on_fields(operator, engineer, site, tank, pages):
    add_bare_tanks(tank, 199)
    checklist, _item = add_checklist(engineer, site, "Ours", "round")
    client = pages(operator)
    url, sent = open_grid(client, site)
    assert sent["tanks"].count(",") == 199
    # All of it is read, to be refused for its day alone.
    assert "is in the future" in client.post(url, sent | {"walked_on": ago(-9)}).text

    many = (ChecklistItem(checklist=checklist, place=f"P{n}", unit="mV") for n in range(55))
    ChecklistItem.objects.bulk_create(many)
    questionnaire = Questionnaire(site)
    first, second = parts_of(questionnaire, questionnaire.tanks())
    assert len({*first, *second}) == 200
    # 56 values, an exception of four fields, and a tick.
    assert len(first) * 61 < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS


def test_the_sheet_has_the_tanks_the_limits_and_what_is_open(operator, engineer, site, tank, pages):
    checklist, _item = add_checklist(engineer, site, "Ours", "round", left_out=["access"])
    save_item(engineer, ChecklistItem(checklist=checklist, place="#panic() $x$"))
    walk(operator, tank, 9, paint={"note": "Rust by the stairs"})
    text = pdf_text(pages(operator).get(f"/sites/{site.pk}/rounds/sheet.pdf").content)
    for words in ("Depot: Routine round", "T-1", "Walked by", "-1200 to -850 mV", "#panic() $x$"):
        assert words in text
    assert "Rust by the stairs" in text and "Stairs and platforms" not in text


@pytest.mark.browser
def test_a_round_on_a_phone(operator, engineer, site, tank, browse):
    add_tank(engineer, site, "T-2")
    add_checklist(engineer, site, "Ours", "round")
    page = browse(operator, f"/sites/{site.pk}/rounds/add/")
    page.set_viewport_size({"width": 390, "height": 800})
    page.get_by_label("None visited").check()
    row = page.get_by_role("group", name="T-1")
    row.get_by_label("Not visited").uncheck()
    row.get_by_role("spinbutton").fill("-700")
    row.get_by_role("spinbutton").press("Enter")
    row.get_by_text("Report an exception").click()
    assert row.get_by_text("Outside its limits").is_visible()
    for item, note in (("paint", "Rust"), ("dike", "Drain left open")):
        row.locator("[name$=-item]").last.select_option(item)
        row.get_by_label("What is wrong").last.fill(note)
        row.get_by_role("button", name="Another exception").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("button", name="Sign and save").click()
    page.get_by_text("Signed for 1 tank.").wait_for()
    assert {one.location for one in tank.findings.all()} == {"Paint", "Bund", "Potential"}
