"""What is wrong with a catalogue."""

import re
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

import polib

from .extract import SENTENCES, Source
from .files import read

_PERCENT = re.compile(r"%(?:\(\w+\))?[-#0+]*\d*(?:\.\d+)?[sdfgr%]|%")
_BRACES = re.compile(r"\{[^{}]*\}")
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")


def _fields(template: str) -> set[tuple[str, str, str | None]]:
    # A word that moves to the start of a sentence, or away from it, changes its case.
    return {
        (name, "" if spec in ("lower", "capital") else spec or "", conversion)
        for _, name, spec, conversion in Formatter().parse(template)
        if name is not None
    }


def _percents(text: str) -> tuple[set[str], list[str]]:
    marks = _PERCENT.findall(text)
    named = {mark for mark in marks if mark.startswith("%(")}
    return named, [mark for mark in marks if mark not in named and mark != "%%"]


def fault(english: str, translated: str, domain: str) -> str | None:
    if not translated.strip():
        return "untranslated"
    if domain == SENTENCES:
        try:
            if _fields(english) != _fields(translated):
                return "other placeholders or formats"
        except ValueError:
            return "unmatched braces"
    elif set(_BRACES.findall(english)) != set(_BRACES.findall(translated)):
        return "other placeholders or formats"
    elif set(_PERCENT.findall(english) + _PERCENT.findall(translated)) - {"%"} and (
        _percents(english) != _percents(translated)
    ):
        return "other placeholders or formats, or a single %"
    if sorted(_TAG.findall(english)) != sorted(_TAG.findall(translated)):
        return "other HTML tags"
    if domain != SENTENCES and '"' in translated and '"' not in english:
        return "a straight double quote, which would end an HTML attribute"
    return None


def _entry_fault(source: Source, entry: polib.POEntry) -> str | None:
    if entry.fuzzy:
        return "fuzzy"
    if not source.plural:
        return fault(source.text, entry.msgstr, source.domain)
    one, many = (entry.msgstr_plural.get(form, "") for form in (0, 1))
    # French counts zero as singular, so its singular may need the number that English leaves out.
    singular = fault(source.plural, one, source.domain) and fault(source.text, one, source.domain)
    return singular or fault(source.plural, many, source.domain)


def problems(path: Path, sources: dict[Source, list[str]]) -> Iterator[str]:
    entries = read(path)
    for source in sources:
        if source.domain == path.stem:
            found = _entry_fault(source, entries[source]) if source in entries else "missing"
            if found:
                yield f"{found}: {source.text!r}"
    yield from (f"no longer used: {each.text!r}" for each in entries if each not in sources)
    compiled = path.with_suffix(".mo")
    if not (path.exists() and compiled.exists()):
        yield "not compiled"
    elif compiled.read_bytes() != polib.pofile(str(path), encoding="utf-8").to_binary():
        yield f"{compiled.name} is stale"
