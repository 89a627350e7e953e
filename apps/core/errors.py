from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from .text import NOT_TEXT


class Conflict(ValidationError):
    """The record changed after the person read it."""


def text_fault(text: str) -> str:
    """Why this cannot be stored, or nothing."""
    if not (found := NOT_TEXT.search(text)):
        return ""
    return _(
        "Character %(place)d of this text is %(code)s, which cannot be stored or printed. "
        "It may be invisible, so type the text again."
    ) % {"place": found.start() + 1, "code": f"U+{ord(found[0]):04X}"}
