"""A tank as an old register gives it: one least thickness, and few other facts."""

from datetime import date

from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.services.inspections import add_readings, save_inspection
from tests.builders import add_tank, run_jobs

TODAY = date(2026, 6, 1)
INSPECTED_ON = date(2014, 6, 15)


def add_old_tank(actor, site, tag="T-1", least_mm=4.5, effectiveness="", **facts):
    """Built in 1975 with a floor of 8 mm. By default its readings allow the full 20 years."""
    tank = add_tank(actor, site, tag, built_on=date(1975, 1, 1), **facts)
    inspection = Inspection(
        tank=tank, kind="internal", inspected_on=INSPECTED_ON, effectiveness=effectiveness
    )
    save_inspection(actor, inspection)
    reading = ThicknessReading(component=tank.components.get(), thickness_mm=least_mm)
    add_readings(actor, inspection, [reading])
    run_jobs()
    return tank
