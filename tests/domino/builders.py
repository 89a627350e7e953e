from datetime import timedelta

from django.utils import timezone

from apps.domino.models import ExplosionSource, FragmentSource
from apps.domino.services.assessments import request_assessment
from apps.domino.services.gather import gather
from apps.domino.services.records import exposure_of, save
from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.services.inspections import add_readings, save_inspection
from apps.tanks.models import Component, Tank
from apps.tanks.services import save_component
from tests.builders import due, run_jobs

MEASURED_ON = timezone.localdate() - timedelta(days=100)
CLOUD = {"name": "Pumps", "frequency_per_year": 1e-4, "described_by": "cloud", "cloud_m3": 1e4}
CLOUD |= {"strength": 7, "east_m": 0.0, "north_m": 0.0}
DRUM = {"name": "Drum", "frequency_per_year": 1e-3, "diameter_m": 1.0, "length_m": 2.0}
DRUM |= {"wall_mm": 10.0, "speed_m_s": 60.0, "east_m": 69.0, "north_m": 62.0}


def add_shell(actor, tank, nominals_mm=(18.0, 12.0), read_mm=(17.0, 10.5)):
    steel = {"material": "A36", "joint_efficiency": 1.0, "in_service_on": tank.built_on}
    courses = [
        save_component(
            actor,
            Component(tank=tank, kind="course", number=n, height_m=7.0, nominal_mm=mm, **steel),
        )
        for n, mm in enumerate(nominals_mm, 1)
    ]
    if read_mm:
        visit = Inspection(
            tank=tank, kind="external_thickness", inspected_on=MEASURED_ON, effectiveness="B"
        )
        spots = [
            ThicknessReading(component=course, location="N", thickness_mm=mm)
            for course, mm in zip(courses, read_mm, strict=True)
        ]
        add_readings(actor, save_inspection(actor, visit), spots)


def change(actor, record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    return save(actor, record)


def place(actor, tank, east_m=69.0, north_m=92.0, **fill):
    """By default 115 m from the origin, so the shell of a 30 m tank is 100 m from it."""
    return change(actor, exposure_of(tank), east_m=east_m, north_m=north_m, **fill)


def add_cloud(actor, site, **values):
    return save(actor, ExplosionSource(**{"site": site} | CLOUD | values))


def add_drum(actor, site, **values):
    return save(actor, FragmentSource(**{"site": site} | DRUM | values))


def gathered(tank, due_on=None):
    run_jobs()
    tank = Tank.objects.get(pk=tank.pk)
    return gather(tank, tank.state.assessment, due_on or due(tank).due_on)


def assess(actor, tank):
    request_assessment(actor, tank.site)
    run_jobs()
    return tank.domino_assessments.first()
