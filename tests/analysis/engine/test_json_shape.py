"""The walk over a large input refuses only what the method would, and does so early."""

import json
import random
import tracemalloc
from pathlib import Path

import pytest
from pydantic import ValidationError

from apps.analysis.engine import json_shape
from apps.analysis.engine.base import InputError
from apps.analysis.engine.json_shape import check_shape, without_strings
from apps.analysis.engine.registry import METHODS, get_method
from rbi_site.calc import split_inputs

INPUTS = Path(__file__).parents[2] / "releases" / "calc_inputs"
COUNT = 200_000


def refuses(check, text):
    try:
        check(text)
    except (InputError, ValidationError):
        return True
    return False


@pytest.mark.parametrize("name", METHODS)
def test_the_walk_refuses_nothing_that_the_method_takes(name, monkeypatch):
    monkeypatch.setattr(json_shape, "LEAST_WALKED_BYTES", 0)
    model, rng = get_method(name).input_type, random.Random(19)
    cases = (INPUTS / f"{name}.jsonl").read_text().splitlines()
    lines = [json.dumps(json.loads(case)["input"]) for case in cases]
    for line in lines:
        check_shape(line, model)
    spread = json.dumps(json.loads(min(lines, key=len)), indent=1).replace(",", " ,")
    check_shape(spread, model)
    # The walk got to the end: it sees a stranger there.
    with pytest.raises(InputError, match=r'^str"anger: Extra inputs'):
        check_shape(spread[:-1] + ', "str\\"anger": 1}', model)
    for _ in range(40):
        at = rng.randrange(len(spread))
        text = spread[:at] + rng.choice(['"', "\\", "[", "{}", ",", "null", ""]) + spread[at + 1 :]
        if refuses(lambda text: check_shape(text, model), text):
            assert refuses(lambda text: model.model_validate_json(text, strict=True), text)


@pytest.mark.parametrize(
    ("start", "item", "end", "fault"),
    [
        ('{"zones":[', "{}", "]}", "zones: Input should have at most 3 items"),
        ('{\n"zones":[', "\n[]", "]\n}", "zones: Input should have at most 3 items"),
        ('{"zones":[', '{"surveys":[]}', "]}", "zones.0.kind: Field required"),
        ("{", '"x":0', "}", "x: Extra inputs are not permitted"),
        ('{"tank":{"built_on":[', "0", "]}}", "tank.built_on: Input should be a single value"),
        ("[", "{}", "]", "Input should be an object"),
    ],
)
def test_a_long_list_is_refused_in_little_memory(start, item, end, fault):
    method, text = get_method("assess"), start + ",".join([item] * COUNT) + end
    refuses(method.run_json, text)
    tracemalloc.start()
    try:
        [one_input] = split_inputs(text)
        with pytest.raises(InputError) as refusal:
            method.run_json(one_input)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert str(refusal.value) == fault and peak_bytes < 8 * len(text)


def test_a_list_within_its_bound_stops_at_its_first_fault():
    model = get_method("extremes").input_type
    with pytest.raises(ValidationError) as refusal:
        model.model_validate_json(json.dumps({"maxima_mm": ["a"] * 50_000}), strict=True)
    # The second says that no sound item is left.
    assert refusal.value.error_count() <= 2
    check_shape(json.dumps({"maxima_mm": [1] * 50_000}), model)


def test_long_lines_are_still_one_input_each():
    line = json.dumps({"names": ["}["] * COUNT})
    assert split_inputs(f"{line}\n\n{line}\n") == [line, line]
    assert split_inputs(f"{{\n{line}") == ["{", line]


def test_strings_are_left_out_across_pieces():
    text = json.dumps(['a,"\\', "[" * 100_000, {"\\": 1}], separators=",:")
    assert without_strings(text.encode()) == b"[,,{:1}]"
