"""Refusals, questions and warnings."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from apps.analysis.engine.messages import message

KEPT_FAULTS = 20


class Notice(NamedTuple):
    """A warning: the file was read, but a person should know this."""

    code: str
    message: str


class Choice(NamedTuple):
    value: str
    label: str


class ReadError(Exception):
    """A file that cannot be read safely. The message names the cause, the row and the column.

    Where several rows are at fault, `faults` holds the first of them and `count` their number.
    """

    def __init__(self, cause: str, row: int | None = None, column: str | None = None) -> None:
        self.row = None if row is None else int(row)
        self.column = column
        self.message = _at_cell(cause, self.row, column)
        self.faults: Sequence[ReadError] = ()
        self.count = 1
        super().__init__(self.message)

    def __str__(self) -> str:
        if self.count == 1:
            return self.message
        return message(
            "read.faults", "{first} Faults in all: {count}.", first=self.message, count=self.count
        )


def _at_cell(cause: str, row: int | None, column: str | None) -> str:
    """The cause after its place. It stays a message, so that a page can convert its quantities."""
    if row is not None and column is not None:
        return message(
            "read.at_cell",
            "Row {row}, column {column}: {cause}",
            row=row,
            column=quoted(column),
            cause=cause,
        )
    if column is not None:
        return message(
            "read.at_column", "Column {column}: {cause}", column=quoted(column), cause=cause
        )
    if row is not None:
        return _at_rows(cause, row, 1)
    return message("read.cause", "{cause:capital}", cause=cause)


class Question(ReadError):
    """What the file leaves open. `ReadOptions.answer(question.option, value, question.column)`
    settles it; without `choices` the answer is typed."""

    def __init__(
        self,
        cause: str,
        option: str,
        choices: Iterable[tuple[str, str]] = (),
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        super().__init__(cause, row, column)
        self.option = option
        self.choices = tuple(Choice(*choice) for choice in choices)


class Report:
    """Gathers the faults and warnings of one reading, so that a preview can show many at once."""

    def __init__(self) -> None:
        self._faults: list[ReadError] = []
        self._fault_count = 0
        self._warnings: dict[Notice, list[int]] = {}

    def fault(self, error: ReadError, count: int = 1) -> None:
        self._fault_count += count
        self._faults.append(error)
        if len(self._faults) > KEPT_FAULTS:
            self._faults.sort(key=lambda fault: fault.row or 0)
            self._faults.pop()

    def stop_on_faults(self) -> None:
        if self._faults:
            first, *others = sorted(self._faults, key=lambda fault: fault.row or 0)
            first.faults, first.count = (first, *others), self._fault_count
            raise first

    def warn(self, code: str, message: str, row: int | None = None, count: int = 1) -> None:
        """Equal warnings become one, which gives the first row and the number of cases."""
        tally = self._warnings.setdefault(Notice(code, message), [int(row or 0), 0])
        tally[1] += count

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(
            Notice(code, _at_rows(text, row, count) if row else text)
            for (code, text), (row, count) in self._warnings.items()
        )


def _at_rows(cause: str, row: int, count: int) -> str:
    if count == 1:
        return message("read.at_row", "Row {row}: {cause}", row=row, cause=cause)
    return message(
        "read.at_rows", "Row {row} and {more} more: {cause}", row=row, more=count - 1, cause=cause
    )


def quoted(value: object) -> str:
    """A user's text, cut short and freed of control characters, for use in a message."""
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    text = "".join(char if char.isprintable() else " " for char in text[:200]).strip()
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def listed(values: Iterable[object], most: int = 8) -> str:
    items = list(values)
    return ", ".join([*map(quoted, items[:most]), *(["..."] if len(items) > most else [])])
