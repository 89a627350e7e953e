"""A calculation's figures, which the engine writes as plain text, in the reader's marks."""

import re

from apps.analysis.engine.base import Step
from apps.analysis.engine.messages import LIST, Message, joined

from .formats import local_marks
from .reader import TRANSLATED, active_language

# Not within a name, such as "G40.21M", nor a clause's number, such as "4.3.3".
_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+(?!\.?\d|[A-Za-df-z])")


def local_formula(text: str) -> str:
    """Where decimals follow a comma, a semicolon parts the terms: "min(2,5; 3)"."""
    if active_language() not in TRANSLATED:
        return text
    if not isinstance(text, Message):
        return _DECIMAL.sub(lambda found: local_marks(found[0]), text.replace(", ", "; "))
    if "equation" in text.arguments:
        equation = local_formula(text.arguments["equation"])
        return Message(text.code, text.template, {**text.arguments, "equation": equation})
    if text.code != LIST:
        return text
    items = text.arguments["items"]
    items = (local_formula(each) if isinstance(each, str) else each for each in items)
    return joined(items, text.arguments["separator"])


def local_figure(text: str) -> str:
    """As `local_formula`, where the text may also be a name that a person typed."""
    is_figure = not isinstance(text, Message) and re.fullmatch(r"-?\d+\.\d+(e.\d+)?( \S+)?", text)
    return local_formula(text) if is_figure else text


def worked(step: Step) -> str:
    """A step's formula, and under it its values."""
    return local_formula(joined(filter(None, (step.formula, step.values)), "\n"))
