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


@pytest.mark.parametrize(
    ("name", "system", "typed"),
    [
        ("nominal_mm", "us", "0.3125"),
        ("nominal_mm", "us", "0.28125"),
        ("nominal_mm", "us", "0.250"),
        ("height_m", "us", "45.75"),
        ("capacity_m3", "us", "0.4"),
        ("capacity_m3", "us", "35,000"),
        ("capacity_m3", "us", "1,234,567"),
        ("temperature_c", "us", "98.6"),
        ("nominal_mm", "metric", "7.9375"),
        ("height_m", "metric", "12.345"),
        ("density_kg_m3", "metric", "832.5"),
    ],
)
@pytest.mark.parametrize("stored_places", [6, 15], ids=["read from a file", "typed"])
def test_a_value_reads_back_as_typed(name, system, typed, stored_places):
    unit, value = unit_of(name, system), float(typed.replace(",", ""))
    stored = round(unit.to_si(value), stored_places)
    assert (unit.number(stored), unit.figure(stored)) == (typed, value)


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(list(UNITS)), st.integers(1, 10**6), st.integers(0, 2))
def test_any_short_figure_reads_back(suffix, digits, more_places):
    unit = unit_of(suffix, "us")
    value = round(digits / 10 ** (unit.decimals + more_places), 9)
    assert float(unit.number(unit.to_si(value)).replace(",", "")) == value


def test_a_computed_value_keeps_the_usual_places_but_never_reads_as_zero():
    assert unit_of("mm", "metric").number(10 / 3) == "3.33"
    assert unit_of("m3", "metric").number(1 / 3) == "0.33"
    assert unit_of("mm", "metric").number(1e-12) == "0.00"
    assert unit_of("mm", "metric").rounded(2.137) == "2.14"
