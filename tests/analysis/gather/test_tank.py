"""A tank's facts, its list of inspections, and what holds for any history."""

import random
from datetime import date, timedelta

import pytest

from apps.inspections.models import Inspection, ThicknessReading
from apps.inspections.models.settlement import SettlementSurvey
from apps.tanks.models import Product
from apps.tanks.services import save_product, save_tank
from tests.analysis.gather.builders import JUNE_2010, JUNE_2020, History, pit, spot
from tests.builders import add_tank


def test_a_blank_is_unknown_and_zero_or_no_is_not(engineer, site):
    blanks = {"soil": "", "diameter_m": None, "floor_mm": None, "plates": None}
    tank = add_tank(engineer, site, groundwater_depth_m=0, release_barrier=False, **blanks)
    history = History(engineer, tank)
    history.add_component("course", number=1)
    inputs = history.inputs()
    assert (inputs.tank.soil, inputs.tank.diameter_m, inputs.tank.height_m) == (None, None, 14)
    assert (inputs.tank.groundwater_depth_m, inputs.tank.release_barrier) == (0, False)
    assert (inputs.zones[0].nominal_mm, inputs.zones[0].plate_count) == (None, None)
    assert (inputs.courses[0].material, inputs.courses[0].joint) == (None, None)
    assert (inputs.roof, inputs.settlement, inputs.product_changed_on) == (None, None, None)
    assert (inputs.inspections, inputs.zones[0].surveys, inputs.similar_tanks) == ((), (), ())


def test_the_last_change_of_product_counts(history, engineer, site, tank):
    for name, day in (("Petrol", JUNE_2010), ("Jet", JUNE_2020)):
        tank.product = save_product(engineer, Product(site=site, name=name))
        save_tank(engineer, tank, day)
    inputs = history.inputs()
    assert (inputs.product.name, inputs.product.fluid) == ("Jet", None)
    assert inputs.product_changed_on == JUNE_2020


# An inspection that nobody graded is taken as D.
@pytest.mark.parametrize(
    ("given", "grade", "assumed"),
    [
        (["A", "C"], "C", False),
        ([""], "D", True),
        (["A", ""], "D", True),
        (["", "D"], "D", False),
        (["E", ""], "E", False),
    ],
)
def test_a_day_is_graded_as_its_weakest_record(history, given, grade, assumed):
    course = history.add_component("course", number=1)
    for effectiveness in given:
        history.inspect(JUNE_2020, pit("P1", 1), spot(course, 9), effectiveness=effectiveness)
    inputs = history.inputs()
    for (graded,) in (inputs.inspections, inputs.zones[0].surveys, inputs.courses[0].surveys):
        assert (graded.grade, graded.grade_assumed) == (grade, assumed)


def test_inspections_of_different_kinds_on_one_day_keep_their_own_grades(history):
    history.inspect(JUNE_2020, pit("P1", 1), effectiveness="A")
    history.inspect(JUNE_2020, kind="external_visual", effectiveness="C")
    inputs = history.inputs()
    grades = {past.kind: past.grade for past in inputs.inspections}
    assert grades == {"internal": "A", "external_visual": "C"}
    assert inputs.zones[0].surveys[0].grade == "A"


def test_of_a_long_history_the_latest_part_is_kept(history, tank):
    course = history.add_component("course", number=1)
    days = [date(2001, 1, 1) + timedelta(days=60 * number) for number in range(105)]
    kinds = ("internal", "external_thickness", "external_visual", "routine")
    visits = Inspection.objects.bulk_create(
        Inspection(tank=tank, kind=kind, inspected_on=day) for day in days for kind in kinds
    )
    internal = [visit for visit in visits if visit.kind == "internal"]
    ThicknessReading.objects.bulk_create(
        spot(part, 7, inspection=visit) for visit in internal for part in (history.floor, course)
    )
    SettlementSurvey.objects.bulk_create(
        SettlementSurvey(inspection=visit, elevations_mm=[0, 1, 0, -1]) for visit in internal
    )

    def days_of(surveys):
        return [survey.inspected_on for survey in surveys]

    inputs = history.inputs()
    assert days_of(inputs.zones[0].surveys) == days[-30:]
    assert days_of(inputs.courses[0].surveys) == days[-100:]
    assert days_of([*inputs.earlier_settlements, inputs.settlement]) == days[-31:]
    assert days_of(inputs.inspections) == sorted(days_of(inputs.inspections))
    for kind, kept in zip(kinds, (99, 99, 99, 1), strict=True):
        assert days_of(past for past in inputs.inspections if past.kind == kind) == days[-kept:]


PLATES = ("P1", "P2", "P3")
DAYS = (JUNE_2010, date(2010, 6, 9), date(2015, 6, 1), JUNE_2020)


def random_records(chance):
    """Four inspections and three repairs. The first inspection names every plate."""
    inspections = []
    for plates in (PLATES, *(chance.choices(PLATES, k=4) for _ in range(3))):
        pits = [
            (plate, chance.choice([None, 1, 2, 3, 4]), chance.choice(["soil", "product", "both"]))
            for plate in plates
        ]
        spots = [(chance.uniform(7, 12), chance.choice(["", "A", "B"])) for _ in range(3)]
        inspections.append((chance.choice(DAYS), chance.choice(["", "A", "C"]), pits, spots))
    repairs = [
        (chance.choice(DAYS), chance.choice(["", *PLATES]), chance.randint(1, 4)) for _ in range(3)
    ]
    return inspections, repairs


def gathered_in_random_order(history, inspections, repairs, chance):
    def shuffled(records):
        return chance.sample(records, len(records))

    course = history.add_component("course", number=1, nominal_mm=12)
    for day, grade, pits, spots in shuffled(inspections):
        readings = [pit(*reading) for reading in pits]
        readings += [spot(course, mm, thinned_area=area) for mm, area in spots]
        history.inspect(day, *shuffled(readings), effectiveness=grade)
    for day, plate, from_mm in shuffled(repairs):
        for part in (history.floor, course):
            history.repair(day, plate, part, covers_from_mm=from_mm)
    gathered = history.inputs().model_dump()
    # Thinned areas, like plates, are listed as they were entered.
    for survey in gathered["courses"][0]["surveys"]:
        survey["thinned_areas"] = {area["name"]: area for area in survey["thinned_areas"]}
    return gathered


@pytest.mark.parametrize("seed", range(4))
def test_the_order_in_which_records_were_entered_does_not_matter(engineer, site, seed):
    chance = random.Random(seed)
    records = random_records(chance)
    first, second = (
        gathered_in_random_order(History(engineer, add_tank(engineer, site, tag)), *records, chance)
        for tag in ("T-1", "T-2")
    )
    assert first["zones"][0]["surveys"] and first["courses"][0]["surveys"]
    assert first == second
