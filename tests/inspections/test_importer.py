"""From an upload to records, through the pages and over REST."""

import random
from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.inspections.models import FloorReading, Inspection, ThicknessReading
from apps.inspections.models.uploads import Upload
from apps.inspections.readers import KINDS, Flag, template
from apps.inspections.services import surveys
from apps.inspections.services.bulk import stored_readings_digest
from apps.inspections.services.uploads import queue_import, review, start_upload
from apps.jobs.models import Job
from apps.jobs.runner import run_job
from apps.sites.models import StoredFile
from apps.tanks.models import Component, Repair
from apps.tanks.services import save_component, save_repair
from benchmarks.fuzz_readers import damaged_text
from tests.builders import add_survey, due, run_jobs

DAY = "2020-06-01"


def file_of(text):
    return ContentFile(text.replace("|", "\n").encode() if isinstance(text, str) else text, "f.csv")


def run_next(job):
    """Only the import: assessments are slow, and tested elsewhere."""
    run_job(job.pk)
    job.refresh_from_db()
    return job


@pytest.fixture
def send(api, engineer, tank):
    client = api(engineer)

    def send(text, day=DAY, **more):
        data = {"file": file_of(text), "inspected_on": day, **more}
        response = client.post(f"/api/v1/tanks/{tank.pk}/surveys/", data)
        if response.status_code != 202:
            return response.json()["error"]
        return run_next(Job.objects.get(pk=response.json()["id"]))

    return send


class Wizard:
    def __init__(self, client, site, kind, text, tank=None, **more):
        data = {"kind": kind, "file": file_of(text), "tank": tank.pk if tank else "", **more}
        self.client, self.url = client, client.post(reverse("import", args=[site.pk]), data).url

    @property
    def text(self):
        return self.client.get(self.url).text

    def post(self, **changes):
        """As a browser does, this sends every field as the page shows it."""
        form = self.client.get(self.url).context["form"]
        shown = {field.name: field.value() for field in form if field.value() is not None}
        return self.client.post(self.url, shown | changes)

    def commit(self, **details):
        response = self.post(**{"import": "", **details})
        assert "/jobs/" in response.url
        job = run_next(Job.objects.filter(handler__contains="import").first())
        assert job.state == "done", job.message
        return job


@pytest.fixture
def upload(pages, engineer, site):
    client = pages(engineer)
    return lambda *args, **more: Wizard(client, site, *args, **more)


def test_questions_are_answered_and_kept_as_a_map(upload, send, tank):
    wizard = upload("floor", "plate,value|P1,3.1|P2,4.4", tank)
    assert "metal lost or the thickness that remains" in wizard.text
    assert 'name="import"' not in wizard.text
    wizard.post(answer="loss")
    wizard.post(answer="mm")
    assert "The deepest loss is 4.40" in wizard.text
    assert not Inspection.objects.exists()
    wizard.commit(inspected_on=DAY, map_name="Acme")
    assert "Recorded as" in wizard.text

    assert send("plate,value|P1,3.5", "2021-06-01", column_map="acme").state == "done"
    assert [r.loss_mm for r in FloorReading.objects.order_by("pk")] == [3.1, 4.4, 3.5]
    assert '"Acme"' in send("plate,value|P1,3", column_map="other")["message"]
    assert send("plate,value|P1,3", options='{"unit": "yard"}')["field"] == "options"


def test_a_correction_is_previewed_before_it_is_imported(upload, tank):
    wizard = upload("floor", "plate,loss (mm)|P1,3", tank)
    wizard.post(role_1="remaining", inspected_on=DAY, inspector="Kept", **{"import": ""})
    assert not Inspection.objects.exists()
    assert "The deepest loss is 5.00" in wizard.text
    assert 'value="Kept"' in wizard.text
    # The unit was only guessed, so it is still open to the reader's checks.
    assert Upload.objects.get().read_options == {"columns": {"loss (mm)": "remaining"}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"\x00\x01\x02PK", "damaged"),
        ("plate,remaining mm|P1,6|P2,-1", "Row 3"),
        ("plate,zone,loss mm|A1,annular,2", "annular ring"),
    ],
)
def test_a_bad_file_names_its_cause_and_leaves_nothing(send, site, text, cause):
    logged = site.changes.count()
    job = send(text)
    assert (job.state, site.changes.count()) == ("failed", logged)
    assert cause in job.message
    assert not (Inspection.objects.exists() or StoredFile.objects.exists())


