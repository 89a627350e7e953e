"""Shows messages to a reader, and keeps them in the rows that store their English."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import Any, ClassVar

from django.db import models
from django.utils.functional import SimpleLazyObject

from apps.analysis.engine.messages import LIST, UNIT_SUFFIXES, Message, Wording, message
from apps.analysis.engine.stored_messages import (
    RELEASED,
    Restore,
    pack_messages,
    released_sentence,
    restorer,
)

from .units import UnitSystem, convert_text, unit_of

QUOTED = '"[^"]*"|“[^”]*”'


class CustomaryWording(Wording):
    def sentence(self, text: Message) -> str:
        if text.code == RELEASED:
            return _convert_released(text.arguments["text"], text.arguments["typed"])
        return self.fill(text.template, text.arguments)

    def number(self, name: str, value: float, spec: str) -> str:
        symbol = spec.partition(" ")[2]
        if not symbol:
            return super().number(name, value, spec)
        unit = unit_of(UNIT_SUFFIXES[symbol], UnitSystem.US)
        if name.endswith("_per_year"):
            # A year's loss is small, and needs one more place than a thickness.
            unit = replace(unit, decimals=unit.decimals + 1)
        return f"{unit.number(value)} {unit.symbol}"


def _holds_quantity(text: str) -> bool:
    return convert_text(text, UnitSystem.US) != text


def _convert_released(text: str, typed: tuple[str, ...]) -> str:
    """Release 0.1.0 stored no arguments, so its quantities can only be found in its English.

    What a person typed is passed over: the names in `typed`, and anything in quotation marks.
    """
    names = sorted((name for name in typed if name in text), key=len, reverse=True)
    kept = [QUOTED, *(re.escape(name) for name in names if _holds_quantity(name))]
    parts = re.split(f"({'|'.join(kept)})", text)
    parts[::2] = [convert_text(part, UnitSystem.US) for part in parts[::2]]
    return "".join(parts)


def render(text: Any, units: str) -> str:
    """A message in a site's units. Any other text is shown as it is: a person may have typed it."""
    if isinstance(text, Message) and units == UnitSystem.US:
        return CustomaryWording().sentence(text)
    return str(text)


def render_within(value: Any, units: str) -> Any:
    """Text, or JSON that holds some, with each message rendered."""
    return _each_text(value, lambda text: render(text, units))


def labelled(label: Any, text: Any) -> Message:
    """A sentence with the name of what it is about in front."""
    return message("labelled", "{label}: {text}", label=label, text=text)


def full_stop(text: Any) -> Message:
    """Ends one of the engine's reasons, which have no full stop of their own."""
    return message("full_stop", "{text}.", text=text)


def lines_of(text: str) -> list[str]:
    """The messages of a stored `joined(messages, "\\n")`."""
    if isinstance(text, Message) and text.code == LIST:
        return list(text.arguments["items"])
    if isinstance(text, Message) and text.code == RELEASED:
        return [released_sentence(line, text.arguments["typed"]) for line in text.splitlines()]
    return text.splitlines()


def row_restorer(messages_json: str, typed: Callable[[], Iterable[str]]) -> Restore:
    """Turns a row's stored English back into its message.

    `typed` gives what people typed. It is called only to convert a quantity that 0.1.0 stored.
    """
    if messages_json:
        return restorer(messages_json)
    names = cache(lambda: list(typed()))

    def released(text: str) -> str:
        if isinstance(text, Message) or not _holds_quantity(text):
            return text
        # Lazy, since it costs a query that a metric site never needs.
        own_names = SimpleLazyObject(lambda: tuple(name for name in names() if name in text))
        return Message(RELEASED, "{text}", {"text": text, "typed": own_names})

    return released


def restore_messages(value: Any, messages_json: str, typed: Callable[[], Iterable[str]]) -> Any:
    """Stored text, or JSON that holds some, with its English turned back into messages."""
    return _each_text(value, row_restorer(messages_json, typed))


def _each_text(value: Any, restore: Restore) -> Any:
    if isinstance(value, list):
        return [_each_text(each, restore) for each in value]
    if isinstance(value, dict):
        return {key: _each_text(each, restore) for key, each in value.items()}
    return restore(value) if isinstance(value, str) else value


class MessagesField(models.TextField):
    """Filled on each save from the row's `message_fields`."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        packed = pack_messages([getattr(model_instance, n) for n in model_instance.message_fields])
        setattr(model_instance, self.attname, packed)
        return packed


class HoldsMessages(models.Model):
    """A row whose `message_fields` store English, as text or in JSON, and give messages when read.

    `update()` and `values()` bypass this: give or read `messages_json` with them.
    """

    message_fields: ClassVar[tuple[str, ...]] = ()
    # False where a row of release 0.1.0 may hold what a person typed, and so is never converted.
    converts_released_text: ClassVar[bool] = True

    messages_json = MessagesField(blank=True, default="", editable=False)

    class Meta:
        abstract = True

    def __init__(self, *arguments: Any, **fields: Any) -> None:
        super().__init__(*arguments, **fields)
        loaded = vars(self)
        if self.pk is None or "messages_json" not in loaded:
            return
        stored = {name: loaded[name] for name in self.message_fields if loaded.get(name)}
        if stored and (self.messages_json or self.converts_released_text):
            loaded.update(restore_messages(stored, self.messages_json, self.typed_names))

    def typed_names(self) -> Iterable[str]:
        """What people typed that this row's English may hold, if release 0.1.0 wrote it."""
        return ()
