"""How the standing of a tank, a date, an approval or a deferral is shown."""

from typing import Any

from django.utils.safestring import SafeString

from apps.core.tables import badge

TONES = {
    "approved": "green",
    "submitted": "blue",
    "requested": "blue",
    "stale": "amber",
    "provisional": "amber",
    "shortened": "amber",
    "deferred": "amber",
    "returned": "amber",
    "suspended": "red",
}


def standing_badge(value: str, label: Any) -> SafeString:
    return badge(label, TONES.get(value, "secondary"))


def date_badge(due: Any) -> SafeString:
    return standing_badge(due.standing, due.get_standing_display())


def state_badge(record: Any) -> SafeString:
    return standing_badge(record.state, record.get_state_display())
