"""Each test edits the test database directly, as an administrator could."""

import json
from datetime import date, datetime, timedelta, timezone

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import F

from apps.analysis.models import Approval, Assessment, DueDate, RiskYear, TankState
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Exclusion, FloorReading, Inspection, ThicknessReading
from apps.inspections.models.findings import Finding
from apps.inspections.services.inspections import exclude_reading, restore_reading
from apps.sites.log.history import chain_head
from apps.sites.log.write import save_record
from apps.sites.models import Change, FileChunk, Membership, StoredFile
from apps.tanks.models import Plate, Tank
from tests.approving import approve, edit, inspect
from tests.builders import add_survey, run_jobs


def reseal(site, rewrite=lambda entry: None):
    previous = ""
    for entry in site.changes.order_by("sequence"):
        rewrite(entry)
        entry.previous_sha256 = previous
        entry.sha256 = previous = entry.seal()
        entry.save()


def clone(row, **values):
    row.pk, row._state.adding = None, True
    vars(row).update(values)
    row.save()


def test_every_edit_behind_the_application_s_back_shows(engineer, manager, outsider, site, tank):
    survey = add_survey(engineer, tank, date(2015, 1, 1), [1.0, 2.0, 1.5])
    first, second, _third = survey.floor_readings.order_by("pk")
    exclude_reading(engineer, first, "Doubted")
    restore_reading(engineer, exclude_reading(engineer, second, "Doubted"))
    inspect(engineer, tank, date(2010, 1, 1), 7.0)
    approve(engineer, manager, tank)
    check = check_site(site)
    assert check.faults == []
    assert (check.head_sha256, check.counts["readings"]) == (chain_head(site).sha256, 3)

    readings, entries = FloorReading.objects.filter(pk=second.pk), site.changes
    past = DueDate.objects.exclude(superseded_at=None)
    finding = {"tank": tank, "found_on": date(2020, 1, 1), "severity": "low", "description": "x"}
    edits = [
        (lambda: Tank.objects.update(diameter_m=31), "Tank 1 (T-1) differs from entry"),
        (lambda: Finding.objects.create(**finding), "was added outside"),
        (lambda: Membership.objects.create(site=site, user=outsider, role="manager"), "added"),
        (lambda: Exclusion.objects.all().delete(), "was deleted outside"),
        (lambda: Inspection.objects.update(state="draft"), "differs from entry"),
        (lambda: Approval.objects.update(decided_by=engineer), "decided by"),
        (lambda: readings.update(loss_mm=0.1), "readings differ"),
        (lambda: readings.delete(), "readings differ"),
        (lambda: clone(readings.get()), "readings differ"),
        (lambda: clone(readings.get(), source_row=None), "added outside"),
        (lambda: ThicknessReading.objects.update(thickness_mm=7.9), "remaining thickness"),
        (lambda: Plate.objects.filter(name="P2").delete(), "plate with readings is missing"),
        (lambda: FileChunk.objects.update(content=b"other"), "not as it was stored"),
        (lambda: StoredFile.objects.update(sha256="0" * 64), "another file"),
        (lambda: Assessment.objects.update(result_json="{}"), "hash of the result"),
        (lambda: clone(Assessment.objects.first()), "added outside"),
        (lambda: DueDate.objects.in_force().update(due_on=date(2099, 1, 1)), ": due."),
        (lambda: past.update(superseded_at=F("recorded_at")), "superseded"),
        (lambda: DueDate.objects.in_force().delete(), "deleted outside"),
        (lambda: RiskYear.objects.update(risk_per_year=1), "risk by year"),
        (lambda: TankState.objects.update(fit_for_service=False), "figures shown"),
        (lambda: entries.filter(sequence=5).update(actor_name="x"), "Entry 5 has been altered"),
        (lambda: entries.filter(sequence=5).update(after="{"), "Entry 5 has been altered"),
        (lambda: entries.filter(sequence=5).delete(), "missing before entry 6"),
        (lambda: entries.filter(sequence=check.head_sequence).delete(), "holds no entry"),
    ]
    for tamper, told in edits:
        with transaction.atomic():
            tamper()
            assert told.replace("Tank 1", f"Tank {tank.pk}") in " ".join(check_site(site).faults)
            transaction.set_rollback(True)
    assert check_site(outsider.memberships.get().site).passed


