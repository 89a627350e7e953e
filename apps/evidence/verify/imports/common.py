"""What the checks of every kind of file share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.conf import settings

from ..records import Entry, Records, Values
from ..sentences import same_number

Row = dict[str, str]


def readers() -> Any:
    # The readers word their errors through Django, which then wants settings but nothing more.
    if not settings.configured:
        settings.configure(USE_I18N=False)
    from apps.inspections import readers

    return readers


@dataclass(frozen=True)
class Source:
    """An uploaded file, with the options that the change log gives for reading it."""

    content: bytes
    name: str
    options: dict[str, Any]

    def read(self, reader: Any, **told: Any) -> Any:
        options = readers().ReadOptions.stored(self.options)
        return reader(self.content, self.name, options=options, **told)


@dataclass(frozen=True)
class Import:
    """A register, a list of repairs or a layout, and the records just after its import."""

    source: Source
    upload: Values
    tanks: dict[int, Records]
    # The entries that added records. Release 0.1.0 did not log which they were.
    added: list[Entry]

    @property
    def records(self) -> Records:
        return self.tanks[self.upload["tank_id"]]


def unless_unreadable(differences: Iterator[str]) -> Iterator[str]:
    try:
        yield from differences
    except readers().ReadError as error:
        yield f"it cannot be read: {error}"


def number(text: str) -> float | None:
    return float(text) if text else None


def same_reading(one: float | None, other: float | None) -> bool:
    return one == other or (one is not None and other is not None and same_number(one, other))


def same_page(stored: Row, page: int | None) -> bool:
    """Packs of format 1 give no pages."""
    return stored.get("source_page", "") == str(page or "")


def in_mm(value: float | None) -> str:
    return "nothing" if value is None else f"{value:.6g} mm"
