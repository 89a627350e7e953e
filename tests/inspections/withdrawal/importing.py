"""Imports small simulated files, and describes what a tank then holds."""

from datetime import date

from django.core.files.base import ContentFile

from apps.analysis.services.gather.tank import gather_inputs
from apps.inspections.models import Inspection, PlateLayout
from apps.inspections.services.uploads import INSPECTION_KINDS, queue_import, start_upload
from apps.jobs.runner import run_job
from apps.sites.log.write import snapshot
from apps.tanks.models import Plate, Repair, Tank

DAY = date(2020, 6, 1)
FLOOR = "Plate,Zone,Nominal (mm),Loss (mm)"
WALLS = "Component,Location,Nominal (mm),Remaining thickness (mm)"
LAYOUT = "Plate,Zone,X (mm),Y (mm),Width (mm),Length (mm)"
REPAIRS = "Plate,Course,Kind,Date,Thickness (mm)"
WITH_RING = f"{FLOOR}|P1,centre,8,1.0|P77,centre,8,1.2|A1,annular,8,4.6|A2,annular,8,3.9"


class Refused(Exception):
    pass


def bring(actor, tank, kind, text, day=DAY):
    """Returns the survey's inspection, or else the upload. A bar in `text` is a line break."""
    file = ContentFile(text.replace("|", "\n").encode(), f"{kind}.csv")
    upload = start_upload(actor, tank.site, kind, file, tank)
    inspection = None
    if kind in INSPECTION_KINDS:
        inspection = Inspection(kind=INSPECTION_KINDS[kind][0], inspected_on=day, effectiveness="B")
    job = queue_import(actor, upload, inspection)
    run_job(job.pk)
    job.refresh_from_db()
    assert job.state != "crashed"
    if job.state != "done":
        raise Refused(job.message)
    made = inspection or upload
    made.refresh_from_db()
    return made


def _values(row):
    return {name: value for name, value in snapshot(row).items() if name != "revision"}


def records_of(tank):
    tank = Tank.objects.get(pk=tank.pk)
    plates = Plate.objects.filter(component__tank=tank)
    layouts = PlateLayout.objects.filter(floor__tank=tank)
    return {
        "components": [_values(part) for part in tank.components.order_by("pk")],
        "plates": list(plates.values_list("pk", "component", "name")),
        "repairs": [_values(one) for one in Repair.objects.filter(component__tank=tank)],
        "layouts": list(layouts.values_list("floor", "plates")),
        "inputs": gather_inputs(tank).model_dump_json(),
    }


def parts_of(tank):
    return {str(part): part.nominal_mm for part in tank.components.all()}


def plates_of(tank):
    return sorted(Plate.objects.filter(component__tank=tank).values_list("name", flat=True))
