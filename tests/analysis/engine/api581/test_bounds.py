"""Each method, on inputs drawn from the ends and the middle of its own schema."""

import json
import random

import pytest

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method


def draw(schema, definitions, rng):
    if "$ref" in schema:
        return draw(definitions[schema["$ref"].rpartition("/")[2]], definitions, rng)
    if "anyOf" in schema:
        return draw(rng.choice(schema["anyOf"]), definitions, rng)
    if "enum" in schema:
        return rng.choice(schema["enum"])
    match schema["type"]:
        case "object":
            return {name: draw(s, definitions, rng) for name, s in schema["properties"].items()}
        case "array":
            length = rng.choice([schema.get("minItems", 0), 2, 2, 2, 2, schema["maxItems"]])
            return [draw(schema["items"], definitions, rng)] * length
        case "number":
            low, high = schema.get("minimum", 5e-324), schema["maximum"]
            return rng.choice([low, high, min(max(rng.uniform(0, 20), low), high)])
        case other:
            return {"boolean": rng.random() < 0.5, "string": "EUR", "null": None}[other]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["floor-risk", "shell-risk", "floor-rate", "effectiveness"])
def test_no_valid_input_crashes(name):
    method, rng, answered = get_method(name), random.Random(581), 0
    schema = method.input_type.model_json_schema()
    for _ in range(300):
        text = json.dumps(draw(schema, schema.get("$defs"), rng))
        method.input_type.model_validate_json(text, strict=True)
        try:
            result = method.run_json(text)
        except InputError:
            continue
        answered += 1
        assert method.result_type.model_validate_json(result.model_dump_json()) == result
    assert answered > 100
