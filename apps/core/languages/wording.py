"""Writes a message in the active language, and in a site's units."""

import gettext
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import formats
from django.utils.translation import trans_real

from apps.analysis.engine.messages import LIST, UNIT_SUFFIXES, Message, Wording
from apps.analysis.engine.stored_messages import RELEASED

from ..labels import in_site_words
from ..units import UnitSystem, convert_released, unit_of
from . import phrases
from .formats import local_marks, number
from .reader import ENGLISH, active_language

_PLACEHOLDER = re.compile(r"%%|%(?:\((\w+)\))?([-#0 +]*\d*(?:\.\d+)?[a-zA-Z])")
_FRENCH_SEPARATORS = {"; ": "\N{NO-BREAK SPACE}; ", ": ": "\N{NO-BREAK SPACE}: "}


@cache
def sentence_catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("sentences", settings.LOCALE_PATHS[0], [language], fallback=True)


def _looked_up(arguments: Mapping[str, Any]) -> str:
    context = [arguments["context"]] if "context" in arguments else []
    if "plural" in arguments:
        find: Any = trans_real.npgettext if context else trans_real.ngettext
        return find(*context, arguments["id"], arguments["plural"], arguments["count"])
    find = trans_real.pgettext if context else trans_real.gettext
    return find(*context, arguments["id"])


class ReaderWording(Wording):
    """Used within `reading`."""

    def __init__(self, units: str = UnitSystem.METRIC) -> None:
        self.units, self.language = units, active_language()

    def sentence(self, text: Message) -> str:
        arguments = text.arguments
        if text.code == RELEASED:
            if self.units != UnitSystem.US:
                return str.__str__(text)
            return convert_released(arguments["text"], arguments["typed"])
        if text.code in phrases.CODES:
            return self._phrase(text.code, arguments)
        if self.language == ENGLISH:
            return self.fill(in_site_words(text.template, self.units), arguments)
        if text.code == LIST:
            return self.fill(text.template, {**arguments, "separator": self._separator(arguments)})
        # A sentence that was stored before it was reworded has no entry, and stays English.
        template = sentence_catalogue(self.language).pgettext(text.code, text.template)
        return self.fill(template, arguments)

    def _separator(self, arguments: Mapping[str, Any]) -> str:
        separator = arguments["separator"]
        if separator == ", " and any(isinstance(item, float) for item in arguments["items"]):
            separator = "; "
        return _FRENCH_SEPARATORS.get(separator, separator) if self.language == "fr" else separator

    def _text(self, value: Any) -> Any:
        return self.sentence(value) if isinstance(value, Message) else value

    def _phrase(self, code: str, arguments: Mapping[str, Any]) -> str:
        if code == phrases.NUMBER:
            return local_marks(arguments["english"])
        if code == phrases.DAY:
            return formats.localize(arguments["day"])
        if code == phrases.SUM:
            return "".join(map(self._text, arguments["parts"]))
        if code == phrases.SHORT:
            return phrases.shortened(self._text(arguments["text"]), arguments["most"])
        if code == phrases.IN_UNITS:
            return ReaderWording(arguments["units"]).sentence(arguments["text"])
        if code != phrases.GETTEXT:
            text = self._text(arguments["text"])
            return text.lower() if code == phrases.LOWER else text[:1].upper() + text[1:]
        template = _looked_up(arguments)
        if "values" not in arguments:
            return template
        values = arguments["values"]
        if "names" in arguments:
            values = dict(zip(arguments["names"], values, strict=True))
        return self.interpolate(template, values)

    def interpolate(self, template: str, values: Any) -> str:
        """`template % values`, with numbers, days and messages in this language."""
        # Raises what `%` would raise.
        str.__mod__(template, values)
        in_order = iter(values if isinstance(values, tuple) else [values])

        def filled(match: re.Match[str]) -> str:
            name, spec = match.groups()
            if spec is None:
                return "%"
            value = values[name] if name else next(in_order)
            if type(value) is date:
                value = self.day(value)
            elif spec == "s" and not isinstance(value, float):
                # A record's name may be a message.
                value = str(value)
            text = f"%{spec}" % (self._text(value),)
            return local_marks(text) if spec[-1] in "efg" or isinstance(value, float) else text

        return _PLACEHOLDER.sub(filled, template)

    def number(self, name: str, value: float, spec: str) -> str:
        figure, _, symbol = spec.partition(" ")
        if not symbol:
            return number(value, figure)
        if self.units != UnitSystem.US:
            return f"{number(value, figure)} {symbol}"
        unit = unit_of(UNIT_SUFFIXES[symbol], UnitSystem.US)
        if name.endswith("_per_year"):
            # A year's loss is small, and needs one more place than a thickness.
            unit = replace(unit, decimals=unit.decimals + 1)
        return f"{unit.number(value)} {unit.symbol}"

    def day(self, value: date) -> str:
        return formats.localize(value)
