"""Every input of every method states its bounds."""

import pytest

from apps.analysis.engine.registry import METHODS, get_method

BOUND_OF_TYPE = {
    "array": {"maxItems"},
    "integer": {"maximum", "exclusiveMaximum", "enum", "const"},
    "number": {"maximum", "exclusiveMaximum", "enum", "const"},
    "string": {"maxLength", "enum", "const", "format", "pattern"},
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
