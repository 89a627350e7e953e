"""The shell, the roof and settlement, from their forms to their dates and pages."""

from datetime import date
from math import cos, radians

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.models.settlement import SettlementSurvey
from apps.inspections.services.inspections import add_readings, save_inspection, withdraw_inspection
from apps.inspections.services.settlement import add_elevations, save_settlement
from apps.sites.models import Site
from apps.sites.services import found_site
from apps.tanks.models import Repair, Tank
from apps.tanks.services import save_repair
from tests.builders import add_survey, add_tank, due, pits_mm, run_jobs
from tests.tanks.posting import courses, faults, saved, spots, submit, text

TILTED = [round(100 + 30 * cos(radians(36 * station)), 1) for station in range(10)]
DIPPED = [mm - 90 * (station == 5) for station, mm in enumerate(TILTED)]
GRADED = {"inspected_on": "2020-01-01", "effectiveness": "B"}


@pytest.fixture
def client(pages, engineer):
    return pages(engineer)


@pytest.fixture
def shelled(client, tank):
    saved(client, "shell-edit", tank.pk, values=courses(12, 8, height_m=7))
    return tank


def result_of(tank):
    run_jobs()
    return Tank.objects.get(pk=tank.pk).state.assessment.result


def inspect(actor, tank, year, kind="internal", grade="B"):
    day = date(year, 1, 1)
    return save_inspection(
        actor, Inspection(tank=tank, kind=kind, inspected_on=day, effectiveness=grade)
    )


def test_typed_readings_give_the_life_worked_out_by_hand(client, shelled):
    saved(client, "wall-readings-new", shelled.pk, values=spots(shelled, 10, 7.5), **GRADED)
    course = result_of(shelled).courses[0]
    # 2.6 x (39.37 - 1) ft x 98.425 ft x 0.845 / 24,900 psi = 0.33322 in; 2 mm went in 20 years.
    assert course.minimum_mm == pytest.approx(8.464, abs=0.002)
    assert course.life_years == pytest.approx(15.36, abs=0.02)
    assert due(shelled, "external_thickness").due_on == date(2027, 9, 6)
    page = text(client, "tank-shell", shelled.pk)
    assert all(words in page for words in ("8.46 mm", "15.4", "May 2035", "over 100 years"))


def area(tank, readings="9 8 7 8 9", row=0, **changes):
    cells = {
        "component": tank.components.get(number=1).pk,
        "thinned_area": "band",
        "above_course_bottom_m": 1,
        "thickness_mm": readings,
    }
    return {f"area{row}-{name}": value for name, value in (cells | changes).items()}


def test_a_thinned_area_is_held_to_its_own_limits(client, shelled):
    values = spots(shelled, 11, 7.5) | area(shelled)
    saved(client, "wall-readings-new", shelled.pk, values=values, **GRADED)
    _, mean, least = result_of(shelled).courses[0].spots
    # 2.6 x 36.09 ft x 98.425 ft x 0.845 / 24,900 psi = 0.31341 in, and 60 % of that.
    assert (mean.thickness_mm, least.thickness_mm) == (8.2, 7)
    assert (mean.limit_mm, least.limit_mm) == pytest.approx((7.961, 4.776), abs=0.002)
    assert "Area band, lowest reading" in text(client, "tank-shell", shelled.pk)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (lambda tank: {}, "at least one reading"),
        (lambda tank: spots(tank, 11, 75), "far above the nominal"),
        (lambda tank: spots(tank, 11, -1), "from 0 mm"),
        (lambda tank: spots(tank, 11) | {"inspected_on": "1999-01-01"}, "not in service"),
        (lambda tank: area(tank, "9,5 8,5"), "Use a point"),
        (lambda tank: area(tank, "nan"), "not a number"),
        (lambda tank: area(tank, thinned_area=""), "needs this"),
        (lambda tank: area(tank, above_course_bottom_m=8), "only 7.00 m high"),
        (lambda tank: area(tank) | area(tank, row=1), "has that name"),
    ],
)
def test_a_bad_grid_saves_nothing(client, shelled, values, words):
    response = submit(client, "wall-readings-new", shelled.pk, values=GRADED | values(shelled))
    assert words in " ".join(faults(response).values())
    assert not (Inspection.objects.exists() or ThicknessReading.objects.exists())


