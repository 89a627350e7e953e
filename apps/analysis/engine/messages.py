"""A sentence as a code and its arguments, so that it can be shown in other units and languages.

A `Message` is its English text too, which is what is stored, hashed and sent by the API.

>>> plate = message("example.plate", "Plate {name}", name="2 m from the sump")
>>> thin = message("example.thin", "{plate} has {left_mm:.2f mm}", plate=plate, left_mm=5.591)
>>> print(thin)
Plate 2 m from the sump has 5.59 mm
>>> thin.code, thin.arguments["left_mm"]
('example.thin', 5.591)
"""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache
from numbers import Integral, Real
from string import Formatter
from typing import Annotated, Any, Self

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

# The symbols that may follow a number's format, as in "{depth_mm:.2f mm}", with their suffixes.
UNIT_SUFFIXES = {
    "mm": "mm",
    "m": "m",
    "m3": "m3",
    "m³": "m3",
    "MPa": "mpa",
    "kPa": "kpa",
    "kg": "kg",
    "kg/m³": "kg_m3",
    "m/s": "m_s",
    "km/h": "km_per_h",
    "°C": "c",
}
LIST = "list"


class Message(str):
    """Made by `message`. A string method gives plain text back, which has lost the code."""

    code: str
    template: str
    arguments: Mapping[str, Any]

    def __new__(cls, code: str, template: str, arguments: Mapping[str, Any]) -> Self:
        made = super().__new__(cls, ENGLISH.fill(template, arguments))
        made.code = code
        made.template = template
        made.arguments = arguments
        return made

    def __str__(self) -> Self:
        # Django and DRF call str() on what they pass along.
        return self

    def strip(self, chars: str | None = None, /) -> str:
        stripped = super().strip(chars)
        return self if stripped == self else stripped

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.code, self.template, self.arguments)


@cache
def _pieces(template: str) -> tuple[tuple[str, str | None, str], ...]:
    return tuple((text, name, spec or "") for text, name, spec, _ in Formatter().parse(template))


class Wording:
    """Writes messages in English and SI. A reader's units or language override its methods."""

    def sentence(self, text: Message) -> str:
        return text

    def number(self, name: str, value: float, spec: str) -> str:
        figure, _, symbol = spec.partition(" ")
        if not symbol:
            return format(value, figure)
        if symbol not in UNIT_SUFFIXES:
            raise ValueError(f"{symbol!r} is no unit that a message can convert")
        return f"{format(value, figure)} {symbol}"

    def day(self, value: date) -> str:
        return value.isoformat()

    def fill(self, template: str, arguments: Mapping[str, Any]) -> str:
        parts = []
        for text, name, spec in _pieces(template):
            parts.append(text)
            if name is None:
                continue
            value = arguments[name]
            if isinstance(value, tuple):
                items = (self._value(name, item, spec) for item in value)
                parts.append(arguments["separator"].join(items))
            else:
                parts.append(self._value(name, value, spec))
        return "".join(parts)

    def _value(self, name: str, value: Any, spec: str) -> str:
        if isinstance(value, date):
            return self.day(value)
        if not isinstance(value, str):
            return self.number(name, value, spec)
        text = self.sentence(value) if isinstance(value, Message) else value
        if spec == "lower":
            return text[:1].lower() + text[1:]
        if spec == "capital":
            return text[:1].upper() + text[1:]
        return str.__format__(text, spec)


ENGLISH = Wording()


def plain_argument(value: Any) -> Any:
    """An argument that JSON can hold: numpy's numbers become Python's, and lazy text is read."""
    if type(value) in (float, int) or isinstance(value, (str, date)):
        return value
    if isinstance(value, tuple | list):
        return tuple(map(plain_argument, value))
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    return str(value)


@cache
def _constant(code: str, template: str) -> Message:
    return Message(code, template, {})


def message(code: str, template: str, /, **arguments: Any) -> Message:
    """A sentence, or a part of one. Write `code` and `template` out, so that tools can find them.

    The code stays when the sentence is reworded. An argument is a number, a date, another message,
    or text, which is never converted or translated. After the colon of a placeholder comes a
    number's format and perhaps its SI unit, or "lower" or "capital" for a text's first letter.
    """
    if not arguments:
        return _constant(code, template)
    return Message(
        code, template, {name: plain_argument(value) for name, value in arguments.items()}
    )


def joined(items: Iterable[Any], separator: str = ", ") -> Message:
    """`separator.join(items)`, for messages."""
    return Message(LIST, "{items}", {"items": plain_argument(list(items)), "separator": separator})


def on_day(day: date) -> Message:
    """A date by itself, where text is wanted."""
    return message("day", "{day}", day=day)


def _restored(text: str, info: core_schema.ValidationInfo) -> str:
    return info.context(text) if info.context else text


def _text_schema(*_: Any) -> core_schema.CoreSchema:
    as_text = core_schema.str_schema()
    return core_schema.json_or_python_schema(
        json_schema=core_schema.with_info_after_validator_function(_restored, as_text),
        python_schema=core_schema.is_instance_schema(str),
        serialization=core_schema.simple_ser_schema("str"),
    )


# A field that keeps a `Message`, where a `str` field would keep only its English. In JSON it is a
# string; a function given as the validation's context turns each one back into its message.
Text = Annotated[str, GetPydanticSchema(_text_schema)]
