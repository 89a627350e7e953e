"""Invented findings, checklists and certificates, one of which had lapsed."""

from datetime import timedelta
from io import BytesIO

import numpy as np
from django.core.files.base import ContentFile
from PIL import Image, ImageDraw

from apps.analysis.services.grading import grade_from_work
from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.models.certificates import Certificate
from apps.inspections.models.checklists import Verdict
from apps.inspections.models.findings import Finding
from apps.inspections.models.in_service import InServiceTest
from apps.inspections.services.certificates import save_certificate, set_crew
from apps.inspections.services.checklists import Answer, checklist_of, save_checklist
from apps.inspections.services.findings import close_finding, save_finding, save_in_service_test
from apps.sites.models import Site, User

from .builder import years_ago

# Tank, checklist item, severity, description, repair, days allowed, days taken.
FAILURES = (
    ("D-05", "rim_seal", "high", "The seal is torn over 2 m on the north side.",
     "Replace the torn length.", 180, None),
    ("D-07", "roof_drain", "medium", "The strainer is blocked, and water stands on the deck.",
     "Clear the strainer.", 30, 6),
    ("D-02", "vents", "high", "The breather valve's pallet sticks.",
     "Overhaul the valve.", 14, 9),
    ("D-04", "paint", "low", "Paint is flaking from the lowest course, on the west side.",
     "Blast and repaint.", 730, None),
    ("T-208", "foundation", "medium", "The pad has washed out under the south edge.",
     "Pack the void and regrade the berm.", 640, None),
)  # fmt: skip


def _latest(site: Site, tag: str, kind: str) -> Inspection:
    inspections = Inspection.objects.published().filter(tank__site=site, tank__tag=tag, kind=kind)
    return inspections.latest("inspected_on")


def _sketch() -> ContentFile:
    image = Image.new("RGB", (800, 500), "#9aa3ad")
    pen = ImageDraw.Draw(image)
    pen.rectangle((0, 220, 800, 300), fill="#2b2f36")
    tear = np.column_stack([np.linspace(260, 560, 13), 260 + 14 * (-1) ** np.arange(13)])
    pen.line(tear.ravel().tolist(), fill="#d9822b", width=9)
    pen.text((24, 440), "Simulated picture: a torn rim seal", fill="black", font_size=30)
    content = BytesIO()
    image.save(content, "PNG")
    return ContentFile(content.getvalue(), "simulated-rim-seal.png")


def _add_certificates(actor: User, site: Site) -> None:
    def certificate(holder: str, number: str, since: float, years: int, **more: str) -> Certificate:
        new = Certificate(site=site, holder=holder, number=number, issuer="Demo issuer", **more)
        new.valid_from, new.expires_on = years_ago(since), years_ago(since - years)
        return save_certificate(actor, new)

    inspector = certificate("Demo inspector", "DEMO-1", 2.5, 3, kind="authorised_inspector")
    examiner = {"kind": "ndt_examiner", "scope": "UT level II"}
    lapsed = certificate("Demo examiner", "DEMO-2", 6, 5, **examiner)
    # The examiner's certificate ran out between these two.
    for tag in ("T-202", "T-203"):
        set_crew(actor, _latest(site, tag, InspectionKind.EXTERNAL_THICKNESS), [inspector, lapsed])


def add_findings(actor: User, site: Site) -> None:
    _add_certificates(actor, site)
    for tag, item, severity, description, repair, allowed_days, taken_days in FAILURES:
        inspection = _latest(site, tag, InspectionKind.EXTERNAL_VISUAL)
        failed = {item: Answer(Verdict.FAILED, description, severity)}
        save_checklist(actor, checklist_of(inspection), failed, rest_in_order=True)
        grade_from_work(
            actor, inspection, {"shell": {"visual_percent": 80, "corrosion_measured": True}}
        )
        finding = Finding.objects.get(inspection=inspection)
        finding.proposed_repair = repair
        finding.due_on = finding.found_on + timedelta(days=allowed_days)
        save_finding(actor, finding, _sketch() if item == "rim_seal" else None)
        if taken_days:
            day = finding.found_on + timedelta(days=taken_days)
            close_finding(actor, finding, day, "Done as proposed, and checked.")
    test = InServiceTest(
        tank=site.tanks.get(tag="T-207"),
        method=InServiceTest.Method.ACOUSTIC_EMISSION,
        tested_on=years_ago(0.5),
        outcome=InServiceTest.Outcome.NOTHING,
        notes="A simulated test.",
    )
    save_in_service_test(actor, test)
