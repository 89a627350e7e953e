"""Every text of an assessment or a repair plan can be shown in other units and languages."""

import json
import re
from functools import cache
from typing import Literal, get_args, get_origin
from unittest import mock

import pytest
from hypothesis import Phase, given, settings
from pydantic import BaseModel

from apps.analysis.engine.assess.inputs import Product, ThinnedArea
from apps.analysis.engine.assess.tank import assess_dates
from apps.analysis.engine.messages import Message
from apps.analysis.engine.registry import get_method
from apps.analysis.engine.stored_messages import messages_in
from apps.core.messages import render
from tests.analysis.engine.assess.builders import (
    SETTING,
    course,
    gauged,
    source,
    survey,
    tank,
    zone,
)
from tests.analysis.engine.assess.test_invariants import tanks
from tests.releases.folders import HERE

TYPED = "EUR 2 m"
# Fields and arguments that hold a code, or a name that a person gave.
NOT_WORDING = {"code", "currency", "field", "plate", "governing_plate", "tag", "area"}
TOOLS = {"Old", "New"}
# Standards, and the symbols of formulas.
NOT_WORDS = re.compile(r"\b(API|EEMUA|max|min|sqrt|exp|[A-Z]+_\w+|[A-Z]{2,}|Cqo|Sarc|StPr|UPr)\b")
WORD = re.compile(r"\b([A-Za-z]{3,}|mm)\b")
SI_QUANTITY = re.compile(r"\d (mm|m|MPa)\b")


def is_code(annotation):
    return get_origin(annotation) is Literal or any(map(is_code, get_args(annotation)))


def texts(value, path=""):
    """Each text for people to read, with the place where it is."""
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            is_mapping = get_origin(field.annotation) is dict
            if name not in NOT_WORDING and (is_mapping or not is_code(field.annotation)):
                yield from texts(getattr(value, name), f"{path}.{name}")
    elif isinstance(value, dict | tuple | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts(each, path)


def plain_parts(text):
    """The text itself if it is no message, or else the plain texts among its arguments."""
    if isinstance(text, Message):
        for name, argument in text.arguments.items():
            if name not in NOT_WORDING:
                yield from plain_parts(argument)
    elif isinstance(text, tuple):
        for each in text:
            yield from plain_parts(each)
    elif isinstance(text, str):
        yield text


def faults(result, typed):
    for path, text in texts(result):
        if path.startswith(".statistics") and path.endswith(".source"):
            continue  # Authors and titles.
        for part in plain_parts(text):
            if part not in typed and WORD.search(NOT_WORDS.sub("", part)):
                yield f"{path} is not a message: {part}"
        if text not in typed and SI_QUANTITY.search(shown := render(text, "us")):
            yield f"{path} stays in SI: {shown}"


@cache
def cases(method):
    lines = (HERE / "calc_inputs" / f"{method}.jsonl").read_text().splitlines()
    return [json.loads(line)["input"] for line in lines]


@pytest.mark.parametrize("method", ["assess", "repair-plan"])
def test_the_frozen_cases_are_worded_in_messages(method):
    found = set()
    for inputs in cases(method):
        result = get_method(method).run_json(json.dumps(inputs))
        product = (inputs if method == "assess" else inputs["tank"])["product"]
        assert any(messages_in(result))
        found.update(faults(result, {product["name"], *TOOLS}))
    assert sorted(found) == []


@settings(derandomize=True, deadline=None, max_examples=60, phases=[Phase.generate])
@given(tanks)
def test_any_tank_is_worded_in_messages(inputs):
    with mock.patch("apps.analysis.engine.assess.tank.floor_forecast", return_value=None):
        result = assess_dates(inputs)
    assert sorted(faults(result, {inputs.product.name})) == []


def test_what_a_person_typed_is_not_converted():
    area = ThinnedArea(name=TYPED, least_mm=2.54, mean_mm=2.54, readings=1)
    result = assess_dates(
        tank(
            zone(survey(2020, plates={TYPED: 6.73})),
            facts=SETTING,
            product=Product(name=TYPED),
            courses=(course(gauged(2020, 11.9, thinned_areas=(area,))),),
        )
    )
    floor, shell = (render(reason, "us") for reason in result.unfit_reasons)
    # 8 - 6.73 = 1.27 mm, which is 0.050 in; 2.54 mm is 0.100 in.
    assert floor.startswith("Centre plates (plate EUR 2 m): 0.050 in was left")
    assert shell.startswith("Shell course 1 (area EUR 2 m): 0.100 in was left")
    assert render(source(result, "Product").value, "us") == TYPED
