import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.analysis.engine.growth.forecast import forecast
from apps.analysis.engine.growth.forecast.inputs import (
    ForecastInput,
    Inspection,
    NewPlate,
    Parameters,
    SimilarFloor,
)
from apps.analysis.engine.growth.forecast.method import ForecastResult
from apps.analysis.engine.growth.forecast.simulate import simulate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
quick = settings(derandomize=True, deadline=None, max_examples=40, database=None)
names = st.sampled_from([f"P{number}" for number in range(16)])


@st.composite
def inspections(draw, age, depth, sd):
    depths = draw(st.dictionaries(names, st.none() | depth, min_size=1))
    patches = st.dictionaries(st.sampled_from(sorted(depths)), st.none() | depth, max_size=2)
    return Inspection(
        age_years=draw(age),
        depths_mm=depths,
        patched_mm=draw(patches),
        sizing_sd_mm=draw(sd),
        threshold_mm=draw(depth),
    )


def floors(age, depth, thickness, sd, **more):
    new_plate = st.builds(NewPlate, plate=names, age_years=age, nominal_mm=thickness)
    return st.builds(
        ForecastInput,
        nominal_mm=thickness,
        minimum_mm=st.just(0.1),
        plates=st.integers(16, 24),
        inspections=st.lists(inspections(age, depth, sd), min_size=1, max_size=6),
        new_plates=st.lists(new_plate, max_size=2),
        ages_years=st.lists(age, min_size=2, max_size=6).map(sorted),
        draws=st.just(200),
        seed=st.integers(0, 9),
        **more,
    )


usual = floors(st.floats(2, 60), st.floats(0, 8), st.floats(6, 12), st.floats(0, 0.5))
any_depth = st.floats(0, 1000) | st.floats(0, 3)
extreme = floors(
    st.floats(0, 500),
    any_depth,
    st.floats(0.1, 1000),
    st.none() | any_depth,
    fixed=st.none() | st.builds(Parameters),
    similar_floors=st.lists(st.builds(SimilarFloor, exponent=st.floats(-100, 100)), max_size=2),
)


def lives(inputs):
    return simulate(inputs).years_to(2.5)


def with_latest(inputs, **changes):
    *earlier, last = sorted(inputs.inspections, key=lambda inspection: inspection.age_years)
    return inputs.model_copy(update={"inspections": (*earlier, last.model_copy(update=changes))})


def latest(inputs):
    return max(reversed(inputs.inspections), key=lambda inspection: inspection.age_years)


@settings(quick, max_examples=100)
@given(usual | extreme)
def test_any_valid_floor_gets_an_orderly_forecast_that_never_falls(inputs):
    result = forecast(inputs)
    assert ForecastResult.model_validate_json(result.model_dump_json()) == result
    thickest = max([inputs.nominal_mm, *(plate.nominal_mm for plate in inputs.new_plates)])
    for age in result.deepest:
        assert 0 <= age.p10_mm <= age.p50_mm <= age.p90_mm <= thickest
        assert age.p_perforation <= age.p_below_minimum
    for field in ("p10_mm", "p50_mm", "p90_mm", "p_below_minimum", "p_perforation"):
        values = [getattr(age, field) for age in result.deepest]
        assert values == sorted(values)


@quick
@given(usual, st.floats(0.01, 5), st.data())
def test_with_parameters_fixed_a_deeper_latest_reading_never_lengthens_life(inputs, extra, data):
    inputs = inputs.model_copy(update={"fixed": forecast(inputs).parameters})
    last = latest(inputs)
    plate = data.draw(st.sampled_from(sorted(last.depths_mm)))
    depth = last.depths_mm[plate]
    deeper = last.depths_mm | {plate: (last.threshold_mm if depth is None else depth) + extra}
    assert np.all(lives(with_latest(inputs, depths_mm=deeper)) <= lives(inputs) + 1e-3)


@quick
@given(usual, st.none() | st.floats(0, 8), st.data())
def test_a_patch_leaves_the_fit_unchanged_and_never_shortens_life(inputs, left, data):
    plate = data.draw(st.sampled_from(sorted(latest(inputs).depths_mm)))
    before, after = (with_latest(inputs, patched_mm=patches) for patches in ({}, {plate: left}))
    assert forecast(after).parameters == forecast(before).parameters
    assert np.all(lives(after) >= lives(before) - 1e-3)


@settings(quick, max_examples=10)
@given(usual)
def test_the_same_input_gives_the_same_output(inputs):
    assert forecast(inputs) == forecast(ForecastInput.model_validate_json(inputs.model_dump_json()))
