import json
from datetime import date, timedelta

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from apps.evidence.models import EvidencePack
from apps.evidence.pack import snapshot
from apps.evidence.services.packs import request_pack
from apps.evidence.services.scorecards import record_scorecard
from apps.evidence.verify.leaks import leak_years
from apps.inspections.models import FloorReading, Inspection
from apps.inspections.models.findings import Finding
from apps.inspections.services.findings import save_finding
from apps.inspections.services.inspections import (
    exclude_reading,
    restore_reading,
    withdraw_inspection,
)
from apps.inspections.services.surveys import queue_floor_survey
from apps.jobs.models import Job
from apps.sites.attachments import attach
from apps.tanks.models import Repair, Tank
from apps.tanks.services import save_repair, save_tank
from rbi_site.verify import main
from tests.approving import approve, defer
from tests.builders import add_tank, due, run_jobs
from tests.packing import make_pack, pdf_text, save_zip, scores, table, unzipped


def assert_verifies(files, tmp_path):
    assert main([save_zip(tmp_path / "pack.zip", files)]) == 0


def test_an_auditor_gets_a_pack_over_rest(api, auditor, outsider, site, tmp_path):
    url, client = f"/api/v1/sites/{site.pk}/evidence-packs/", api(auditor)
    assert api(outsider).post(url).status_code == 404
    for day in ("2999-01-01", "2001-01-01", "soon"):
        refusal = client.post(url, {"as_of": day})
        assert (refusal.status_code, refusal.json()["error"]["field"]) == (400, "as_of")
    accepted = client.post(url)
    assert accepted.status_code == 202
    run_jobs()
    result_url = client.get(accepted["Location"]).json()["result_url"]
    assert api(outsider).get(result_url).status_code == 404
    download = client.get(result_url, headers={"Accept": "application/zip"})
    assert download["Content-Type"] == "application/zip"
    files = unzipped(download.getvalue())
    assert site.changes.first().sha256 in pdf_text(files["report.pdf"], "-l", "1")
    assert_verifies(files, tmp_path)


def test_a_job_that_runs_twice_makes_one_pack(pages, auditor, site):
    job = request_pack(auditor, site)
    run_jobs()
    Job.objects.filter(pk=job.pk).update(state="queued")
    run_jobs()
    url = EvidencePack.objects.get().get_absolute_url()
    assert url in pages(auditor).get(reverse("packs", args=[site.pk])).text


def test_a_tank_with_a_tangled_history_verifies(engineer, manager, site, tank, surveyed, tmp_path):
    approve(engineer, manager, tank)
    defer(engineer, manager, tank, date(2035, 1, 1), "external_visual")
    deepest = surveyed.floor_readings.get(plate="P40")
    correction = FloorReading(component=deepest.component, plate="P40", loss_mm=2.2)
    exclude_reading(engineer, deepest, "Misread", correction)
    run_jobs()
    restore_reading(engineer, surveyed.exclusions.get())
    attach(engineer, surveyed, ContentFile(b"report", "../report: final.pdf"))
    later = Inspection(tank=tank, kind="internal", inspected_on=date(2023, 1, 1))
    content = b"Plate,Remaining thickness (mm)\nP40,4.9\n-A1,6.5\nP2,6.1\n"
    queue_floor_survey(engineer, later, ContentFile(content, "later.csv"))
    run_jobs()
    withdraw_inspection(engineer, Inspection.objects.get(pk=later.pk), "Wrong tank")
    # Recorded after the import, so it must not change how that file is read again.
    plate = Repair(component=deepest.component, kind="new_plate", plate="P40", thickness_mm=10)
    plate.repaired_on = date(2020, 2, 1)
    save_repair(engineer, plate)
    rail = {"location": "Roof", "description": "Loose handrail", "found_on": date(2020, 1, 1)}
    for due_on in (date(2020, 2, 1), date(2099, 1, 1)):
        save_finding(engineer, Finding(tank=tank, severity="low", due_on=due_on, **rail))

    files = make_pack(engineer, site)
    assert_verifies(files, tmp_path)
    assert sum(name.endswith("result.json") for name in files) == tank.assessments.count()
    assert content in files.values()
    assert b"report" in files.values()
    text = pdf_text(files["report.pdf"])
    # The duties of Annex III(b)(iii), each over the evidence that answers it.
    chapters = (
        "1 Monitor and control the risks of ageing and corrosion 1.1 Risk ranking Rank",
        "2 Keep an inventory of the equipment 2.1 Register Tank",
        "3 Have a strategy and method to monitor its condition 3.1 Methods and targets Each",
        "4 Follow up, and take countermeasures 4.1 Open actions Overdue",
    )
    in_order = pdf_text(files["report.pdf"], "-raw")
    assert sorted(chapters, key=in_order.index) == list(chapters)
    late = tank.due_dates.in_force().overdue(timezone.localdate()).count()
    counted = f"Open actions: {late + 2}; overdue: {late + 1}."
    assert counted in pdf_text(files["report.pdf"], "-l", "1")
    assert "Finding (low): Roof: Loose handrail 1 Feb 2020 Overdue" in in_order
    for expected in ("Test inspector", "No spare tank", "Wrong tank", "needs review"):
        assert expected in text


