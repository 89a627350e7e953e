"""Records a tank's history by hand, and gathers it. Nothing here runs the engine."""

from datetime import date

from apps.analysis.services.gather.tank import gather_inputs
from apps.inspections.models import FloorReading, Inspection, ThicknessReading
from apps.inspections.services.inspections import add_readings, save_inspection
from apps.tanks.models import Component, Repair, Tank
from apps.tanks.services import save_component, save_repair

JUNE_2010 = date(2010, 6, 1)
JUNE_2020 = date(2020, 6, 1)


class History:
    """Adds records to one tank, through the services that the pages use."""

    def __init__(self, engineer, tank):
        self.engineer = engineer
        self.tank = tank
        self.floor = tank.components.get(kind="centre")

    def inputs(self):
        return gather_inputs(Tank.objects.get(pk=self.tank.pk))

    def floor_surveys(self):
        return self.inputs().zones[0].surveys

    def add_component(self, kind, **facts):
        part = Component(tank=self.tank, kind=kind, in_service_on=self.tank.built_on, **facts)
        return save_component(self.engineer, part)

    def inspect(self, day, *readings, kind="internal", **facts):
        """A reading with no component is of the centre plates."""
        inspection = Inspection(tank=self.tank, kind=kind, inspected_on=day, **facts)
        save_inspection(self.engineer, inspection)
        for reading in readings:
            if reading.component_id is None:
                reading.component = self.floor
        if readings:
            add_readings(self.engineer, inspection, readings)
        return inspection

    def repair(self, day, plate="", component=None, **facts):
        repair = Repair(component=component or self.floor, repaired_on=day, plate=plate, **facts)
        return save_repair(self.engineer, repair)


def pit(plate, loss_mm, side="unknown", **more):
    return FloorReading(plate=plate, loss_mm=loss_mm, side=side, **more)


def spot(component, thickness_mm, location="", **more):
    return ThicknessReading(
        component=component, thickness_mm=thickness_mm, location=location, **more
    )


def found_mm(survey):
    return {name: plate.found.deepest_mm for name, plate in survey.plates.items()}


def left_mm(survey):
    """The deepest loss that is left on each plate that a repair touched."""
    return {name: plate.left.deepest_mm for name, plate in survey.plates.items() if plate.left}
