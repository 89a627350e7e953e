"""Dates on the fixed-interval basis (EEMUA 159)."""

from ...api653.eemua159 import FixedIntervals, FixedIntervalsInput, ServiceGroup, fixed_intervals
from ...base import Step
from ...dates import add_months
from ...messages import message, on_day
from ..floor.life import is_lined
from ..history import counted_from, span_in_words, start_in_words
from ..inputs import InspectionKind, TankInputs
from ..ledger import Ledger
from ..mechanisms.acid import acid_row, takes_acid_interval
from ..product import note_group, service_group
from ..verdict import Candidate

STRICTEST_GROUP: ServiceGroup = "1"
HEATED_GROUP: ServiceGroup = "7"
UNPROTECTED_GROUPS: dict[ServiceGroup, ServiceGroup] = {"1A": "1", "5": "6"}


def _group(inputs: TankInputs, ledger: Ledger) -> tuple[ServiceGroup, str]:
    """The row to read, and its name, which says why if it is not the product's own."""
    group = service_group(inputs.product, lined=is_lined(inputs.tank))
    if group is None:
        used = STRICTEST_GROUP
        why = message("dates.no_group", "the product has no service group")
    elif group == "2":
        used = STRICTEST_GROUP
        why = message("dates.refrigerated", "the table has no intervals for refrigerated storage")
    elif group in UNPROTECTED_GROUPS and not is_lined(inputs.tank):
        used = UNPROTECTED_GROUPS[group]
        why = message("dates.group_needs_lining", "group {group} needs a sound lining", group=group)
    else:
        note_group(inputs.product, group, ledger)
        return group, message("dates.group", "group {group}", group=group)
    note = message("dates.group_note", "{why:capital}", why=why)
    ledger.source(message("dates.service_group", "EEMUA 159 service group"), used, "assumed", note)
    return used, message(
        "dates.assumed_group", "group {group}, assumed because {why}", group=used, why=why
    )


def _months(intervals: FixedIntervals, kind: InspectionKind) -> int:
    if kind == "routine":
        return intervals.routine_months
    return round(
        12 * (intervals.internal_years if kind == "internal" else intervals.external_years)
    )


def fixed_candidate(inputs: TankInputs, kind: InspectionKind, ledger: Ledger) -> Candidate:
    """The date by the shortest interval of the rows that apply to the tank."""
    rows = [_group(inputs, ledger)]
    if takes_acid_interval(inputs):
        rows.insert(0, acid_row(inputs))
    if inputs.tank.steam_coil and inputs.tank.insulation != "none":
        rows.append(
            (
                HEATED_GROUP,
                message(
                    "dates.heated_group",
                    "group {group}, heated and insulated tanks",
                    group=HEATED_GROUP,
                ),
            )
        )
    climate = inputs.policy.climate
    options = [
        (fixed_intervals(FixedIntervalsInput(group=group, climate=climate)), name)
        for group, name in rows
    ]
    intervals, group_name = min(options, key=lambda option: _months(option[0], kind))
    months = _months(intervals, kind)
    start_on = counted_from(inputs, kind)
    span = span_in_words(months, "month") if kind == "routine" else span_in_words(months / 12)
    due_on = add_months(start_on, months)
    return Candidate(
        basis="fixed",
        due_on=due_on,
        reason=message(
            "dates.fixed_interval",
            "A fixed interval of {span} runs from {since} (EEMUA 159 5th edition, table B.3-1, "
            "{group_name})",
            span=span,
            since=start_in_words(inputs, kind),
            group_name=group_name,
        ),
        steps=(
            *intervals.steps,
            Step(
                label=message("dates.due", "Due"),
                values=message(
                    "dates.start_plus_span", "{start_on} + {span}", start_on=start_on, span=span
                ),
                result=on_day(due_on),
            ),
        ),
    )
