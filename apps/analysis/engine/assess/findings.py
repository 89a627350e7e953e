"""Open critical findings: each makes the tank unfit, and a floor leak makes it due that day."""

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


def held_to_floor_leak(inputs: TankInputs, at_minimum: Candidate) -> Candidate:
    """The internal inspection's thickness limit. A leaking floor has no thickness left."""
    leaks = [finding for finding in inputs.critical_findings if finding.floor_leak]
    first = min(leaks, key=lambda finding: finding.found_on, default=None)
    if first is None or (at_minimum.due_on and at_minimum.due_on < first.found_on):
        return at_minimum
    return Candidate(
        basis="minimum_thickness", due_on=first.found_on, reason=finding_in_words(first)
    )


def with_leak_in_scope(inputs: TankInputs, due: Due) -> Due:
    """The grade that risk calls for may scan little of the floor, and would miss the leak."""
    if due.kind != "internal" or not any(one.floor_leak for one in inputs.critical_findings):
        return due
    scope = message(
        "finding.leak_scope",
        "Find and repair the leak. Scan every plate and test the floor's welds, whatever the grade "
        "that risk calls for. {scope}",
        scope=due.scope,
    )
    return due.model_copy(update={"scope": scope})
