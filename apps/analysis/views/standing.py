"""How the standing of a tank, a date, an approval or a deferral is shown."""

from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.core.tables import badge

from ..open_facts import fact_links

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


def what_would_settle(due: Any) -> SafeString:
    """The facts that a date needs, each a link to where it is entered. It reads `due.tank`."""
    facts = fact_links(due.tank, due.open_facts)
    if not facts:
        url = due.tank.get_absolute_url()
        return format_html('<a href="{}">{}</a>', url, _("The data are in, and await approval."))
    links = ((fact.url, fact.what_to_enter, fact.label) for fact in facts)
    listed = format_html_join(", ", '<a href="{}" title="{}">{}</a>', links)
    return format_html("{} {}", _("To enter:"), listed)


def state_badge(record: Any) -> SafeString:
    return standing_badge(record.state, record.get_state_display())
