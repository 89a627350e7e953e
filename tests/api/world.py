"""A site with a record of every kind, made through the API alone."""

import io
from datetime import timedelta
from unittest import mock

from django.core.files.base import ContentFile
from django.utils import timezone
from PIL import Image

from apps.evidence.models import Factor
from apps.evidence.reports.outage.final_report import WRITERS
from apps.inspections.readers.kinds import template
from apps.sites.models import Site
from tests.api.client import Rest
from tests.builders import DIESEL, TANK_FACTS, pits_mm, run_jobs, survey_csv
from tests.domino.builders import CLOUD, DRUM
from tests.inspections.readers.pdf import drawing
from tests.packing import add_small_pack

TODAY = timezone.localdate()
SURVEYED_ON = TODAY - timedelta(days=800)


def _photo():
    content = io.BytesIO()
    Image.new("RGB", (8, 8)).save(content, "PNG")
    return ContentFile(content.getvalue(), "pit.png")


def _add_tank(api, site, product, tag):
    tank = api.add("tanks/", site=site, product=product, tag=tag, **TANK_FACTS)["id"]
    [floor] = api.rows("components/", tank=tank)
    api.edit(f"components/{floor['id']}/", nominal_mm=8, plate_count=40)
    for day, deepest_mm in ((SURVEYED_ON - timedelta(days=3000), 1.5), (SURVEYED_ON, 2.2)):
        file = ContentFile(survey_csv(pits_mm(deepest_mm)), "floor.csv")
        how = {"inspected_on": day, "effectiveness": "B"}
        api.expect(202, "post", f"tanks/{tank}/surveys/", {"file": file, **how})
    return tank, floor["id"]


def _add_inspection(api, site, tank):
    steel = {"height_m": 7, "nominal_mm": 20, "material": "A36", "in_service_on": "2000-01-01"}
    courses = [{"tank": tank, "kind": "course", "number": n, **steel} for n in (1, 2)]
    course = api.expect(200, "post", "components/bulk/", courses)[0]["id"]
    visit = api.add("inspections/", tank=tank, kind="external_thickness", inspected_on=SURVEYED_ON)
    at, path = {"inspection": visit["id"]}, f"inspections/{visit['id']}/"
    spots = [{**at, "component": course, "thickness_mm": mm} for mm in (19.5, 19.4, 1.9)]
    wrong = api.expect(200, "post", "thickness-readings/bulk/", spots)[-1]
    api.add("exclusions/", thickness_reading=wrong["id"], reason="Mistyped")
    api.add("settlement-surveys/", **at, elevations_mm=[0, 7, 10, 7, 0, -7, -10, -7])
    api.add("check-readings/", **at, kind="nozzle", name="N1", nominal_mm=12.7, value_mm=12.1)
    api.add("part-designs/", tank=tank, kind="nozzle", name="N1", limit_mm=6, limit_source="Own")
    holder = {"holder": "Test inspector", "kind": "authorised_inspector", "issuer": "Test body"}
    days = {"valid_from": "2020-01-01", "expires_on": "2099-01-01"}
    certificate = api.add("certificates/", site=site, number="1", **holder, **days)["id"]
    api.act(f"{path}crew/", certificates=[certificate])
    item = api.get(f"{path}checklist-items/")[0]["key"]
    api.act(f"{path}checklist/", answers=[{"item": item, "verdict": "failed", "note": "Rust"}])
    api.act(f"{path}grade/", shell={})
    [finding] = api.rows("findings/", tank=tank)
    api.add("attachments/", model="inspections.finding", object_id=finding["id"], file=_photo())
    test = {"method": "tracer_gas", "tested_on": TODAY, "outcome": "nothing_indicated"}
    api.add("in-service-tests/", tank=tank, **test)
    api.add("own-dates/", tank=tank, kind="external_visual", due_on="2099-01-01")
    return certificate


def _add_imports(api, site, tank):
    api.add("column-maps/", site=site, kind="floor", name="Scanner", options={"unit": "mm"})
    layout = {"site": site, "tank": tank, "kind": "layout"}
    upload = api.add("imports/", **layout, file=ContentFile(template("layout"), "layout.csv"))
    api.job(f"imports/{upload['id']}/commit/")
    api.act(f"imports/{upload['id']}/withdraw/", reason="Of another tank")
    api.act(f"imports/{upload['id']}/reinstate/", reason="It was this tank's")
    api.add("imports/", site=site, kind="register", file=ContentFile(template("register"), "r.csv"))


def _add_deliveries(api, site, tank):
    levels = ContentFile(template("settlement"), "levels.csv")
    done = api.add("deliveries/", site=site, tank=tank, file=levels)["id"]
    api.edit(f"deliveries/{done}/", details={"inspected_on": SURVEYED_ON})
    api.job(f"deliveries/{done}/commit/")
    rows = [("Course", "Location", "Thickness (mm)"), ("1", "North", "9.5"), ("2", "North", "8.1")]
    report = drawing.pdf(drawing.text(60, 70, "Shell thickness readings") + drawing.table(rows))
    api.add("deliveries/", site=site, tank=tank, file=ContentFile(report, "report.pdf"))


