"""Holds the schedule and the leak table against the change log and the assessments."""

from collections.abc import Collection, Iterator
from datetime import date

from apps.analysis.engine.assess.rounds import last_round_on, routine_due, with_last_round

from .date_terms import column_differences, measured_on, own_date_differences, waiting_differences
from .imports.common import Row, number
from .leaks import LeakYear, leak_years
from .listings import copy_differences
from .log import TankLog
from .outcome import Outcome
from .records import TANK, Values
from .stored_runs import Run


def _computed(run: Run, kind: str, round_day: str | None) -> Values | None:
    """The date that the assessment gives. A routine one is counted from the round of that day."""
    if kind == "routine":
        inputs = run.inputs()
        round_on = date.fromisoformat(round_day) if round_day else None
        if round_on != last_round_on(inputs):
            due = routine_due(with_last_round(inputs, round_on), run.result())
            return due.model_dump(mode="json")
    dues = run.result_values()["dues"]
    return next((due for due in dues if due["kind"] == kind), None)


def _term_differences(logged: Values, due: Values, log: TankLog, run: Run) -> Iterator[str]:
    yield from waiting_differences(logged, due, log)
    if logged.get("own_due_on"):
        fit = not run.result_values().get("unfit_reasons")
        yield from own_date_differences(logged, due, log, fit=fit)


def date_differences(
    rows: list[Row],
    log: TankLog,
    runs: dict[int, Run],
    uploads: Collection[str],
    outcome: Outcome,
    day: date,
) -> Iterator[str]:
    in_force = dict(log.dates_in_force)
    for row in rows:
        outcome.checked["dates"] += 1
        kind, due_on, assessment = row["kind"], row["due_on"], int(row["assessment"])
        logged = in_force.pop(kind, None)
        if logged is None or logged["due_on"] != due_on:
            yield f"{kind}: it has {due_on}, and the change log {logged and logged['due_on']}"
            continue
        if logged["assessment_id"] != assessment or assessment not in runs:
            yield f"{kind}: assessment {assessment} is not the one that gave it, or is missing"
            continue
        round_day = logged["last_round_on"]
        due = _computed(runs[assessment], kind, round_day)
        computed = due["due_on"] if due else None
        if due and logged.get("own_due_on"):
            computed = min(logged["own_due_on"], measured_on(due))
        faults = list(column_differences(row, logged, log, day))
        faults += copy_differences(row, logged, ("standing", "basis", "reason", "scope"))
        if due:
            faults += _term_differences(logged, due, log, runs[assessment])
        yield from (f"{kind}: {fault}" for fault in faults)
        if computed != (row["undeferred_on"] or due_on):
            after = f" after the round of {round_day}" if kind == "routine" and round_day else ""
            yield f"{kind}: it has {due_on}, and assessment {assessment} gives {computed}{after}"
        elif kind == "routine" and round_day != log.at_head.last_inspected_on("routine"):
            text = "waits to be assessed: its routine date is not yet counted from its last round."
            outcome.notes.append(f"Tank {runs[assessment].tag} {text}")
        # Format 1 has no such column.
        for path in row.get("source_files", "").split():
            if path not in uploads:
                yield f"{kind}: it names {path}, which is no upload of the change log"
    for kind in in_force:
        yield f"{kind}: the change log has a date, which it leaves out"


def leak_differences(
    rows: list[Row], log: TankLog, runs: dict[int, Run], first_year: int
) -> Iterator[str]:
    retired = any(tank["status"] == "retired" for tank in log.at_head.of[TANK].values())
    expected = []
    if runs and not retired:
        expected = leak_years(runs[max(runs)].result_values(), first_year)
    rows = [row for row in rows if row["assessment"]]
    if len(rows) != len(expected):
        yield f"it has {len(rows)} years, and should have {len(expected)}"
    for row, year in zip(rows, expected, strict=False):
        for name, value in zip(LeakYear._fields, year, strict=True):
            if number(row[name]) != value:
                yield f"{year.year}, {name}: it has {row[name]}, and the assessment gives {value}"
