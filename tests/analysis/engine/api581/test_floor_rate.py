import json

import pytest

from apps.analysis.engine.registry import get_method

PLAIN = {
    "release_barrier": False,
    "soil_resistivity_ohm_cm": 1500,
    "pad": "continuous_asphalt",
    "drainage": "drains_away",
    "temperature_c": 20,
}


def run(**changes):
    return get_method("floor-rate").run_json(json.dumps(PLAIN | changes))


def rates(result):
    return (
        result.soil_side_mm_per_year,
        result.product_side_mm_per_year,
        result.combined_mm_per_year,
    )


def test_matches_api581_engine():
    # From its test suite.
    result = run(
        soil_resistivity_ohm_cm=5000,
        drainage="storm_water_collects",
        cathodic_protection="to_api651",
        temperature_c=50,
        steam_coil=True,
        water_draw=True,
    )
    assert rates(result) == pytest.approx((0.0783354, 0.1106875, 0.1890229), abs=1e-7)
    assert not result.warnings


def test_matches_the_rbi_program_but_for_resistivity_under_a_barrier():
    # Stored result rw_corrosion_rate_tank 111111113 of rbi (nguyenthihaik61): 18.9, 4.025, 18.9.
    # It keeps the resistivity factor of 1.5 under a barrier, where api581-engine and we take 1.
    result = run(
        base_soil_mm_per_year=2,
        base_product_mm_per_year=2,
        soil_resistivity_ohm_cm=400,
        pad="high_salt_soil",
        drainage="third_often_under_water",
        release_barrier=True,
        barrier_to_api650=False,
        steam_coil=True,
        water_draw=True,
        product_side_general=False,
    )
    assert rates(result) == pytest.approx((18.9 / 1.5, 4.025, 18.9 / 1.5), abs=1e-9)


@pytest.mark.parametrize(
    ("ohm_cm", "factor"),
    [(499, 1.5), (500, 1.25), (1000, 1.25), (2000, 1), (10000, 0.83), (10001, 0.66), (None, 1)],
)
def test_resistivity_bands(ohm_cm, factor):
    assert run(soil_resistivity_ohm_cm=ohm_cm).soil_side_mm_per_year == pytest.approx(0.13 * factor)


@pytest.mark.parametrize(
    ("celsius", "factor"), [(24, 1), (25, 1.1), (93, 1.3), (121, 1.4), (122, 1), (None, 1.1)]
)
def test_temperature_bands(celsius, factor):
    assert run(temperature_c=celsius).soil_side_mm_per_year == pytest.approx(0.13 * factor)


def test_unknowns_take_the_worst_and_warn():
    result = run(pad=None, drainage=None, temperature_c=None, steam_coil=True)
    assert result.soil_side_mm_per_year == pytest.approx(0.13 * 1.5 * 3 * 1.4)
    assert [each.name for each in result.assumptions] == ["Pad", "Drainage", "Floor temperature"]
    assert len(result.warnings) == 3


def test_the_combined_rate_is_at_least_two_mils_a_year():
    result = run(
        cathodic_protection="to_api651", wet=False, water_draw=True, product_side_general=False
    )
    assert rates(result) == pytest.approx((0.0429, 0.035, 0.05))
