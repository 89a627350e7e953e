"""What the change log and the findings tell an assessment."""

from datetime import date

import pytest

from apps.analysis.models import TankState
from apps.analysis.services.gather.tank import gather_inputs
from apps.inspections.models import Finding
from apps.sites.log.write import save_record
from apps.tanks.services import save_tank
from tests.approving import on_day
from tests.builders import add_tank, run_jobs

ENTERED = date(2026, 3, 10)
EDITED = date(2026, 5, 4)


def edited(engineer, site, first, *edits):
    with on_day(ENTERED):
        tank = add_tank(engineer, site, **first)
    with on_day(EDITED):
        for fields in edits:
            for name, value in fields.items():
                setattr(tank, name, value)
            save_tank(engineer, tank)
    return gather_inputs(tank)


@pytest.mark.parametrize(
    ("name", "values", "changed"),
    [
        ("temperature_c", [20, 60], True),
        ("temperature_c", [None, 60], False),
        ("temperature_c", [20, 22], False),
        ("temperature_c", [20, 200, 20], False),
        ("cathodic_protection", ["to_api651", "none"], True),
        ("cathodic_protection", ["none", "to_api651"], False),
        ("lining", ["thin", "none"], True),
    ],
)
def test_only_another_temperature_or_less_protection_changes_the_service(
    engineer, site, name, values, changed
):
    inputs = edited(engineer, site, *({name: value} for value in values))
    assert inputs.tank.entered_on == ENTERED
    assert inputs.service_changed_on == (EDITED if changed else None)


@pytest.mark.parametrize(
    ("fields", "leak"),
    [
        ({"severity": "critical"}, True),
        ({"severity": "high", "checklist_item": "leaks"}, True),
        ({"severity": "high", "checklist_item": "paint"}, False),
    ],
)
def test_a_possible_leak_has_the_tank_assessed_again(engineer, tank, fields, leak):
    run_jobs()
    save_record(engineer, Finding(tank=tank, location="North", description="Seen", **fields))
    assert TankState.objects.get(tank=tank).stale is leak
    assert gather_inputs(tank).leak_on_record is leak
