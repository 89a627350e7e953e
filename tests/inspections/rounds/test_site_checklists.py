"""A site's own checklists and recurring checks. The limits and intervals here are invented."""

import csv
import io
import json
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from icalendar import Calendar

from apps.inspections.models import ChecklistWording, Finding, Inspection, SiteChecklist
from apps.inspections.services.rounds.due import due_checks
from apps.inspections.services.rounds.recording import withdraw_round
from apps.inspections.services.site_checklists import copy_checklists, remove_item, save_item
from apps.planning.models.reminders import Digest
from apps.planning.services.reminders import create_calendar_link, save_digest, send_due_digests
from apps.sites.models import Site
from apps.sites.services import found_site
from apps.tanks.models import Tank
from apps.tanks.removal import histories
from rbi_site.verify import main as verify
from tests.api.client import Rest
from tests.builders import add_tank
from tests.inspections.rounds.walking import add_checklist, ago, walk
from tests.packing import alter, make_pack, save_zip, table


def test_a_value_outside_its_limits_is_a_defect_and_old_rounds_keep_their_wording(
    operator, engineer, site, tank, pages
):
    check, item = add_checklist(engineer, site)
    key = item.key

    def measure(value, days_ago, **more):
        return walk(operator, tank, days_ago, check, **{key: {"value": value, **more}})

    verdicts = [
        measure(value, 9 - n, verdict="in_order").answers[key]["verdict"]
        for n, value in enumerate((-850, -1200, -849.5, -1201))
    ]
    assert verdicts == ["in_order", "in_order", "failed", "failed"]
    finding = Finding.objects.get()
    assert finding.description == "Measured -849.5 mV. It should be -1200 to -850 mV."
    assert not Inspection.objects.exists() and ChecklistWording.objects.count() == 1

    item.place, item.unit, item.low, item.high = "Off potential", "V", None, -0.9
    save_item(engineer, item)
    measure(-0.95, 0)
    remove_item(engineer, item)
    export = pages(engineer).get(f"/sites/{site.pk}/rounds/values/?export=csv&sort=-day").text
    rows = [row[2:7] for row in csv.reader(io.StringIO(export))]
    assert rows[1] == ["Off potential", "-0.95", "V", "at most -0.9 V", "Satisfactory"]
    assert rows[-1][:3] == ["Potential", "-850.0", "mV"] and "1200 to -850 mV" in rows[-1][3]


def test_a_check_is_due_one_interval_after_the_last_complete_one(operator, engineer, site, tank):
    add_tank(engineer, site, "Unprotected")
    Tank.objects.filter(pk=tank.pk).update(cathodic_protection="effective")
    tank.refresh_from_db()
    scope = {"applies_to": "cathodic_protection", "first_due_on": ago(1)}
    check, item = add_checklist(engineer, site, interval=1, interval_unit="months", **scope)
    good = {item.key: {"value": -900}}

    def state():
        [one] = due_checks([site])
        return one.due_on, one.overdue

    assert state() == (ago(1), True)
    walk(operator, tank, (ago(0) - date(2024, 1, 31)).days, check, **good)
    assert state() == (date(2024, 2, 29), True)
    assert histories(site, [tank]) == {tank.pk: ["a recurring check"]}
    with pytest.raises(ValidationError, match="Enter the value"):
        walk(operator, tank, 0, check)
    posts = save_item(engineer, type(item)(checklist=check, place="Test posts"))
    walk(operator, tank, 0, check, **good, **{posts.key: {"verdict": "not_checked"}})
    assert state() == (date(2024, 2, 29), True)
    visit = walk(operator, tank, 0, check, **good)
    assert state()[0] > ago(-27)
    withdraw_round(engineer, visit.round, "Of another tank")
    Tank.objects.filter(pk=tank.pk).update(status="open")
    assert state() == (date(2024, 2, 29), False)


def test_a_new_tank_inherits_no_backlog(engineer, site, tank):
    check, _item = add_checklist(engineer, site, first_due_on=ago(200))
    SiteChecklist.objects.filter(pk=check.pk).update(added_on=ago(300))
    assert [due.due_on for due in due_checks([site])] == [ago(-30)]


