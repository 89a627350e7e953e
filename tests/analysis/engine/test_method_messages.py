"""Every word that a method gives is in a message, and every quantity in it can be converted."""

import json
import re
from collections import defaultdict
from functools import cache
from typing import get_args

import pytest
from pydantic import BaseModel

from apps.analysis.engine.api581 import terms
from apps.analysis.engine.api581.scope import required_scope
from apps.analysis.engine.api653.shell_limits import TOO_WIDE
from apps.analysis.engine.growth.gumbel.method import gumbel_life
from apps.analysis.engine.growth.gumbel.schema import GumbelInspection, GumbelLifeInput, GumbelZone
from apps.analysis.engine.messages import Message, message
from apps.analysis.engine.stored_messages import messages_in, pack_messages, unpack_messages
from apps.core.messages import render
from apps.core.units import convert_text
from tests.analysis.engine.varied_inputs import varied_results

# How many variations of each pinned input are run: few where a run is slow.
VARIATIONS = {
    "floor-interval": 15,
    "first-interval": 8,
    "fixed-intervals": 40,
    "shell-thickness": 8,
    "shell-buckling": 4,
    "settlement": 8,
    "floor-risk": 6,
    "shell-risk": 4,
    "floor-rate": 10,
    "effectiveness": 40,
    "extremes": 0,
    "gumbel-life": 0,
    "forecast": 0,
    "gamma-process": 0,
    "blast": 2,
    "impact": 4,
    "domino": 0,
}
CITATIONS = re.compile(
    r"(API 65[03]|MSB B06-105|Monte Carlo|Kinney-Graham|Kingery-Bulmash|BRL|De Marre"
    r"|[\w-]+ \(?\d{4}\)?|Gumbel \(1958\), Statistics of Extremes|Ancione, .*)"
)
SYMBOLS = {"min", "max", "sqrt", "rho", "alpha", "eps"}
SYMBOLS |= {"Art", "Cqo", "DIF", "Ecr", "MRT", "Pcr", "Sarc", "StPr", "UPr"}
# Fields and arguments that hold a code, not words for a reader.
CODES = {"code", "kind", "part", "technique", "verdict", "governed_by", "best", "method"}
CODES |= {"model", "mode", "governing_mode", "outside", "variable", "variables", "separator"}


@cache
def runs(method):
    return list(varied_results(method, VARIATIONS[method]))


def plain_texts(value, field=""):
    """Each text that is no message, be it a field or the argument of a message."""
    if isinstance(value, Message):
        value = value.arguments
    elif isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, dict):
        for name, each in value.items():
            yield from plain_texts(each, name)
    elif isinstance(value, tuple):
        for each in value:
            yield from plain_texts(each, field)
    elif isinstance(value, str) and field not in CODES:
        yield field, value


def typed_in(inputs_json):
    return {json.loads(text) for text in re.findall(r'"(?:[^"\\]|\\.)*"', inputs_json)} | {"USD"}


@pytest.mark.parametrize("method", VARIATIONS)
def test_all_words_are_in_messages(method):
    loose = {
        (field, text)
        for inputs, result in runs(method)
        for typed in [typed_in(inputs)]
        for field, text in plain_texts(result)
        if set(re.findall("[A-Za-z]{3,}", text)) - SYMBOLS
        and text not in typed
        and not CITATIONS.fullmatch(text)
    }
    assert not loose


@pytest.mark.parametrize("method", VARIATIONS)
def test_a_us_reader_meets_no_metric_quantity(method):
    for _, result in runs(method):
        texts = [*messages_in(result), *(text for _, text in plain_texts(result))]
        for text in texts:
            # THOR's formula holds "15432.4 m", where m is the fragment's mass.
            shown = render(text, "us").replace("(15432.4 m)", "")
            assert convert_text(shown, "us") == shown


@pytest.mark.parametrize("method", VARIATIONS)
def test_messages_come_back_from_storage(method):
    for _, result in runs(method)[:10]:
        stored = unpack_messages(pack_messages(result))
        for text in messages_in(result):
            assert render(stored[text], "us") == render(text, "us")


def test_a_code_that_comes_from_a_table_has_one_template():
    scopes = [
        required_scope(component, grade, coated=True, insulated=insulated)
        for component in ("floor", "shell")
        for grade in "ABCDE"
        for insulated in (False, True)
    ]
    templates = defaultdict(set)
    for text in messages_in([scopes, [result for _, result in runs("fixed-intervals")]]):
        templates[text.code].add(text.template)
    assert templates["api581.scope_scan_floor"] and templates["api653.service_group_3"]
    assert all(len(found) == 1 for found in templates.values())


@pytest.mark.parametrize("options", [terms.Fluid, terms.Soil, terms.Pad, terms.Atmosphere])
def test_every_printed_option_has_a_message(options):
    for option in get_args(options):
        assert isinstance(terms.in_words(option), Message)
        assert terms.in_words(option) == option.replace("_", " ")


def test_a_limit_in_a_fixed_sentence_is_converted():
    # 61 m / 0.3048 = 200.13 ft
    assert "a diameter of 200.1 ft;" in render(TOO_WIDE, "us")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("Within 3.048 m", "Within 3.048 m"),
        (message("test.within", "Within {width_m:g m}", width_m=3.048), "Within 10.0 ft"),
    ],
)
def test_a_zone_keeps_its_name_whether_typed_or_a_message(name, shown):
    fit = GumbelInspection(age_years=20, location_mm=1, scale_mm=0.3, blocks=50)
    zone = GumbelZone(name=name, critical_depth_mm=4, inspections=(fit,))
    result = gumbel_life(GumbelLifeInput(zones=(zone,), draws=500))
    assert render(result.critical_zone, "us") == shown
    assert render(result.steps[1].label, "us") == f"{shown}: corrosion rate"
