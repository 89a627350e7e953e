"""What members type: tanks, corrections, notes and a site's settings."""

from django.core.files.base import ContentFile
from django.utils import timezone

from apps.evidence.models import Factor

from . import files
from .depot import NOTE, mark_simulated


def choose_settings(depot):
    boss, site = depot.manager, f"sites/{depot.id}/"
    boss.patch(f"{site}tank-defaults/", drainage="drains_away")
    boss.patch(f"{site}score-bands/", age_2_years=20)
    boss.patch(f"{site}programme-limits/", most_tanks_out=2)
    boss.patch(f"products/{depot.product}/programme-limits/", barred_q1=True)
    depot.add("cost-rows/", cleaning_cost=40_000)


def correct_and_comment(depot, tank):
    api = depot.engineer
    slipped = min(api.rows("thickness-readings/"), key=lambda row: row["thickness_mm"])
    api.post("exclusions/", thickness_reading=slipped["id"], reason="Simulated: mistyped")
    wrong = api.post("inspections/", tank=tank, kind="external_visual", **depot.visit(1))
    api.post(f"inspections/{wrong['id']}/withdraw/", reason="Simulated: another tank's")

    path = f"inspections/{slipped['inspection']}/"
    api.post(f"{path}grade/", shell={})
    api.post(f"{path}crew/", certificates=[depot.certificate])
    item = api.get(f"{path}checklist-items/")[0]["key"]
    answer = {"item": item, "verdict": "failed", "note": "Simulated: rust over 2 m"}
    api.post(f"{path}checklist/", answers=[answer])
    [finding] = api.rows("findings/")
    sheet = ContentFile(NOTE.encode(), "simulated-note.txt")
    api.post("attachments/", model="inspections.finding", object_id=finding["id"], file=sheet)
    test = {"method": "tracer_gas", "outcome": "nothing_indicated", "tested_on": depot.ago(1)}
    api.post("in-service-tests/", tank=tank, **test)

    question = {"subject": "Simulated note", "text": "When was the dike tested?"}
    note = depot.auditor.post("audit-notes/", site=depot.id, tank=tank, **question)
    api.post(f"audit-notes/{note['id']}/answer/", answer="Simulated: last spring.", close=True)
    depot.add("documents/", kind="safety_report", title="Simulated report", kept_at="Archive")
    depot.add("column-maps/", kind="floor", name="Simulated scanner", options={"unit": "mm"})
    scores = [{"factor": factor, "score": 2, "justification": NOTE} for factor in Factor]
    api.post("scorecards/", tank=tank, scored_on=timezone.localdate(), scores=scores)
    nozzle = {"kind": "nozzle", "name": "N1", "limit_mm": 6, "limit_source": "Simulated drawing"}
    api.post("part-designs/", tank=tank, **nozzle)


def add_us_tank(depot, tag):
    facts = {"diameter_m": 15.24, "height_m": 2.4384, "fill_height_m": 2.1336, "soil": "silt"}
    facts |= {"groundwater_depth_m": 6.096, "release_barrier": False, "built_on": depot.ago(24)}
    tank = depot.add("tanks/", tag=tag, product=depot.product, notes=NOTE, **facts)["id"]
    mark_simulated(tank)
    depot.describe_floor(tank, nominal_mm=7.9375)
    steel = {"nominal_mm": 9.525, "material": "A36", "in_service_on": facts["built_on"]}
    depot.engineer.post("components/", tank=tank, kind="course", number=1, height_m=2.4384, **steel)
    depot.load("floor", files.floor(tag, 0.07, "in"), depot.visit(8), tank=tank)
    return tank


def add_bare_tank(depot, tag, **facts):
    facts |= {"product": depot.product, "built_on": depot.ago(5), "notes": NOTE}
    tank = depot.add("tanks/", tag=tag, diameter_m=12.192, height_m=12.192, **facts)["id"]
    mark_simulated(tank)
    return tank


def change_product(depot, tank):
    depot.engineer.patch(f"tanks/{tank}/", product=depot.add("products/", name="Jet fuel")["id"])


def remove_a_tank(depot):
    tank = add_bare_tank(depot, "U-9")
    depot.manager.post(f"tanks/{tank}/remove/", reason="Simulated: entered twice")


def delete_a_pack(depot):
    depot.make_pack()
    [pack] = depot.manager.rows("evidence-packs/")
    depot.manager.post(f"evidence-packs/{pack['id']}/remove/", reason="Simulated: a trial")