def test_an_overdue_check_shows_everywhere_but_in_released_lists(
    engineer, outsider, site, tank, pages, mailoutbox
):
    check, _item = add_checklist(engineer, site, "Trips; <east>", first_due_on=ago(3))
    client, api = pages(engineer), Rest(engineer)
    assert "<strong>1</strong>recurring checks overdue" in client.get(site.get_absolute_url()).text
    assert "1 tank overdue" in client.get(f"/sites/{site.pk}/rounds/").text
    for path in (f"/sites/{site.pk}/due-checks/?show=overdue", f"/tanks/{tank.pk}/inspections/"):
        page = client.get(path).text
        assert "Trips; &lt;east&gt;" in page and "Overdue" in page

    [row] = api.rows("due-checks/", overdue=True, site=site.pk, due_by=ago(0))
    assert (row["tag"], row["checklist"], row["due_on"]) == ("T-1", check.pk, str(ago(3)))
    assert api.rows("due-checks/", overdue=False) == []
    assert Rest(outsider).rows("due-checks/", site=site.pk) == []
    assert api.rows("schedule/") == api.rows("due-work/") == []
    assert b"VEVENT" not in api.send("get", "schedule.ics").content
    feed = Client().get(create_calendar_link(engineer, site))
    for answer in (feed, api.send("get", "due-checks.ics")):
        [event] = Calendar.from_ical(answer.content).walk("VEVENT")
        assert (event["summary"], event["dtstart"].dt) == ("T-1: Trips; <east> due", ago(3))

    save_digest(engineer, Digest(user=engineer, site=site, frequency="daily"))
    send_due_digests()
    [mail] = mailoutbox
    assert mail.subject.endswith("1 check overdue") and "Trips; <east> (overdue): T-1" in mail.body


def test_a_round_through_the_api(operator, engineer, outsider, site, tank):
    other = add_tank(engineer, site, "T-2")
    _ours, item = add_checklist(engineer, site, "Ours", "round", only_tanks=[tank.pk])
    api = Rest(operator)
    asked = api.get(f"sites/{site.pk}/round-items/")
    assert [row["items"][-1]["key"] for row in asked] == [item.key, "access"]
    new = {"site": site.pk, "walked_on": ago(1), "walked_by": "Day shift"}
    answers = [{"item": item.key, "value": -900}, {"item": "paint", "note": "Rust"}]
    foreign = add_tank(outsider, Site.objects.get(name="Elsewhere"))
    for tanks, field in (
        ([{"tank": tank.pk}, {"tank": other.pk, "answers": answers}], "tanks.1"),
        ([{"tank": tank.pk, "answers": answers * 2}], "tanks.0.answers"),
        ([{"tank": foreign.pk}], "tanks.0.tank"),
        ([{"tank": tank.pk}] * 2, ""),
        ([{}] * 251, "tanks"),
    ):
        assert api.refusal(400, "post", "rounds/", new | {"tanks": tanks})["field"] == field
    tanks = [{"tank": tank.pk, "answers": answers}, {"tank": other.pk, "visited": False}]
    signed = api.add("rounds/", **new, tanks=tanks)
    assert (signed["walked_by"], signed["signed_by"]) == ("Day shift", "operator")
    seen, skipped = api.rows("visits/", round=signed["id"])
    by_key = {answer["key"]: answer for answer in seen["answers"]}
    assert (by_key["leaks"]["verdict"], by_key[item.key]["value"]) == ("in_order", -900)
    assert by_key["paint"]["finding"] == Finding.objects.get().pk
    assert (skipped["visited"], skipped["inspection"], skipped["answers"]) == (False, None, [])
    api.refusal(403, "post", f"rounds/{signed['id']}/withdraw/", {})
    again = {"rest_in_order": True}
    refusal = Rest(engineer).refusal(
        400, "post", f"inspections/{seen['inspection']}/checklist/", again
    )
    assert "signed with the round" in refusal["message"]


