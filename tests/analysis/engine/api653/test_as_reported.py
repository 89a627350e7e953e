"""Settlement, steels and thin floors as reports give them."""

import json

import numpy as np
import pytest

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from tests.reference import sample_path

TANK = {"diameter_m": 30, "height_m": 14, "yield_mpa": 207}


def run(name, inputs):
    method = get_method(name)
    return method.function(method.input_type.model_validate(inputs))


def sample(name):
    return json.loads(sample_path(f"reports/{name}").read_text())


def codes(result):
    return {warning.code for warning in result.warnings}


def tilted(angles_deg, tilt_mm=15):
    return 100 + tilt_mm * np.cos(np.radians(angles_deg) - 1)


def test_the_dense_sample_is_a_plain_tilt():
    result = run("settlement", sample("dense-survey.json"))
    assert (result.verdict, codes(result)) == ("within_limits", {"close_stations"})
    # By hand: four spacings are 5.236 m, and 1000 x 11 x 5.236^2 x 207 / (2 x 200000 x 14).
    assert result.limit_mm == pytest.approx(11.15, abs=0.01)


@pytest.mark.parametrize("count", [32, 72, 360])
@pytest.mark.parametrize("tilt_mm", [0, 15])
def test_scatter_passes_a_dense_survey_and_a_dip_does_not(count, tilt_mm):
    angles = np.arange(count) * 360 / count
    scatter = np.random.default_rng(count).uniform(-1.5, 1.5, count)
    sound = tilted(angles, tilt_mm) + scatter
    dipped = sound - 40 * np.exp(-(((angles - 180) / 12) ** 2))
    verdicts = [
        run("settlement", {**TANK, "elevations_mm": z.tolist()}).verdict for z in (sound, dipped)
    ]
    assert verdicts == ["within_limits", "beyond_limits"]


def test_uneven_stations_are_used_where_they_lie():
    angles = [0, 20, 45, 60, 95, 130, 165, 200, 235, 270, 305, 335]
    # This tilt leans the shell by 140 mm, which is no matter of the stations.
    inputs = {**TANK, "elevations_mm": tilted(angles, 150).tolist(), "plumb_limit_mm": 150}
    assert run("settlement", inputs).worst_deflection_mm > 5
    result = run("settlement", {**inputs, "angles_deg": angles})
    assert (result.mean_mm, result.amplitude_mm) == pytest.approx((100, 150))
    assert result.worst_deflection_mm == pytest.approx(0, abs=1e-9)
    assert result.verdict == "within_limits"
    # By hand: 20 and 25 degrees are 5.236 and 6.545 m; 1000 x 11 x L1 x L2 x 207 / (2 E H).
    assert result.stations[1].limit_mm == pytest.approx(13.93, abs=0.01)


def test_even_angles_change_nothing():
    inputs = {**TANK, "elevations_mm": [0, 3, 9, -30, 14, 10, 4, -1, 8, 2]}
    plain = run("settlement", inputs)
    placed = run("settlement", {**inputs, "angles_deg": list(range(0, 360, 36))})
    for name in ("r_squared", "worst_deflection_mm", "limit_mm", "highest_at_deg"):
        assert getattr(placed, name) == pytest.approx(getattr(plain, name))
    assert placed.arc.limit_mm == pytest.approx(plain.arc.limit_mm)


def test_a_stretch_that_was_not_levelled_is_inconclusive():
    angles = list(range(0, 240, 20))
    inputs = {**TANK, "elevations_mm": tilted(angles).tolist(), "angles_deg": angles}
    result = run("settlement", inputs)
    assert (result.verdict, codes(result)) == ("inconclusive", {"wide_gap"})


@pytest.mark.parametrize("angles", [[0, 90, 180], [0, 180, 90, 270], []])
def test_angles_must_fit_the_elevations(angles):
    with pytest.raises(InputError, match="angle"):
        run("settlement", {**TANK, "elevations_mm": [0, 1, 2, 1], "angles_deg": angles})


def test_the_current_rule_is_named_where_it_is_stricter():
    inputs = sample("thin-floor-rule.json")
    assert "current_rule_stricter" in codes(run("floor-interval", inputs))
    current = run("floor-interval", {**inputs, "critical_zone_rule": "current"})
    # By hand: (3.9 - 3.0) / 0.09.
    assert (current.interval_years, codes(current)) == (pytest.approx(10, abs=0.05), set())
    inputs["zones"][0]["nominal_mm"] = 6.35
    assert not codes(run("floor-interval", inputs))


@pytest.mark.parametrize(
    ("typed", "listed"), [("A 36", "A36"), ("A283-C", "A 283-C"), ("astm a516 gr 70", "A516-70")]
)
def test_a_steels_spelling_does_not_matter(typed, listed):
    def minimum_mm(material):
        courses = [{"height_m": 12, "material": material}]
        inputs = {**sample("steel-name.json"), "courses": courses}
        return run("shell-thickness", inputs).courses[0].minimum_mm

    assert minimum_mm(typed) == minimum_mm(listed)
