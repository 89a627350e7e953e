"""Builds TankInputs in few words. A bare year means 1 June of that year."""

from datetime import date

from apps.analysis.engine.assess.inputs import (
    Course,
    FloorZone,
    Loss,
    PastInspection,
    PlateLoss,
    Product,
    Roof,
    TankFacts,
    TankInputs,
    ThicknessSurvey,
    ZoneSurvey,
)
from apps.analysis.engine.assess.policy import Policy

BUILT = 2000
DIESEL = Product(name="Diesel", eemua_group="4", fluid="light_diesel", density_kg_m3=850)
SIZE = {"diameter_m": 30, "height_m": 12, "fill_height_m": 12}
# What API 581 needs to give a floor a risk.
SETTING = {**SIZE, "soil": "clay", "release_barrier": False, "groundwater_depth_m": 10}


def day(when):
    return date(when, 6, 1) if isinstance(when, int) else when


def plate(soil=None, product=None, either=None, left=None):
    return PlateLoss(found=Loss(soil_mm=soil, product_mm=product, either_mm=either), left=left)


def survey(when, grade="A", *, plates=None, **fields):
    """`plates` maps a name to a PlateLoss, or to a soil-side loss in mm."""
    losses = {
        name: loss if isinstance(loss, PlateLoss) else plate(loss)
        for name, loss in (plates or {}).items()
    }
    return ZoneSurvey(inspected_on=day(when), grade=grade, plates=losses, **fields)


def zone(*surveys, kind="centre", nominal_mm=8, new=BUILT, **fields):
    return FloorZone(
        kind=kind, in_service_on=day(new), nominal_mm=nominal_mm, surveys=surveys, **fields
    )


def gauged(when, least_mm=None, grade="B", **fields):
    return ThicknessSurvey(inspected_on=day(when), grade=grade, least_mm=least_mm, **fields)


def course(*surveys, number=1, new=BUILT, **fields):
    given = {"height_m": 12, "nominal_mm": 12, "material": "A36", "joint_efficiency": 1} | fields
    return Course(number=number, in_service_on=day(new), surveys=surveys, **given)


def roof(*surveys, nominal_mm=5, **fields):
    return Roof(in_service_on=day(BUILT), nominal_mm=nominal_mm, surveys=surveys, **fields)


def inspected(kind, when, grade="B"):
    return PastInspection(kind=kind, inspected_on=day(when), grade=grade)


def tank(*zones, facts=None, policy=None, product=DIESEL, **fields):
    """The forecast's cap is off unless asked for, so that a date can be worked out by hand."""
    return TankInputs(
        tank=TankFacts(**{"built_on": day(BUILT)} | (facts or {})),
        product=product,
        policy=Policy(**{"forecast_caps_date": False} | (policy or {})),
        zones=zones,
        **fields,
    )


def due(assessment, kind="internal"):
    return next(each for each in assessment.dues if each.kind == kind)


def candidate(assessment, basis, kind="internal"):
    return next(each for each in due(assessment, kind).candidates if each.basis == basis)


def codes(result):
    return {warning.code for warning in result.warnings}


def source(assessment, name):
    return next(each for each in assessment.sources if each.name == name)
