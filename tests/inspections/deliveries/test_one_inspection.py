"""A workbook or several files become one inspection of each tank, whole or not at all."""

from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.analysis.services.gather.tank import gather_inputs
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Delivery, Finding, Inspection, ThicknessReading
from apps.inspections.services.deliveries import commit
from apps.jobs.models import Job
from apps.sites.models import StoredFile
from tests.builders import add_tank, due, run_jobs
from tests.inspections.deliveries.sending import (
    DAY,
    FINDINGS,
    FLOOR,
    LEVELS,
    ROOF,
    SHELL,
    Sent,
    csv_file,
    verified,
    workbook,
)
from tests.packing import alter, import_file, make_pack, relog, table

CAMPAIGN = (
    "Tank,Date,Course,Location,Thickness (mm)|T-1,2022-05-10,1,N,19.4|t-1,2022-05-10,1,S,19.1"
    "|T-2,2022-06-20,1,N,18.0|T-9,2022-06-21,1,N,7.0"
)


def test_a_workbook_is_one_inspection_and_is_withdrawn_as_one(engineer, site, tank, tmp_path):
    run_jobs()
    before = due(tank).due_on
    book = workbook(Floor=FLOOR, Shell=SHELL, Roof=ROOF, Settlement=LEVELS, Findings=FINDINGS)
    grades = {"effectiveness": "B", "shell_effectiveness": "C"}
    sent = Sent(engineer, site, [book], tank, inspected_on=DAY, **grades)
    assert "Give each finding a severity" in sent.refusal()
    sent.change(sent.tables()[-1], severities={"3": "critical"})
    assert "Confirm it" in sent.refusal()
    sent.confirm()
    effect = sent.preview()["inspections"][0]["effect"]
    assert (effect["fit_before"], effect["fit_after"]) == (True, False)
    sent.commit()

    [one] = sent.api.rows("inspections/", tank=tank.pk)
    assert (one["kind"], one["imported_readings"], one["table_count"]) == ("internal", 8, 5)
    assert effect["dates"][0]["after_on"] == str(due(tank).due_on)
    inputs = gather_inputs(tank)
    parts = (inputs.zones[0], inputs.courses[0], inputs.roof)
    assert [part.surveys[0].grade for part in parts] == ["B", "C", "B"]
    assert inputs.settlement.elevations_mm == (0, 4, 9, 12, 13, 10, 6, 1)
    found = set(tank.findings.values_list("location", "severity", "inspection"))
    assert found == {("Stairs", "low", one["id"]), ("Manway", "critical", one["id"])}

    sent.api.act(f"inspections/{one['id']}/withdraw/", reason="Of another tank")
    run_jobs()
    assert (due(tank).due_on, tank.components.count(), tank.findings.count()) == (before, 1, 0)
    sent.api.act(f"inspections/{one['id']}/reinstate/", reason="It was this tank's")
    assert set(tank.findings.values_list("location", "severity", "inspection")) == found
    assert tank.components.count() == 4

    files = make_pack(engineer, site)
    assert (len(table(files, "inspections.csv")), len(table(files, "source-tables.csv"))) == (1, 5)
    assert check_site(site).faults == []
    assert verified(files, tmp_path) == 0
    relog(files, "inspections.finding", lambda values: values.update(description="Sound"))
    assert verified(files, tmp_path) == 1


def test_each_of_several_files_is_traced_and_read_again(engineer, site, tank, tmp_path, capsys):
    names = {"floor.csv": FLOOR, "shell.csv": SHELL, "roof.csv": ROOF}
    files = [csv_file(text, name) for name, text in names.items()]
    Sent(engineer, site, files, tank, inspected_on=DAY).commit()
    roof_file = StoredFile.objects.get(name="roof.csv")
    assert gather_inputs(tank).roof.surveys[0].file_sha256 == roof_file.sha256
    pack = make_pack(engineer, site)
    internal = next(row for row in table(pack, "schedule.csv") if row["kind"] == "internal")
    assert [path.split("-")[-1] for path in internal["source_files"].split()] == list(names)
    assert verified(pack, tmp_path) == 0
    alter(pack, f"inspection-{Inspection.objects.get().pk}.csv", ",4.6,", ",4.9,")
    assert verified(pack, tmp_path) == 1
    assert "the file gives 4.6 mm" in "".join(capsys.readouterr())

    again = Sent(engineer, site, [csv_file(ROOF)], tank, inspected_on=DAY)
    assert "already imported for that day" in again.refusal()


def test_a_campaign_gives_each_tank_its_own_inspection(engineer, site, tank, tmp_path):
    add_tank(engineer, site, "T-2")
    sent = Sent(engineer, site, [csv_file(CAMPAIGN)])
    assert sent.preview()["unknown_tags"] == {"T-9": 1}
    assert "no tank T-9" in sent.refusal()
    sent.api.edit(sent.path, tank_matches={"T-9": None})
    sent.commit()
    made = Inspection.objects.values_list("tank__tag", "inspected_on", "kind", "imported_readings")
    assert set(made) == {
        ("T-1", date(2022, 5, 10), "external_thickness", 2),
        ("T-2", date(2022, 6, 20), "external_thickness", 1),
    }
    assert verified(make_pack(engineer, site), tmp_path) == 0