def test_a_hole_typed_as_zero_makes_the_tank_unfit(client, engineer, shelled):
    inspection = inspect(engineer, shelled, 2020)
    saved(client, "wall-readings-add", inspection.pk, values=spots(shelled, 11, 0))
    assert "hole" in result_of(shelled).unfit_reasons[0]
    assert "Not fit for service" in text(client, "tank-shell", shelled.pk)


@pytest.mark.browser
def test_a_block_is_pasted_into_the_grid_whole_or_not_at_all(browse, engineer, shelled):
    page = browse(engineer, reverse("wall-readings-new", args=[shelled.pk]))
    cells = page.locator(".entry-grid tbody input[type=number]")
    paste = """(input, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", text);
        input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
    }"""
    cells.first.evaluate(paste, "11.5\t11,2\n7.5\t7.4\n")
    assert page.locator("[data-paste-refused]").is_visible()
    assert cells.first.input_value() == ""
    cells.first.evaluate(paste, "11.5\t11.2\r\n7.5\t7.4\r\n")
    assert [cells.nth(n).input_value() for n in (0, 1, 8, 9)] == ["11.5", "11.2", "7.5", "7.4"]


def enter_twin(client, site, foot, inch):
    """The same tank through the forms, in units of which a foot and an inch are the given size."""
    saved(client, "product-add", site.pk, name="Diesel", eemua_group="4", fluid="light_diesel")
    feet = {"diameter_m": 100, "height_m": 48, "fill_height_m": 46, "groundwater_depth_m": 20}
    facts = {name: round(size * foot, 9) for name, size in feet.items()}
    facts |= {"tag": "T", "product": site.products.get().pk, "built_on": "1990-01-01"}
    facts |= {"soil": "silt", "release_barrier": "false", "nominal_mm": inch / 4}
    saved(client, "tank-add", site.pk, values=facts)
    tank = site.tanks.get()
    saved(client, "component-add", tank.pk, "annular", nominal_mm=0.375 * inch)
    shell = courses(0.75 * inch, 0.5 * inch, 0.25 * inch, height_m=16 * foot)
    saved(client, "shell-edit", tank.pk, values=shell | {"roof0-nominal_mm": 0.1875 * inch})
    readings = spots(tank, *(round(each * inch, 9) for each in (0.55, 0.41, 0.2)))
    band = " ".join(f"{each * inch:.6f}" for each in (0.5, 0.48, 0.44, 0.47, 0.5))
    readings |= area(tank, band, above_course_bottom_m=2 * foot)
    saved(client, "wall-readings-new", tank.pk, values=readings, **GRADED)
    levels = " ".join(f"{each * inch:.6f}" for each in (2, 2.2, 2, 0.3, -1, -2, -2.2, -5, -0.3, 1))
    edge = {"edges0-width_m": 4 * foot, "edges0-depth_mm": 2 * inch}
    saved(client, "settlement-edit", tank.inspections.get().pk, values=edge, elevations_mm=levels)
    return result_of(tank)


def test_a_tank_in_feet_and_inches_gets_the_dates_of_its_metric_twin(pages, manager, site):
    client, customary = pages(manager), found_site(manager, Site(name="Texas", units="us"))
    metric, us = enter_twin(client, site, 0.3048, 25.4), enter_twin(client, customary, 1, 1)
    assert us.dues == metric.dues
    assert us.settlement == metric.settlement
    assert us.risk == metric.risk != ()
    page = text(client, "tank-shell", customary.tanks.get().pk)
    assert "0.550 in" in page
    assert "46.0 ft" in page


