"""Every kind of import is read again, and every date leads to its files."""

import json
from datetime import date

import pytest
from django.urls import reverse

from apps.inspections.models import Inspection
from apps.sites.models import Change
from apps.tanks.models import Repair
from apps.tanks.services import save_repair
from tests.approving import edit, inspect, withdraw
from tests.builders import add_tank, due
from tests.packing import (
    alter,
    import_file,
    last,
    make_pack,
    pdf_text,
    relog,
    reseal,
    scratch_site,
    table,
)

REGISTER = (
    "Tag,Product,Year built,Diameter (m),Height (m),Floor thickness (mm),Course 1 thickness (mm),"
    "Last routine inspection,Last internal inspection,Floor least thickness (mm)"
    "|R-1,Diesel,1995,20,12,8,12,2024-05-20,2015-09-21,6.1|R-2,Diesel,2001,16,10,7,10,,,"
)
LAYOUT = "Plate,Zone,X (mm),Y (mm)|P1,centre,0,0|P2,centre,2000,0|A1,annular,4000,0"
# The ring that this survey's second row lies in is known only from the layout.
FLOOR = "Plate,CZ,Nominal (mm),Remaining thickness (mm)|P1,,8,6.5|A1,Y,8,7.25|A1,,8,7|P2,,8,6.9"
REPAIRS = "Plate,Kind,Date,Covered depth (mm)|P1,patch,2020-06-15,1.2|P2,weld,2020-06-16,"
THICKNESS = "Component,Location,Thickness (mm)|course 1,N,11.4|course 1,-S,11.2|roof,N,4.6"
LEVELS = (1000, 1004, 1007, 1005, 1001, 997, 994, 996)
# Uneven, and the last row lies a whole turn on: only the tank's diameter of 20 m shows that.
DISTANCES_M = (0, 7, 16, 24, 31, 39, 47, 55, 62.8)
SETTLEMENT = "Station,Distance (m),Elevation (mm)|" + "|".join(
    f"{n + 1},{DISTANCES_M[n]},{mm}" for n, mm in enumerate((*LEVELS, 1001))
)


@pytest.fixture(scope="module")
def original(django_db_setup, django_db_blocker):
    with scratch_site(django_db_blocker) as (user, site):
        import_file(user, site, "register", REGISTER)
        tank = site.tanks.get(tag="R-1")

        def survey(kind, text, visit, year):
            inspection = Inspection(kind=visit, inspected_on=date(year, 6, 1))
            import_file(user, site, kind, text, tank, inspection)

        survey("thickness", THICKNESS, "external_thickness", 2021)
        survey("settlement", SETTLEMENT, "external_visual", 2022)
        import_file(user, site, "layout", LAYOUT, tank)
        survey("floor", FLOOR, "internal", 2020)
        import_file(user, site, "repairs", REPAIRS, tank)
        # What people do afterwards is no fault of an import.
        edit(user, tank, tag="Renamed", diameter_m=21.0)
        repair = Repair.objects.get(plate="P2")
        repair.repaired_on = date(2020, 7, 1)
        save_repair(user, repair)
        return make_pack(user, site)


def test_an_untouched_pack_of_every_kind_verifies(files, verify):
    status, said = verify(files)
    assert status == 0, said
    assert "source files read again: 6" in said


