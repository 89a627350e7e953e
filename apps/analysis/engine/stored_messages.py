"""The codes and arguments of messages as JSON, to be stored beside their English.

The templates are stored too, so a message outlives a later rewording or the removal of its code.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Any

from pydantic import BaseModel

from .messages import Message

# English that release 0.1.0 stored with no code. Its `typed` argument lists what people typed.
RELEASED = "released"
# The template of a message that has its English as an argument. It is never stored.
OWN_ENGLISH = "{english}"
# Most of a result is of these, which are quicker to tell than a model.
_PLAIN_TYPES = frozenset({float, int, bool, str, date, type(None)})
Restore = Callable[[str], str]


def messages_in(value: Any) -> Iterator[Message]:
    """Every message in a model, a mapping or a sequence, however deep."""
    found: list[Message] = []
    _collect([value], found)
    return iter(found)


def _collect(values: Iterable[Any], found: list[Message]) -> None:
    for value in values:
        if type(value) in _PLAIN_TYPES:
            continue
        if isinstance(value, Message):
            found.append(value)
        elif isinstance(value, (tuple, list)):
            _collect(value, found)
        elif isinstance(value, dict):
            _collect(value.values(), found)
        elif isinstance(value, BaseModel):
            _collect(vars(value).values(), found)


def pack_messages(value: Any) -> str:
    """The JSON of all the messages in `value`, each once.

    It leaves out what is empty, since every entry of the log has one.
    """
    templates: dict[str, str] = {}

    def packed(argument: Any) -> Any:
        if isinstance(argument, Message):
            if argument.template != OWN_ENGLISH:
                templates[argument.code] = argument.template
            arguments = {
                name: each if type(each) in (float, str) else packed(each)
                for name, each in argument.arguments.items()
            }
            return {"code": argument.code} | ({"arguments": arguments} if arguments else {})
        if isinstance(argument, tuple):
            return [packed(each) for each in argument]
        return {"date": argument.isoformat()} if isinstance(argument, date) else argument

    messages = [packed(each) for each in dict.fromkeys(messages_in(value))]
    stored = ({"templates": templates} if templates else {}) | {"messages": messages}
    return json.dumps(stored, separators=(",", ":"), check_circular=False)


def unpack_messages(text: str | bytes) -> dict[str, Message]:
    """Each message of `pack_messages`, by its English."""
    stored = json.loads(text)
    templates = stored.get("templates", {})

    def unpacked(argument: Any) -> Any:
        if isinstance(argument, list):
            return tuple(map(unpacked, argument))
        if not isinstance(argument, dict):
            return argument
        if "date" in argument:
            return date.fromisoformat(argument["date"])
        arguments = {name: unpacked(each) for name, each in argument.get("arguments", {}).items()}
        return Message(argument["code"], templates.get(argument["code"], OWN_ENGLISH), arguments)

    return {each: each for each in map(unpacked, stored["messages"])}


def released_sentence(text: str, typed: Iterable[str] = ()) -> str:
    if not text:
        return text
    return Message(RELEASED, "{text}", {"text": text, "typed": tuple(typed)})


def restorer(messages_json: str, typed: Iterable[str] = ()) -> Restore:
    """Turns stored English back into its message. `messages_json` is empty in rows of 0.1.0."""
    if not messages_json:
        names = tuple(typed)
        return lambda text: released_sentence(text, names)
    messages = unpack_messages(messages_json)
    return lambda text: messages.get(text, text)
