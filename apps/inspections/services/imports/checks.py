"""Readings for the other checks, in a file of their own or among those of another survey."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from apps.analysis.engine.messages import message

from ...models import CheckReading, Inspection
from ...readers import CheckRow, ReadError
from ..checks import refuse_too_many, write_imported
from ..drafts import readings_imported
from .plan import Plan


def checked_readings(plan: Plan, rows: Sequence[CheckRow]) -> list[CheckReading]:
    """Unsaved. A row that cannot be stored becomes a fault of the plan."""
    readings = []
    for row in rows:
        fields = dict(vars(row))
        reading = CheckReading(source_row=fields.pop("row"), **fields)
        with plan.checking(row.row, CheckReading):
            reading.full_clean(["inspection"], validate_unique=False, validate_constraints=False)
            readings.append(reading)
    if readings:
        try:
            refuse_too_many(plan.tank, readings)
        except ValidationError as error:
            raise ReadError(error.messages[0]) from error
    return readings


def and_checks(told: str, readings: Sequence[CheckReading]) -> str:
    if not readings:
        return told
    return message(
        "import.and_checks",
        "{told} Further readings, under Other checks: {count:d}.",
        told=told,
        count=len(readings),
    )


class ChecksPlan(Plan):
    def check(self) -> None:
        self.readings = checked_readings(self, self.read.rows)

    def write(self, draft: Inspection | None) -> str:
        assert draft is not None
        write_imported(self.actor, draft, self.readings)
        return readings_imported(len(self.readings))
