"""The result of the `domino` method."""

from typing import Literal

from pydantic import Field

from ..base import Model, Result
from ..messages import Text
from ..reliability.form import DesignPoint
from ..reliability.simulation import Estimate
from ..reliability.sobol import SobolIndices
from .limit_states import Mode

# Raise this whenever the same input would give another result: it makes stored ones stale.
DOMINO_VERSION = 1


class BlastLoad(Model):
    """What reaches the tank on average, and what the rules of thumb make of it."""

    name: str
    overpressure_kpa: float
    duration_ms: float
    signature: int
    over_threshold: bool = Field(description="By the 20 kPa rule")
    probit_probability: float


class ModeChance(Model):
    mode: Mode
    probability: float
    standard_error: float
    high: float = Field(description="Of the 90 % interval")


class Outcome(Model):
    """One scenario on one state of the shell, given that it happens."""

    name: str
    kind: Literal["explosion", "fragment"]
    modes: tuple[ModeChance, ...]
    damage: Estimate = Field(description="Of any mode that counts")
    governing_mode: Mode = Field(description="The likeliest that counts, or the nearest to failing")
    damage_per_year: float


class Fragility(Model):
    """The chance of damage at each of the result's `fragility_kpa`."""

    any_mode: tuple[float, ...]
    modes: dict[Mode, tuple[float, ...]]
    median_kpa: float | None = Field(description="Null: beyond 1000 kPa")


class StateResult(Model):
    name: Text
    mean_shell_mm: float
    buckling_pressure_kpa: float
    outcomes: tuple[Outcome, ...] = Field(description="Explosions, then fragments, as given")
    damage_per_year: float
    damage_per_year_high: float = Field(description="With each probability at its upper bound")
    governing_scenario: str | None
    governing_mode: Mode | None
    fragility: Fragility
    pressure_duration_kpa: dict[Mode, tuple[float | None, ...]] = Field(
        description="What fails the median tank at each of `diagram_ms`; null is beyond 1000 kPa"
    )


class Sensitivity(Model):
    """Of ln(demand/capacity) in the governing mode of one scenario, on the weakest state."""

    scenario: str
    state: Text
    mode: Mode
    sobol: SobolIndices
    design_point: DesignPoint | None = Field(description="FORM; null if it did not converge")
    sorm_probability: float | None


class FireProbit(Model):
    time_to_failure_s: float
    probability: float


class DominoResult(Result):
    samples: int
    loads: tuple[BlastLoad, ...] = Field(description="One for each explosion")
    states: tuple[StateResult, ...]
    sensitivities: tuple[Sensitivity, ...] = Field(description="Leading explosion and fragment")
    curve_signature: int = Field(description="Of the leading explosion; 1 if there is none")
    fragility_duration_ms: float = Field(description="Of the leading explosion; else 50")
    fragility_kpa: tuple[float, ...]
    probit_curve: tuple[float, ...] = Field(description="At each of `fragility_kpa`")
    threshold_kpa: float
    diagram_ms: tuple[float, ...]
    fire: FireProbit | None
