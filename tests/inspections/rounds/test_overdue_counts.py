"""The database's count of overdue checks is that of the list of due checks, on any day."""

from datetime import date, timedelta

from apps.inspections.services.rounds.due import due_checks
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