def test_a_later_save_does_not_hide_an_edit(engineer, site, tank):
    Tank.objects.update(diameter_m=31)
    edit(engineer, tank, name="Renamed")
    (fault,) = check_site(site).faults
    assert "changed outside tankrbi" in fault
    assert fault.endswith("diameter.")


def test_only_a_head_kept_elsewhere_shows_a_log_written_anew(site, tank):
    noted = chain_head(site).sha256
    reseal(site, lambda entry: setattr(entry, "actor_name", "someone else"))
    assert check_site(site).passed
    assert check_site(site, known_head=noted).faults == [
        f"The log holds no entry with the hash {noted}."
    ]


def test_a_log_from_before_a_column_was_added_or_renamed_passes(engineer, pages, site, tank):
    edit(engineer, tank, diameter_m=31.0)

    def as_an_older_release(entry):
        for side in ("before", "after"):
            values = json.loads(getattr(entry, side) or "{}")
            if entry.model == "tanks.tank" and values:
                del values["holds_water"]
                values["width_m"] = values.pop("diameter_m")
                setattr(entry, side, json.dumps(values))

    reseal(site, as_an_older_release)
    edit(engineer, tank, name="Renamed")
    assert check_site(site).faults == []
    page = pages(engineer).get(f"/tanks/{tank.pk}/changes/").text
    assert "Width: 30.00\xa0m → 31.00\xa0m" in page


def test_a_moment_in_another_time_zone_is_the_same_moment(manager, site):
    site.policy.adopted_at = datetime(2020, 1, 1, tzinfo=timezone(timedelta(hours=2)))
    save_record(manager, site.policy)
    assert check_site(site).faults == []


def test_work_during_a_check_is_no_fault(engineer, site, tank):
    run_jobs()

    def work(share, _message):
        edit(engineer, tank, fill_height_m=10 + share)
        inspect(engineer, tank, date(2020, 1, 1) + timedelta(int(share * 100)), kind="routine")

    assert check_site(site, report=work).faults == []
    assert check_site(site).faults == []


def test_the_command(capsys, site, tank):
    call_command("check_log")
    assert chain_head(site).sha256 in capsys.readouterr().out
    with pytest.raises(CommandError, match="64 hexadecimal"):
        call_command("check_log", site=site.pk, head="abc")
    Change.objects.filter(sequence=2).update(object_name="x")
    with pytest.raises(CommandError, match="failed for: Depot"):
        call_command("check_log")
    assert "Entry 2 has been altered" in capsys.readouterr().out


def test_an_auditor_runs_it_from_the_page(auditor, pages, site, tank):
    url, client = f"/sites/{site.pk}/changes/check/", pages(auditor)
    assert "64 hexadecimal" in client.post(url, {"known_head": "abc"}).text
    assert "data-job" in client.post(url, follow=True).text
    run_jobs()
    assert "The log is intact" in client.get(url).text
    Tank.objects.update(tag="<b>")
    client.post(url, {"known_head": chain_head(site).sha256})
    run_jobs()
    assert "The check found 1 fault" in client.get(url).text


def test_faults_and_progress_are_messages(site, tank):
    Tank.objects.update(diameter_m=31)
    steps = []
    check_site(site, report=lambda _share, text: steps.append(text.code))
    [fault] = site.log_checks.get().faults
    assert (fault.code, fault.arguments["record"]) == ("log.differs", f"Tank {tank.pk} (T-1)")
    assert steps[0] == "log_check.chain"
