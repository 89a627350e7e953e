"""Which levels of the shell, and which findings on the floor, still count."""

from datetime import date

from apps.analysis.engine.assess.inputs import Bulge, EdgeSettlement, SettlementSurvey
from apps.inspections.models.settlement import SettlementSurvey as SettlementRecord
from apps.inspections.services.inspections import withdraw_inspection
from apps.sites.log.write import save_record
from apps.tanks.models import Component
from apps.tanks.services import replace_component
from tests.analysis.gather.builders import JUNE_2010, JUNE_2020

JUNE_2015 = date(2015, 6, 1)
EDGE = {"width_m": 1.5, "depth_mm": 40}
BULGE = {"radius_m": 2, "depth_mm": 30}


def level(history, day, **found):
    inspection = history.inspect(day)
    save_record(history.engineer, SettlementRecord(inspection=inspection, **found))
    return inspection


def test_the_latest_levels_count_and_earlier_ones_are_kept_oldest_first(history):
    level(history, JUNE_2020, elevations_mm=[0, 3, 0, -3], settled_arc_m=20)
    level(history, JUNE_2015, elevations_mm=[0, 2, 0, -2], settled_arc_m=10)
    level(history, JUNE_2010, elevations_mm=[0, 1, 0, -1])
    inputs = history.inputs()
    assert (*inputs.earlier_settlements, inputs.settlement) == (
        SettlementSurvey(inspected_on=JUNE_2010, elevations_mm=(0, 1, 0, -1)),
        SettlementSurvey(inspected_on=JUNE_2015, elevations_mm=(0, 2, 0, -2), settled_arc_m=10),
        SettlementSurvey(inspected_on=JUNE_2020, elevations_mm=(0, 3, 0, -3), settled_arc_m=20),
    )


def test_findings_on_the_floor_add_up_and_outlast_new_levels_of_the_shell(history):
    level(history, JUNE_2010, edges=[EDGE], floor_examined=True)
    level(history, JUNE_2015, bulges=[BULGE])
    level(history, JUNE_2020, elevations_mm=[0, 3, 0, -3])
    assert history.inputs().settlement == SettlementSurvey(
        inspected_on=JUNE_2020,
        elevations_mm=(0, 3, 0, -3),
        floor_inspected_on=JUNE_2015,
        edges=(EdgeSettlement(**EDGE),),
        bulges=(Bulge(**BULGE),),
    )


def test_a_new_examination_of_the_floor_ends_its_findings_and_keeps_the_shells_levels(history):
    level(history, JUNE_2010, elevations_mm=[0, 1, 0, -1], edges=[EDGE])
    level(history, JUNE_2020, floor_examined=True)
    inputs = history.inputs()
    assert inputs.earlier_settlements == ()
    assert inputs.settlement == SettlementSurvey(
        inspected_on=JUNE_2010, elevations_mm=(0, 1, 0, -1), floor_inspected_on=JUNE_2020
    )


def test_a_new_floor_ends_the_old_floors_findings(history, engineer):
    level(history, JUNE_2010, bulges=[BULGE])
    assert history.inputs().settlement == SettlementSurvey(
        inspected_on=JUNE_2010, floor_inspected_on=JUNE_2010, bulges=(Bulge(**BULGE),)
    )
    replace_component(engineer, history.floor, Component(in_service_on=JUNE_2015))
    assert history.inputs().settlement is None


def test_withdrawn_levels_do_not_count(history, engineer):
    level(history, JUNE_2010, elevations_mm=[0, 1, 0, -1])
    wrong = level(history, JUNE_2020, elevations_mm=[0, 90, 0, -90])
    withdraw_inspection(engineer, wrong, "Wrong tank")
    inputs = history.inputs()
    assert (inputs.settlement.inspected_on, inputs.earlier_settlements) == (JUNE_2010, ())
