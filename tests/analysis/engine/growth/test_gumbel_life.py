import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
METHOD = get_method("gumbel-life")
# Age, location and scale: Tables 2 and 3 of Ancione, Mennuti, Bragatto, Milazzo and Proverbio.
RING_2002, RING_2008, RING_FORECAST = (37, 1.076, 0.876), (43, 1.613, 1.186), (43, 1.630, 1.225)
CENTRE = ((37, 1.926, 0.527), (43, 2.292, 0.715))
Y90 = stats.gumbel_r.ppf(0.9)


def published(*rows, blocks=135):
    return [
        {"age_years": age, "location_mm": location, "scale_mm": scale, "blocks": blocks}
        for age, location, scale in rows
    ]


def zone(inspections, name="ring", critical_depth_mm=6, **options):
    fields = {"name": name, "critical_depth_mm": critical_depth_mm, "inspections": inspections}
    return fields | options


def run(*zones, **options):
    return METHOD.run_json(json.dumps({"zones": zones, **options}))


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.mark.parametrize("blocks", [48, 135, 10_000])  # the paper does not give the number
def test_the_papers_annular_ring(blocks):
    centre = zone(published(*CENTRE), "centre", 5.5)
    result = run(centre, zone(published(RING_2002, RING_2008, blocks=blocks)))
    ring = result.zones[1]
    assert result.critical_zone == "ring"
    assert ring.rate_mm_per_year.median == pytest.approx(0.22, abs=0.01)
    assert ring.remaining_life_years.median == pytest.approx(7, abs=0.3)
    assert "per_plate_quantile" in codes(result)


def test_the_papers_rate_is_the_slope_up_to_its_own_forecast():
    ring = run(zone(published(RING_2002, RING_FORECAST, blocks=10_000))).zones[0]
    assert ring.past_rate_mm_per_year.median == pytest.approx((4.387 - 3.047) / 6, abs=0.001)


def test_one_inspection_assumes_growth_near_a_line_and_says_so():
    result = run(zone(published((20, 2, 0.4))))
    life = result.zones[0].remaining_life_years
    assert life.median == pytest.approx(20 * 6 / (2 + Y90 * 0.4) - 20, rel=0.1)
    assert life.low < 0.6 * life.median
    assert "growth_assumed" in codes(result)


def test_posterior_matches_a_grid_with_scipys_likelihood():
    depths = stats.gumbel_r.rvs(2, 0.5, size=12, random_state=1)
    prior = {"age_years": 20, "location_mm": 1.5, "scale_mm": 0.3, "relative_sd": 0.2}
    inspection = {"age_years": 20, "maxima_mm": depths.tolist(), "threshold_mm": 1.8}
    found = run(zone([inspection], prior=prior), draws=20_000).zones[0]

    location, scale = np.linspace(1, 3, 300)[:, None], np.linspace(0.1, 1.2, 300)
    seen = depths[depths >= 1.8, None, None]
    density = stats.gumbel_r.pdf(seen, location, scale).prod(axis=0)
    density *= stats.gumbel_r.cdf(1.8, location, scale) ** (12 - len(seen))
    density *= stats.lognorm.pdf(location, 0.2, scale=1.5) * stats.lognorm.pdf(
        scale, 0.2, scale=0.3
    )
    for band, grid, axis in ((found.location_mm, location[:, 0], 1), (found.scale_mm, scale, 0)):
        marginal = density.sum(axis) / density.sum()
        expected = np.interp([0.05, 0.5, 0.95], marginal.cumsum() - marginal / 2, grid)
        assert (band.low, band.median, band.high) == pytest.approx(expected, rel=0.01)

    plot = found.location_densities
    assert plot.prior == pytest.approx(stats.lognorm.pdf(plot.values_mm, 0.2, scale=1.5), rel=0.01)
    assert np.trapezoid(plot.posterior, plot.values_mm) == pytest.approx(1, abs=0.02)


def test_a_prior_is_carried_from_its_own_age():
    prior = {"age_years": 10, "location_mm": 1, "scale_mm": 0.2, "relative_sd": 0.01}
    prior |= {"exponent": 0.5, "exponent_sd": 0.01}
    result = run(zone([{"age_years": 40, "maxima_mm": [None], "threshold_mm": 9}], prior=prior))
    assert result.zones[0].location_mm.median == pytest.approx(2, rel=0.01)  # 1 x (40 / 10)^0.5
    assert "prior_dominates" in codes(result)