def test_a_date_before_the_tank_was_built(send, upload, tank):
    assert "before the tank was built" in send("plate,loss mm|P1,1", "1999-01-01")["message"]
    wizard = upload("floor", "plate,loss mm|P1,1", tank)
    assert (
        "before the tank was built" in wizard.post(inspected_on="1999-01-01", **{"import": ""}).text
    )
    assert not Inspection.objects.exists()


def test_a_failure_at_the_last_step_leaves_nothing(send, tank, monkeypatch):
    monkeypatch.setattr(surveys, "ROWS_PER_BATCH", 1)
    job = send("plate,CZ,loss mm|P1,,1|P2,,2|P2,Y,2", threshold_critical_zone_mm=9)
    assert job.state == "failed"
    assert (FloorReading.objects.count(), tank.components.count()) == (0, 1)


def test_the_same_file_twice(send, upload, tank):
    send("plate,loss mm|P1,1")
    assert "already imported" in send("plate,loss mm|P1,1").message
    wizard = upload("floor", "plate,loss mm|P1,1", tank)
    assert "The same file was already imported" in wizard.text
    assert "already imported for that day" in wizard.post(inspected_on=DAY, **{"import": ""}).text
    assert Inspection.objects.count() == 1


def nominals(tank):
    return dict(tank.components.values_list("kind", "nominal_mm"))


def test_a_critical_zone_is_as_thick_as_the_plates_it_lies_in(send, tank):
    assert send("plate,CZ,remaining mm|P1,Y,5|P2,,6").state == "done"
    assert nominals(tank) == {"centre": 8, "critical_zone": 8}
    inspection = Inspection.objects.get()
    assert stored_readings_digest(inspection) == inspection.readings_sha256


def test_a_ring_takes_the_thickness_that_is_stated_or_answered(upload, tank):
    wizard = upload("floor", "plate,zone,remaining mm|P1,centre,6|A1,annular,7|A1,CZ,6", tank)
    assert "annular ring, whose nominal thickness is not known" in wizard.text
    wizard.post(answer_mm=10)
    wizard.commit(inspected_on=DAY)
    assert nominals(tank) == {"centre": 8, "annular": 10, "critical_zone": 10}
    assert [r.loss_mm for r in FloorReading.objects.order_by("source_row")] == [2, 3, 4]


def test_the_files_nominal_corrects_the_record_or_is_refused(send, tank):
    answer = {"options": '{"nominal_from": "file"}'}
    assert send("plate,nominal mm,remaining mm|P1,6,4", **answer).state == "done"
    assert nominals(tank) == {"centre": 6}
    assert "withdraw" in send("plate,nominal mm,remaining mm|P1,7,4", **answer).message


def test_flags_against_the_records(send, engineer, tank):
    add_survey(engineer, tank, date(2010, 1, 1), [3.0] * 40)
    floor = tank.components.get()
    save_repair(engineer, Repair(component=floor, plate="P2", repaired_on=date(2010, 2, 1)))
    rows = "P1,6,,|P1,7,,|P2,7,,|P3,5.3,,|P4,0,,|P5,4,1,1|P5,4,1,1|P6,4,,|P6,8.2,,|P77,6,,"
    send(f"plate,remaining mm,x mm,y mm|{rows}")
    flagged = FloorReading.objects.filter(flags__gt=0).values_list("source_row", "flags")
    assert dict(flagged) == {
        2: Flag.APPARENT_GROWTH,
        6: Flag.HOLE,
        8: Flag.DUPLICATE,
        10: Flag.ABOVE_NOMINAL,
        11: Flag.UNKNOWN_PLATE,
    }


def test_a_reading_is_excluded_with_a_reason(send, pages, engineer, tank):
    send("plate,loss mm|P1,7.5|P2,1")
    early, client = due(tank).due_on, pages(engineer)
    reading = FloorReading.objects.get(plate="P1")
    url = reverse("floor-reading-edit", args=[reading.pk])
    assert client.post(url, {"reason": ""}).status_code == 200
    client.post(url, {"reason": "A lamination", "correction_mm": 1.2})
    run_jobs()
    assert due(tank).due_on > early
    assert (
        "A lamination" in client.get(reverse("floor-readings", args=[reading.inspection_id])).text
    )