def _add_rounds(api, site, tank):
    check = api.add("site-checklists/", site=site, name="Trips", kind="recurring", interval=12)
    item = api.add("checklist-items/", checklist=check["id"], place="Valve", unit="s", high=60)
    tanks = [{"tank": tank, "answers": [{"item": item["key"], "value": 42}]}]
    api.add("rounds/", site=site, checklist=check["id"], walked_on=TODAY, tanks=tanks)


def _add_evidence(api, site, tank):
    api.add("audit-notes/", site=site, tank=tank, subject="Dike", text="When was it tested?")
    api.add("documents/", site=site, kind="safety_report", title="2024", kept_at="Archive")
    scores = [{"factor": factor, "score": 2, "justification": "As recorded"} for factor in Factor]
    api.add("scorecards/", tank=tank, scored_on=TODAY, scores=scores)
    api.job(f"sites/{site}/log-checks/")
    api.job(f"sites/{site}/evidence-packs/")


def _add_outages(api, boss, tank, certificate):
    """One that is signed, and one under way."""
    first = api.add("openings/", tank=tank, opened_on=TODAY)["id"]
    run_jobs()
    api.expect(201, "post", f"openings/{first}/sign/", {"certificate": certificate})
    with mock.patch.dict(WRITERS, dict.fromkeys(WRITERS, lambda gate, sign_off: b"%PDF")):
        boss.act(f"openings/{first}/return-to-service/")
    second = api.add("openings/", tank=tank, opened_on=TODAY)["id"]
    api.add("tank-repairs/", tank=tank, kind="other", place="Stairs", repaired_on=TODAY)
    api.add("outage-tests/", opening=second, method="visual", result="passed", examiner="Crew")
    run_jobs()


def fill_site(site, engineer, manager):
    api, boss = Rest(engineer), Rest(manager)
    boss.edit(f"sites/{site}/policy/", patch_cost=500)
    product = api.add("products/", site=site, name="Gas oil", **DIESEL)["id"]
    tank, floor = _add_tank(api, site, product, "T-1")
    other, _floor = _add_tank(api, site, product, "T-2")
    certificate = _add_inspection(api, site, tank)
    run_jobs()
    api.add("repairs/", component=floor, plate="P40", repaired_on=SURVEYED_ON)
    api.job(f"sites/{site}/priors/", tank=tank)
    api.edit(f"tanks/{other}/", product=api.add("products/", site=site, name="Jet")["id"])
    _add_imports(api, site, other)
    _add_deliveries(api, site, other)
    api.job(f"tanks/{tank}/repair-plans/", target_years=20)

    assessment = api.get(f"standings/{tank}/")["assessment"]
    api.add("approvals/", assessment=assessment, certificate=certificate)
    why = {"reason": "No scaffold", "mitigation": "Weekly rounds"}
    later = TODAY + timedelta(days=60)
    api.add("deferrals/", tank=tank, kind="external_visual", deferred_to=later, **why)
    held = {"reason": "Thin course", "controls": "Alarm reset"}
    api.add("restrictions/", tank=tank, fill_height_m=5, ends_on=later, **held)
    api.add("risk-decisions/", tank=tank, kind="floor_consequence", amount=9e4, reason="A quote")
    work = {"reason": "Fit a level gauge", "owner": "Maintenance", "due_on": later}
    api.add("risk-decisions/", tank=tank, kind="mitigation", **work)
    api.add("work-orders/", tank=tank, kind="internal", number="4000123")
    api.add("mechanism-reviews/", tank=tank)
    api.add("cost-rows/", site=site, cleaning_cost=40_000)
    scan = max(row["id"] for row in api.rows("inspections/", tank=tank, kind="internal"))
    api.add("rate-decisions/", component=floor, inspection=scan, kind="long_term", reason="Tool")
    api.add("year-budgets/", site=site, year=TODAY.year + 1, budget=1e6)
    [outage] = api.rows("outages/", tank=tank, state="next")
    job = api.add("outage-jobs/", outage=outage["id"], title="Renew the seal")["id"]
    api.add("repair-orders/", repair=f"outage_job-{job}", number="4000124")
    orders = ContentFile(b"Order,System status\n4000124,REL\n", "iw39.csv")
    api.add("order-imports/", site=site, file=orders)
    api.job(f"sites/{site}/programmes/")

    api.add("tank-exposures/", tank=tank, east_m=69, north_m=92)
    api.add("explosion-sources/", site=site, **CLOUD)
    api.add("fragment-sources/", site=site, **DRUM)
    api.job(f"sites/{site}/assess-domino/")
    _add_outages(api, boss, other, certificate)
    old_pack = add_small_pack(engineer, Site.objects.get(pk=site))
    boss.act(f"evidence-packs/{old_pack.pk}/remove/", reason="The audit is closed")
    _add_rounds(api, site, tank)
    _add_evidence(api, site, tank)
    return tank
