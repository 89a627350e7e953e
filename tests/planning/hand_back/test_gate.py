"""What bars a return to service, and who may sign it."""

import zipfile
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils.formats import localize

from apps.analysis.services.log_check import check_site
from apps.evidence.reports.tank.report import tank_pdf
from apps.evidence.services.packs import request_pack
from apps.inspections.models.findings import Finding
from apps.inspections.services.findings import close_finding, save_finding
from apps.planning.models import OutageJob
from apps.planning.services.hand_back import records, signing
from apps.planning.services.outages import next_outage, save_job
from apps.sites.attachments import attach, attachments_of
from apps.tanks.models import Component, Repair, Tank
from apps.tanks.repair_effects import remove_tank_repair
from apps.tanks.services import replace_component, save_component, save_repair
from rbi_site.verify import main as verify
from tests.api.client import Rest
from tests.approving import approve, certificate_of, edit, inspect
from tests.builders import run_jobs
from tests.packing import pdf_text
from tests.planning.builders import TODAY, tank_due_in
from tests.planning.hand_back.builders import (
    ago,
    examine,
    gate_of,
    open_texts,
    repair,
    sign,
    stand_in_documents,
)

FULL = {"held_hours": 24, "water_height_m": 12}


@pytest.fixture
def tank(engineer, site):
    return tank_due_in(engineer, site, "T-1", 1)


@pytest.fixture
def opening(engineer, tank):
    opening = records.take_out_of_service(engineer, tank, ago(30))
    inspect(engineer, tank, ago(25), least_mm=7.5)
    return opening


def raise_finding(actor, tank, severity, **facts):
    finding = Finding(tank=tank, severity=severity, location="N1", description="Crack", **facts)
    return save_finding(actor, finding)


def test_findings_and_jobs_bar_it_by_their_weight(engineer, manager, tank, opening):
    critical, high = (raise_finding(engineer, tank, each) for each in ("critical", "high"))
    raise_finding(engineer, tank, "low")
    must, may = (
        save_job(engineer, OutageJob(outage=opening.outage, title="Paint", priority=priority))
        for priority in (1, 3)
    )
    topics = [point.topic for point in gate_of(opening).open_points]
    assert topics == ["Findings", "Findings", "Repairs and jobs"]
    with pytest.raises(ValidationError, match="Open points: 3"):
        sign(engineer, manager, opening)
    close_finding(engineer, critical, TODAY, "Welded", "MT-1")
    high.due_on, must.done = ago(-60), True
    save_finding(engineer, high)
    save_job(engineer, must)
    sign(engineer, manager, opening)
    assert Tank.objects.get(pk=tank.pk).status == "in_service"
    assert (tank.openings.get().ending, next_outage(tank).jobs.get()) == ("signed", may)


def test_an_overdue_tank_needs_its_inspection(engineer, site):
    opening = records.take_out_of_service(engineer, tank_due_in(engineer, site, "T-2", -1), TODAY)
    assert "That is not ahead" in open_texts(opening)


def test_a_repair_needs_a_fitting_test_and_a_failure_its_repeat(engineer, tank, opening):
    weld = repair(engineer, tank, "other_weld", ago(5), place="P3 to P4")
    with pytest.raises(ValidationError, match="before this repair"):
        examine(engineer, opening, "vacuum_box", weld, day=ago(6))
    examine(engineer, opening, "visual", weld)
    assert "Test needed" in open_texts(opening)
    examine(engineer, opening, "vacuum_box", weld, result="failed")
    examine(engineer, opening, "penetrant", weld)
    assert "found a defect" in open_texts(opening)
    examine(engineer, opening, "vacuum_box", weld)
    assert open_texts(opening) == ""


# API 653 (2003), 12.3: over NPS 12, over 12 in of weld, any corner weld, jacking, a new floor.
MAJOR = [
    ("nozzle", {"place": "N1", "size_mm": 300}, False),
    ("nozzle", {"place": "N1", "size_mm": 350}, True),
    ("nozzle", {"place": "N1"}, True),
    ("shell_weld", {"place": "V2", "size_mm": 304.8}, False),
    ("shell_weld", {"place": "V2", "size_mm": 310}, True),
    ("corner_weld", {"size_mm": 50}, True),
    ("jacking", {}, True),
    ("double_bottom", {"thickness_mm": 6}, True),
    ("lining", {"lining": "thin"}, False),
    ("seal", {}, False),
]


