"""Compares a stored result with a new one: numbers, dates and codes must agree.

Numbers may differ by another processor's rounding. Fields, steps and wording may change from one
release to the next, which is only noted.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from apps.analysis.engine.messages import Message

from .sentences import DATE, message_differences, same_figures, same_number, wording

NEW_FIELDS = "new fields"
DROPPED_FIELDS = "dropped fields"
OTHER_STEPS = "other steps of the calculation"
OTHER_WORDING = "other wording"
# Fields for people to read, which may hold a single word. Any text with a space is wording too.
WORDING_FIELDS = {
    *("label", "formula", "values", "result", "source", "message", "reason", "scope", "note"),
    *("name", "title", "value", "measure", "lacks", "risk_lacks", "shell_lacks"),
}
Step = dict[str, str]
# What shows two steps to be the same one, surest first.
STEP_KEYS: tuple[Callable[[Step], Hashable], ...] = (
    lambda step: (step["label"], step["formula"], step["values"], step["result"]),
    lambda step: (step["label"], step["formula"]),
    lambda step: wording(step["label"]),
    lambda step: tuple(wording(step[name]) for name in ("formula", "values", "result")),
)


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 200 else f"{text[:200]}..."


def _label(item: Any, index: int) -> str:
    names = (item.get(key) for key in ("kind", "basis", "on")) if isinstance(item, dict) else ()
    return next((f"{index}: {name}" for name in names if isinstance(name, str)), str(index))


def _paired(
    stored: Sequence[Step], fresh: Sequence[Step], depth: int = 0
) -> Iterator[tuple[Step, Step]]:
    """The steps that both lists have, in order."""
    if depth == len(STEP_KEYS):
        if len(stored) == len(fresh):
            yield from zip(stored, fresh, strict=True)
        return
    old_keys, new_keys = (list(map(STEP_KEYS[depth], steps)) for steps in (stored, fresh))
    matcher = SequenceMatcher(None, old_keys, new_keys, autojunk=False)
    for tag, start, stop, new_start, new_stop in matcher.get_opcodes():
        old, new = stored[start:stop], fresh[new_start:new_stop]
        if tag == "equal":
            yield from zip(old, new, strict=True)
        elif tag == "replace":
            yield from _paired(old, new, depth + 1)


class Comparison:
    """With `exact`, nothing but rounding is allowed: no release explains an altered file."""

    def __init__(
        self,
        stored_messages: Mapping[str, Message] | None = None,
        fresh_messages: Iterable[Message] = (),
        *,
        exact: bool = False,
    ) -> None:
        self.exact = exact
        self.notes: set[str] = set()
        self._stored = stored_messages or {}
        self._fresh: dict[str, list[Message]] = defaultdict(list)
        for each in fresh_messages if self._stored else ():
            self._fresh[each].append(each)

    def of_results(self, stored: Any, fresh: Any) -> Iterator[str]:
        yield from self.differences(stored, fresh)
        # The same English may hide another code, or a number that it rounds away.
        for text, message in self._stored.items():
            found = [list(message_differences(message, new)) for new in self._fresh.get(text, ())]
            if found and all(found):
                yield f"the message {_shown(text)}: {found[0][0]}"

    def differences(
        self, stored: Any, fresh: Any, path: str = "", field: str = ""
    ) -> Iterator[str]:
        """Each place where the two differ, as a path into the JSON with both values."""
        if isinstance(stored, dict | list) and stored == fresh and not self.exact:
            return
        if isinstance(stored, dict) and isinstance(fresh, dict):
            yield from self._fields(stored, fresh, path)
        elif isinstance(stored, list) and isinstance(fresh, list):
            yield from self._items(stored, fresh, path, field)
        elif not self._agree(stored, fresh, field):
            yield f"{path}: stored {_shown(stored)}, the new run gives {_shown(fresh)}"

    def _fields(self, stored: dict, fresh: dict, path: str) -> Iterator[str]:
        for key in {**stored, **fresh}:
            inner = f"{path}.{key}".lstrip(".")
            if key in stored and key in fresh:
                yield from self.differences(stored[key], fresh[key], inner, key)
            elif self.exact:
                yield f"{inner}: only in the {'stored' if key in stored else 'new'} result"
            else:
                self.notes.add(DROPPED_FIELDS if key in stored else NEW_FIELDS)

    def _items(self, stored: list, fresh: list, path: str, field: str) -> Iterator[str]:
        pairs = list(zip(stored, fresh, strict=False))
        if field == "steps" and not self.exact:
            pairs = list(_paired(stored, fresh))
            if len(pairs) < max(len(stored), len(fresh)):
                self.notes.add(OTHER_STEPS)
        elif len(stored) != len(fresh):
            yield f"{path}: {len(stored)} items are stored, and the new run gives {len(fresh)}"
        for index, (old, new) in enumerate(pairs):
            yield from self.differences(old, new, f"{path}[{_label(new, index)}]", field)

    def _agree(self, stored: Any, fresh: Any, field: str) -> bool:
        if type(fresh) is float and type(stored) in (int, float):
            return same_number(stored, fresh)
        if isinstance(stored, str) and isinstance(fresh, str) and stored != fresh:
            return not self.exact and self._texts_agree(stored, fresh, field)
        return type(stored) is type(fresh) and stored == fresh

    def _texts_agree(self, stored: str, fresh: str, field: str) -> bool:
        is_sentence = field in WORDING_FIELDS or " " in stored or " " in fresh
        if stored in self._stored and fresh in self._fresh:
            if not self._messages_agree(self._stored[stored], self._fresh[fresh]):
                return False
        elif field == "code" or not is_sentence or all(map(DATE.fullmatch, (stored, fresh))):
            return False
        # A step's source is a citation, whose numbers are no results.
        if wording(stored) == wording(fresh) and field != "source":
            return same_figures(stored, fresh)
        self.notes.add(OTHER_WORDING)
        return True

    def _messages_agree(self, stored: Message, fresh: list[Message]) -> bool:
        def agrees(new: Message) -> bool:
            return not any(message_differences(stored, new))

        if any(map(agrees, fresh)):
            return True
        # Of several messages that read alike, only the first was stored. This may be a later one,
        # with another figure behind the same rounding.
        first_is_there = any(agrees(new) for alike in self._fresh.values() for new in alike)
        return first_is_there and any(self._read_alike(stored, new) for new in fresh)

    @staticmethod
    def _read_alike(stored: Message, fresh: Message) -> bool:
        arguments = {**stored.arguments, **fresh.arguments}
        as_then = Message(stored.code, stored.template, arguments)
        return stored.code == fresh.code and as_then == stored


def differences(stored: Any, fresh: Any, path: str = "", *, exact_text: bool) -> Iterator[str]:
    return Comparison(exact=exact_text).differences(stored, fresh, path)
