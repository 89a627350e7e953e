"""Holds an own date, and a date's wait for data, against the change log and its assessment.

Days are ISO text, which sorts as they do.
"""

from collections.abc import Iterator
from datetime import date

from apps.analysis.engine.dates import add_years

from .imports.common import Row
from .log import TankLog
from .records import APPROVAL, TANK, Values


def measured_on(due: Values) -> str:
    """Of a result's date, or a logged one. Release 0.1.0 had but one date."""
    return due.get("measured_due_on") or due["due_on"]


def own_date_differences(logged: Values, due: Values, log: TankLog, *, fit: bool) -> Iterator[str]:
    """Why the operator's own date could not stand in for the assessment's `due`."""
    day, own = logged["own_due_on"], logged["own_record"]
    if own is None or (own["due_on"], own["upload_id"]) != (day, logged["own_upload_id"]):
        yield f"the change log has no own date of {day} from that source"
    elif (logged["last_inspected_on"] or "") > (own["counted_from"] or ""):
        yield f"the inspection of {logged['last_inspected_on']} had ended its own date"
    if day <= due["counted_from"]:
        yield f"its own date, {day}, is not after the day from which it is counted"
    if any(one["state"] == "approved" for one in log.at_head.of[APPROVAL].values()):
        yield "it rests on an own date, though the tank has been approved"
    if not fit and day >= due["due_on"]:
        yield "it rests on an own date, though the tank is not fit for service"


def waiting_differences(logged: Values, due: Values, log: TankLog) -> Iterator[str]:
    """An earlier assessment may hold the measured date, so it may be sooner but never later."""
    measured = measured_on(logged)
    if measured > max(measured_on(due), logged["due_on"]):
        yield f"its measured date is {measured}, and the assessment gives {measured_on(due)}"
    if logged.get("needs_data") and measured_on(due) <= due["due_on"]:
        yield "it is marked as needing data, and the assessment needs none"
    until = logged.get("data_awaited_until")
    if until is None:
        return
    year_on = str(add_years(log.entered_on, 1)) if log.entered_on else ""
    chosen = logged.get("own_due_on") or logged.get("deferral_id")
    if chosen or not logged.get("needs_data") or until > measured or until >= year_on:
        yield f"it cannot wait for data until {until}"


def _state_on(day: date, logged: Values, log: TankLog) -> str:
    in_service = any(tank["status"] == "in_service" for tank in log.at_head.of[TANK].values())
    if not in_service or str(day) <= logged["due_on"]:
        return ""
    return "awaiting_data" if str(day) <= (logged.get("data_awaited_until") or "") else "overdue"


def column_differences(row: Row, logged: Values, log: TankLog, day: date) -> Iterator[str]:
    """The schedule's columns that format 1 lacks."""
    expected = {
        "state": _state_on(day, logged, log),
        "needs_data": str(bool(logged.get("needs_data"))),
        "measured_due_on": measured_on(logged),
        "open_facts": " ".join(logged.get("open_facts", ())),
        "own_due_on": logged.get("own_due_on") or "",
    }
    for name, value in expected.items():
        if row.get(name, value) != value:
            yield f"{name}: it has {row[name] or 'none'}, and the change log {value or 'none'}"
