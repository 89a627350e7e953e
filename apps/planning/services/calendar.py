"""The schedule as an iCalendar feed."""

import re
from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event

from apps.analysis.models import DueDate
from apps.analysis.open_facts import fact_labels
from apps.core.languages.formats import localize
from apps.core.messages import render
from apps.core.text import printable
from apps.inspections.services.rounds.due import DueCheck

CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f\x85\u2028\u2029]")


def _text(text: str) -> str:
    """The library escapes the rest, but lets through what RFC 5545 allows in no text."""
    return printable(CONTROL_CHARACTERS.sub(" ", text.replace("\r\n", "\n")))


def _want_of_data(due: DueDate) -> str:
    text = _("Needs data. Its measured date is %(day)s.") % {"day": localize(due.measured_due_on)}
    if due.open_facts:
        return f"{text} {_('To enter:')} {fact_labels(due.open_facts)}."
    return text


def _event(due: DueDate) -> Event:
    tank = due.tank
    event = Event()
    # The id outlives a change of date, so that a calendar moves the event and does not add one.
    event.add("uid", f"{tank.site.uuid}-{tank.pk}-{due.kind}@tankrbi")
    event.add("dtstamp", due.recorded_at)
    event.add("sequence", due.pk)
    event.add("dtstart", due.due_on)
    event.add("dtend", due.due_on + timedelta(days=1))
    summary = _("%(tank)s: %(kind)s inspection due")
    if due.needs_data:
        summary = _("%(tank)s: %(kind)s inspection due (needs data)")
    event.add(
        "summary", _text(summary % {"tank": tank.tag, "kind": due.get_kind_display().lower()})
    )
    lines = [_want_of_data(due) if due.needs_data else "", due.reason, due.scope]
    description = "\n".join(render(text, tank.site.units) for text in lines if text)
    event.add("description", _text(description))
    event.add("location", _text(tank.site.name))
    event.add("transp", "TRANSPARENT")
    return event


def _check_event(due: DueCheck) -> Event:
    tank, check = due.tank, due.checklist
    event = Event()
    event.add("uid", f"{tank.site.uuid}-{tank.pk}-check-{check.pk}@tankrbi")
    event.add("dtstamp", timezone.now())
    event.add("dtstart", due.due_on)
    event.add("dtend", due.due_on + timedelta(days=1))
    event.add("summary", _text(_("%(tank)s: %(check)s due") % {"tank": tank.tag, "check": check}))
    event.add("description", check.how_often)
    event.add("location", _text(tank.site.name))
    event.add("transp", "TRANSPARENT")
    return event


def calendar_of(dues: Iterable[DueDate], checks: Iterable[DueCheck] = ()) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//tankrbi//schedule//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _("Tank inspections"))
    calendar.add("x-published-ttl", "PT12H")
    for due in dues:
        calendar.add_component(_event(due))
    for check in checks:
        calendar.add_component(_check_event(check))
    return calendar.to_ical()
