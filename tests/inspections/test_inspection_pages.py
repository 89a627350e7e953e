from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.analysis.engine.api581.effectiveness import FloorWork, ShellWork
from apps.analysis.services.gather.tank import gather_inputs
from apps.analysis.services.grading import grade_from_work
from apps.inspections.forms.grading import questions
from apps.inspections.models import Inspection
from apps.inspections.models.certificates import Certificate
from apps.inspections.models.in_service import InServiceTest
from apps.inspections.models.settlement import SettlementSurvey
from apps.inspections.services.findings import save_in_service_test
from apps.inspections.services.inspections import save_inspection
from apps.sites.attachments import attach
from apps.sites.log.write import save_record
from tests.builders import add_survey, due, pits_mm, run_jobs

DAY = date(2020, 5, 1)
INTERNAL = {"kind": "internal", "inspected_on": DAY}
# The course notes' grade B for a bare floor.
FLOOR_B = {
    "scan_percent": 50,
    "indications_proved": True,
    "brush_blast": True,
    "visual_percent": 100,
    "pits_mapped": True,
}


@pytest.fixture
def inspection(tank, engineer):
    return save_inspection(engineer, Inspection(tank=tank, **INTERNAL))


def test_each_page_keeps_to_its_role(
    pages, site, tank, inspection, engineer, inspector, auditor, outsider
):
    test = InServiceTest(tank=tank, method="tracer_gas", tested_on=DAY, outcome="leak_indicated")
    finding = save_in_service_test(engineer, test).finding
    facts = {"holder": "A", "kind": "other", "number": "1", "issuer": "B"}
    certificate = save_record(None, Certificate(site=site, valid_from=DAY, expires_on=DAY, **facts))
    # For each record: the routes of an auditor, an inspector and an engineer.
    routes = {
        site: ("findings certificates", "", "certificate-add"),
        tank: (
            "inspections tank-findings",
            "inspection-add round-add finding-add in-service-test-add",
            "",
        ),
        inspection: (
            "inspection",
            "checklist inspection-grade inspection-crew inspection-finding-add",
            "inspection-edit inspection-withdraw",
        ),
        finding: ("finding", "", "finding-edit finding-close finding-reopen"),
        test: ("in-service-test", "", "in-service-test-edit"),
        certificate: ("certificate", "", "certificate-edit certificate-renew"),
    }
    clients, stranger = [pages(user) for user in (auditor, inspector, engineer)], pages(outsider)
    for record, by_rank in routes.items():
        for rank, names in enumerate(by_rank):
            for url in (reverse(name, args=[record.pk]) for name in names.split()):
                assert clients[rank].get(url).status_code == 200, url
                assert stranger.get(url).status_code == 404, url
                if rank:
                    assert clients[rank - 1].post(url).status_code == 403, url
                if rank and not url.endswith("/crew/"):
                    assert clients[rank].post(url).status_code == 200, url


def test_recording_moves_the_date_and_withdrawing_takes_it_back(pages, tank, engineer):
    run_jobs()
    client, before = pages(engineer), due(tank, "external_visual").due_on
    form = {"kind": "external_visual", "inspected_on": DAY}
    page = client.post(reverse("inspection-add", args=[tank.pk]), form, follow=True)
    assert "No effectiveness is recorded" in page.text
    run_jobs()
    assert due(tank, "external_visual").due_on > DAY > before

    inspection = tank.inspections.get()
    attach(engineer, inspection, ContentFile(b"%PDF", "report.pdf"))
    assert "report.pdf" in client.get(reverse("inspections", args=[tank.pk])).text
    withdraw = reverse("inspection-withdraw", args=[inspection.pk])
    assert client.post(withdraw, {"reason": " "}).context["form"].errors
    assert "Wrong tank" in client.post(withdraw, {"reason": "Wrong tank"}, follow=True).text
    run_jobs()
    assert due(tank, "external_visual").due_on == before
    edit = reverse("inspection-edit", args=[inspection.pk])
    assert "has been withdrawn" in client.post(edit, form).text
    assert client.get(reverse("checklist", args=[inspection.pk])).status_code == 404


