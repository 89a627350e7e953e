"""Holds every `message(...)` of the source to what storing and translating it needs."""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path
from string import Formatter

ROOT = Path(__file__).parent.parent


@cache
def calls():
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node)
        for folder in ("apps", "rbi_site")
        for path in sorted((ROOT / folder).rglob("*.py"))
        if "message(" in (source := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "message"
    ]


def test_code_and_template_are_written_out_and_match_the_arguments():
    assert calls()
    for place, call in calls():
        assert [type(each) for each in call.args] == [ast.Constant] * 2, place
        wanted = {name for _, name, _, _ in Formatter().parse(call.args[1].value) if name}
        assert wanted == {keyword.arg for keyword in call.keywords}, place


def test_a_code_has_one_template():
    templates = defaultdict(set)
    for _, call in calls():
        templates[call.args[0].value].add(call.args[1].value)
    assert {code: found for code, found in templates.items() if len(found) > 1} == {}
