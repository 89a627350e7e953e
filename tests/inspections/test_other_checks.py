"""From a contractor's files to the tank's pages, report and pack."""

from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.analysis.services.gather.tank import gather_inputs
from apps.evidence.reports.tank.report import tank_pdf
from apps.evidence.verify.imports.checks import check_differences, part_differences
from apps.evidence.verify.records import CHECK_READING, INSPECTION, Entry, Records
from apps.inspections.models import CheckReading, Upload
from apps.inspections.services.inspections import withdraw_inspection
from apps.sites.log.write import save_record
from apps.tanks.models import Tank, TankRepair
from tests.api.client import Rest
from tests.builders import add_tank, run_jobs
from tests.inspections.deliveries.sending import SHELL, Sent, csv_file, verified, workbook
from tests.inspections.withdrawal.importing import bring
from tests.packing import make_pack, pdf_text
from tests.reference import sample_path

PARTS = (
    "Part,Location,Nominal (mm),Reading (mm)|Nozzle N1 12in,6,9.5,3.1|Nozzle N11,6,9.5,9|"
    "Pontoon 3,Underside,5,0|Deck,Plate 7,5,0|Deck,Plate 8,5,4.5|Plumbness,1,,185"
)


@pytest.fixture
def tank(site, engineer):
    return add_tank(engineer, site, height_m=12.0, fill_height_m=6.0)


def upload(client, tank, kind, name):
    file = ContentFile(sample_path(f"reports/{name}").read_bytes(), name)
    client.post(reverse("survey-upload", args=[tank.pk]), {"kind": kind, "file": file})
    page = Upload.objects.first().get_absolute_url()
    preview = client.get(page).text
    client.post(page, {"import": "1", "inspected_on": "2024-05-10", "kind": "external_thickness"})
    run_jobs()
    return preview


def outcomes(user, tank):
    run_jobs()
    checks = Rest(user).get(f"tanks/{tank.pk}/checks/")["checks"]
    return {one["name"]: one["status"] for one in checks if one["status"] != "needs_data"}


def test_a_thin_nozzle_and_a_lean_are_seen_everywhere(pages, engineer, tank, tmp_path):
    client = pages(engineer)
    for kind, name in (
        ("thickness", "shell-with-nozzles.csv"),
        ("settlement", "tilt.csv"),
        ("settlement", "plumbness.csv"),
    ):
        assert "Needs an assessment" in upload(client, tank, kind, name)
    assert outcomes(engineer, tank) == {
        'Nozzle N1 12"': "assess",
        'Nozzle N2 8"': "passes",
        "Plumbness": "assess",
        "Plumbness from the tilt of the base": "assess",
    }
    texts = [
        client.get(reverse(name, args=[tank.pk])).text
        for name in ("tank", "tank-shell", "tank-checks")
    ]
    for text in (*texts, pdf_text(tank_pdf(Tank.objects.get(pk=tank.pk)))):
        text = " ".join(text.split())
        assert "3.10 mm left of 9.50 mm" in text
        assert "185 mm, over the tolerance of 120 mm" in text
        assert "within limits" not in text.lower()
        assert "Not fit for service" not in text
    assert verified(make_pack(engineer, tank.site), tmp_path) == 0

    for inspection in tank.inspections.all():
        withdraw_inspection(engineer, inspection, "Of another tank")
    assert gather_inputs(Tank.objects.get(pk=tank.pk)).parts == ()


def test_a_delivery_brings_its_nozzles_and_its_pack_verifies(engineer, tank, tmp_path):
    book = workbook(Shell=SHELL, Nozzles="ID,Nominal (mm),Thickness (mm)|N1,9.5,3.1|N2,9.5,9.4")
    lean = csv_file("Point,Out of plumb (mm)|1,20|2,-31")
    Sent(engineer, tank.site, [book, lean], tank, inspected_on="2022-05-10").commit()
    assert tank.inspections.get().check_readings.count() == 4
    found = outcomes(engineer, tank)
    assert (found["Nozzle N1"], found["Nozzle N2"], found["Plumbness"]) == (
        "assess",
        "passes",
        "passes",
    )
    assert verified(make_pack(engineer, tank.site), tmp_path) == 0


