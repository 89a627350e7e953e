"""API 653 is written in inches, feet and psi. Its numbers are converted exactly, here."""

from typing import Annotated

from pydantic import Field

from ..messages import message

MM_PER_INCH = 25.4
M_PER_FOOT = 0.3048
MPA_PER_PSI = 0.006894757293168361

# No clause is named: the rules were confirmed for this edition from secondary sources.
SOURCE = message("api653.fifth_edition", "API 653 5th edition")
LEAST_PLATE_MM = 2.54

Thickness = Annotated[float, Field(ge=0, le=1000)]
Plate = Annotated[float, Field(ge=0.01, le=1000)]
Length = Annotated[float, Field(ge=0.01, le=1000)]
Stress = Annotated[float, Field(ge=1, le=5000)]
Gravity = Annotated[float, Field(ge=0.01, le=25)]
Rate = Annotated[float, Field(ge=-1000, le=1000)]


def in_band(size: float, upper_edge: float) -> bool:
    """Whether a size lies in the table row that ends at `upper_edge`.

    Rows end on round inches and feet, where real tanks are built. The 0.3 % keeps a 3/4 in plate
    in its row when it is written as 19.1 mm.

    >>> in_band(19.1, 19.05), in_band(19.2, 19.05)
    (True, False)
    """
    return size <= upper_edge * 1.003


def is_under(value: float, limit: float) -> bool:
    """`value < limit`, but for the last digits that a conversion of units leaves.

    >>> is_under(6.35 - 3.81, 2.54), is_under(2.53, 2.54)
    (False, True)
    """
    return value < limit - 1e-6