def test_which_work_is_major(engineer, tank, opening):
    made = [repair(engineer, tank, kind, **facts) for kind, facts, _major in MAJOR]
    found = {work.key: bool(work.major) for work in gate_of(opening).work}
    assert found == {
        f"tank-repair:{one.pk}": case[2] for one, case in zip(made, MAJOR, strict=True)
    }


def test_a_hydrotest_is_full_held_and_after_the_work(engineer, tank, opening):
    repair(engineer, tank, "jacking", ago(5))
    for fault, words in (
        ({"day": ago(6)}, "before this work"),
        ({"held_hours": 12}, "less than 24 hours"),
        ({"water_height_m": 6}, "reached 6.00 m"),
        ({"result": "failed"}, "found a defect"),
    ):
        examine(engineer, opening, "hydrotest", **{**FULL, **fault})
        assert words in open_texts(opening)
    examine(engineer, opening, "hydrotest", **FULL)
    assert gate_of(opening).hydrotest.state == "passed"


def test_an_exemption_covers_only_the_work_before_it(engineer, tank, opening):
    floor = tank.components.get()
    replace_component(engineer, floor, Component(in_service_on=ago(9), nominal_mm=8))
    records.exempt_from_hydrotest(engineer, opening, "undisturbed", "The ring was not touched")
    assert gate_of(opening).hydrotest.state == "exempt"
    repair(engineer, tank, "corner_weld")
    assert "exemption was given before" in open_texts(opening)
    with pytest.raises(ValidationError, match="only where new centre plates"):
        records.exempt_from_hydrotest(engineer, opening, "undisturbed", "As before")


def test_a_thick_course_takes_no_lap_patch(engineer, tank, opening):
    course = Component(tank=tank, kind="course", number=1, nominal_mm=14, height_m=2)
    course.in_service_on = tank.built_on
    save_component(engineer, course)
    patch = Repair(component=course, repaired_on=TODAY, covers_from_mm=1, thickness_mm=4)
    save_repair(engineer, patch)
    assert "no lap patch on a course built thicker than 12.7 mm" in open_texts(opening)
    assert "from 4.76 mm" in open_texts(opening)


def test_it_takes_two_people_and_the_right_ones(engineer, inspector, manager, site, opening):
    run_jobs()
    with pytest.raises(ValidationError, match="inspector signs first"):
        signing.sign_as_manager(manager, opening, stand_in_documents)
    own = certificate_of(site, user=inspector, number="653-2")
    for certificate, words in (
        (own, "in person"),
        (certificate_of(site, expires_on=ago(1)), "not valid today"),
        (certificate_of(site, kind="ndt_examiner"), "authorised inspectors"),
    ):
        with pytest.raises(ValidationError, match=words):
            signing.sign_as_inspector(engineer, opening, certificate)
    contractors = certificate_of(site, number="653-3")
    with pytest.raises(PermissionDenied):
        signing.sign_as_inspector(inspector, opening, contractors)
    signing.sign_as_inspector(manager, opening, contractors)
    with pytest.raises(ValidationError, match="another manager"):
        signing.sign_as_manager(manager, opening, stand_in_documents)
    assert signing.sign_as_inspector(inspector, opening, own).in_person
    with pytest.raises(PermissionDenied):
        signing.sign_as_manager(engineer, opening, stand_in_documents)
    assert signing.sign_as_manager(manager, opening, stand_in_documents).documents.count() == 2


def test_a_signature_lapses_with_the_records_but_not_with_costs(engineer, manager, tank, opening):
    approve(engineer, manager, tank)
    signing.sign_as_inspector(engineer, opening, certificate_of(tank.site))
    opening.repair_cost = 900
    records.save_opening(engineer, opening)
    assert gate_of(opening).sign_off
    raise_finding(engineer, tank, "low")
    with pytest.raises(ValidationError, match="must sign again"):
        signing.sign_as_manager(manager, opening, stand_in_documents)
    sign(engineer, manager, opening)
    run_jobs()
    assert Tank.objects.get(pk=tank.pk).state.standing == "approved"