def test_a_pack_of_an_earlier_day_shows_that_day(engineer, site, tank, monkeypatch, tmp_path):
    run_jobs()
    first_day, first_due, head = timezone.localdate(), due(tank).due_on, site.changes.first()
    now = timezone.now
    monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(days=3))
    tank = Tank.objects.get(pk=tank.pk)
    tank.tag, tank.built_on = "Renamed", date(1990, 1, 1)
    save_tank(engineer, tank)
    add_tank(engineer, site, "Newcomer")
    record_scorecard(engineer, tank, date(2024, 1, 1), scores())

    files = make_pack(engineer, site, first_day)
    assert_verifies(files, tmp_path)
    assert json.loads(files["manifest.json"])["head"]["sha256"] == head.sha256
    assert table(files, "schedule.csv")[0]["due_on"] == str(first_due) != str(due(tank).due_on)
    text = pdf_text(files["report.pdf"])
    assert "No tank is scored" in text
    assert "Renamed" not in text
    assert "Newcomer" not in text


def test_a_large_site_is_reported_in_volumes(engineer, site, monkeypatch, tmp_path):
    monkeypatch.setattr(snapshot, "TANKS_PER_BATCH", 2)
    for tag in ("=1+1", "A/../B", "Last"):
        add_tank(engineer, site, tag)
    run_jobs()
    retired = site.tanks.get(tag="A/../B")
    retired.status = "retired"
    save_tank(engineer, retired)
    files = make_pack(engineer, site)
    assert_verifies(files, tmp_path)
    assert [row["tag"] for row in table(files, "register.csv")] == ["'=1+1", "A/../B", "Last"]
    assert "Tanks in service or out of service 2" in pdf_text(files["report.pdf"], "-layout")
    second = pdf_text(files["report-2.pdf"])
    assert "Last" in second
    assert "=1+1" not in second


def test_leak_years_by_hand():
    def point(on, p):
        intervals = {"p_perforation_interval": [p / 2, p * 2]}
        return {"on": on, "p_perforation": p, "p_below_minimum": 3 * p, **intervals}

    points = [point("2029-07-02", 0), point("2030-07-02", 0.02), point("2031-07-02", 0.1)]
    first, second, beyond, *_ = leak_years({"forecast": {"points": points}, "risk": []}, 2029)
    # 1 January lies 183 of 365 days after each anniversary.
    by_2030, by_2031 = 0.02 * 183 / 365, 0.02 + 0.08 * 183 / 365
    assert first.p_leak_by_year_end == pytest.approx(by_2030, rel=1e-3)
    assert second[1:6] == pytest.approx(
        (by_2031 - by_2030, by_2031, by_2031 / 2, by_2031 * 2, by_2031 * 3), rel=1e-3
    )
    assert beyond[1:] == (None,) * 6
