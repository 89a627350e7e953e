"""Carbon steel in strong acid takes EEMUA 159's fixed intervals, on every basis.

A little water, heat or flow strips the film that protects it, so past rates say little.
"""

from ...api653.eemua159 import ServiceGroup
from ...messages import message
from ..floor.life import is_lined
from ..inputs import TankInputs
from ..product import library_entries
from .proposal import ACIDS


def is_carbon_steel_in_acid(inputs: TankInputs) -> bool:
    """By the product, or because the engineer added acid corrosion, and did not drop it."""
    choices = inputs.mechanisms
    if inputs.tank.steel != "carbon" or "acid_corrosion" in choices.dropped:
        return False
    holds_acid = any(entry.id in ACIDS for entry in library_entries(inputs.product))
    return holds_acid or "acid_corrosion" in choices.added


def is_bare_in_acid(inputs: TankInputs) -> bool:
    """A lining in poor condition counts as none."""
    return is_carbon_steel_in_acid(inputs) and not is_lined(inputs.tank)


def takes_acid_interval(inputs: TankInputs) -> bool:
    """True of carbon steel in acid, unless the engineer has said why not."""
    return is_carbon_steel_in_acid(inputs) and inputs.mechanisms.acid_interval_reason is None


def acid_row(inputs: TankInputs) -> tuple[ServiceGroup, str]:
    """The row of EEMUA 159's table that carbon steel in acid takes, and its name."""
    if is_lined(inputs.tank):
        return "1A", message("dates.lined_acid_group", "group 1A, for lined steel in strong acid")
    return "1", message("dates.acid_group", "group 1, for bare carbon steel in strong acid")
