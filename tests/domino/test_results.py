from datetime import timedelta

from django.utils import timezone

from apps.analysis.engine.registry import get_method
from apps.analysis.models import Assessment, DueDate
from apps.analysis.services.assessments import sha256
from apps.domino import tasks
from apps.domino.models import DominoAssessment, ExplosionSource
from apps.domino.services import assessments
from apps.domino.services.assessments import request_assessment
from apps.domino.services.records import remove
from apps.domino.services.reports import site_report, tank_report
from apps.domino.services.standing import is_stale
from apps.jobs.models import Job
from apps.sites.log.write import save_record
from tests.builders import add_tank, run_jobs
from tests.domino.builders import add_cloud, add_drum, assess, change, place


def test_a_result_can_be_run_again_and_touches_no_date(exposed, engineer):
    before = list(DueDate.objects.values()), Assessment.objects.count()
    change(engineer, ExplosionSource.objects.get(), cloud_m3=8000.0)
    row = assess(engineer, exposed)
    assert (list(DueDate.objects.values()), Assessment.objects.count()) == before
    assert row.built_per_year < row.measured_per_year <= row.forecast_per_year <= 1e-4
    assert (row.governing_scenario, row.governing_mode) == ("Pumps", "dynamic_buckling")
    assert (row.seed, row.input_sha256) == (653, sha256(row.input_json))
    logged = exposed.site.changes.get(model="domino.dominoassessment")
    assert row.result_sha256 in logged.after and "fragility" not in logged.after
    again = get_method("domino").run_json(row.input_json)
    assert sha256(again.model_dump_json()) == row.result_sha256


def test_what_makes_a_result_stale(result, engineer, site, quick):
    tank, cloud = result.tank, ExplosionSource.objects.get()
    other = add_tank(engineer, site, "T-2")
    change(engineer, cloud, notes="Safety report, table 4")
    drum = add_drum(engineer, site, tank=other)
    tank.outage_cost_per_day = 1234.0
    save_record(engineer, tank)
    run_jobs()
    assert tank.assessments.count() == 2
    assert not is_stale(tank)

    for record, name, value in [
        (cloud, "strength", 6),
        (quick, "end_fixity", 1.0),
        (drum, "tank", tank),
    ]:
        was = getattr(record, name)
        change(engineer, record, **{name: value})
        assert is_stale(tank)
        change(engineer, record, **{name: was})
        assert (assess(engineer, tank), is_stale(tank)) == (result, False)

    course = tank.components.get(kind="course", number=2)
    course.nominal_mm = 13.0
    save_record(engineer, course)
    assert is_stale(tank)
    run_jobs()
    assert is_stale(tank)


def test_a_new_date_or_a_passed_one_makes_it_stale(result, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(timezone, "localdate", lambda: result.forecast_on + timedelta(days=1))
        assert is_stale(result.tank)
    assert not is_stale(result.tank)
    DueDate.objects.update(due_on=result.forecast_on + timedelta(days=400))
    assert is_stale(result.tank)


def test_a_tank_that_awaits_data_is_forecast_to_its_measured_date(exposed, engineer):
    today = timezone.localdate()
    measured_on = today + timedelta(days=2000)
    DueDate.objects.update(
        due_on=today - timedelta(days=10),
        measured_due_on=measured_on,
        needs_data=True,
        data_awaited_until=today + timedelta(days=300),
    )
    assert assess(engineer, exposed).forecast_on == measured_on
    assert not is_stale(exposed)


def test_a_change_during_the_run_leaves_the_result_stale(exposed, engineer, monkeypatch):
    run = assessments.domino

    def interrupted(inputs):
        place(engineer, exposed, 10.0, 30.0)
        return run(inputs)

    monkeypatch.setattr(assessments, "domino", interrupted)
    assert assess(engineer, exposed).inputs.explosions[0].distance_m == 100
    assert is_stale(exposed)


def test_the_job_waits_for_corrosion_and_gives_way(tank, engineer, site, monkeypatch):
    run_jobs()
    first = request_assessment(engineer, site)
    add_tank(engineer, site, "T-2")
    run_jobs()
    first.refresh_from_db()
    assert "come first" in first.message
    assert [row.lacks for row in DominoAssessment.objects.all()] == ["its shell courses"] * 2

    monkeypatch.setattr(tasks, "GIVE_WAY_AFTER_SECONDS", -1)
    add_cloud(engineer, site)
    long = request_assessment(engineer, site)
    request_assessment(engineer, site, tank)
    run_jobs()
    long.refresh_from_db()
    assert "1 of 2" in long.message
    assert long.result_url.endswith(f"/jobs/{Job.objects.first().pk}/")
    assert not any(map(is_stale, site.tanks.all()))


def test_reports_as_of_a_day(result, engineer, site):
    tank, today = result.tank, timezone.localdate()
    DominoAssessment.objects.update(created_at=timezone.now() - timedelta(days=10))
    assert len(site_report(site).charts) == 1
    cloud = change(engineer, ExplosionSource.objects.get(), cloud_m3=2e4)
    assert "Out of date" in tank_report(tank).paragraphs[1]
    remove(engineer, cloud)
    assess(engineer, tank)

    then = tank_report(tank, today - timedelta(days=5))
    assert result.input_sha256 in then.paragraphs[-1]
    assert "not always a release" in then.paragraphs[1]
    assert (len(then.charts), len(then.tables)) == (3, 3)
    assert "governs" in site_report(site, today - timedelta(days=5)).tables[0].rows[0][-1]
    assert "No recorded source acts" in site_report(site).tables[0].rows[0][-1]
    assert not tank_report(tank, today - timedelta(days=20)).tables


def test_a_fault_here_never_holds_back_the_corrosion_assessment(tank, engineer, monkeypatch):
    run_jobs()
    assess(engineer, tank)
    monkeypatch.setattr(assessments, "gather", lambda *_: 1 / 0)
    tank.diameter_m = 31.0
    save_record(engineer, tank)
    run_jobs()
    assert (tank.assessments.count(), is_stale(tank)) == (2, True)
