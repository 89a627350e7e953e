"""Numbers and days as asset-management systems write them."""

import re
from datetime import UTC, date, datetime, timedelta

LONGEST_NUMBER = 60
# SAP's empty date, in each of its spellings.
_NO_DAY = re.compile(r"(?:0{8}|0{14}|0{2,4}[-./]00[-./]0{2,4})(?:[T ][0:.Z]+)?")
_YEAR_FIRST = re.compile(r"(\d{4})-(\d\d)-(\d\d)|(\d{4})(\d\d)(\d\d)(?:\d{6})?")
_DOTTED = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})")
_TIME = re.compile(r"[T ]\d\d?:?\d\d(?::?\d\d(?:[.,]\d+)?)? ?(?:Z|[-+]\d\d(?::?\d\d)?)?$")
_ODATA = re.compile(r"/Date\((-?\d{1,14})(?:[-+]\d{4})?\)/")


def number_key(number: str) -> str:
    """Equal for one equipment or order: SAP pads a number with zeros, if it is all digits.

    >>> number_key("000000000010001234"), number_key("007-A")
    ('10001234', '007-A')
    """
    return (number.lstrip("0") or "0") if number.isascii() and number.isdigit() else number


def spellings(number: str) -> list[str]:
    """Every text with that number's key, for a query that an index can serve."""
    key = number_key(number)
    if not (key.isascii() and key.isdigit()):
        return [number]
    return [key.zfill(length) for length in range(len(key), LONGEST_NUMBER + 1)]


def is_no_day(text: str) -> bool:
    return _NO_DAY.fullmatch(text.strip()) is not None


def day_of(text: str) -> date | None:
    """The day that a date or date-time names where it was written. None if it is neither."""
    text = text.strip()
    try:
        if odata := _ODATA.fullmatch(text):
            return (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=int(odata[1]))).date()
        text = _TIME.sub("", text)
        if found := _YEAR_FIRST.fullmatch(text):
            return date(*map(int, filter(None, found.groups())))
        if found := _DOTTED.fullmatch(text):
            return date(*map(int, reversed(found.groups())))
    except (ValueError, OverflowError):
        return None
    return None
