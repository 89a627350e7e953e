"""Finds every text that a person reads, with no need of GNU gettext."""

import ast
import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
# Texts of gettext, and templates of `message(...)`, whose context is their code.
GETTEXT, SENTENCES = DOMAINS = ("django", "sentences")
# What each function's leading arguments are. `_` and `lazy` are this project's aliases.
ARGUMENTS = {
    **dict.fromkeys(("_", "lazy", "gettext", "gettext_lazy", "gettext_noop"), ("text",)),
    **dict.fromkeys(("ngettext", "ngettext_lazy"), ("text", "plural")),
    **dict.fromkeys(("pgettext", "pgettext_lazy", "message"), ("context", "text")),
    **dict.fromkeys(("npgettext", "npgettext_lazy"), ("context", "text", "plural")),
}
_STRING = r"""u?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
_TEMPLATE_CALL = re.compile(rf"(?:\b_|\bn?p?gettext)\({_STRING}(?:, {_STRING})*(?:, ?count)?\)")


class Source(NamedTuple):
    domain: str
    text: str
    context: str | None = None
    plural: str | None = None


def _in_python(code: str) -> Iterator[Source]:
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        wanted = ARGUMENTS.get(name, ())
        values = [getattr(each, "value", None) for each in call.args[: len(wanted)]]
        given = {key: each for key, each in zip(wanted, values, strict=False) if type(each) is str}
        if given.get("text") and len(given) == len(wanted):
            yield Source(SENTENCES if name == "message" else GETTEXT, **given)


def _in_template(markup: str) -> Iterator[Source]:
    for call in _TEMPLATE_CALL.findall(templatize(markup)):
        yield from _in_python(call)


def _in_tables() -> Iterator[tuple[Source, Path]]:
    """The sentences that the engine's tables hold."""
    engine = ROOT / "apps/analysis/engine"
    for path, code, column in (
        (engine / "api581/tables/effectiveness.csv", lambda row: row["code"], "text"),
        (
            engine / "api653/tables/eemua159_intervals.csv",
            lambda row: f"api653.service_group_{row['group'].lower()}",
            "service",
        ),
    ):
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            yield Source(SENTENCES, row[column], code(row)), path


def _in_files() -> Iterator[tuple[Source, Path]]:
    for folder in ("apps", "rbi_site"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if "migrations" not in path.parts:
                yield from ((each, path) for each in _in_python(path.read_text(encoding="utf-8")))
    for path in sorted((ROOT / "templates").rglob("*.*")):
        yield from ((each, path) for each in _in_template(path.read_text(encoding="utf-8")))


def extract() -> dict[Source, list[str]]:
    """Each text with the files that hold it, in the order of the source."""
    found: dict[Source, list[str]] = {}
    for source, path in (*_in_files(), *_in_tables()):
        files = found.setdefault(source, [])
        if (name := path.relative_to(ROOT).as_posix()) not in files:
            files.append(name)
    # A catalogue has one entry for a text that is also some plural's singular.
    for source in [each for each in found if each.plural]:
        found[source] += found.pop(source._replace(plural=None), [])
    return found
