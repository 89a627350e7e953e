"""Shows messages to a reader, and keeps them in the rows that store their English."""

import re
from typing import Any, ClassVar

from django.db import models

from apps.analysis.engine.messages import UNIT_SUFFIXES, Message, Wording
from apps.analysis.engine.stored_messages import RELEASED, pack_messages, restorer

from .units import UnitSystem, convert_text, unit_of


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
        # A year's loss is small, and needs one more place than a thickness.
        decimals = unit.decimals + 1 if name.endswith("_per_year") else unit.decimals
        return f"{unit.from_si(value):,.{decimals}f} {unit.symbol}"


def _convert_released(text: str, typed: tuple[str, ...]) -> str:
    """Release 0.1.0 stored no arguments, so its quantities can only be found in its English."""
    names = [name for name in typed if name in text and convert_text(name, UnitSystem.US) != name]
    if not names:
        return convert_text(text, UnitSystem.US)
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    parts = re.split(f"({pattern})", text)
    return "".join(part if part in names else convert_text(part, UnitSystem.US) for part in parts)


def render(text: Any, units: str) -> str:
    """A message in a site's units. Any other text is shown as it is: a person may have typed it."""
    if isinstance(text, Message) and units == UnitSystem.US:
        return CustomaryWording().sentence(text)
    return str(text)


class MessagesField(models.TextField):
    """Filled on each save from the row's `message_fields`."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        packed = pack_messages([getattr(model_instance, n) for n in model_instance.message_fields])
        setattr(model_instance, self.attname, packed)
        return packed


class HoldsMessages(models.Model):
    """A row whose `message_fields` store English, and are messages again when it is read.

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
        if self.messages_json or self.converts_released_text:
            restore = restorer(self.messages_json)
            for name in loaded.keys() & self.message_fields:
                loaded[name] = restore(loaded[name])
