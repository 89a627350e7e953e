"""From floor readings to a zone's surveys. Each expected value is worked out by hand."""

from datetime import date

from apps.analysis.engine.assess.inputs import Loss, PlateLoss
from apps.inspections.models import FloorReading, Inspection
from apps.inspections.services.inspections import (
    exclude_reading,
    restore_reading,
    withdraw_inspection,
)
from apps.tanks.models import Component
from apps.tanks.services import replace_component
from tests.analysis.gather.builders import JUNE_2010, JUNE_2020, found_mm, pit, spot


def test_a_plate_keeps_its_deepest_loss_on_each_side(history):
    history.inspect(
        JUNE_2020,
        *(pit("P1", 1.0, "soil"), pit("P1", 2.5, "soil"), pit("P1", 0.7, "product")),
        *(pit("P2", 1.2, "both"), pit("P2", 1.9, "unknown")),
        *(pit("P3", 2.2, "both"), pit("P3", 0.4, "unknown"), pit("P3", 3.0, "product")),
    )
    (survey,) = history.floor_surveys()
    assert survey.plates == {
        "P1": PlateLoss(found=Loss(soil_mm=2.5, product_mm=0.7)),
        "P2": PlateLoss(found=Loss(either_mm=1.9)),
        "P3": PlateLoss(found=Loss(either_mm=2.2, product_mm=3.0)),
    }


def test_names_that_differ_in_case_or_spaces_are_one_plate(history):
    history.inspect(JUNE_2020, pit("P1", 1), pit("p 1", 2), pit("1.1", 3), pit("1.10", 4))
    assert found_mm(history.floor_surveys()[0]) == {"P1": 2, "1.1": 3, "1.10": 4}


def test_a_plate_with_nothing_reported_was_scanned_and_an_absent_one_was_not(history):
    history.inspect(JUNE_2010, pit("P1", 1), pit("P2", 1), pit("P3", 1))
    history.inspect(JUNE_2020, pit("P1", None), pit("P2", None), pit("P2", 2))
    latest = history.floor_surveys()[-1]
    assert latest.plates == {"P1": PlateLoss(), "P2": PlateLoss(found=Loss(either_mm=2))}
    assert not latest.unlisted_plates_clean


def test_a_reading_above_nominal_is_no_loss_and_never_a_gain(history):
    history.inspect(JUNE_2020, pit("P1", 0))
    # Only a file can give a thickness above nominal.
    FloorReading.objects.update(loss_mm=-0.2)
    assert found_mm(history.floor_surveys()[0]) == {"P1": 0}


def test_a_clean_scan_is_a_survey_of_every_zone_but_a_bare_visit_is_none(history):
    history.add_component("annular", nominal_mm=10)
    history.inspect(JUNE_2010)
    history.inspect(JUNE_2020, unlisted_plates_clean=True)
    for zone in history.inputs().zones:
        (survey,) = zone.surveys
        assert (survey.inspected_on, survey.plates) == (JUNE_2020, {})
        assert survey.unlisted_plates_clean


def test_each_zone_has_its_own_readings_and_threshold(history):
    ring = history.add_component("annular", nominal_mm=10)
    edge = history.add_component("critical_zone", nominal_mm=10)
    readings = pit("1", 1), pit("1", 2, component=edge), pit("1", 3, component=ring)
    history.inspect(JUNE_2020, *readings, threshold_centre_mm=0.8, threshold_annular_mm=0)
    assert [
        (zone.kind, found_mm(zone.surveys[0]), zone.surveys[0].threshold_mm)
        for zone in history.inputs().zones
    ] == [("centre", {"1": 1}, 0.8), ("critical_zone", {"1": 2}, 0.8), ("annular", {"1": 3}, 0)]