def simulated(rng, plates):
    """Location 2 (t / 30)^0.8 and scale 0.5 (t / 30)^0.8, reported from 1 mm."""
    return [
        {
            "age_years": age,
            "maxima_mm": np.abs(rng.gumbel(2, 0.5, plates) * (age / 30) ** 0.8).tolist(),
            "threshold_mm": 1,
        }
        for age in (15, 30)
    ]


TRUE_LIFE = 30 * (4.5 / (2 + Y90 * 0.5)) ** (1 / 0.8) - 30


def test_known_growth_is_recovered_from_many_plates():
    found = run(zone(simulated(np.random.default_rng(1), 5000), critical_depth_mm=4.5)).zones[0]
    assert (found.location_mm.median, found.scale_mm.median) == pytest.approx((2, 0.5), rel=0.02)
    assert found.location_exponent.median == pytest.approx(0.8, abs=0.03)
    assert found.remaining_life_years.median == pytest.approx(TRUE_LIFE, rel=0.07)


def test_the_lifes_interval_holds_the_truth_about_nine_times_in_ten():
    rng = np.random.default_rng(2)
    zones = (zone(simulated(rng, 60), critical_depth_mm=4.5) for _ in range(150))
    lives = [run(each, draws=600).zones[0].remaining_life_years for each in zones]
    held = np.mean([life.low <= TRUE_LIFE <= life.high for life in lives])
    assert held == pytest.approx(0.9, abs=0.074)  # three binomial standard errors


def test_a_floor_that_seems_to_improve_gets_a_warning_and_no_negative_rate():
    result = run(zone(published((20, 2, 0.5), (30, 1.6, 0.4))))
    assert result.zones[0].rate_mm_per_year.low >= 0
    assert "little_growth" in codes(result)


def test_a_very_sharp_posterior_is_still_sampled_well():
    rows = [(age, age / 15, age / 100) for age in range(1, 31)]
    found = run(zone(published(*rows, blocks=100_000))).zones[0]
    assert found.effective_draws > 1000
    assert found.scale_exponent.median == pytest.approx(1, abs=0.002)


def test_a_floor_with_few_reported_plates_is_flagged():
    depths = np.maximum(np.random.default_rng(3).gumbel(-2, 1, 1000), 0).tolist()
    inspection = {"age_years": 20, "maxima_mm": depths, "threshold_mm": 1.5}
    assert "location_near_zero" in codes(run(zone([inspection])))


def test_a_zone_past_its_limit_has_no_life_and_is_critical():
    spent = zone(published((50, 6, 1)), "spent")
    result = run(zone(published((10, 4, 0.5))), spent)
    assert result.zones[1].remaining_life_years.high == 0
    assert result.critical_zone == "spent"


def test_zones_are_compared_by_date_and_not_by_age():
    young = zone(published((10, 3, 0.5)), "young", installed_after_years=40)
    assert run(young, zone(published((40, 4.5, 0.5)), "old")).critical_zone == "old"


@pytest.mark.parametrize(
    ("inspection", "field"),
    [
        ({"maxima_mm": [2] * 9}, "zones.0.inspections"),
        ({"location_mm": 2, "scale_mm": 1}, "zones.0.inspections.0.blocks"),
        ({"maxima_mm": [1, 2], "scale_mm": 1}, "zones.0.inspections.0.scale_mm"),
    ],
)
def test_bad_input_names_its_field(inspection, field):
    with pytest.raises(InputError) as caught:
        run(zone([{"age_years": 20, **inspection}]))
    assert caught.value.field == field


AGE, SIZE = st.floats(0.01, 500), st.floats(0.001, 1000)
FIT = {"age_years": AGE, "location_mm": SIZE, "scale_mm": SIZE}
INSPECTION = st.fixed_dictionaries(FIT | {"blocks": st.integers(3, 100_000)}) | (
    st.fixed_dictionaries(
        {"age_years": AGE, "maxima_mm": st.lists(st.none() | st.floats(0, 1000), min_size=1)},
        optional={"threshold_mm": st.floats(0, 1000)},
    )
)
PRIOR = st.fixed_dictionaries(
    FIT, optional={"relative_sd": st.floats(0.01, 3), "exponent": st.floats(0.05, 4.5)}
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(INSPECTION, min_size=1, max_size=3), PRIOR, SIZE, st.floats(0.5, 0.999999))
def test_any_valid_input_gives_a_result_that_loads_again(inspections, prior, critical, quantile):
    result = run(zone(inspections, "z", critical, prior=prior), draws=500, quantile=quantile)
    assert type(result).model_validate_json(result.model_dump_json()) == result
