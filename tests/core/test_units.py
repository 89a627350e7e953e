import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.units import UNITS, convert_text, unit_of


# By definition: 1 in = 25.4 mm, 1 bbl = 42 x 231 in3, 1 lb = 0.45359237 kg, g = 9.80665 m/s2.
@pytest.mark.parametrize(
    ("name", "customary", "si"),
    [
        ("nominal_mm", 0.25, 6.35),
        ("diameter_m", 100, 30.48),
        ("capacity_m3", 1, 42 * 231 * 0.0254**3),
        ("cleanup_per_m3", 1, 1 / (42 * 231 * 0.0254**3)),
        ("yield_mpa", 30_000, 30_000 * 0.45359237 * 9.80665 / 25.4**2),
        ("density_kg_m3", 1, 0.45359237 / 0.3048**3),
        ("temperature_c", 212, 100),
    ],
)
def test_customary_units(name, customary, si):
    assert unit_of(name, "us").to_si(customary) == pytest.approx(si, rel=1e-10)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(list(UNITS)), st.floats(1e-3, 1e6))
def test_a_value_survives_the_round_trip(suffix, value_si):
    unit = unit_of(suffix, "us")
    assert unit.to_si(unit.from_si(value_si)) == pytest.approx(value_si, rel=1e-9)


def test_a_sentence_is_restated_for_a_customary_site_alone():
    text = "Ring reaches 6.35 mm in 2031 at 0.254 mm a year, under 3.048 m of product (API 653)"
    assert convert_text(text, "metric") == text
    assert convert_text(text, "us") == (
        "Ring reaches 0.250 in in 2031 at 0.0100 in a year, under 10.0 ft of product (API 653)"
    )
