"""The `fixed-intervals` method."""

from typing import Literal

from pydantic import Field

from ..base import InputError, Model, Result, Step
from ..messages import Message, Text, message
from ..tables import read_table

ServiceGroup = Literal["1", "1A", "2", "3", "4", "5", "6", "7"]
Climate = Literal["warm_humid", "temperate", "warm_dry"]
CLIMATE_COLUMNS = {"warm_humid": "a", "temperate": "b", "warm_dry": "c"}


class FixedIntervalsInput(Model):
    group: ServiceGroup = Field(description="EEMUA 159's service group")
    climate: Climate = "temperate"


class FixedIntervals(Result):
    service: Text
    routine_months: int
    external_years: float = Field(description="Detailed visual, with shell and roof thickness")
    internal_years: float


def fixed_intervals(inputs: FixedIntervalsInput) -> FixedIntervals:
    """Fixed inspection intervals by service and climate (EEMUA 159)."""
    row = next(r for r in read_table(__file__, "eemua159_intervals") if r["group"] == inputs.group)
    if not row["routine_visual_months"]:
        raise InputError(
            "group",
            message(
                "input.refrigerated", "EEMUA 159's table has no intervals for refrigerated storage"
            ),
        )
    column = CLIMATE_COLUMNS[inputs.climate]
    months = int(row["routine_visual_months"])
    external, internal = (float(row[f"{kind}_years_{column}"]) for kind in ("external", "internal"))
    step = Step(
        label=message("api653.fixed_intervals", "Fixed intervals"),
        formula=message("api653.fixed_intervals_table", "table by service group and climate"),
        values=message(
            "api653.group_and_climate",
            "group {group}, climate {climate}",
            group=inputs.group,
            climate=column.upper(),
        ),
        result=message(
            "api653.fixed_intervals_found",
            "routine {months} months; in years, external {external:g}, internal {internal:g}",
            months=months,
            external=external,
            internal=internal,
        ),
        source=message("api653.eemua_table", "EEMUA 159 5th edition, table B.3-1"),
    )
    return FixedIntervals(
        service=Message(f"api653.service_group_{inputs.group.lower()}", row["service"], {}),
        routine_months=months,
        external_years=external,
        internal_years=internal,
        steps=(step,),
    )
