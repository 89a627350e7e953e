"""Damage mechanisms: the proposal, and what it does to scopes, warnings and dates."""

import pytest

from apps.analysis.engine.assess.inputs import Product
from apps.analysis.engine.assess.mechanisms.proposal import propose
from apps.analysis.engine.assess.mechanisms.terms import MechanismChoices
from apps.analysis.engine.assess.tank import assess_dates

from .builders import SETTING, codes, course, day, due, gauged, inspected, survey, tank, zone

ORDINARY = {"soil_side", "product_side", "atmospheric", "settlement"}
KINDS = ("external_visual", "external_thickness", "internal")


def holding(name, policy=None, choices=None, built=2000, plate_mm=20, **facts):
    """A sound tank, inspected in every way in 2020."""
    return tank(
        zone(survey(2020, plates={"P1": 0.5}), plate_count=1, new=built),
        facts=SETTING | {"diameter_m": 10, "built_on": day(built), "roof_type": "fixed"} | facts,
        policy=policy,
        product=Product(name=name, eemua_group="4", density_kg_m3=1000, viscosity_pa_s=0.02),
        courses=(course(gauged(2020, plate_mm - 0.2), nominal_mm=plate_mm, new=built),),
        inspections=tuple(inspected(kind, 2020) for kind in KINDS),
        mechanisms=MechanismChoices(**choices or {}),
    )


@pytest.mark.parametrize(
    ("name", "facts", "differences"),
    [
        ("Benzina", {}, set()),
        (
            "Benzina",
            {"roof_type": "floating", "lining": "thin"},
            {"roof_fatigue", "lining_failure"},
        ),
        ("Gasolio", {"temperature_c": 10, "built": 1963}, {"microbial"}),
        ("Gasolio", {"temperature_c": 70}, set()),
        ("Greggio", {}, {"microbial", "vapour_space"}),
        ("Fioul lourd", {"insulation": "other"}, {"atmospheric", "under_insulation"}),
        ("Fioul lourd", {"insulation": "other", "temperature_c": 180}, {"atmospheric"}),
        ("Etanolo", {}, {"ethanol_cracking"}),
        ("Caustic soda", {"temperature_c": 25}, set()),
        ("Caustic soda", {"temperature_c": 55}, {"caustic_cracking"}),
        ("Caustic soda", {"temperature_c": 25, "steam_coil": True}, {"caustic_cracking"}),
        ("H2SO4", {}, {"acid_corrosion", "hydrogen_grooving"}),
        ("UAN", {}, {"fertiliser_corrosion"}),
        ("Benzina", {"built": 1952, "temperature_c": 20}, {"brittle_fracture"}),
        ("Benzina", {"built": 1952, "plate_mm": 12}, set()),
        ("Benzina", {"built": 1952, "steam_coil": True, "temperature_c": 50}, set()),
        ("Benzina", {"temperature_c": -10}, {"brittle_fracture"}),
    ],
)
def test_carbon_steel_differs_from_an_ordinary_tank_by(name, facts, differences):
    assert propose(holding(name, **facts)).keys() ^ ORDINARY == differences


@pytest.mark.parametrize(
    ("insulation", "temperature_c", "ratings"),
    [
        # API 581's susceptibility in a severe, marine, temperate and dry climate.
        ("none", 60, ["high", "medium", "low", None]),
        ("none", 120, ["medium", "low", "low", None]),
        ("other", 60, ["high", "high", "medium", "low"]),
        ("other", 120, ["high", "medium", "low", None]),
        ("other", 40, [None] * 4),
        ("other", 160, [None] * 4),
    ],
)
def test_stainless_cracks_from_outside(insulation, temperature_c, ratings):
    facts = {"steel": "stainless_304", "insulation": insulation, "temperature_c": temperature_c}
    found = [
        propose(holding("Water", {"atmosphere": air}, **facts)).get("chloride_cracking_outside")
        for air in ("severe", "marine", "temperate", "arid")
    ]
    assert [each and each.susceptibility for each in found] == ratings


def test_stainless_gets_no_magnetic_technique():
    choices = {"added": ("soil_side", "caustic_cracking")}
    policy = {"risk_target_per_year": 0.01}
    for lacking in ({}, {"soil": None}):
        inputs = holding("Etanolo", policy, choices, steel="stainless_316", **lacking)
        scope = due(assess_dates(inputs)).scope
        assert "penetrant" in scope
        assert "magnetic" not in scope
        assert "MFL" not in scope
    assert set(propose(inputs)) == {"chloride_pitting", "settlement"}


def test_only_a_tank_that_may_crack_is_warned():
    diesel, ethanol = (assess_dates(holding(name)) for name in ("Gasolio", "Etanolo"))
    assert codes(ethanol) - codes(diesel) == {"mechanism_not_covered"}
    assert "magnetic particle" in due(ethanol).scope
    choices = {"dropped": {"ethanol_cracking": "Its welds were stress relieved"}}
    relieved = assess_dates(holding("Etanolo", choices=choices))
    assert codes(relieved) == codes(diesel)
    assert "magnetic particle" not in due(relieved).scope


@pytest.mark.parametrize("basis", ["fixed", "remaining_life", "risk"])
@pytest.mark.parametrize("lining", [{}, {"lining": "thin", "lining_condition": "poor"}])
def test_bare_steel_in_acid_takes_group_1_on_every_basis(basis, lining):
    result = assess_dates(holding("Acido solforico 98%", {"basis": basis}, **lining))
    # EEMUA 159, group 1: external 1 year, internal 3.
    for kind, year in zip(KINDS, (2021, 2021, 2023), strict=True):
        found = due(result, kind)
        assert (found.due_on, found.measured_due_on) == (day(year), day(year))
        assert "strong acid" in found.reason
        assert "spot" not in found.scope
    assert "Hydrogen grooving" in due(result).scope
    assert result.recommendations["internal"].grade in ("A", "B")


@pytest.mark.parametrize(
    "choices", [{"acid_interval_reason": "Protected"}, {"dropped": {"acid_corrosion": "Protected"}}]
)
def test_a_reason_lifts_the_acid_interval_and_stays_in_sight(choices):
    result = assess_dates(holding("Sulphuric acid", choices=choices))
    assert due(result).due_on == day(2040)  # API 653's cap of 20 years
    assert "acid_interval_lifted" in codes(result)


def test_lined_steel_in_acid_takes_group_1a():
    result = assess_dates(holding("Sulphuric acid", lining="reinforced"))
    assert due(result).due_on == day(2027)
    assert "acid_behind_lining" in codes(result)


def test_the_engineer_can_name_an_acid_that_the_library_does_not_know():
    result = assess_dates(holding("P-17", choices={"added": ("acid_corrosion",)}))
    assert due(result).due_on == day(2023)


@pytest.mark.parametrize(("least_mm", "warned"), [(11.5, False), (10, True)])
def test_unknown_steel_warns_where_a_european_one_would_fail(least_mm, warned):
    # By hand, 4.9 x 11.7 x 30 x 0.85 / S: 9.0 mm at 162.7 MPa, and 10.02 mm at 145.9 MPa.
    unknown = course(gauged(2020, least_mm), material=None)
    result = assess_dates(tank(zone(), facts=SETTING, courses=(unknown,)))
    assert ("weaker_steel" in codes(result)) is warned