def test_floors_of_several_tanks_are_each_read_against_their_own(engineer, site, tank):
    other = add_tank(engineer, site, "T-2", floor_mm=10)
    floors = "Tank,Plate,Remaining thickness (mm)|T-1,P1,7|T-2,P1,7|T-9,P1,7"
    sent = Sent(engineer, site, [csv_file(floors)], inspected_on=DAY)
    sent.api.edit(sent.path, tank_matches={"T-9": None})
    sent.commit()
    losses = [one.inspections.get().floor_readings.get().loss_mm for one in (tank, other)]
    assert losses == [1, 3]


def test_a_fault_at_the_last_tank_leaves_nothing(engineer, site, tank, monkeypatch):
    add_tank(engineer, site, "T-2")
    sent = Sent(engineer, site, [csv_file(CAMPAIGN)])
    sent.api.edit(sent.path, tank_matches={"T-9": None})
    write = commit.write_inspection

    def failing(actor, draft, shares):
        write(actor, draft, shares)
        if draft.tank.tag == "T-2":
            raise commit.ReadError("the last row is wrong.")

    monkeypatch.setattr(commit, "write_inspection", failing)
    Job.objects.all().delete()
    entries = site.changes.count()
    sent.api.expect(202, "post", f"{sent.path}commit/")
    run_jobs()
    assert Job.objects.get().state == "failed"
    assert site.changes.count() == entries
    assert not Inspection.objects.exists()
    assert not ThicknessReading.objects.exists()
    sent.api.expect(204, "delete", sent.path)
    assert not StoredFile.objects.exists()


def test_tables_of_different_years_are_not_given_one_date(engineer, site, tank):
    old, new = (f"Inspection date:,{day}|{SHELL}" for day in ("2012-03-01", DAY))
    sent = Sent(engineer, site, [workbook(Old=old, New=new)], tank)
    assert "dated from 1 Mar 2012 to 10 May 2022" in sent.refusal()
    sent.change(sent.tables()[0], kind="")
    sent.commit()
    assert str(Inspection.objects.get().inspected_on) == DAY


@pytest.mark.parametrize("kind", ["internal", "external_thickness", "external_visual"])
def test_a_settlement_survey_alone_closes_nothing(engineer, site, tank, kind, tmp_path):
    run_jobs()
    before = (due(tank, kind).counted_from, due(tank, kind).due_on)
    levelling = Inspection(kind=kind, inspected_on=date(2022, 5, 10))
    import_file(engineer, site, "settlement", LEVELS, tank, levelling)
    assert (due(tank, kind).counted_from, due(tank, kind).due_on) == before
    assert gather_inputs(tank).settlement
    assert verified(make_pack(engineer, site), tmp_path) == 0


def test_a_checklist_makes_a_levelling_a_visual_inspection(engineer, site, tank):
    sent = Sent(engineer, site, [csv_file(LEVELS)], tank, inspected_on=DAY)
    assert sent.preview()["inspections"][0]["effect"]["closes_nothing"]
    sent.commit()
    sent.api.act(f"inspections/{Inspection.objects.get().pk}/checklist/", rest_in_order=True)
    run_jobs()
    assert str(due(tank, "external_visual").counted_from) == DAY


@pytest.mark.parametrize(
    ("kind", "files", "chosen", "leads_to"),
    [
        ("floor", lambda: [csv_file(FLOOR)], True, "/imports/"),
        ("floor", lambda: [workbook(Floor=FLOOR, Notes="Made by|us")], True, "/imports/"),
        ("floor", lambda: [workbook(Floor=FLOOR, Shell=SHELL)], True, "/deliveries/"),
        ("floor", lambda: [csv_file(FLOOR), csv_file(ROOF)], True, "/deliveries/"),
        ("thickness", lambda: [csv_file(CAMPAIGN)], False, "/deliveries/"),
        ("thickness", lambda: [csv_file(CAMPAIGN)], True, "/imports/"),
        ("delivery", lambda: [csv_file(FINDINGS)], True, "/deliveries/"),
    ],
)
def test_the_upload_page_leads_to_a_delivery(pages, inspector, tank, kind, files, chosen, leads_to):
    client = pages(inspector)
    data = {"kind": kind, "file": files(), "tank": tank.pk if chosen else ""}
    url = client.post(reverse("import", args=[tank.site_id]), data).url
    assert url.startswith(leads_to)
    assert client.get(url).status_code == 200
    for each in Delivery.objects.all():
        assert client.get(each.tables.last().get_absolute_url()).status_code == 200
    assert not Finding.objects.exists()


def test_a_pasted_table_is_kept_as_its_source(pages, inspector, tank):
    text = "Plate\tMetal loss (mm)\r\nP1\t1.5\r\n"
    client, url = pages(inspector), reverse("survey-upload", args=[tank.pk])
    assert "or paste a table" in client.post(url, {"kind": "floor", "pasted": " "}).text
    page = client.post(url, {"kind": "floor", "pasted": text}, follow=True)
    assert "The deepest loss is 1.50" in page.text
    assert StoredFile.objects.get().read() == text.encode()


def test_a_file_that_cannot_be_opened_refuses_all(pages, inspector, tank):
    files = [csv_file(FLOOR), ContentFile(b"%PDF-1.4 cut short", "report.pdf")]
    url = reverse("survey-upload", args=[tank.pk])
    page = pages(inspector).post(url, {"kind": "floor", "file": files})
    assert "report.pdf: The PDF is damaged" in page.text
    assert not StoredFile.objects.exists()