def test_a_shell_over_61_m_is_told_so_and_gets_no_figure(client, engineer, site):
    tank = add_tank(engineer, site, diameter_m=70.0)
    saved(client, "shell-edit", tank.pk, values=courses(30, 20, height_m=7))
    saved(client, "wall-readings-new", tank.pk, values=spots(tank, 29, 19) | area(tank), **GRADED)
    result = result_of(tank)
    figures = [
        (each.minimum_mm, each.life_years, each.safe_fill_height_m) for each in result.courses
    ]
    assert figures == [(None, None, None)] * 2
    assert result.safe_fill_height_m is result.risk_detail.external is None
    page = text(client, "tank-shell", tank.pk)
    assert "up to a diameter of 61.0 m" in page
    assert "2.54 mm" not in page.partition("Calculation")[0]


def test_settlement_is_entered_corrected_and_removed(client, engineer, tank):
    inspection = inspect(engineer, tank, 2020, "external_visual")
    unknown = result_of(tank).risk[10].damage_factor
    saved(client, "settlement-edit", inspection.pk, elevations_mm="\n".join(map(str, DIPPED)))
    # API 581 multiplies by 2 beyond the limits, 1 within them and 1.5 without a survey.
    assert result_of(tank).risk[10].damage_factor == pytest.approx(unknown * 2 / 1.5)
    assert "Beyond limits" in text(client, "tank-shell", tank.pk)
    assert "Elevations at 10 stations" in text(client, "inspection", inspection.pk)

    saved(client, "settlement-edit", inspection.pk, elevations_mm=", ".join(map(str, TILTED)))
    assert result_of(tank).risk[10].damage_factor == pytest.approx(unknown / 1.5)
    saved(client, "settlement-remove", SettlementSurvey.objects.get().pk)
    assert result_of(tank).settlement is None


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "Give elevations"),
        ({"elevations_mm": "1 2 3"}, "from 4 to 360"),
        ({"elevations_mm": "1 10\n2 11\n3 12\n4 11"}, "without station numbers"),
        ({"elevations_mm": "1 2 3 90000"}, "Check the values and the unit"),
        ({"elevations_mm": "1 2 3 4", "settled_arc_m": 95}, "circumference"),
        ({"edges0-width_m": 1}, "Enter a number"),
        ({"bulges0-radius_m": 1, "bulges0-depth_mm": -5}, "from 0 mm"),
    ],
)
def test_a_bad_settlement_survey_is_refused(client, engineer, tank, values, words):
    response = submit(client, "settlement-edit", inspect(engineer, tank, 2020).pk, values=values)
    assert words in " ".join(faults(response).values())
    assert not SettlementSurvey.objects.exists()


@pytest.mark.parametrize(
    "fields",
    [
        {"elevations_mm": {"1": 2}},
        {"elevations_mm": [1, 2, 3, "4"]},
        {"elevations_mm": [1, 2, 3, True]},
        {"edges": [{"width_m": 1, "depth_mm": 5, "colour": "red"}]},
        {"bulges": [[1, 5]]},
        {"bulges": [{"radius_m": 1}]},
    ],
)
def test_the_model_refuses_malformed_lists(engineer, tank, fields):
    survey = SettlementSurvey(inspection=inspect(engineer, tank, 2020), **fields)
    with pytest.raises(ValidationError, match=next(iter(fields))):
        save_settlement(engineer, survey)


def test_a_bulge_stands_until_the_floor_is_examined_again(engineer, tank):
    # 0.37 in a foot of radius allows 30.8 mm.
    bulges = [{"radius_m": 1, "depth_mm": 40}]
    found = SettlementSurvey(inspection=inspect(engineer, tank, 2010), bulges=bulges)
    save_settlement(engineer, found)
    add_elevations(engineer, inspect(engineer, tank, 2015, "external_visual"), TILTED)
    assert result_of(tank).settlement.reason.startswith("Bulge 1 is 40.0 mm")
    clear = SettlementSurvey(inspection=inspect(engineer, tank, 2020), floor_examined=True)
    save_settlement(engineer, clear)
    assert result_of(tank).settlement.verdict == "within_limits"