@pytest.mark.parametrize(
    ("kind", "old", "new", "place"),
    [
        ("floor", "7.25", "7.35", "row 3, plate A1: the file gives a loss of 0.65 mm"),
        ("thickness", "11.2", "11.3", "row 3, course 1 -S: the file gives 11.3 mm; stored: 11.2"),
        ("thickness", "roof,N", "course 2,N", "the stored reading is of row 4, roof"),
        ("settlement", "1007", "1008", "row 4: the file gives 1008.0 mm; stored: 1007.0 mm"),
        ("register", "2015-09-21", "2016-09-21", "last internal inspection on 2016-09-21"),
        (
            "register",
            "6.1",
            "6.6",
            "row 2, tank R-1: the file gives a thickness of 6.6 mm",
        ),
        (
            "register",
            ",6.1",
            ",",
            "a minimum measured thickness was stored that is not in the file",
        ),
        ("register", "2024-05-20", "", "an inspection was stored that is not in the file"),
        ("register", "16,10,7", "16,10,9", "nominal thickness of floor as 9.0; stored: 7.0"),
        ("repairs", "1.2", "1.4", "row 2: no such patch of 2020-06-15 on P1 was stored"),
        ("repairs", "\nP2,weld,2020-06-16,", "", "a repair was stored that is not in the file"),
        ("layout", "2000", "2100", "row 3, plate P2, x_mm: the file gives 2100 mm"),
    ],
)
def test_a_file_that_differs_from_what_was_stored(files, original, verify, kind, old, new, place):
    name = alter(files, f"-{kind}.csv", old, new)
    reseal(files, original)
    # The readings' own assessments are tested elsewhere; the register is read for any tank.
    status, said = verify(files, "--tank", "R-2" if kind == "register" else "Renamed")
    assert status == 1
    assert f"{name} differs from" in said
    assert place in said


def test_an_input_must_hold_the_logged_levels_and_inspections(files, verify):
    relog(files, "inspections.settlementsurvey", lambda row: row["elevations_mm"].reverse())
    relog(files, "inspections.inspection", lambda row: row.update(kind="internal"))
    status, said = verify(files)
    assert status == 1
    assert "settlement of 2022-06-01: the change log has other elevations" in said
    assert "the external_thickness inspection of 2021-06-01 is not in the change log" in said


def test_the_pack_leads_from_each_date_to_its_files(files):
    kinds = ("register", "thickness", "settlement", "layout", "floor", "repairs")
    register, *others = (last(files, f"-{kind}.csv") for kind in kinds)
    for row in table(files, "schedule.csv"):
        if row["tag"] == "R-2":
            assert row["source_files"] == register
        elif row["kind"] == "internal":
            assert row["source_files"].split() == [register, *others]
    from_register = [r for r in table(files, "inspections.csv") if r["source_file"] == register]
    assert [row["inspected_on"] for row in from_register] == ["2015-09-21", "2024-05-20"]
    index = json.loads(files[next(name for name in files if name.endswith("index.json"))])
    assert index["assessments"][0]["source_files"] == [register]
    assert "R-2 Tank register register.csv" in pdf_text(files["report.pdf"], "-raw")


@pytest.mark.parametrize("as_0_1_0_logged_it", [False, True])
def test_the_working_leads_to_the_register(pages, api, engineer, site, as_0_1_0_logged_it):
    typed = add_tank(engineer, site, "Typed")
    inspect(engineer, typed, date(2015, 1, 1), 6.0)
    import_file(engineer, site, "register", REGISTER)
    import_file(engineer, site, "register", "Tag,Last routine inspection|Typed,2024-06-20")
    if as_0_1_0_logged_it:
        # That release logged no date in the middle of an import, and no first entry.
        logged = Change.objects.filter(model="inspections.upload")
        Change.objects.filter(model="analysis.duedate").delete()
        for entry in logged:
            after = {k: v for k, v in json.loads(entry.after).items() if k != "first_entry"}
            logged.filter(pk=entry.pk).update(after=json.dumps(after))
    first, second = (upload.file for upload in site.uploads.order_by("pk"))

    def linked(tank, kind):
        text = pages(engineer).get(due(tank, kind).working_url()).text
        return [file for file in (first, second) if f'"{file.get_absolute_url()}"' in text]

    listed = site.tanks.get(tag="R-1")
    assert linked(listed, "internal") == [first]
    assert linked(typed, "internal") == []
    assert linked(typed, "routine") == [second]
    url = reverse("api:assessments-detail", args=[due(listed).assessment_id])
    [source] = api(engineer).get(url).json()["source_files"]
    assert (source["file"], source["kind"]) == (first.pk, "register")
    withdraw(engineer, typed.inspections.get(kind="routine"))
    assert linked(typed, "routine") == []
