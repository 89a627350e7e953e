"""Compares the names that people type."""

import unicodedata

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


def plate_key(name: str) -> str:
    """Equal for names that differ only in case or spaces; `1.1` is not `1.10`."""
    return "".join(unicodedata.normalize("NFKC", name).translate(INVISIBLE).casefold().split())