def test_an_excluded_reading_is_kept_apart_until_it_is_restored(history, engineer):
    wrong = pit("P1", 7)
    history.inspect(JUNE_2020, pit("P1", 2), wrong)
    exclusion = exclude_reading(engineer, wrong, "A weld seam")
    assert history.floor_surveys()[0].plates == {
        "P1": PlateLoss(found=Loss(either_mm=2), excluded_mm=7)
    }
    restore_reading(engineer, exclusion)
    assert history.floor_surveys()[0].plates == {"P1": PlateLoss(found=Loss(either_mm=7))}


def test_nothing_is_known_of_a_plate_whose_readings_are_all_excluded(history, engineer):
    wrong = pit("P2", 7)
    history.inspect(JUNE_2020, pit("P1", 2), wrong)
    exclude_reading(engineer, wrong, "A weld seam")
    assert found_mm(history.floor_surveys()[0]) == {"P1": 2}


def test_withdrawn_and_half_imported_surveys_do_not_count(history, engineer):
    history.inspect(JUNE_2010, pit("P1", 1))
    withdrawn = history.inspect(JUNE_2010, pit("P1", 5), spot(history.floor, 3))
    withdraw_inspection(engineer, withdrawn, "Wrong tank")
    draft = history.inspect(JUNE_2020, pit("P1", 6))
    Inspection.objects.filter(pk=draft.pk).update(state="draft")
    (survey,) = history.floor_surveys()
    assert (found_mm(survey), survey.least_thickness_mm) == ({"P1": 1}, None)
    assert [past.inspected_on for past in history.inputs().inspections] == [JUNE_2010]


def test_the_files_of_one_day_are_one_survey_as_coarse_as_the_coarsest(history):
    scan = {"tool": "Scanner", "sizing_sd_mm": 0.6, "threshold_centre_mm": 1.6}
    gauge = {"tool": "Gauge", "sizing_sd_mm": 0.1, "threshold_centre_mm": 0.5}
    history.inspect(JUNE_2020, pit("P1", 3), pit("P2", 2), file_sha256="aa", **scan)
    history.inspect(JUNE_2020, pit("P1", 1), pit("P2", 4), file_sha256="bb", **gauge)
    history.inspect(JUNE_2020, pit("P3", 1), unlisted_plates_clean=True)
    (survey,) = history.floor_surveys()
    assert found_mm(survey) == {"P1": 3, "P2": 4, "P3": 1}
    assert (survey.tool, survey.sizing_sd_mm, survey.threshold_mm) == ("Gauge, Scanner", 0.6, 1.6)
    assert (survey.file_sha256, survey.unlisted_plates_clean) == ("aa bb", True)


def test_a_summary_gives_the_least_thickness_and_no_plates(history):
    history.inspect(JUNE_2020, spot(history.floor, 6.1), spot(history.floor, 5.4))
    (survey,) = history.floor_surveys()
    assert (survey.least_thickness_mm, survey.least_left_mm, survey.plates) == (5.4, None, {})


def test_the_plate_count_is_never_below_the_plates_that_surveys_name(history):
    history.inspect(JUNE_2010, pit("P1", 1), pit("P2", 1))
    history.inspect(JUNE_2020, pit("P2", 2), pit("P3", 2))
    for recorded, gathered in ((40, 40), (2, 3), (None, None)):
        Component.objects.update(plate_count=recorded)
        assert history.inputs().zones[0].plate_count == gathered


def test_a_new_floor_has_none_of_the_old_floors_history(history, engineer):
    history.inspect(JUNE_2010, pit("P1", 6), unlisted_plates_clean=True)
    history.repair(JUNE_2010, "P1", kind="new_plate")
    new = Component(in_service_on=date(2011, 1, 1), nominal_mm=6)
    replace_component(engineer, history.floor, new)
    history.inspect(JUNE_2020, pit("P1", 1, component=new))
    (zone,) = history.inputs().zones
    assert (zone.in_service_on, zone.nominal_mm, zone.renewed) == (date(2011, 1, 1), 6, ())
    assert [found_mm(survey) for survey in zone.surveys] == [{"P1": 1}]
