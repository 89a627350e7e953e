"""Cells that choose among a few values, or say yes or no."""

import re
from functools import cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.analysis.engine.api653.materials import find_material, find_stainless
from apps.analysis.engine.messages import joined
from apps.core.names import plate_key

from ...errors import Question, quoted
from ...words.cells import folded, text_of
from ...words.terms import term
from ..fields import Field, register_fields
from ..headers.columns import RegisterColumn
from ..translated import in_each_language
from .grid import Grid, is_clear
from .roofs_and_statuses import ROOF_TYPES, STATUSES
from .terms import CARBON_STEEL, EARNS_NOTHING, FILLER, NO, NOT_NOW, PARTLY_STAINLESS, TERMS, YES


class Meant(NamedTuple):
    facts: dict[str, Any]  # by the name of a field
    is_whole: bool = True


NOT_UNDERSTOOD = Meant({}, False)


def _plain(text: str) -> str:
    return " ".join(folded(text).replace("_", " ").split())


@cache
def choice_labels(role: str) -> dict[str, dict[Any, str]]:
    """By language and value, as an export writes them."""
    column = register_fields()[role].column
    return in_each_language(dict(column.flatchoices if column is not None else ()), _plain)


@cache
def _listed(role: str) -> dict[str, Any]:
    """A field's values, by their codes and by their labels as an export has them."""
    # English comes last, and so wins.
    choices = (each for labels in reversed(choice_labels(role).values()) for each in labels.items())
    return {_plain(str(name)): value for value, label in choices for name in (value, label)}


def _word(pattern: str) -> str:
    return rf"(?<!\w)(?:{pattern})(?!\w)"


def _by_terms(plain: str, name: str) -> Meant:
    facts: dict[str, Any] = {}
    is_whole = True
    for pattern, given, is_cautious in TERMS[name]:
        rest, found = re.subn(_word(pattern), " ", plain)
        if not found:
            continue
        plain = rest
        new = {key: value for key, value in given.items() if key not in facts}
        # "Epoxy, fibreglass" is one lining; "clay, gravel" are two soils.
        if (is_cautious and new) or (name == "soil" and given and not new):
            is_whole = False
        if name in given and name in facts:
            continue
        if "pad" not in given or "pad" in new:
            facts |= new
    facts = {key: value for key, value in facts.items() if value != ""}
    has_more = bool(re.search(r"\w", re.sub(_word(FILLER), " ", plain)))
    return Meant(facts, bool(facts) and is_whole and not has_more)


def _steel(text: str, plain: str) -> Meant:
    if stainless := find_stainless(text):
        if re.search(_word(PARTLY_STAINLESS), plain):
            return Meant({"steel": "carbon"}, False)
        return Meant({"steel": stainless}, bool(re.search(r"304|316|1[.,]4[34]0", plain)))
    if material := find_material(text):
        return Meant({"steel": "carbon", "material": material})
    return Meant({"steel": "carbon"}) if re.fullmatch(CARBON_STEEL, plain) else NOT_UNDERSTOOD


def _denied(field: Field, plain: str) -> Meant | None:
    """Such as "no", "none" or "senza rivestimento"."""
    if not re.match(rf"(?:{NO})(?:$|[ ,.;:(])", plain):
        return None
    # "Not since 2010" and "no, planned" say more than no.
    is_whole = len(plain.split()) < 3 and not re.search(r"[\d,;(]", plain[1:])
    if field.type == "flag":
        return Meant({field.name: False}, is_whole)
    return Meant({field.name: "none"}, is_whole) if "none" in _listed(field.role) else None


def meaning_in(text: str, field: Field) -> Meant:
    plain = _plain(text[:200])
    name = field.column.name if field.column is not None else field.name
    if plain in _listed(field.role):
        return Meant({name: _listed(field.role)[plain]})
    if name in ("roof_type", "status"):
        value = term(text[:200], ROOF_TYPES if name == "roof_type" else STATUSES)
        # Such as "TG doppio pontone".
        if not value and name == "roof_type" and (code := re.match(r"[a-z]{2,4}\b", plain)):
            value = term(code[0], ROOF_TYPES) if code[0] not in ("open", "none") else None
            return Meant({name: value} if value else {}, False)
        return Meant({name: value}) if value else NOT_UNDERSTOOD
    if name == "steel":
        return _steel(text, plain)
    if name == "material":
        material = find_material(text)
        return Meant({name: material}) if material else NOT_UNDERSTOOD
    if denied := _denied(field, plain):
        return denied
    if field.type == "flag" and re.fullmatch(YES, plain.rstrip(".")):
        return Meant({name: True})
    if re.search(_word(NOT_NOW), plain) or "?" in plain:
        return NOT_UNDERSTOOD
    if name in EARNS_NOTHING and re.search(_word(EARNS_NOTHING[name]), plain):
        return NOT_UNDERSTOOD
    return _by_terms(plain, name) if name in TERMS else NOT_UNDERSTOOD


def _described(facts: dict[str, Any], field: Field) -> str:
    parts: list[str] = []
    for name, value in facts.items():
        column = getattr(register_fields().get(name), "column", None) or field.column
        if isinstance(value, bool):
            answer = _("yes") if value else _("no")
            parts.append(joined((column.verbose_name, " (", answer, ")"), ""))
        else:
            parts.append(str(dict(column.flatchoices).get(value, value)))
    return joined(parts, "; ")


def read_choices(grid: Grid, column: RegisterColumn) -> dict[int, Meant]:
    """By place, what a cell means. A fact that is None clears its field."""
    field = register_fields()[column.role]
    answered = {plate_key(word): status for word, status in grid.table.options.statuses.items()}
    known: dict[str, Meant] = {}
    found = {}
    for place, cell in grid.filled(column):
        text = text_of(cell)
        if is_clear(cell) and field.column is not None:
            known[text] = Meant({field.column.name: None})
        elif field.role == "status" and plate_key(text) in answered:
            known[text] = Meant({"status": answered[plate_key(text)]})
        elif text not in known:
            known[text] = meaning_in(text, field)
        facts, is_whole = found[place] = known[text]
        if field.role == "status" and not is_whole:
            raise _status_question(text, grid.rows[place], column)
        if not is_whole:
            grid.not_understood(place, column, _described(facts, field), cautiously=True)
    return found


def _status_question(text: str, row: int, column: RegisterColumn) -> Question:
    """A tank with no status counts as in service, so a word that is not understood is asked."""
    labels = {
        "in_service": _("In service"),
        "open": _("Out of service for a time"),
        "retired": _("Retired"),
    }
    return Question(
        _("is a tank that is %s in service, out of service or retired?") % quoted(text),
        "statuses",
        [(f"{text}={status}", label) for status, label in labels.items()],
        row,
        column.name,
    )