@pytest.mark.parametrize(
    "fault",
    [
        {"inspected_on": "1999-12-31"},
        {"inspected_on": "2999-01-01"},
        {"threshold_centre_mm": 8},
        {"coverage_percent": "nan"},
        {"kind": "acoustic_emission"},
    ],
)
def test_a_bad_inspection_marks_its_field(pages, tank, engineer, fault):
    page = pages(engineer).post(reverse("inspection-add", args=[tank.pk]), {**INTERNAL, **fault})
    assert list(page.context["form"].errors) == list(fault)
    assert not tank.inspections.exists()


def test_an_edit_in_inches_and_a_stale_one(pages, site, engineer, inspection):
    site.units = "us"
    save_record(None, site)
    client, url = pages(engineer), reverse("inspection-edit", args=[inspection.pk])
    form = {**INTERNAL, "threshold_centre_mm": 0.05, "seen_revision": inspection.revision}
    assert "0.050\N{NO-BREAK SPACE}in" in client.post(url, form, follow=True).text
    assert "Someone changed" in client.post(url, {**form, "tool": "Other"}).text
    inspection.refresh_from_db()
    assert inspection.threshold_centre_mm == pytest.approx(1.27)


def test_the_kind_cannot_leave_its_records_behind(tank, engineer, inspection):
    save_record(engineer, SettlementSurvey(inspection=inspection, floor_examined=True))
    graded = save_inspection(engineer, Inspection(tank=tank, **INTERNAL))
    grade_from_work(engineer, graded, {"floor": FLOOR_B})
    scanned = add_survey(engineer, tank, DAY, pits_mm(2))
    for record, cause in (
        (inspection, "whole floor"),
        (graded, "was rated"),
        (scanned, "readings"),
    ):
        record.kind = "external_thickness"
        with pytest.raises(ValidationError, match=cause):
            save_inspection(engineer, record)


def test_the_form_asks_all_that_the_method_takes():
    assert set(questions("floor", "internal")) == set(FloorWork.model_fields)
    assert {*questions("shell", "internal"), "outside_only"} == set(ShellWork.model_fields)


def test_a_grade_is_earned_explained_and_used(pages, tank, inspection, inspector, engineer):
    url = reverse("inspection-grade", args=[inspection.pk])
    form = {"floor_included": True, **{f"floor_{name}": done for name, done in FLOOR_B.items()}}
    page = pages(inspector).post(url, form, follow=True)
    assert "Effectiveness B: usually effective" in page.text
    assert "For effectiveness A: scan 90 %" in page.text
    assert gather_inputs(tank).inspections[0].grade == "B"
    assert pages(inspector).post(url, form).status_code == 403

    client = pages(engineer)
    assert client.get(url).context["form"]["floor_scan_percent"].value() == 50
    client.post(url, {**form, "floor_scan_percent": 49.9})
    assert gather_inputs(tank).inspections[0].grade == "C"
    edit = reverse("inspection-edit", args=[inspection.pk])
    page = client.post(edit, {**INTERNAL, "effectiveness": "A"}, follow=True)
    assert "The recorded work earns effectiveness C" in page.text
    save_inspection(engineer, Inspection(tank=tank, **INTERNAL))
    assert "another has effectiveness D" in client.get(inspection.get_absolute_url()).text


def test_the_weaker_part_governs_and_none_can_be_dodged(tank, engineer, inspection):
    assert grade_from_work(engineer, inspection, {"floor": FLOOR_B, "shell": {}}).grade == "E"
    scanned = add_survey(engineer, tank, DAY, pits_mm(2))
    for record in (inspection, scanned):
        for work in ({}, {"shell": {}}, {"roof": {}}, {"floor": {"scan_percent": 101}}):
            with pytest.raises(ValidationError):
                grade_from_work(engineer, record, work)


def test_a_visual_inspection_is_graded_on_the_outside_alone(tank, engineer):
    work = {"shell": {"visual_percent": 95, "corrosion_measured": True, "outside_only": True}}
    for kind, grade in (("external_visual", "A"), ("external_thickness", "E")):
        inspection = save_inspection(engineer, Inspection(tank=tank, kind=kind, inspected_on=DAY))
        assert grade_from_work(engineer, inspection, work).grade == grade
