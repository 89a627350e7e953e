from datetime import date

import pytest

from apps.analysis.engine.assess.inputs import Product, TankFacts, TankInputs
from apps.analysis.engine.assess.policy import Policy
from apps.analysis.engine.assess.rates.estimates import estimate_external_rate, estimate_floor_rate

KNOWN = {
    "release_barrier": False,
    "soil_resistivity_ohm_cm": 400,
    "pad": "native_soil",
    "drainage": "storm_water_collects",
    "temperature_c": 30,
}


def tank(**facts):
    return TankInputs(
        tank=TankFacts(built_on=date(1990, 1, 1), **facts),
        product=Product(name="Diesel"),
        policy=Policy(adopted=True, atmosphere="marine"),
    )


def test_floor_rate_by_hand():
    estimate = estimate_floor_rate(tank(**KNOWN))
    assert estimate.soil_side_mm_per_year == pytest.approx(0.13 * 1.5 * 1.3 * 2 * 1.1)
    assert estimate.product_side_mm_per_year == pytest.approx(0.05 * 2.5 * 1.1)
    assert estimate.combined_mm_per_year == pytest.approx(0.5577 + 0.1375)
    assert estimate.sources == ()


@pytest.mark.parametrize("unknown", ["release_barrier", "pad", "drainage", "temperature_c"])
@pytest.mark.parametrize("facts", [{}, {"release_barrier": True, "soil_resistivity_ohm_cm": 2e4}])
def test_forgetting_an_input_never_lowers_the_rate(facts, unknown):
    known = estimate_floor_rate(tank(**KNOWN | facts))
    forgotten = estimate_floor_rate(tank(**KNOWN | facts | {unknown: None}))
    assert forgotten.combined_mm_per_year >= known.combined_mm_per_year


def test_what_is_assumed_is_listed():
    sources = estimate_floor_rate(tank()).sources
    assert [s.name for s in sources] == ["Soil resistivity", "Pad", "Drainage", "Floor temperature"]
    assert {s.status for s in sources} == {"assumed"}


def test_external_rate():
    # The table under insulation, marine: 0.127 at 30 C, and at worst 0.254.
    known = estimate_external_rate(tank(insulation="perlite", temperature_c=30))
    assert (known.rate_mm_per_year, known.sources) == (0.127, ())
    unknown = estimate_external_rate(tank(insulation="perlite"))
    assert unknown.rate_mm_per_year == 0.254
    assert [s.name for s in unknown.sources] == ["Shell temperature"]


def test_wild_values_take_the_tables_ends():
    wild = tank(**KNOWN | {"temperature_c": 1e9, "soil_resistivity_ohm_cm": 1e99})
    assert estimate_floor_rate(wild).soil_side_mm_per_year == pytest.approx(0.13 * 0.66 * 1.3 * 2)
    assert estimate_external_rate(wild).rate_mm_per_year == 0
