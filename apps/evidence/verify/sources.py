"""Reads a survey's file again, and compares it with the readings that were stored from it."""

from collections.abc import Iterable, Iterator
from typing import Any

from .imports.common import Row, Source, unless_unreadable
from .imports.floor import floor_differences
from .imports.thickness import thickness_differences


def source_differences(
    content: bytes,
    name: str,
    options: dict[str, Any],
    floor_arguments: dict[str, Any],
    stored: Iterable[Row],
) -> Iterator[str]:
    """`stored` are the imported readings in order. Only a floor survey has `floor_arguments`."""
    source = Source(content, name, options)
    if floor_arguments:
        return unless_unreadable(floor_differences(source, floor_arguments, stored))
    return unless_unreadable(thickness_differences(source, stored))
