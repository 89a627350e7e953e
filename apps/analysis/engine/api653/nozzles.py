"""The neck of a nozzle, and the metal that makes up for its hole in the shell.

API 653 (4.3.9, 2003 edition) gives no least thickness for a neck. It asks for an assessment.
"""

from typing import NamedTuple

from pydantic import Field

from ..base import Model
from .units import MM_PER_INCH

# One inspection firm's practice, and no rule of the standard.
SCREEN_SHARE = 0.875
# The wall in inches of extra-strong pipe, up to each nominal size.
EXTRA_STRONG_IN = ((1.5, 0.200), (2, 0.218), (3, 0.300), (4, 0.337), (6, 0.432), (24, 0.500))


class Opening(Model):
    """A nozzle's hole in the shell, and its reinforcing pad."""

    hole_mm: float = Field(gt=0, description="Dp")
    outside_projection_mm: float = Field(0, ge=0, description="Po")
    inside_projection_mm: float = Field(0, ge=0, description="Pi")
    pad_mm: float = Field(0, ge=0, description="Tr, its thickness; 0 without a pad")
    pad_hole_mm: float = Field(0, ge=0, description="Dr")
    pad_reach_mm: float = Field(0, ge=0, description="The lesser of Lu and Ll, from the centre")


class Areas(NamedTuple):
    required_mm2: float
    neck_mm2: float
    shell_mm2: float
    pad_mm2: float

    @property
    def available_mm2(self) -> float:
        return self.neck_mm2 + self.shell_mm2 + self.pad_mm2

    @property
    def passes(self) -> bool:
        return self.available_mm2 > self.required_mm2


def extra_strong_wall_mm(size_nps: float) -> float | None:
    """None for a size outside the table.

    >>> extra_strong_wall_mm(12), extra_strong_wall_mm(0.75)
    (12.7, None)
    """
    if size_nps < EXTRA_STRONG_IN[0][0]:
        return None
    return next((wall * MM_PER_INCH for size, wall in EXTRA_STRONG_IN if size_nps <= size), None)


def replacement_areas(
    opening: Opening, neck_mm: float, shell_mm: float, shell_minimum_mm: float
) -> Areas:
    """API 650 5.7.2, in forms that were inferred from one contractor's report.

    required = Dp t_min
    neck     = 2 Tn (min(Po, 4 Tn) + t + min(Pi, 4 Tn))
    shell    = Dp (t - t_min)
    pad      = Tr (2 min(Lu, Ll, Dp) - Dr)
    """
    outside_mm = min(opening.outside_projection_mm, 4 * neck_mm)
    inside_mm = min(opening.inside_projection_mm, 4 * neck_mm)
    pad_width_mm = 2 * min(opening.pad_reach_mm, opening.hole_mm) - opening.pad_hole_mm
    return Areas(
        required_mm2=opening.hole_mm * shell_minimum_mm,
        neck_mm2=2 * neck_mm * (outside_mm + shell_mm + inside_mm),
        shell_mm2=opening.hole_mm * (shell_mm - shell_minimum_mm),
        pad_mm2=opening.pad_mm * max(pad_width_mm, 0),
    )
