"""An invented outage that is half done: one repair has passed, and a crack is still open."""

from io import BytesIO

from django.core.files.base import ContentFile
from PIL import Image, ImageDraw

from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.models.checklists import Verdict
from apps.inspections.models.findings import Finding
from apps.inspections.services.checklists import Answer, checklist_of, save_checklist
from apps.inspections.services.findings import save_finding
from apps.inspections.services.inspections import save_inspection
from apps.planning.models import OutageJob, OutageTest
from apps.planning.services.hand_back import records
from apps.planning.services.outages import save_job
from apps.sites.models import Site, User
from apps.tanks.models import TankRepair
from apps.tanks.repair_effects import record_tank_repair

from .builder import years_ago

CRACK = "A crack 180 mm long in the toe of the shell-to-floor weld, 2 m east of the manway."


def _sketch() -> ContentFile:
    image = Image.new("RGB", (800, 500), "white")
    pen = ImageDraw.Draw(image)
    pen.rectangle((40, 40, 760, 260), fill="#c9d0da", outline="black")
    pen.rectangle((40, 260, 760, 290), fill="#9aa3ad", outline="black")
    pen.ellipse((90, 90, 210, 210), outline="black", width=4)
    pen.line([(470, 288), (510, 282), (550, 292), (590, 284), (630, 290)], "#b42318", width=6)
    pen.text((500, 305), "180 mm", fill="black", font_size=26)
    pen.text((24, 440), "Simulated sketch: a crack in the corner weld", fill="black", font_size=30)
    content = BytesIO()
    image.save(content, "PNG")
    return ContentFile(content.getvalue(), "simulated-crack.png")


def add_outage(actor: User, site: Site) -> None:
    tank = site.tanks.get(tag="T-206")
    opening = records.take_out_of_service(actor, tank, years_ago(0.1))
    tank.refresh_from_db()
    opening.cleaning_cost, opening.inspection_cost = 46_000.0, 21_500.0
    records.save_opening(actor, opening)
    for title, done in (("Renew the water draw-off nozzle", True), ("Patch the floor", False)):
        save_job(actor, OutageJob(outage=opening.outage, title=title, priority=1, done=done))

    visual = Inspection(
        tank=tank,
        kind=InspectionKind.INTERNAL,
        inspected_on=years_ago(0.06),
        effectiveness="A",
        technique=Inspection.Technique.VISUAL,
        inspector="Demo inspector",
    )
    save_inspection(actor, visual)
    failed = {"corner_weld": Answer(Verdict.FAILED, CRACK, "critical")}
    save_checklist(actor, checklist_of(visual), failed, rest_in_order=True)
    crack = Finding.objects.get(inspection=visual)
    crack.proposed_repair = "Grind it out, weld it again, and test it by magnetic particle."
    save_finding(actor, crack, _sketch())

    nozzle = TankRepair(
        tank=tank,
        kind=TankRepair.Kind.NOZZLE,
        repaired_on=years_ago(0.02),
        place="N4",
        size_mm=100.0,
        thickness_mm=8.6,
    )
    record_tank_repair(actor, nozzle)
    test = OutageTest(
        opening=opening,
        method=OutageTest.Method.MAGNETIC_PARTICLE,
        tested_on=years_ago(0.015),
        result=OutageTest.Result.PASSED,
        examiner="Demo examiner",
        notes="A simulated test.",
        covers=[f"tank-repair:{nozzle.pk}"],
    )
    records.save_test(actor, test)
