"""A plan as the crew gets it, and repairs that do less than is expected of them."""

import shutil
import subprocess
from datetime import date

import pytest
from django.urls import reverse

from apps.analysis.models import RepairPlan
from apps.analysis.services.repair_plans import record_plan, request_plan
from apps.inspections.models import Inspection
from apps.tanks.models import Repair
from tests.api.client import Rest
from tests.builders import add_survey, add_tank, due, run_jobs
from tests.packing import import_file

DAY = date(2020, 6, 1)
LAYOUT = (
    "plate,x (mm),y (mm),width (mm),length (mm)"
    "|P1,0,0,6000,2000|P2,0,2000,6000,2000|P3,6000,0,300,300"
)
SCAN = (
    "plate,x (mm),y (mm),loss (mm)"
    "|P1,3000,1000,5|P1,1500,1990,4.8|P2,1560,30,4.7|P2,,,4.6|P2,500,500,1.2|P3,150,150,4.9"
)


@pytest.fixture
def planned(site, engineer):
    tank = add_tank(engineer, site, plates=3)
    import_file(engineer, site, "layout", LAYOUT, tank)
    scan = Inspection(kind="internal", inspected_on=DAY, effectiveness="A", threshold_centre_mm=1)
    import_file(engineer, site, "floor", SCAN, tank, scan)
    request_plan(engineer, tank, 8)
    run_jobs()
    return RepairPlan.objects.get()


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_list_is_shown_exported_printed_and_recorded(planned, engineer, pages, api):
    tank = planned.tank
    page = pages(engineer).get(reverse("repair-plan", args=[tank.pk])).text
    assert "That is 2 patches" in page and "1 plate must be replaced instead" in page
    export = reverse("repair-plan-export", args=[planned.pk])
    rows = pages(engineer).get(export, {"export": "csv", "patches": ""}).text
    assert "Crosses a seam" in rows and "size on site: 1" in rows
    pdf = api(engineer).get(f"/api/v1/repair-plans/{planned.pk}/floor-plan.pdf").content
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode()
    assert "153 × 153" in text and "Plates to replace" in text
    record_plan(engineer, planned, "recommended", DAY, thickness_mm=6, plates_replaced=True)
    kinds = dict(Repair.objects.values_list("plate", "kind"))
    assert kinds == {"P1": "patch", "P2": "patch", "P3": "new_plate"}


@pytest.fixture
def scanned(site, engineer):
    tank = add_tank(engineer, site, plates=2)
    add_survey(engineer, tank, DAY, {"P1": 5.0, "P2": 1.5}, threshold_centre_mm=1.0)
    return tank


def test_a_thin_patch_earns_nothing_until_a_thick_one_takes_its_place(scanned, engineer):
    floor = scanned.components.get(kind="centre").pk
    patch = {"component": floor, "plate": "P1", "repaired_on": DAY, "thickness_mm": 2}
    assert "thinner than" in Rest(engineer).add("repairs/", **patch)["warnings"][0]
    run_jobs()
    assert due(scanned).due_on == DAY and "patch" in due(scanned).reason
    better = patch | {"repaired_on": date(2020, 6, 5), "thickness_mm": 6}
    assert not Rest(engineer).add("repairs/", **better)["warnings"]
    run_jobs()
    assert due(scanned).due_on.year > 2025


def test_a_repair_that_covers_no_reading_says_so(scanned, engineer, site, pages):
    gauged = Inspection(kind="external_thickness", inspected_on=DAY)
    table = "course,location,nominal (mm),thickness (mm)|1,North,10,7"
    import_file(engineer, site, "thickness", table, scanned, gauged)
    parts = dict(scanned.components.values_list("kind", "pk"))

    def answer(kind, plate, **more):
        form = {"component": parts[kind], "kind": "patch", "repaired_on": DAY, "plate": plate}
        url = reverse("repair-add", args=[scanned.pk])
        return pages(engineer).post(url, form | more, follow=True).text

    assert "among others: North" in answer("course", "Nord")
    assert "deepest there" in answer("centre", "P2", covers_from_mm=3)
    assert "none at that place" in answer("centre", "P1", repaired_on="2020-05-01")
    assert "covers no reading" not in answer("course", "north") + answer("centre", "P1")
