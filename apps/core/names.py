"""Compares the names that people type."""

import re
import unicodedata

MAX_SORT_KEY_LENGTH = 200
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


def plate_key(name: str) -> str:
    """Equal for names that differ only in case or spaces; `1.1` is not `1.10`."""
    return "".join(unicodedata.normalize("NFKC", name).translate(INVISIBLE).casefold().split())


def sort_key(name: str) -> str:
    """Orders names as people count: T-2, T-2A, T-10.

    It holds only digits and small letters, which every database's collation orders alike. A number
    is marked 1 and follows its length; a word is marked 2 and ends in 0.

    >>> sort_key("TK 010")
    '2tk010210'
    """
    letters = unicodedata.normalize("NFKD", name).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    key = ""
    for number, word in re.findall(r"([0-9]+)|([^\W0-9_]+)", plain):
        digits = number.lstrip("0")
        key += f"2{word}0" if word else f"1{len(digits):02d}{digits}"
    return key[:MAX_SORT_KEY_LENGTH]
