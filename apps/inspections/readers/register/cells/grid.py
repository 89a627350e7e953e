"""A register's rows of data, and what is to be said about their cells."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import cast

from django.utils.translation import gettext as _

from apps.core.text import NOT_TEXT

from ...errors import ReadError, quoted
from ...files.text import too_many_rows
from ...tables.body import not_computed
from ...tables.columns import IGNORE
from ...tables.evidence import weigh_columns
from ...tables.sifting import Sieve
from ...tables.table import Table, check_columns
from ...words.cells import NOT_COMPUTED, Cell, folded, has_control_character, text_of
from ..headers.columns import RegisterColumn, is_export
from ..headers.meaning import meaning_of
from ..rows import CLEAR

MOST_LISTED_VALUES = 5  # of one column
_NOTHING = re.compile(
    r"[-–—_*?/.\\]*|n[./ ]?[acd]\.?|n\.?[pr]\.?|null|k\.? ?a\.?|s/[do]|tb[acd]|unk(?:nown)?\.?"
    r"|not (?:known|available|applicable|measured|recorded)|no data|sconosciut[oa]|ignot[oa]"
    r"|non (?:not[oa]|disponibile|applicabile|misurato|rilevato|connue?|disponible|mesuree?)"
    r"|inconnue?|sans objet|non renseignee?|unbekannt|entfallt|nicht (?:bekannt|gemessen)"
    r"|desconocid[oa]|sin datos?|no (?:aplica|disponible|medido|consta)"
)


def says_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NOTHING.fullmatch(folded(text_of(cell))))


def is_clear(cell: Cell) -> bool:
    return isinstance(cell, str) and text_of(cell).casefold() == CLEAR


class Grid:
    """A `place` counts the rows of data from 0."""

    def __init__(self, table: Table) -> None:
        weigh_columns(table)
        check_columns(table)
        self.table = table
        self.report = table.report
        self.columns = cast(list[RegisterColumn], table.columns)
        self.is_export = is_export(table.columns)
        self.rows: list[int] = []
        self._cells: list[list[Cell]] = [[] for _column in table.columns]
        self.remarks: dict[int, list[str]] = defaultdict(list)
        self._listed: dict[int, set[str]] = defaultdict(set)
        self._gather()
        self._check_cells()

    def _gather(self) -> None:
        table, done = self.table, 0
        # Cells such as "no" and "in service" would pass for a header under the shared rules.
        ruleless = copy(table)
        ruleless.layout = replace(table.layout, rules=())
        sieve = Sieve(ruleless)
        for batch in table.sheet.batches():
            skip = max(table.last_header_row - done, 0)
            if skip < len(batch):
                rows, columns = sieve.sift(batch[skip:], done + skip + 1)
                self.rows += rows.tolist()
                for cells, more in zip(self._cells, columns, strict=False):
                    cells += more
            done += len(batch)
            if len(self.rows) > table.layout.max_rows:
                raise too_many_rows(table.layout.max_rows)
        self._refuse_second_table()
        self.report.stop_on_faults()

    def _refuse_second_table(self) -> None:
        for column in self.having("tag"):
            for place, cell in enumerate(self.cells(column)):
                text = text_of(cell)
                if re.search(r"\d", text) or meaning_of(text).role != "tag":
                    continue
                roles = {meaning_of(text_of(cells[place])).role for cells in self._cells}
                if len(roles - {None, "tag"}) > 1:
                    cause = _(
                        "a second table with other headers starts here. Give each its own file."
                    )
                    raise ReadError(cause, self.rows[place])

    def _check_cells(self) -> None:
        for column in self.columns:
            for place, cell in enumerate(self._cells[column.index]):
                if column.role == IGNORE or not isinstance(cell, str) or not cell:
                    continue
                if cell == NOT_COMPUTED:
                    self.fault(place, column, not_computed())
                elif has_control_character(cell) and column.role != "comment":
                    cause = _("%s holds characters that cannot be shown.") % quoted(cell)
                    self.fault(place, column, cause)
        self.report.stop_on_faults()
        for row in sorted(self.table.sheet.hidden_rows.intersection(self.rows)):
            text = _("a row is hidden in the workbook, and was read too.")
            self.report.warn("hidden_row", text, row)

    def having(self, *roles: str) -> list[RegisterColumn]:
        return [column for column in self.columns if column.role in roles]

    def cells(self, column: RegisterColumn) -> Sequence[Cell]:
        return self._cells[column.index]

    def add_column(self, column: RegisterColumn, cells: list[Cell]) -> None:
        """One that the file does not have, such as a part of another's cells."""
        column.index = len(self._cells)
        self._cells.append(cells)
        self.columns = [*self.columns, column]

    def filled(self, column: RegisterColumn) -> Iterator[tuple[int, Cell]]:
        """The cells that say something, each with its place."""
        cells = self.cells(column)
        empty = {cell for cell in set(cells) if says_nothing(cell)}
        return ((place, cell) for place, cell in enumerate(cells) if cell not in empty)

    def fault(self, place: int, column: RegisterColumn | None, cause: str) -> None:
        self.report.fault(ReadError(cause, self.rows[place], column.name if column else None))

    def warn(self, place: int, code: str, text: str) -> None:
        self.report.warn(code, text, self.rows[place])

    def remark(self, place: int, column: RegisterColumn) -> None:
        """Keeps a cell for the notes, under its header."""
        self.remarks[place].append(f"{column.name}: {self.printable(place, column)}")

    def printable(self, place: int, column: RegisterColumn) -> str:
        text = NOT_TEXT.sub(" ", text_of(self.cells(column)[place]))
        return re.sub(r"[\x00-\x1f\x7f]", " ", text)

    def not_understood(
        self, place: int, column: RegisterColumn, read_as: str = "", *, cautiously: bool = False
    ) -> None:
        """Lists the cell and keeps it for the notes. `read_as` is the part that was understood."""
        self.remark(place, column)
        text = text_of(self.cells(column)[place])
        values = {"text": quoted(text), "column": quoted(column.name), "meaning": read_as}
        listed = self._listed[column.index]
        if len(listed) < MOST_LISTED_VALUES:
            listed.add(text)
        if text not in listed:
            told = _("further values of %(column)s were not wholly understood. Notes keep them.")
        elif read_as and cautiously:
            told = _(
                "%(text)s under %(column)s was read cautiously as: %(meaning)s. Notes keep the "
                "text."
            )
        elif read_as:
            told = _("%(text)s under %(column)s was read as: %(meaning)s. Notes keep the text.")
        else:
            told = _("%(text)s under %(column)s was not understood. Notes keep the text.")
        self.warn(place, "partly_understood" if read_as else "not_understood", told % values)
