"""Open critical findings: each makes the tank unfit, and a floor leak makes it due that day."""

from collections.abc import Iterator
from datetime import date

from ..messages import message
from .inputs import CriticalFinding, TankInputs
from .verdict import Candidate, Due


def finding_in_words(finding: CriticalFinding) -> str:
    """Why the finding makes its tank unfit."""
    if finding.floor_leak:
        return message(
            "finding.floor_leak",
            "A floor leak was found on {day} ({location}), and its finding is open",
            day=finding.found_on,
            location=finding.location,
        )
    return message(
        "finding.critical",
        "A critical finding of {day} is open ({location})",
        day=finding.found_on,
        location=finding.location,
    )


def finding_reasons(inputs: TankInputs) -> tuple[str, ...]:
    return tuple(map(finding_in_words, inputs.critical_findings))


def _leaks(inputs: TankInputs) -> Iterator[tuple[date, str]]:
    """The day of each floor leak that holds the internal date, and why it does."""
    for finding in inputs.critical_findings:
        if finding.floor_leak:
            yield finding.found_on, finding_in_words(finding)
    if closed := inputs.unexamined_leak:
        reason = message(
            "finding.unexamined_leak",
            "A floor leak was found on {day} ({location}). Its finding is closed, but no internal "
            "inspection with its repair is on record",
            day=closed.found_on,
            location=closed.location,
        )
        yield closed.found_on, reason


def held_to_floor_leak(inputs: TankInputs, at_minimum: Candidate) -> Candidate:
    """The internal inspection's thickness limit. A leaking floor has no thickness left."""
    first = min(_leaks(inputs), key=lambda leak: leak[0], default=None)
    if first is None or (at_minimum.due_on and at_minimum.due_on < first[0]):
        return at_minimum
    return Candidate(basis="minimum_thickness", due_on=first[0], reason=first[1])


def with_leak_in_scope(inputs: TankInputs, due: Due) -> Due:
    """The grade that risk calls for may scan little of the floor, and would miss the leak."""
    if due.kind != "internal" or inputs.floor_leak is None:
        return due
    scope = message(
        "finding.leak_scope",
        "Find and repair the leak. Scan every plate and test the floor's welds, whatever "
        "effectiveness the risk calls for. {scope}",
        scope=due.scope,
    )
    return due.model_copy(update={"scope": scope})