def test_verify_tells_a_stored_reading_that_its_file_or_the_input_does_not_give():
    read = {"kind": "nozzle", "name": "N1", "location": "", "value_mm": 9.1, "nominal_mm": None}
    stored = {**read, "course": None, "pit_length_mm": None, "source_row": 2, "inspection_id": 1}
    records = Records()
    inspection = {"state": "published", "kind": "internal", "inspected_on": "2020-06-01"}
    records.apply(Entry(1, INSPECTION, 1, inspection))
    records.apply(Entry(2, CHECK_READING, 1, stored | {"exclusion_reason": ""}))
    in_file = [(2, "nozzle", "N1", "", 3.1, None, None, None)]
    assert len(list(check_differences(in_file, 1, records))) == 2
    assert "leaves out" in next(part_differences({"parts": []}, records))


def test_a_repair_clears_only_what_it_names(engineer, tank):
    bring(engineer, tank, "checks", PARTS)

    def repair(kind, place="", day=date(2020, 7, 1)):
        save_record(engineer, TankRepair(tank=tank, kind=kind, place=place, repaired_on=day))

    repair("nozzle", "N1", date(2019, 1, 1))
    repair("nozzle", "N11")
    repair("pontoon", "Plate 8")
    before = outcomes(engineer, tank)
    assert (before["Nozzle N1 12in"], before["Pontoon 3"]) == ("assess", "unfit")
    assert before["Floating-roof deck"] == "unfit"
    assert Rest(engineer).get(f"standings/{tank.pk}/")["fit_for_service"] is False
    repair("nozzle", "n1")
    repair("pontoon", "Pontoon 3, plate 7")
    repair("jacking")
    assert set(outcomes(engineer, tank).values()) == {"repaired"}
    assert Rest(engineer).get(f"standings/{tank.pk}/")["fit_for_service"] is True


def test_an_engineer_types_limits_readings_and_answers(pages, engineer, tank):
    client = pages(engineer)
    inspection = bring(engineer, tank, "checks", "Part,Reading (mm)|Sump,6")

    def post(route, pk, **data):
        return client.post(reverse(route, args=[pk]), data)

    limit = {"kind": "nozzle", "name": "N1", "limit_mm": 4}
    assert "Say what this limit rests on" in post("part-design-add", tank.pk, **limit).text
    post("part-design-add", tank.pk, **limit, limit_source="Company standard 7")
    typed = {"inspection": inspection.pk, "kind": "nozzle", "name": "N-1"}
    assert "must lie between" in post("check-reading-add", tank.pk, **typed, value_mm=-3).text
    post("check-reading-add", tank.pk, **typed, value_mm=3.1)
    post("tank-structure", tank.pk, hydrotested="true", wind_girders=0)
    assert outcomes(engineer, tank) == {"Nozzle N1": "unfit", "Brittle fracture": "passes"}

    reading = CheckReading.objects.get(name="N-1")
    Rest(engineer).refusal(400, "patch", f"check-readings/{reading.pk}/", {"value_mm": 9})
    post("check-reading-edit", reading.pk, exclusion_reason="Read through paint")
    assert outcomes(engineer, tank) == {"Brittle fracture": "passes"}
    export = client.get(reverse("check-readings", args=[tank.pk]), {"export": "csv"})
    assert b"Read through paint" in export.getvalue()


def test_a_neck_and_its_pad_are_each_held_to_their_own_nominal(engineer, tank):
    text = "Nozzle,Location,Nominal (mm),Thickness (mm)|N1,Neck,12.7,7|N1,Repad,6,5.9"
    bring(engineer, tank, "checks", text)
    assert outcomes(engineer, tank) == {"Nozzle N1 (Neck)": "assess", "Nozzle N1 (Repad)": "passes"}