def test_the_documents_stay_as_signed_and_are_in_the_pack(
    engineer, manager, site, tank, opening, pages, tmp_path
):
    wrong = attach(engineer, opening.outage, ContentFile(b"T-9", "dossier.pdf"))
    withdrawn = f"attachments/{wrong.pk}/withdraw/"
    Rest(engineer).expect(204, "post", withdrawn, {"reason": "Of T-9"})
    assert not attachments_of(opening.outage)
    sign(engineer, manager, opening)
    with pytest.raises(ValidationError, match="has been signed"):
        examine(engineer, opening, "visual")
    edit(engineer, tank, name="Renamed")
    client = pages(engineer)
    assert b"Of T-9" in client.get(opening.get_absolute_url()).content
    assert client.get(reverse("final-report", args=[opening.pk])).getvalue() == b"%PDF final-report"
    request_pack(engineer, site, None)
    run_jobs()
    content = site.evidence_packs.get().file.read()
    with zipfile.ZipFile(BytesIO(content)) as pack:
        signed = [name for name in pack.namelist() if "/signed/" in name]
        assert pack.read(signed[1]) == b"%PDF justification"
        assert " ".join(signed) in pack.read("outages.csv").decode()
    (tmp_path / "pack.zip").write_bytes(content)
    assert verify([str(tmp_path / "pack.zip")]) == 0
    assert check_site(site).faults == []


def test_a_double_bottom_and_a_lining_change_the_tank_until_removed(engineer, tank):
    edit(engineer, tank, lining="thin", lining_applied_on=ago(900), cathodic_protection="to_api651")
    old_floor = tank.components.get()

    def facts():
        now = Tank.objects.get(pk=tank.pk)
        floor = now.components.in_service().get()
        return (
            now.release_barrier,
            now.cathodic_protection,
            now.lining,
            now.lining_applied_on,
            floor,
        )

    before = facts()
    bottom = repair(engineer, tank, "double_bottom", ago(9), thickness_mm=6)
    assert facts()[:4] == (True, "none", "none", None)
    assert (facts()[4].nominal_mm, facts()[4] == old_floor) == (6, False)
    repair(engineer, tank, "lining", ago(100), lining="filled")
    assert facts()[2] == "none"
    lining = repair(engineer, tank, "lining", lining="reinforced", lining_life_years=20)
    assert facts()[2:4] == ("reinforced", TODAY)
    with pytest.raises(ValidationError, match="later repair first"):
        remove_tank_repair(engineer, bottom)
    remove_tank_repair(engineer, lining)
    remove_tank_repair(engineer, bottom)
    assert facts() == before
    assert check_site(tank.site).faults == []


def test_an_internal_inspection_that_did_not_measure_the_floor_bars_it(engineer, tank):
    opening = records.take_out_of_service(engineer, tank, ago(30))
    # Opened for other work, it keeps its old date.
    assert open_texts(opening) == ""
    inspect(engineer, tank, ago(25))
    assert "The floor has no reading" in open_texts(opening)
    inspect(engineer, tank, ago(24), least_mm=7.5)
    assert open_texts(opening) == ""
    listed = pdf_text(tank_pdf(Tank.objects.get(pk=tank.pk)))
    assert "in 2 parts" in listed and f"and on {localize(ago(24))}" in listed


def test_a_full_hydrotest_answers_the_question_on_brittle_fracture(engineer, tank):
    opening = records.take_out_of_service(engineer, tank, ago(30))

    def answer():
        return Tank.objects.get(pk=tank.pk).hydrotested

    examine(engineer, opening, "hydrotest", held_hours=24, water_height_m=9)
    assert answer() is None
    first, second = (examine(engineer, opening, "hydrotest", **FULL) for _each in range(2))
    records.remove_test(engineer, first)
    assert answer() is True
    failed = examine(engineer, opening, "hydrotest", result="failed")
    assert answer() is False
    for test in (failed, opening.tests.get(pk=second.pk)):
        records.remove_test(engineer, test)
    assert answer() is None


def test_a_patch_of_unknown_thickness_is_noted(engineer, tank, opening):
    floor = tank.components.get(kind="centre")
    save_repair(engineer, Repair(component=floor, repaired_on=TODAY, covers_from_mm=0.4))
    noted = [point.text for point in gate_of(opening).points if point.state == "noted"]
    assert any(text.startswith("No thickness is recorded") for text in noted)
