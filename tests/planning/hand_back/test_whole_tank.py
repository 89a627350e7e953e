"""Where findings, the other checks, the planner and the outage meet."""

import pytest
from django.urls import reverse

from apps.analysis.models import RepairPlan
from apps.analysis.services.repair_plans import request_plan
from apps.inspections.models import Inspection
from apps.inspections.models.findings import Finding
from apps.inspections.services.findings import close_finding, save_finding
from apps.planning.models.reminders import Digest
from apps.planning.services.hand_back import records
from apps.planning.services.hand_back.contents import Contents, Measured
from apps.planning.services.hand_back.periods import period_of_opening
from apps.planning.services.reminders import _message
from apps.tanks.models import Tank
from tests.api.client import Rest
from tests.approving import inspect
from tests.builders import add_tank, due, run_jobs
from tests.packing import import_file
from tests.planning.builders import TODAY
from tests.planning.hand_back.builders import ago, repair

PARTS = "Part,Location,Nominal (mm),Reading (mm)|Nozzle N1,6,9.5,3.1|Pontoon 3,Rim,5,0"


def load(actor, tank, kind, text):
    inspection = Inspection(kind="internal", inspected_on=ago(20), effectiveness="A")
    import_file(actor, tank.site, kind, text, tank, inspection)
    run_jobs()


def test_a_thin_nozzle_is_followed_from_the_overview_to_its_repair(engineer, site, tank, pages):
    opening = records.take_out_of_service(engineer, tank, ago(30))
    load(engineer, tank, "checks", PARTS)
    assert "(Nozzle N1)" in pages(engineer).get(site.get_absolute_url()).text
    assert "T-1: Nozzle N1" in _message(Digest(user=engineer, site=site), TODAY)[1]
    work = {"tank": tank.pk, "kind": "nozzle", "repaired_on": TODAY, "place": "N7"}
    [warning] = Rest(engineer).add("tank-repairs/", **work)["warnings"]
    assert "covers no reading" in warning and "Nozzle N1" in warning
    form = pages(engineer).post(reverse("tank-repair-add", args=[tank.pk]), work, follow=True)
    assert "covers no reading" in form.text
    assert not Rest(engineer).add("tank-repairs/", **work | {"place": "n-1"})["warnings"]
    run_jobs()
    assert "to-act-on" not in pages(engineer).get(site.get_absolute_url()).text
    as_found = Contents(opening.outage, period_of_opening(opening)).measured
    assert Measured("Nozzle N1", 9.5, 1, 3.1) in as_found


@pytest.mark.parametrize("inspected_days_ago", [400, 20])
def test_closing_a_leak_does_not_restore_the_date(engineer, tank, pages, inspected_days_ago):
    inspect(engineer, tank, ago(inspected_days_ago), 7.5)
    words = {"location": "Floor", "description": "Plate 4 is holed"}
    leak = save_finding(
        engineer, Finding(tank=tank, found_on=ago(10), severity="critical", **words)
    )
    close_finding(engineer, leak, ago(9), "Stopped", "Report 7")
    run_jobs()
    assert due(tank).due_on == ago(10)
    for route in ("tank", "tank-floor"):
        assert "do not count it" in pages(engineer).get(reverse(route, args=[tank.pk])).text
    # Only a leak that was found in an outage is settled by its repair alone.
    repair(engineer, tank, "corner_weld", ago(8))
    run_jobs()
    assert (due(tank).due_on > TODAY) == (inspected_days_ago == 20)
    inspect(engineer, tank, ago(5), 7.5)
    assert due(tank).due_on > TODAY


def test_a_plan_looks_past_a_holed_pontoon_and_lays_no_patch_through_the_shell(engineer, site):
    tank = add_tank(engineer, site, plates=2, diameter_m=8.0)
    layout = "plate,x (mm),y (mm),width (mm),length (mm)|P1,0,0,8000,4000|P2,0,4000,8000,4000"
    import_file(engineer, site, "layout", layout, tank)
    # The second is 3,889 mm from the middle of a floor whose radius is 4,000 mm.
    spots = "P1,4000,2000,5|P1,1250,1250,5|P1,4000,20,5|P2,4000,2000,1"
    load(engineer, tank, "floor", f"plate,x (mm),y (mm),loss (mm)|{spots}")
    load(engineer, tank, "checks", PARTS)
    request_plan(engineer, tank, 5)
    run_jobs()
    result = RepairPlan.objects.get().result
    assert result.recommended.meets_target
    assert result.warnings[0].message.startswith("Pontoon 3: a hole")
    [plate] = result.work.plates
    assert [patch.at_edge for patch in plate.patches] == [
        patch.y_mm < 1500 for patch in plate.patches
    ]
    assert len(plate.patches) == 3


def test_a_register_brings_girders_and_the_hydrotest(engineer, site):
    text = "Tag,Product,Year built,Wind girders,Hydrotested|T-9,Diesel,1990,0,yes"
    import_file(engineer, site, "register", text)
    tank = Tank.objects.get()
    assert (tank.wind_girders, tank.hydrotested) == (0, True)