def test_too_few_stations_do_not_clear_a_failure_but_withdrawal_does(engineer, tank):
    failed = inspect(engineer, tank, 2010)
    add_elevations(engineer, failed, DIPPED)
    add_elevations(engineer, inspect(engineer, tank, 2015), [12, 10, 8, 10])
    assert "in the survey of 2010-01-01" in result_of(tank).settlement.reason
    withdraw_inspection(engineer, failed, "Another tank's")
    assert result_of(tank).settlement.verdict == "inconclusive"


def test_roles(pages, auditor, inspector, outsider, shelled):
    inspection = inspect(inspector, shelled, 2020)
    run_jobs()
    for route, pk, codes in (
        ("tank-shell", shelled.pk, [200, 200, 404]),
        ("what-if", shelled.pk, [200, 200, 404]),
        ("wall-readings-new", shelled.pk, [403, 200, 404]),
        ("wall-readings-add", inspection.pk, [403, 200, 404]),
        ("settlement-edit", inspection.pk, [403, 200, 404]),
    ):
        url = reverse(route, args=[pk])
        assert [pages(u).get(url).status_code for u in (auditor, inspector, outsider)] == codes
    saved(pages(inspector), "settlement-edit", inspection.pk, elevations_mm="1 2 3 2")
    assert pages(inspector).post(url, {"elevations_mm": "1 1 1 1"}).status_code == 403


def test_a_repair_from_a_stated_loss_clears_a_floor_known_by_its_summary(engineer, tank):
    floor = tank.components.get()
    reading = ThicknessReading(component=floor, thickness_mm=2)
    add_readings(engineer, inspect(engineer, tank, 2020), [reading])
    repair = Repair(component=floor, repaired_on=date(2020, 2, 1), covers_from_mm=6.5)
    save_repair(engineer, repair)
    assert result_of(tank).unfit_reasons

    repair.covers_from_mm = 2.46
    save_repair(engineer, repair)
    result = result_of(tank)
    # 8 - 2.46 mm may be left, and 6 mm went in 20 years: (5.54 - 2.54) / 0.3 = 10 years.
    assert (result.unfit_reasons, result.zones[0].least_mm) == ((), pytest.approx(5.54))
    assert result.zones[0].due_on == date(2030, 1, 1)


@pytest.mark.parametrize(("grade", "assumed"), [("", ["C"]), ("C", [])])
def test_an_assumed_grade_shows_as_assumed(engineer, tank, grade, assumed):
    add_survey(engineer, tank, date(2020, 1, 1), pits_mm(2), effectiveness=grade)
    result = result_of(tank)
    grades = [
        s.value
        for s in result.sources
        if s.name.startswith("Effectiveness") and s.status == "assumed"
    ]
    assert grades == assumed
    assert any(each.code == "grade_assumed" for each in result.warnings) == bool(assumed)


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"soil": "clay"}, "or better. That keeps risk under"),
        ({"soil": "gravel", "diameter_m": 60.0}, "Inspection alone cannot keep risk under target"),
        ({"soil": ""}, "Enter what the risk assessment lacks"),
    ],
)
def test_the_working_recommends_a_grade_or_says_why_not(client, engineer, site, facts, words):
    tank = add_tank(engineer, site, **facts)
    add_survey(engineer, tank, date(2020, 1, 1), pits_mm(2))
    assessment_id = due(tank).assessment_id
    assert words in text(client, "working", assessment_id, "internal")
    assert "Required effectiveness" not in text(client, "working", assessment_id, "routine")
    assert "Enter the courses and roof" in text(client, "tank-shell", tank.pk)
