"""A later register corrects what an earlier one gave, or adds to it."""

import json
from datetime import date

import pytest
from django.core.files.base import ContentFile

from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.services.inspections import add_readings
from apps.sites.attachments import attach
from apps.sites.models import Change
from tests.approving import inspect

HISTORY = "Tank,Date,Type,Effectiveness,Floor (mm),Course 1 (mm)"


def register(day, floor_mm="", more="", more_headers=""):
    return (
        "Tag,Product,Year built,Floor thickness (mm),Course 1 thickness (mm),"
        f"Last internal inspection,Floor least thickness (mm){more_headers}"
        f"|T-1,Diesel,1985,8,12,{day},{floor_mm}{more}"
    )


def on_record():
    return [
        (str(one.inspected_on), *one.thickness_readings.values_list("thickness_mm", flat=True))
        for one in Inspection.objects.published().order_by("inspected_on")
    ]


@pytest.mark.parametrize(
    ("day", "floor_mm", "expected", "in_doubt"),
    [
        ("2014-06-15", 6.8, [("2014-06-15", 6.8)], False),  # the thickness
        ("2012-03-20", 3.8, [("2012-03-20", 3.8)], False),  # an earlier date
        ("2012-03-20", "", [("2012-03-20", 3.8)], True),
        ("2014-09-30", 3.9, [("2014-09-30", 3.9)], False),  # the same outage
        ("2015-06-15", 3.8, [("2015-06-15", 3.8)], True),  # a year on, and nothing else differs
        ("2024-02-20", 3.1, [("2014-06-15", 3.8), ("2024-02-20", 3.1)], False),
        ("2024-06-15", 3.8, [("2014-06-15", 3.8), ("2024-06-15", 3.8)], True),
        ("2014", 3.8, [("2014-06-15", 3.8)], False),
        ("never", "", [("2014-06-15", 3.8)], False),
    ],
)
def test_a_correction_or_another_inspection(load, day, floor_mm, expected, in_doubt):
    load(register("2014-06-15", 3.8))
    assert ("dates_in_doubt" in load(register(day, floor_mm))) == in_doubt
    assert on_record() == expected
    for withdrawn in Inspection.objects.filter(state="withdrawn"):
        assert "Corrected by row 2 of the register" in withdrawn.withdrawal_reason
    assert load.plan(register(day, floor_mm)).counts()["same"] == 1


def test_a_correction_keeps_the_grade_and_the_own_date(load, site):
    headers = ",Effectiveness,Next internal"
    load(register("2014", 3.8, ",B,2030-01-31", headers))
    load(register("2014-11-20", 3.8, ",,2030-01-31", headers))
    inspection = Inspection.objects.published().get()
    own = site.tanks.get().own_dates.get()
    assert (inspection.effectiveness, own.counted_from) == ("B", date(2014, 11, 20))
    # A new inspection ends the date, though the register still shows it.
    load(register("2025-03-20", 3.5, ",,2030-01-31", headers))
    own.refresh_from_db()
    assert (own.counted_from, own.upload) == (date(2014, 11, 20), site.uploads.last())


def test_the_preview_lets_a_person_overrule(load, pages, engineer):
    load(register("2014-06-15", 3.8))
    upload = load.upload(register("2024-06-15", 3.8))
    client, field = pages(engineer), f"replaces_{Inspection.objects.get().pk}"
    assert "In doubt" in client.get(upload.get_absolute_url()).text
    client.post(upload.get_absolute_url(), {field: "yes"})
    upload.refresh_from_db()
    load(register("2024-06-15", 3.8), **upload.read_options)
    assert on_record() == [("2024-06-15", 3.8)]


def test_an_overruled_correction_is_remembered(load, api, engineer):
    load(register("2014-06-15", 3.8))
    older = register("2004-05-20", 5.0)
    preview = api(engineer).get(f"/api/v1/imports/{load.upload(older).pk}/preview/").json()
    [changed] = preview["changed_dates"]
    assert (changed["replaces"], changed["recorded_on"]) == (True, "2014-06-15")
    load(older, replaces={changed["key"]: False})
    load(older)
    assert on_record() == [("2004-05-20", 5.0), ("2014-06-15", 3.8)]


@pytest.mark.parametrize("gain", ["reading", "file"])
def test_an_inspection_that_has_gained_something_stays(load, engineer, site, gain):
    load(register("2014-06-15", 3.8))
    inspection = Inspection.objects.get()
    if gain == "file":
        attach(engineer, inspection, ContentFile(b"%PDF-1.4", "report.pdf"))
    else:
        course = inspection.tank.components.get(kind="course")
        add_readings(engineer, inspection, [ThicknessReading(component=course, thickness_mm=11)])
    assert "inspection_stays" in load(register("2014-06-15", 6.8))
    load(register("2012-03-20", 6.8))
    assert not Inspection.objects.filter(state="withdrawn").exists()


def test_what_release_0_1_0_imported_is_corrected_but_not_what_was_typed(load, engineer, site):
    load(register("2024-06-15", 3.8), rules=1)
    inspect(engineer, site.tanks.get(), date(2020, 1, 20), 6.0)
    load(register("2014-06-15", 6.8), rules=1)
    for entry in Change.objects.filter(model="inspections.upload"):
        after = {k: v for k, v in json.loads(entry.after).items() if k != "first_entry"}
        Change.objects.filter(pk=entry.pk).update(after=json.dumps(after))
    load(register("2013-01-20", 6.9))
    assert [day for day, *_least in on_record()] == ["2013-01-20", "2020-01-20"]


def test_a_history_is_added_and_corrected(load):
    load(register("2014-06-15", 6.8))
    rows = (
        "|T-1,1994,internal,D,7.6,|T-1,2004-06-15,Out of service,c,7.2,|T-1,2014-06-15,int,B,6.8,"
    )
    warnings = load(f"{HISTORY}{rows}|T-1,2019-04-20,UT,,,11.5|T-9,2001,internal,,,")
    assert list(warnings) == ["history_without_tank"]
    days = [("1994-01-01", 7.6), ("2004-06-15", 7.2), ("2014-06-15", 6.8), ("2019-04-20", 11.5)]
    assert on_record() == days
    assert [one.effectiveness for one in Inspection.objects.all()] == ["", "B", "C", "D"]

    load(HISTORY + rows.replace("2004", "2006").replace("7.6", "7.7"))
    assert on_record() == [("1994-01-01", 7.7), ("2006-06-15", 7.2), *days[2:]]
    # A register that is behind the history withdraws none of it.
    load(f"{HISTORY}|T-1,2025-02-20,internal,B,6.1,")
    load(register("2014-06-15", 6.8))
    assert on_record()[-1] == ("2025-02-20", 6.1)


def test_a_renewed_floor_keeps_the_old_ones_readings_apart(load, site):
    load(register("2014-06-15", 3.8))
    load(register("2025-09-20", 7.9, ",2024", ",Floor installed"))
    old, new = site.tanks.get().components.filter(kind="centre")
    assert (old.replaced_on, new.nominal_mm) == (date(2024, 1, 1), 8)
    assert [c.thickness_readings.get().thickness_mm for c in (old, new)] == [3.8, 7.9]


def test_a_thickness_of_a_floor_that_is_gone_is_only_noted(load, site):
    assert "least_too_early" in load(register("2014-06-15", 3.8, ",2016", ",Floor installed"))
    assert on_record() == [("2014-06-15",)]
    assert "3.8 mm" in site.tanks.get().notes
