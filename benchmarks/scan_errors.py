"""How a simulated floor scan goes wrong in the field: it misses pits, and misjudges their depth.

No measured detection curve for floor scanners was at hand. The chances of detection and the sizing
tolerances are the pass marks of API 653 Annex G (2003), for a test on machined pits. The patterns
of sizing are fitted to NIST's 107 pipeline defects, measured in the field and in a laboratory.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from apps.analysis.engine.growth.forecast.history import Floats

# Annex G's 0.020 in (bare) and 0.030 in (coated), which we read as 95 % bounds.
SIZING_SDS_MM = (0.26, 0.39)
NEARLY_THROUGH_MM = 1.27

# Takes losses (surveys by plates); gives the depths that the tool makes of them.
Sizing = Callable[[Floats, Generator], Floats]


def chance_found(loss_mm: Floats, nominal_mm: float) -> Floats:
    """Annex G's lower pass marks. It has none under a third of the plate: we keep its last."""
    left_mm = nominal_mm - loss_mm
    return np.select([left_mm < NEARLY_THROUGH_MM, left_mm < nominal_mm / 2], [0.9, 0.7], 0.4)


def pits_found(losses_mm: Floats, nominal_mm: float, rng: Generator) -> Floats:
    """Each plate's deepest pit that is found, surveys by plates.

    Two choices are our own. A missed pit leaves the plate's next one, at any share of its depth.
    On half of the floors the same pits are hard to find at every survey.
    """
    plates = losses_mm.shape[1]
    hardness = rng.random(plates if rng.random() < 0.5 else losses_mm.shape)
    next_pits_mm = losses_mm * rng.random(plates)
    return np.where(hardness < chance_found(losses_mm, nominal_mm), losses_mm, next_pits_mm)


def true_to_depth(losses_mm: Floats, rng: Generator) -> Floats:
    return losses_mm


def proportional_error(losses_mm: Floats, rng: Generator) -> Floats:
    """In NIST's data, ln(laboratory / field) has a mean of 0.114 and a deviation of 0.186."""
    return losses_mm / rng.lognormal(0.114, 0.186, losses_mm.shape)


def deep_reads_shallow(losses_mm: Floats, rng: Generator) -> Floats:
    """In NIST's data, field = 4.99 + 0.731 laboratory, in no stated unit.

    We take its deepest defect, 81.9, as the deepest pit that is sized on the floor.
    """
    return 4.99 * losses_mm.max() / 81.9 + 0.731 * losses_mm


@dataclass(frozen=True)
class FieldScan:
    """A scan that only just qualifies. It states its noise, but not its misses or its `sizing`."""

    sizing: Sizing

    def sees(self, losses_mm: Floats, nominal_mm: float, rng: Generator) -> Floats:
        """The depths before noise, surveys by plates. A hole that is found is seen to be one."""
        found_mm = np.minimum(pits_found(losses_mm, nominal_mm, rng), nominal_mm)
        return np.where(found_mm < nominal_mm, self.sizing(found_mm, rng), nominal_mm)


FIELD_SCANS = {
    "misses pits": FieldScan(true_to_depth),
    "misses pits, errs in proportion": FieldScan(proportional_error),
    "misses pits, reads deep ones shallow": FieldScan(deep_reads_shallow),
}
