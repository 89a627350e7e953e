"""Every list, mapping and count that a method takes states its bound."""

import json

import pytest

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import METHODS, get_method

BOUND_OF_TYPE = {
    "array": {"maxItems"},
    "integer": {"maximum", "exclusiveMaximum", "enum", "const"},
    "object": {"maxProperties", "properties"},
}


def unbounded(schema, path=""):
    if isinstance(schema, list):
        for each in schema:
            yield from unbounded(each, path)
    elif isinstance(schema, dict):
        bounds = BOUND_OF_TYPE.get(str(schema.get("type")))
        if bounds and not bounds & schema.keys():
            yield f"{path} ({schema['type']})"
        for key, inner in schema.items():
            if key in ("$defs", "properties"):
                for name, each in inner.items():
                    yield from unbounded(each, f"{path}.{name}")
            elif key != "default":
                yield from unbounded(inner, path)


@pytest.mark.parametrize("name", METHODS)
def test_every_input_is_bounded(name):
    assert list(unbounded(get_method(name).input_type.model_json_schema())) == []


@pytest.mark.parametrize(
    ("name", "inputs", "field"),
    [
        ("extremes", {"maxima_mm": [1, 2, 3], "bootstrap": 10**9}, "bootstrap"),
        ("extremes", {"maxima_mm": [1] * 10**6}, "maxima_mm"),
        ("assess", {"tank": {"built_on": "2000-01-01"}, "product": {"name": "Oil"},
                    "policy": {"cost_factor": 1e300}}, "policy.cost_factor"),
    ],
)  # fmt: skip
def test_input_past_a_bound_is_refused_by_name(name, inputs, field):
    with pytest.raises(InputError) as refusal:
        get_method(name).run_json(json.dumps(inputs))
    assert refusal.value.field == field
