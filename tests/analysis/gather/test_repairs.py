"""Which floor readings a repair covers. Each expected value is worked out by hand."""

from datetime import date

import pytest

from apps.analysis.engine.assess.inputs import Loss, RenewedPlate
from apps.analysis.services.gather import floor
from apps.inspections.services.inspections import exclude_reading
from tests.analysis.gather.builders import JUNE_2010, JUNE_2020, found_mm, left_mm, pit, spot

JULY_2020 = date(2020, 7, 1)


def test_a_patch_covers_its_whole_plate_and_what_was_found_stays(history):
    history.inspect(JUNE_2020, pit("P1", 5), pit("P1", 1), pit("P2", 4))
    history.repair(JULY_2020, "p 1")
    (survey,) = history.floor_surveys()
    assert found_mm(survey) == {"P1": 5, "P2": 4}
    assert left_mm(survey) == {"P1": None}


def test_a_repair_from_a_depth_leaves_the_deepest_lesser_loss_on_each_side(history):
    soil = [pit("P1", loss_mm, "soil") for loss_mm in (5, 3, 2.9, 1)]
    history.inspect(JUNE_2020, *soil, pit("P1", 2, "product"), pit("P1", 4))
    history.repair(JULY_2020, "P1", covers_from_mm=3)
    assert history.floor_surveys()[0].plates["P1"].left == Loss(soil_mm=2.9, product_mm=2)


@pytest.mark.parametrize("plates_per_query", [1, floor.PLATES_PER_QUERY])
def test_the_widest_of_several_repairs_counts(history, monkeypatch, plates_per_query):
    monkeypatch.setattr(floor, "PLATES_PER_QUERY", plates_per_query)
    deep = [pit(plate, loss_mm) for plate in ("P1", "P2", "P3") for loss_mm in (1, 2.5, 4)]
    history.inspect(JUNE_2020, *deep, pit("P4", 2.9), pit("P5", None))
    history.repair(JULY_2020, covers_from_mm=3)
    history.repair(JULY_2020, "P1", covers_from_mm=2)
    history.repair(JULY_2020, "P1", covers_from_mm=3.5)
    history.repair(JULY_2020, "P2", covers_from_mm=5)
    assert left_mm(history.floor_surveys()[0]) == {"P1": 1, "P2": 2.5, "P3": 2.5}


def test_rounding_does_not_leave_a_repaired_pit(history):
    assert 8 - 5.9 < 2.1
    history.inspect(JUNE_2020, pit("P1", 8 - 5.9), pit("P1", 2.09))
    history.repair(JULY_2020, covers_from_mm=2.1)
    assert left_mm(history.floor_surveys()[0]) == {"P1": 2.09}


def test_an_excluded_reading_is_not_what_a_repair_left(history, engineer):
    wrong = pit("P1", 2)
    history.inspect(JUNE_2020, pit("P1", 5), wrong, pit("P1", 1))
    exclude_reading(engineer, wrong, "A weld seam")
    history.repair(JULY_2020, covers_from_mm=3)
    assert left_mm(history.floor_surveys()[0]) == {"P1": 1}


@pytest.mark.parametrize(
    ("repaired_on", "left_in_2010", "left_in_2020"),
    [
        (date(2010, 5, 31), {}, {}),
        (JUNE_2010, {"P1": None}, {}),
        (date(2020, 5, 31), {"P1": None}, {}),
        (JUNE_2020, {}, {"P1": None}),
    ],
)
def test_a_repair_belongs_to_the_last_scan_before_it(
    history, repaired_on, left_in_2010, left_in_2020
):
    history.inspect(JUNE_2010, pit("P1", 2))
    history.inspect(JUNE_2020, pit("P1", 4))
    history.repair(repaired_on, "P1")
    assert [left_mm(survey) for survey in history.floor_surveys()] == [left_in_2010, left_in_2020]


@pytest.mark.parametrize(
    ("later", "left_in_2010"),
    [("other plates", {"P1": None}), ("a clean scan", {}), ("a summary", {})],
)
def test_a_patch_reaches_back_past_a_survey_that_missed_its_plate(history, later, left_in_2010):
    history.inspect(JUNE_2010, pit("P1", 2))
    reading = spot(history.floor, 6) if later == "a summary" else pit("P2", 1)
    history.inspect(JUNE_2020, reading, unlisted_plates_clean=later == "a clean scan")
    history.repair(JULY_2020, "P1")
    assert left_mm(history.floor_surveys()[0]) == left_in_2010


def test_a_repair_of_the_whole_floor_covers_every_day_of_its_outage_and_no_earlier_one(history):
    history.inspect(JUNE_2010, pit("P3", 4))
    history.inspect(JUNE_2020, pit("P1", 4), pit("P1", 1))
    history.inspect(date(2020, 6, 9), pit("P1", 4.2), pit("P2", 5), pit("P2", 2))
    history.repair(JULY_2020, covers_from_mm=3)
    assert [(survey.inspected_on, left_mm(survey)) for survey in history.floor_surveys()] == [
        (JUNE_2010, {}),
        (JUNE_2020, {"P1": 1}),
        (date(2020, 6, 9), {"P1": None, "P2": 2}),
    ]


def test_a_new_plate_leaves_nothing_and_has_its_own_thickness_or_the_zones(history):
    history.inspect(JUNE_2020, pit("P1", 5), pit("P1", 1), pit("P2", 6), pit("P3", 6))
    history.repair(JULY_2020, "P1", kind="new_plate", thickness_mm=10, covers_from_mm=3)
    history.repair(JUNE_2020, "P2", kind="new_plate")
    history.repair(JUNE_2020, "P3", kind="weld")
    (zone,) = history.inputs().zones
    assert left_mm(zone.surveys[0]) == {"P1": None, "P2": None, "P3": None}
    assert zone.renewed == (
        RenewedPlate(plate="P2", renewed_on=JUNE_2020, nominal_mm=8),
        RenewedPlate(plate="P1", renewed_on=JULY_2020, nominal_mm=10),
    )


# The summary's 5 mm is a loss of 3 mm. Repairs from 2 mm leave at least 8 - 2 = 6 mm.
@pytest.mark.parametrize(("from_mm", "least_left_mm"), [(2, 6), (3, 5), (3.1, None), (0, 8)])
def test_what_repairs_leave_of_a_summary(history, from_mm, least_left_mm):
    history.inspect(JUNE_2020, spot(history.floor, 5))
    history.repair(JULY_2020, covers_from_mm=from_mm)
    (survey,) = history.floor_surveys()
    assert survey.least_thickness_mm == 5
    assert survey.least_left_mm == pytest.approx(least_left_mm, abs=1e-5)


def test_a_patch_on_one_plate_says_nothing_of_a_summary(history):
    history.inspect(JUNE_2020, spot(history.floor, 5), pit("P1", 3))
    history.repair(JULY_2020, "P1")
    assert history.floor_surveys()[0].least_left_mm is None
