"""Dates on the fixed-interval basis (EEMUA 159)."""

from ...api653.eemua159 import FixedIntervals, FixedIntervalsInput, ServiceGroup, fixed_intervals
from ...base import Step
from ...dates import add_months
from ..floor.life import is_lined
from ..history import counted_from, span_in_words, start_in_words
from ..inputs import InspectionKind, TankInputs
from ..ledger import Ledger
from ..verdict import Candidate

STRICTEST_GROUP: ServiceGroup = "1"
HEATED_GROUP: ServiceGroup = "7"
UNPROTECTED_GROUPS: dict[ServiceGroup, ServiceGroup] = {"1A": "1", "5": "6"}


def _group(inputs: TankInputs, ledger: Ledger) -> tuple[ServiceGroup, str]:
    """The row to read, and why if it is not the product's own."""
    group = inputs.product.eemua_group
    if group is None:
        used, why = STRICTEST_GROUP, "the product has no service group"
    elif group == "2":
        used, why = STRICTEST_GROUP, "the table has no intervals for refrigerated storage"
    elif group in UNPROTECTED_GROUPS and not is_lined(inputs.tank):
        used, why = UNPROTECTED_GROUPS[group], f"group {group} needs a sound lining"
    else:
        return group, ""
    ledger.source("EEMUA 159 service group", used, "assumed", why[0].upper() + why[1:])
    return used, f", assumed because {why}"


def _months(intervals: FixedIntervals, kind: InspectionKind) -> int:
    if kind == "routine":
        return intervals.routine_months
    return round(
        12 * (intervals.internal_years if kind == "internal" else intervals.external_years)
    )


def fixed_candidate(inputs: TankInputs, kind: InspectionKind, ledger: Ledger) -> Candidate:
    rows = [_group(inputs, ledger)]
    if inputs.tank.steam_coil and inputs.tank.insulation != "none":
        rows.append((HEATED_GROUP, ", heated and insulated tanks"))
    climate = inputs.policy.climate
    intervals, group, why = min(
        ((fixed_intervals(FixedIntervalsInput(group=g, climate=climate)), g, w) for g, w in rows),
        key=lambda row: _months(row[0], kind),
    )
    months, start_on = _months(intervals, kind), counted_from(inputs, kind)
    span = span_in_words(months, "month") if kind == "routine" else span_in_words(months / 12)
    due_on = add_months(start_on, months)
    return Candidate(
        basis="fixed",
        due_on=due_on,
        reason=f"A fixed interval of {span} runs from {start_in_words(inputs, kind)} "
        f"(EEMUA 159, group {group}{why})",
        steps=(
            *intervals.steps,
            Step(label="Due", values=f"{start_on} + {span}", result=str(due_on)),
        ),
    )
