"""Finds a register's header, of up to three rows, and the history beside it."""

import re
from dataclasses import replace
from functools import cache

from ...limits import MAX_COLUMNS, MAX_HEADER_ROW
from ...options import ReadOptions
from ...tables.columns import IGNORE, Layout, Role
from ...tables.table import Table, choose_table
from ...words.cells import Row, Sheet, folded, text_of
from ..cells.units import split_unit, stored_unit
from ..fields import Field, register_fields
from ..first.columns import REGISTER as FIRST_LAYOUT
from .columns import SHARED_ROLES, is_history, name_columns
from .meaning import meaning_of

_HISTORY = re.compile(r"histor|storic|cronolog|verlauf")


def _role(field: Field) -> Role:
    is_size = stored_unit(field.name) in ("m", "mm", "m3")
    many = field.owner == "course" or field.role in SHARED_ROLES
    return Role(field.label, numeric=is_size, many=many, trailing=field.type == "prose")


@cache
def current_layout() -> Layout:
    """Its `rules` are the first ones, which `name_columns` takes where its own find nothing."""
    return replace(
        FIRST_LAYOUT,
        roles={role: _role(field) for role, field in register_fields().items()},
        current=None,
        own_finder=find_header,
        own_chooser=choose_tables,
    )


def choose_tables(sheets: list[Sheet], layout: Layout, options: ReadOptions) -> Table:
    """The list of tanks, with the workbook's histories as its companions; or a history alone."""
    layout = replace(layout, own_chooser=None)
    unplaced = options.model_copy(update={"header_row": None})
    tables = [find_header(sheet, layout, unplaced) for sheet in sheets if not sheet.hidden]
    histories = [table for table in tables if table.score >= 1 and is_history(table.columns)]
    taken = [table.sheet for table in histories]
    others = [sheet for sheet in sheets if not any(sheet is one for one in taken)]
    lists = [t for t in tables if t.score >= 1 and any(t.sheet is sheet for sheet in others)]
    if not lists or any(options.sheet == sheet.name for sheet in taken):
        return choose_table(sheets, layout, options)
    chosen = choose_table(others, layout, options)
    chosen.companions = histories
    return chosen


def find_header(sheet: Sheet, layout: Layout, options: ReadOptions) -> Table:
    """The rows that name the most columns, above the first row of data."""
    rows = sheet.top
    best, best_merit = Table(sheet, layout, options), (-1.0, -1.0)
    numbers = range(sheet.first_row, min(len(rows) + 1, sheet.first_row + MAX_HEADER_ROW))
    for first in [number for number in numbers if number == options.header_row] or numbers:
        if best.score > 1.002 and first > best.last_header_row + 3:
            break
        lines = [_texts(row) for row in rows[first - 1 : first + 2]]
        for depth in range(1, len(lines) + 1):
            if not any(lines[0]) or (depth > 1 and not _may_continue(lines[:depth])):
                break
            headers = _joined(lines[:depth])
            named = True if _HISTORY.search(folded(sheet.name)) else None
            columns = name_columns(headers, layout, options, named)
            table = Table(sheet, layout, options, first, first + depth - 1, columns)
            if (merit := _merit(table, lines[depth - 1] if depth > 1 else [])) > best_merit:
                best, best_merit = table, merit
    return best


def _texts(row: Row) -> list[str]:
    return [text_of(cell) for cell in row[: MAX_COLUMNS + 1]]


def _merit(table: Table, lowest: list[str]) -> tuple[float, float]:
    used = [column for column in table.columns if column.role != IGNORE]
    known = {(column.role, column.phrase.numbers) for column in used}
    units = sum(bool(column.unit) for column in used)
    is_whole = table.score >= 1
    # A row of units belongs to the header even where it adds nothing.
    of_units = bool(lowest) and all(not re.search(r"\w", split_unit(folded(t))[0]) for t in lowest)
    wide = len(table.columns) > 1
    return is_whole + len(known) + units / 4 + of_units / 8, wide


def _may_continue(lines: list[list[str]]) -> bool:
    """Whether the last line can be a lower row of the header. Its numbers can only be courses."""
    if sum(map(bool, lines[0])) < 2 and lines[0][0]:
        return False  # a title
    filled = [text for text in lines[-1] if text]
    numbers = [text for text in filled if re.fullmatch(r"[\d.,/ -]*\d", text)]
    counts = all(
        text == "1" or (text.isdecimal() and before.isdecimal() and int(text) == int(before) + 1)
        for before, text in zip(["", *numbers], numbers, strict=False)
    )
    return bool(filled) and counts and len(numbers) != 1


def _joined(lines: list[list[str]]) -> list[str]:
    """Each column's header. A title spans the empty cells to its right."""
    width = max(map(len, lines))
    headers = []
    spanning = [""] * len(lines)
    for index in range(width):
        own = [line[index] if index < len(line) else "" for line in lines]
        top = next((level for level, text in enumerate(own) if text), len(lines))
        spanning[top:] = own[top:]
        parts = list(dict.fromkeys(filter(None, spanning if any(own) else ())))
        headers.append(_best_spelling(parts))
    while not headers[-1]:
        headers.pop()
    return headers


def _best_spelling(parts: list[str]) -> str:
    """A title such as "General data" is left off where it only hides the column's meaning."""
    whole = " ".join(parts)
    meant = meaning_of(whole)
    if meant.role and not meant.is_guess:
        return whole
    for start in range(1, len(parts)):
        shorter = " ".join(parts[start:])
        meaning = meaning_of(shorter)
        if meaning.role is None or meaning.is_weak or meaning.is_guess:
            continue
        title = meaning_of(" ".join(parts[:start])).words
        # "Floor" or "Internal" under an unknown title may be anything; so may all under "Bund".
        needs_title = meaning.role.endswith("_nominal") or meaning.role.startswith("last_")
        if needs_title and not meaning.words.has("nominal", "last"):
            continue
        if not title.has("other") or meaning.role in ("tag", "comment"):
            return shorter
    return whole
