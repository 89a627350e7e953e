"""The routine date follows the last round. It is worked out from the latest assessment."""

from datetime import date

from django.db.models import Max

from apps.inspections.models import InspectionKind
from apps.tanks.models import Tank

from ..engine.assess.history import counted_from
from ..engine.assess.inputs import TankInputs
from ..engine.assess.result import TankAssessment
from ..engine.assess.rounds import last_round_on, routine_due, substance, with_last_round
from ..engine.assess.verdict import Due
from ..models import Assessment, ComputedDate, DueDate


def last_recorded_round_on(tank: Tank) -> date | None:
    rounds = tank.inspections.published().filter(kind=InspectionKind.ROUTINE)
    return rounds.aggregate(last=Max("inspected_on"))["last"]


def routine_date(tank: Tank, assessment: Assessment) -> ComputedDate:
    """The date that the assessment would have given, had it known of the last round."""
    round_on = last_recorded_round_on(tank)
    if round_on == last_round_on(assessment.inputs):
        return assessment.dates[InspectionKind.ROUTINE]
    inputs = with_last_round(assessment.inputs, round_on)
    return ComputedDate.of(routine_due(inputs, assessment.result))


def holds_after_last_round(tank: Tank, assessment: Assessment) -> bool:
    inputs = with_last_round(assessment.inputs, last_recorded_round_on(tank))
    return substance(inputs) == substance(assessment.inputs)


def as_counted_from(assessment: Assessment, start_on: date) -> tuple[TankInputs, TankAssessment]:
    """The assessment's input and result, with the routine date counted from that day."""
    inputs, result = assessment.inputs, assessment.result
    if start_on == counted_from(inputs, "routine"):
        return inputs, result
    inputs = with_last_round(inputs, None)
    if start_on != counted_from(inputs, "routine"):
        inputs = with_last_round(inputs, start_on)
    routine = routine_due(inputs, result)
    dues = tuple(routine if due.kind == routine.kind else due for due in result.dues)
    return inputs, result.model_copy(update={"dues": dues})


def dues_with_rounds(assessment: Assessment, in_force: list[DueDate]) -> dict[str, Due]:
    """The assessment's four dates with their working, the routine one as it is in force."""
    result = assessment.result
    for row in in_force:
        if row.kind == InspectionKind.ROUTINE:
            result = as_counted_from(assessment, row.counted_from)[1]
    return {due.kind: due for due in result.dues}
