"""Seeded tanks such as old registers give: ungraded, part measured, with facts missing."""

import random
from datetime import date

from apps.analysis.engine.assess.inputs import PastInspection, Product, ThinnedArea
from tests.analysis.engine.assess.builders import course, gauged, plate, roof, survey, tank, zone

ANSWERS = {
    "pad": ("high_salt_soil", "native_soil", "oil_sand"),
    "drainage": ("third_often_under_water", "drains_away"),
    "temperature_c": (-20, 20, 60, 100, 160),
    "groundwater_depth_m": (0, 5, 500),
}


def untidy_tank(seed, bases=("remaining_life", "fixed")):
    draw = random.Random(seed)
    pick = draw.choice

    def sometimes(*values):
        return pick(values) if draw.random() < 0.6 else None

    def graded():
        assumed = draw.random() < 0.6
        return {"grade": pick("DDDC" if assumed else "ABCDE"), "grade_assumed": assumed}

    def years():
        return sorted(draw.sample([2004, 2010, 2015, 2020], pick([0, 1, 1, 1, 2])))

    def floor_survey(year, nominal_mm):
        loss_mm = draw.uniform(0, pick([1, 3, 5]))
        if draw.random() < 0.7:
            return survey(year, least_thickness_mm=nominal_mm - loss_mm, **graded())
        plates = {pick(["P1", "P2"]): plate(loss_mm, sometimes(0.5))}
        return survey(year, plates=plates, threshold_mm=sometimes(1), **graded())

    def floor_zone(kind, nominal_mm):
        return zone(
            *(floor_survey(year, nominal_mm) for year in years()),
            kind=kind,
            new=built,
            nominal_mm=pick([nominal_mm] * 5 + [None]),
            estimated_rate_mm_per_year=pick([None] * 5 + [0.2]),
        )

    def gaugings(nominal_mm):
        found = []
        for year in years():
            mm = nominal_mm - draw.uniform(0, pick([0.5, 1, 2.5]))
            area = ThinnedArea(name="N", least_mm=mm - 1, mean_mm=mm - 0.5, readings=5)
            found.append(gauged(year, mm, thinned_areas=pick([(), (), (), (area,)]), **graded()))
        return found

    def shell_course(number):
        nominal_mm = 15 - 3 * number + pick([0, 0, 3])
        return course(
            *gaugings(nominal_mm),
            number=number,
            new=built,
            nominal_mm=pick([nominal_mm] * 5 + [None]),
            height_m=sometimes(2.4),
            material=sometimes("A36"),
            joint_efficiency=sometimes(0.85, 1),
            estimated_rate_mm_per_year=pick([None] * 7 + [0.1]),
        )

    built = pick([1965, 2000])
    facts = {name: sometimes(*values) for name, values in ANSWERS.items()} | {
        "built_on": date(built, 6, 1),
        "diameter_m": pick([10, 24, 30, 30, 70, None]),
        "height_m": 10,
        "fill_height_m": pick([9.5, 9.5, None]),
        "steel": pick(["carbon"] * 5 + ["stainless_304"]),
        "soil": pick(["clay", "clay", None]),
        "release_barrier": pick([False, False, True, None]),
        "lining": pick(["none", "none", "thin"]),
        "lining_life_years": sometimes(25),
        "insulation": pick(["none", "none", "other"]),
    }
    kinds = ("internal", "external_visual", "external_thickness")
    return tank(
        floor_zone("centre", 8),
        *pick([(), (floor_zone("annular", 10),)]),
        facts=facts,
        policy={"basis": pick(bases), "risk_target_per_year": pick([300, 5e3, 5e4])},
        product=Product(
            name="Any",
            eemua_group=sometimes("3", "4"),
            fluid=sometimes("light_diesel"),
            density_kg_m3=sometimes(850),
        ),
        courses=tuple(shell_course(number) for number in range(1, pick([1, 2, 4]))),
        roof=pick([None, roof(*gaugings(5))]),
        inspections=tuple(
            PastInspection(kind=kind, inspected_on=date(pick([2002, 2018]), 6, 1), **graded())
            for kind in kinds
            if draw.random() < 0.5
        ),
    )


def changed(record, **fields):
    return record.model_copy(update=fields)


def answered(inputs, facts, seed):
    """The inputs once someone has entered those facts, with any answers."""
    pick = random.Random(seed).choice

    def filled(record, fact, name, *values):
        lacking = fact in facts and getattr(record, name) is None
        return changed(record, **{name: pick(values)}) if lacking else record

    def graded(record):
        if "effectiveness" in facts and record.grade_assumed:
            return changed(record, grade=pick("ABCDE"), grade_assumed=False)
        return record

    def part(record):
        record = filled(record, "nominal_thickness", "nominal_mm", 10, 16)
        return changed(record, surveys=tuple(map(graded, record.surveys)))

    def floor_zone(record):
        return filled(part(record), "corrosion_rate", "estimated_rate_mm_per_year", 0.02, 0.3)

    def shell_course(record):
        record = filled(part(record), "joints", "joint_efficiency", 0.35, 0.7, 1)
        record = filled(record, "steel_grade", "material", "Unknown", "A537- Class 2")
        return filled(record, "course_heights", "height_m", 1, 2, 3.3)

    known = filled(inputs.tank, "size", "fill_height_m", 4, 10)
    known = filled(known, "unread_ring", "ring_inspected", True, False)
    known = filled(known, "other_walls", "other_walls_measured", True, False)
    for name, values in ANSWERS.items():
        known = filled(known, name.removesuffix("_c").removesuffix("_m"), name, *values)
    product = filled(inputs.product, "density", "density_kg_m3", 600, 900, 1800)
    known = filled(known, "leak_detection", "detectable_loss_m3", 1, 50, 5000)
    return changed(
        inputs,
        tank=known,
        product=filled(product, "service_group", "eemua_group", "1", "4", "5"),
        zones=tuple(map(floor_zone, inputs.zones)),
        courses=tuple(map(shell_course, inputs.courses)),
        roof=inputs.roof and part(inputs.roof),
        inspections=tuple(map(graded, inputs.inspections)),
    )


def with_latest_reading(inputs, seed):
    """A function from a thickness to the inputs with it in a new inspection of one component."""
    pick = random.Random(seed).choice
    assumed = pick([True, False])
    grading = {"grade": pick("DC" if assumed else "ABCDE"), "grade_assumed": assumed}
    field = pick(
        ["zones", *(["courses"] * 2 * bool(inputs.courses)), *["roof"] * bool(inputs.roof)]
    )
    parts = [inputs.roof] if field == "roof" else list(getattr(inputs, field))
    index = pick(range(len(parts)))
    by_plate = pick([True, False])

    def build(share):
        part = parts[index]
        nominal_mm = part.nominal_mm or 8
        if field != "zones":
            new = gauged(2022, share * nominal_mm, **grading)
        elif by_plate:
            new = survey(2022, plates={"P1": (1 - share) * nominal_mm}, **grading)
        else:
            new = survey(2022, least_thickness_mm=share * nominal_mm, **grading)
        now = [*parts[:index], changed(part, surveys=(*part.surveys, new)), *parts[index + 1 :]]
        return changed(inputs, **{field: now[0] if field == "roof" else tuple(now)})

    return build