def test_shell_readings_add_their_courses(upload, tank):
    header = "component,location,nominal mm,thickness mm|"
    wizard = upload("thickness", header + "course 1,N,12,10|roof,C,5,5.2", tank)
    wizard.commit(inspected_on="2015-01-01", kind="external_thickness")
    assert nominals(tank) == {"centre": 8, "course": 12, "roof": 5}
    wizard = upload("thickness", header + "course 1,N,12,11|course 1,N,12,11", tank)
    wizard.commit(inspected_on=DAY, kind="external_thickness")
    flags = [reading.flags for reading in ThicknessReading.objects.order_by("pk")]
    grown = Flag.APPARENT_GROWTH
    assert flags == [0, Flag.ABOVE_NOMINAL, grown, grown | Flag.DUPLICATE]
    assert all(stored_readings_digest(i) == i.readings_sha256 for i in Inspection.objects.all())


def test_a_settlement_survey_asks_for_its_inspection(upload, tank):
    wizard = upload("settlement", template("settlement"), tank)
    assert wizard.post(inspected_on=DAY, **{"import": ""}).status_code == 200
    wizard.commit(inspected_on=DAY, kind="external_visual")
    assert Inspection.objects.get().settlement.elevations_mm == [0, 4, 9, 12, 13, 10, 6, 1]


def test_repairs_are_saved_whole_and_once(send, upload, tank):
    send("plate,loss mm|P1,3|P2,4")
    text = "plate,kind,date|p1,patch,2020-06-15|P2,new plate,2020-06-15"
    assert (
        "Row 4: no survey or layout" in upload("repairs", f"{text}|P9,weld,2020-06-15", tank).text
    )
    upload("repairs", text, tank).commit()
    assert "already imported" in upload("repairs", text, tank).commit().message
    assert sorted(Repair.objects.values_list("plate", flat=True)) == ["P1", "P2"]


def test_a_register_gives_dates_and_updates_by_tag(upload, site):
    upload("register", template("register")).commit(product_0="diesel")
    tank = site.tanks.get()
    assert (tank.equipment_number, tank.product.eemua_group) == ("10001", "4")
    assert (tank.inspections.count(), ThicknessReading.objects.count()) == (4, 4)
    assert tank.components.get(kind="annular").in_service_on == date(2005, 1, 1)
    run_jobs()
    assert due(tank).basis == "remaining_life"

    logged = site.changes.count()
    assert "Unchanged: 1" in upload("register", template("register")).commit().message
    assert site.changes.count() == logged + 1

    wizard = upload("register", "tag,diameter (m),height (m),year built|t-1,17,,1980")
    assert "<del>16.00\xa0m</del> → 17.00\xa0m" in wizard.text
    wizard.commit()
    tank.refresh_from_db()
    assert (tank.tag, tank.diameter_m, tank.height_m) == ("T-1", 17, 11.6)
    assert tank.components.get(kind="roof").in_service_on == date(1980, 1, 1)


def test_a_product_code_is_matched_once(upload, site, tank):
    upload("register", "tag,product,year built|T-2,G agr,1990").commit(product_0=tank.product_id)
    upload("register", "tag,product,year built|T-2,G agr,1990|T-3,g AGR,1991").commit()
    assert set(site.tanks.values_list("product__name", flat=True)) == {"Diesel"}


def test_a_register_that_fails_late_saves_nothing(upload, engineer, site, tank):
    save_component(engineer, Component(tank=tank, kind="roof", in_service_on=date(2005, 1, 1)))
    wizard = upload("register", "tag,product,year built|T-2,Jet,1990|T-1,,2010")
    wizard.post(**{"import": ""})
    job = run_next(Upload.objects.get().job)
    assert (job.state, site.tanks.count(), site.products.count()) == ("failed", 1, 1)
    assert "Row 3" in wizard.text


def test_roles(upload, pages, inspector, auditor, outsider, site):
    wizard = upload("register", template("register"))
    assert pages(outsider).get(wizard.url).status_code == 404
    assert pages(inspector).post(wizard.url, {"import": ""}).status_code == 403
    home = reverse("import", args=[site.pk])
    assert pages(auditor).get(home).status_code == 200
    assert pages(auditor).post(home, {"kind": "floor"}).status_code == 403
    wizard.client.post(wizard.url + "discard/")
    assert not StoredFile.objects.exists()


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"floor"}))
def test_a_damaged_file_never_crashes_its_import(engineer, site, tank, kind):
    chance = random.Random(1)
    for number in range(12):
        content = damaged_text(kind, chance) if number else template(kind)
        upload = start_upload(engineer, site, kind, file_of(content), tank)
        inspection = None
        if kind in ("thickness", "settlement", "checks"):
            inspection = Inspection(kind="internal", inspected_on=date(2001 + number, 1, 1))
        is_ready = review(engineer, upload).plan is not None
        job = run_next(queue_import(engineer, upload, inspection))
        assert job.state == ("done" if is_ready else "failed"), job.message
