"""What users stored with a release opens whole. The expected values are that release's own."""

from datetime import datetime, timedelta

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from apps.analysis.engine.registry import get_method
from apps.analysis.models import Assessment, RepairPlan
from apps.domino.models import DominoAssessment
from apps.evidence.models import EvidencePack
from apps.jobs.models import Job, State
from rbi_site import verify
from tests.releases.answers import decisions
from tests.releases.client import Member, clock_from, work
from tests.releases.databases import empty_database, frozen_rows, lost_values, schema, upgrade
from tests.releases.folders import RELEASES, read_json

pytestmark = pytest.mark.database


def was_raised(release, method):
    return get_method(method).version > read_json(release / f"calc/{method}.json.xz")["version"]


def may_change(release):
    """Under a new method each tank is marked for assessment, and its approval is in doubt."""
    return {"analysis.tankstate": {"changes", "standing"}} if was_raised(release, "assess") else {}


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request, django_db_blocker, tmp_path_factory):
    """The release's folder. Its installation is upgraded once, a minute after it was frozen."""
    folder, scratch = request.param, tmp_path_factory.mktemp("release")
    frozen_at = datetime.fromisoformat(read_json(folder / "answers.json")["at"])
    clock = clock_from(frozen_at + timedelta(minutes=1))
    with django_db_blocker.unblock(), clock, empty_database(scratch):
        upgrade(folder, scratch)
        yield folder


@pytest.fixture
def answers(release):
    """What the release answered. Whatever the test then writes is undone."""
    with transaction.atomic():
        yield read_json(release / "answers.json")
        transaction.set_rollback(True)


def test_the_upgrade_keeps_every_row_and_value(release):
    assert list(lost_values(release, may_change(release))) == []
    call_command("check_log")


def test_the_backup_restores_every_row_and_value(release, tmp_path):
    with empty_database(tmp_path):
        call_command("restore", release / "backup.zip")
        assert list(lost_values(release, may_change(release))) == []
        call_command("check_log")


def test_a_new_database_has_the_tables_of_an_upgraded_one(release, tmp_path):
    upgraded = schema()
    with empty_database(tmp_path):
        call_command("migrate", verbosity=0)
        assert schema() == upgraded


def test_a_changed_value_would_be_noticed(release, answers):
    with connection.cursor() as cursor:
        cursor.execute("UPDATE tanks_tank SET diameter_m = 99 WHERE id = 1")
    assert list(lost_values(release, may_change(release))) == [
        "tanks.tank 1: diameter_m has changed"
    ]


def test_dates_in_force_and_approvals_are_as_they_were(release, answers):
    now, then = decisions(Member("metric-manager")), answers["decisions"]
    if was_raised(release, "assess"):
        del now["standings/"], then["standings/"]
    assert now == then


def test_every_stored_run_opens(release, answers):
    rows = frozen_rows(release)
    managers = {1: Member("metric-manager"), 2: Member("us-manager")}
    for model, path in (
        (Assessment, "assessments"),
        (DominoAssessment, "domino-results"),
        (RepairPlan, "repair-plans"),
    ):
        assert model.objects.count() == len(rows[model._meta.label_lower]) > 0
        for run in model.objects.all():
            assert managers[run.tank.site_id].get(f"{path}/{run.pk}/")["id"] == run.pk
    for run in Assessment.objects.all():
        assert run.inputs.tank.built_on
        assert {due.kind: due.due_on for due in run.result.dues} == {
            kind: date.due_on for kind, date in run.dates.items()
        }
        assert managers[run.tank.site_id].open(run.get_absolute_url()).status_code == 200


def test_pages_and_routes_answer(answers):
    for username, addresses in answers["addresses"].items():
        member = Member(username)
        statuses = {address: member.open(address).status_code for address in addresses}
        assert statuses == dict.fromkeys(addresses, 200)


def by_tank_and_kind(decided):
    return {(row["tank"], row["kind"]): row for row in decided["schedule/"]}


def check_decisions_stand(now, then):
    assert now["standings/"] == then["standings/"]
    assert now["approvals/"] == then["approvals/"]
    assert now["deferrals/"] == then["deferrals/"]
    dates = by_tank_and_kind(now)
    for key, old in by_tank_and_kind(then).items():
        if old["kind"] != "routine":
            for name in ("due_on", "basis", "standing", "deferral"):
                assert dates[key][name] == old[name], key


def check_approval_is_stale_and_no_date_slips(now, then):
    """A new method needs a new approval, and until then may only bring an approved date forward."""
    [old] = [row for row in then["approvals/"] if row["state"] == "approved"]
    [new] = [row for row in now["approvals/"] if row["id"] == old["id"]]
    assert new["stale_at"]
    assert new | {"stale_at": None} == old
    assert "approved" not in {row["standing"] for row in now["standings/"]}
    dates = by_tank_and_kind(now)
    for (tank, kind), row in by_tank_and_kind(then).items():
        if tank == old["tank"] and kind != "routine":
            assert dates[tank, kind]["due_on"] <= row["due_on"], kind


def test_queued_jobs_run_and_work_goes_on(release, answers, tmp_path, capsys):
    queued = [row for row in frozen_rows(release)["jobs.job"] if row["state"] == State.QUEUED]
    assert len({row["handler"] for row in queued}) >= 10
    work()
    engineer, then = Member("metric-engineer"), answers["decisions"]
    for row in then["standings/"]:
        today = timezone.localdate()
        engineer.post("inspections/", tank=row["tank"], kind="routine", inspected_on=today)
    work()
    assert list(Job.objects.exclude(state=State.DONE).values_list("handler", "message")) == []
    call_command("check_log")

    pack = tmp_path / "pack.zip"
    pack.write_bytes(EvidencePack.objects.latest("pk").file.read())
    status = verify.main([str(pack)])
    if was_raised(release, "assess"):
        check_approval_is_stale_and_no_date_slips(decisions(engineer), then)
        assert status in (verify.VERIFIED, verify.OTHER_VERSION), capsys.readouterr().out
    else:
        check_decisions_stand(decisions(engineer), then)
        assert status == verify.VERIFIED, capsys.readouterr().out
