"""The database's count of overdue checks is that of the list of due checks, on any day."""

from collections import Counter
from datetime import date, timedelta

from django.urls import reverse

from apps.inspections.services.rounds.due import due_checks, due_days
from apps.inspections.services.rounds.overdue import overdue_checks
from tests.approving import on_day
from tests.builders import add_tank
from tests.inspections.rounds.walking import add_checklist, walk

START = date(2024, 1, 29)


def test_the_count_agrees_with_the_list(engineer, site):
    with on_day(START - timedelta(60)):
        old = add_tank(engineer, site, "OLD", roof_type="floating")
        checked = add_tank(engineer, site, "CHECKED", roof_type="fixed")
        add_tank(engineer, site, "OPEN", status="open")
        monthly = {"interval": 1, "interval_unit": "months"}
        checks = [
            add_checklist(engineer, site, "All", **monthly),
            add_checklist(engineer, site, "Vents", applies_to="fixed_roof", interval=10),
            add_checklist(engineer, site, "Later", first_due_on=START + timedelta(35), interval=3),
        ]
        add_checklist(engineer, site, "Chosen", only_tanks=[old.pk])
    # A month from 31 January ends on 29 February.
    with on_day(START + timedelta(2)):
        add_tank(engineer, site, "NEW", roof_type="fixed")
        for check, item in checks:
            walk(engineer, checked, check=check, **{item.key: {"value": -900}})
    dues, seen = due_checks([site]), set()
    for day in {due.due_on + timedelta(more) for due in dues for more in (0, 1)}:
        if day > START + timedelta(2):
            count = overdue_checks([site], day)[site.pk]
            assert count == sum(due.is_late_on(day) for due in dues), day
            seen.add(count)
    # In the end: three tanks on two checks, two with vents, and the chosen one.
    assert (min(seen), max(seen)) == (2, 9)
    assert due_days(site) == {
        check: Counter(due.due_on for due in dues if due.checklist == check and due.in_service)
        for check in site.checklists.all()
    }


def test_the_rounds_page_shows_a_check_that_covers_no_tank_last(engineer, site, pages):
    add_tank(engineer, site, "FIXED", roof_type="fixed")
    seals, _item = add_checklist(engineer, site, "Seals", applies_to="floating_roof")
    vents, _item = add_checklist(engineer, site, "Vents", first_due_on=START)
    client = pages(engineer)
    _routine, *checks = client.get(f"/sites/{site.pk}/rounds/").context["due"]
    assert checks == [
        {"check": vents, "due_on": START, "tanks": 1, "overdue": 1},
        {"check": seals, "due_on": None, "tanks": 0, "overdue": 0},
    ]
    for route in ("round-grid", "round-sheet"):
        assert client.get(reverse(route, args=[site.pk]), {"check": seals.pk}).status_code == 200
