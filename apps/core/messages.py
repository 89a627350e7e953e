"""Shows messages to a reader, and keeps them in the rows that store their English."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import Any, ClassVar

from django.db import models
from django.utils.functional import SimpleLazyObject, lazy

from apps.analysis.engine.messages import LIST, Message, joined, message
from apps.analysis.engine.stored_messages import (
    RELEASED,
    Restore,
    pack_messages,
    released_sentence,
    restorer,
)

from .languages.phrases import IN_UNITS, Phrase
from .languages.reader import ENGLISH, active_language, is_recording, reading
from .languages.wording import ReaderWording
from .units import UnitSystem, holds_quantity

# Stored English writes a day so, and a reader gets it in their own format.
ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def render(text: Any, units: str = UnitSystem.METRIC) -> str:
    """A message in a site's units and the active language.

    Any other text is shown as it is: a person may have typed it. While recording, the result is
    English, and still a message.
    """
    text = str(text)
    if not isinstance(text, Message):
        return text
    is_as_stored = units != UnitSystem.US and active_language() == ENGLISH
    if is_as_stored and (is_recording() or not ISO_DAY.search(text)):
        return text
    if not is_recording():
        return ReaderWording(units).sentence(text)
    with reading(ENGLISH):
        english = ReaderWording(units).sentence(text)
    return Phrase(IN_UNITS, english, {"text": text, "units": str(units)})


def shown(text: Any) -> str:
    """In the reader's language even while recording, so it must never be stored."""
    with reading():
        return render(text)


def render_within(value: Any, units: str) -> Any:
    """Text, or JSON that holds some, with each message rendered."""
    return _each_text(value, lambda text: render(text, units))


def labelled(label: Any, text: Any) -> Message:
    """A sentence with the name of what it is about in front."""
    return message("labelled", "{label}: {text}", label=label, text=text)


# As `format_lazy`, for labels that are made on import, but its result is a message.
joined_lazy = lazy(joined, str)


def with_unit(label: Any, unit: Any) -> Message:
    """A label with its unit or currency after it."""
    return joined((label, " (", unit, ")"), "")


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
        if isinstance(text, Message) or not holds_quantity(text):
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
    """Filled on each save from the row's `message_fields` and `mixed_fields`."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        # A migration's model has no such list, and keeps what it has.
        if (names := getattr(model_instance, "message_fields", None)) is not None:
            mixed = getattr(model_instance, "mixed_fields", ())
            if mixed:
                model_instance.restore_mixed()
            values = [getattr(model_instance, name) for name in (*names, *mixed)]
            is_plain = not names and not any(isinstance(each, Message) for each in values)
            setattr(model_instance, self.attname, "" if is_plain else pack_messages(values))
        return getattr(model_instance, self.attname)


class HoldsMessages(models.Model):
    """A row whose `message_fields` store English, as text or in JSON, and give messages when read.

    `update()` and `values()` bypass this: give or read `messages_json` with them.
    """

    message_fields: ClassVar[tuple[str, ...]] = ()
    # Text that is sometimes ours and sometimes typed. Only ours is ever converted or translated.
    mixed_fields: ClassVar[tuple[str, ...]] = ()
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
        if self.mixed_fields:
            self.restore_mixed()

    def restore_mixed(self) -> None:
        """Also after an edit that sent our English back as plain text."""
        loaded = vars(self)
        plain = [
            name for name in self.mixed_fields if type(loaded.get(name)) is str and loaded[name]
        ]
        if plain and self.messages_json:
            # A row that was tampered with must still show.
            with suppress(ValueError, LookupError, TypeError, AttributeError):
                restore = restorer(self.messages_json)
                loaded.update({name: restore(loaded[name]) for name in plain})

    def typed_names(self) -> Iterable[str]:
        """What people typed that this row's English may hold, if release 0.1.0 wrote it."""
        return ()
