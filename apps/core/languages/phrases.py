"""What gettext, and the functions that write numbers and dates, give while code is recording.

A phrase is its English, and a `Message` that remembers how it was made. `%`, `+`, `lower()` and
`capfirst` keep that memory. An f-string and `str.join` lose it: use `joined`.
"""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, Self

from apps.analysis.engine.messages import Message, plain_argument
from apps.analysis.engine.stored_messages import OWN_ENGLISH

GETTEXT, NUMBER, DAY, LOWER, CAPITAL, SUM, SHORT, IN_UNITS = CODES = (
    "phrase.gettext",
    "phrase.number",
    "phrase.day",
    "phrase.lower",
    "phrase.capital",
    "phrase.sum",
    "phrase.short",
    "phrase.in_units",
)
# Text that grows in a loop would otherwise nest without end.
LONGEST_SUM = 2000


def _argument(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, datetime | bool | tuple | list):
        return str(value)
    return plain_argument(value)


class Phrase(Message):
    def __new__(cls, code: str, english: str, arguments: Mapping[str, Any]) -> Self:
        made = str.__new__(cls, english)
        made.code, made.template = code, OWN_ENGLISH
        made.arguments = {**arguments, "english": str.__str__(english)}
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return Phrase, (self.code, self.arguments["english"], self.arguments)

    def __mod__(self, values: Any) -> str:
        english = str.__mod__(self, values)
        if self.code != GETTEXT or "values" in self.arguments:
            return english
        given: dict[str, tuple[Any, ...]] = {}
        if isinstance(values, Mapping):
            # A singular may leave out the number that its translation needs.
            wanted = f"{self.arguments['id']} {self.arguments.get('plural', '')}"
            given["names"] = tuple(name for name in values if f"%({name})" in wanted)
            values = tuple(values[name] for name in given["names"])
        given["values"] = tuple(map(_argument, values if isinstance(values, tuple) else [values]))
        return Phrase(GETTEXT, english, {**self.arguments, **given})

    def __add__(self, other: str) -> str:
        return _sum(self, other)

    def __radd__(self, other: str) -> str:
        return _sum(other, self)

    def lower(self) -> str:
        return Phrase(LOWER, str.lower(self), {"text": self})

    def __getitem__(self, key: Any) -> str:
        part = str.__getitem__(self, key)
        if key != slice(1, None):
            return part
        rest = _Rest(part)
        rest.whole = self
        return rest


class _Rest(str):
    """All but a phrase's first letter. Django's `capfirst`, which makes every label, adds that."""

    whole: Phrase

    def __radd__(self, first: str) -> str:
        english = str.__add__(first, self)
        is_capital = first == self.whole[0].upper()
        return Phrase(CAPITAL, english, {"text": self.whole}) if is_capital else english


def _sum(first: Any, second: Any) -> Any:
    if not (isinstance(first, str) and isinstance(second, str)):
        return NotImplemented
    english = str.__add__(first, second)
    if len(english) > LONGEST_SUM:
        return english
    return Phrase(SUM, english, {"parts": (first, second)})


def shortened(text: str, most: int, ending: str = "…") -> str:
    """At most so many characters. A message stays one."""
    if len(text) <= most:
        return text
    english = text[: most - len(ending)] + ending
    if not isinstance(text, Message):
        return english
    return Phrase(SHORT, english, {"text": text, "most": most})
