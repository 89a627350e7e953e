"""Builds the row of a date in force: its measured date, its want of data and its deferral."""

from datetime import date, timedelta

from apps.tanks.models import Tank

from ..engine.dates import add_years
from ..engine.messages import message
from ..models import DateStanding, Deferral, DueDate
from .date_rules import GoverningDate
from .gather.tank import entered_on


def last_day_of_first_year(first_day: date) -> date:
    return add_years(first_day, 1) - timedelta(days=1)


def _mark_want_of_data(row: DueDate, governing: GoverningDate) -> None:
    """Only a cautious date waits for data. A person chose an own date and a deferred one."""
    first_day = entered_on(row.tank)
    if governing.own and first_day and row.due_on < first_day:
        # The operator's own plan was already late, which no fact can settle.
        return
    row.needs_data = True
    row.open_facts = list(governing.open_facts)
    if first_day and not governing.own and not row.deferral:
        row.data_awaited_until = min(row.measured_due_on, last_day_of_first_year(first_day))


def _defer(row: DueDate, deferral: Deferral) -> None:
    row.reason = message(
        "deferral.reason",
        "Deferred by a manager from {day}. {reason}",
        day=deferral.original_due_on,
        reason=row.reason,
    )
    row.original_due_on = deferral.original_due_on
    row.due_on = deferral.deferred_to
    row.deferral = deferral
    row.standing = DateStanding.DEFERRED


def date_row(tank: Tank, kind: str, governing: GoverningDate, deferral: Deferral | None) -> DueDate:
    """The unsaved row for what governs one kind of inspection."""
    computed = governing.promise.computed
    measured = governing.measured or computed
    row = DueDate(
        tank=tank,
        kind=kind,
        assessment=governing.promise.assessment,
        standing=governing.standing,
        due_on=computed.due_on,
        basis=computed.basis,
        reason=computed.reason,
        scope=computed.scope,
        counted_from=computed.counted_from,
    )
    if governing.own:
        row.own_due_on = governing.own.due_on
        row.own_upload = governing.own.upload
    if deferral:
        _defer(row, deferral)
    row.measured_due_on = max(measured.measured_on, row.due_on)
    if row.measured_due_on == measured.measured_on:
        if governing.own or row.due_on < row.measured_due_on:
            row.measured_reason = measured.measured_reason or measured.reason
        # With an own date in force, the cautious one is still to come back at the first approval.
        cautious_on = measured.due_on if governing.own else row.due_on
        if cautious_on < row.measured_due_on:
            _mark_want_of_data(row, governing)
    return row