def test_a_checklist_is_set_up_on_its_pages(engineer, site, tank, pages):
    client, url = pages(engineer), f"/sites/{site.pk}/checklists/add/?start=overfill"
    sent = {"name": "Overfill trips", "interval_unit": "weeks", "applies_to": "all", "in_use": "on"}
    assert "interval" in client.post(url, sent).context["form"].errors
    page = client.post(url, sent | {"interval": 2, "only_tanks": [tank.pk]}, follow=True).text
    assert "Every 2 weeks" in page and "High-level alarm" in page
    check = site.checklists.get()
    assert (check.first_due_on, check.only_tanks) == (ago(-14), [tank.pk])
    assert "of that name" in client.post(url, sent | {"interval": 2}).text
    for typed, fault in (
        ({"high": 5}, "Give the unit"),
        ({"unit": "s", "low": 9, "high": 5}, "below the lower limit"),
        ({"place": "high-level  alarm"}, "has that item already"),
    ):
        item = {"place": "Valve", "severity": "low", **typed}
        assert fault in client.post(f"/site-checklists/{check.pk}/items/add/", item).text


def test_checklists_are_copied_once_and_without_the_choice_of_tanks(
    manager, engineer, outsider, site, tank
):
    _check, item = add_checklist(manager, site, first_due_on=ago(100))
    add_checklist(manager, site, "Chosen", "round", only_tanks=[tank.pk], left_out=["paint"])
    target = found_site(manager, Site(name="Second"))
    for user, into in ((engineer, target), (outsider, Site.objects.get(name="Elsewhere"))):
        with pytest.raises(PermissionDenied):
            copy_checklists(user, site, into)
    check, chosen = copy_checklists(manager, site, target)
    assert (check.site, check.first_due_on, check.items.get().high) == (target, ago(-30), -850)
    assert (chosen.in_use, chosen.only_tanks, chosen.left_out) == (False, [], ["paint"])
    entries = target.changes.count()
    copy_checklists(manager, site, target)
    assert target.changes.count() == entries
    item.high = -900
    save_item(manager, item)
    copy_checklists(manager, site, target)
    assert check.items.get().high == -900


def test_the_pack_holds_the_rounds_and_verify_notices_a_changed_answer(
    operator, engineer, site, tank, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr("apps.evidence.reports.document.typeset", lambda _json: b"%PDF")
    check, item = add_checklist(engineer, site)
    note = 'Più ruggine;=1+1; -2,+3 "here"\n\u2028there'
    walk(operator, tank, 5, paint={"note": note})
    walk(operator, tank, 40, check, **{item.key: {"value": -901.5}})
    files = make_pack(engineer, site)
    assert [row["signed_by"] for row in table(files, "rounds.csv")] == ["operator"] * 2
    assert json.loads(table(files, "round-visits.csv")[0]["answers"])["paint"]["note"] == note
    assert table(files, "round-wordings.csv")[-1]["high"] == "-850.0"
    [due] = table(files, "due-checks.csv")
    assert (due["due_on"], due["overdue"]) == (str(ago(10)), "True")
    assert verify([save_zip(tmp_path / "whole.zip", files)]) == 0
    alter(files, "round-visits.csv", "-901.5", "-951.5")
    assert verify([save_zip(tmp_path / "altered.zip", files, rewrite_manifest=True)]) == 1
    assert "is not as it was signed" in "".join(capsys.readouterr())


def test_no_page_makes_a_query_for_each_tank_or_round(engineer, site, tank, pages):
    check, item = add_checklist(engineer, site, applies_to="floating_roof")
    client = pages(engineer)
    of_site = ("", "rounds/", f"rounds/add/?check={check.pk}", "rounds/values/", "due-checks/")
    paths = [f"/sites/{site.pk}/{page}" for page in of_site]
    paths += ["/api/v1/visits/", "/api/v1/rounds/", "/api/v1/due-checks.ics"]

    def queries_after_checking(checked):
        walk(engineer, checked, 50, check, **{item.key: {"value": -900}})
        client.get(paths[0])
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(path).status_code for path in paths} == {200}
        return len(queries)

    assert queries_after_checking(tank) == queries_after_checking(add_tank(engineer, site, "T-2"))
