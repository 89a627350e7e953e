"""A routine round moves the routine date and nothing else, so it needs no new assessment."""

import hashlib
from datetime import date

from .dates.risk import _review_lapsed
from .dates.schedule import schedule
from .details import WallDetail
from .history import last_inspected_on
from .inputs import PastInspection, TankInputs
from .ledger import NoLedger
from .result import TankAssessment
from .verdict import Due


def last_round_on(inputs: TankInputs) -> date | None:
    return last_inspected_on(inputs, "routine")


def with_last_round(inputs: TankInputs, day: date | None) -> TankInputs:
    """The same records with the last round on that day, or with no round."""
    inspections = [past for past in inputs.inspections if past.kind != "routine"]
    if day is not None:
        # No rule reads a round's grade.
        inspections.append(PastInspection(kind="routine", inspected_on=day, grade="E"))
        inspections.sort(key=lambda past: past.inspected_on)
    return inputs.model_copy(update={"inspections": tuple(inspections)})


def without_rounds_json(inputs: TankInputs) -> str:
    """What an approval covers, with every field as today's classes read it."""
    return with_last_round(inputs, None).model_dump_json()


def substance(inputs: TankInputs) -> tuple[str, bool]:
    """Inputs that agree in this give the same result, but for the routine date.

    The engine has no clock. So the first record after a missed RBI review is what shows the lapse,
    even if it is a round, and that must still shorten a risk date.
    """
    digest = hashlib.sha256(without_rounds_json(inputs).encode()).hexdigest()
    return digest, _review_lapsed(inputs)


def routine_due(inputs: TankInputs, result: TankAssessment) -> Due:
    """The routine date of `inputs`, from a result of the same substance."""
    walls: list[WallDetail] = [*result.courses, *([result.roof] if result.roof else [])]
    return schedule(inputs, "routine", result.zones, walls, result.risk_detail, None, NoLedger())
