"""The input of the `domino` method."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..base import DEFAULT_SEED, InputError, Model
from .assumptions import Duration, Fraction, FragmentShape, Overpressure, ShellThickness, Signature
from .impact import StruckTank

MAX_SCENARIOS = 50
MAX_STATES = 5
MAX_RUNS = 200_000

Name = Annotated[str, Field(min_length=1, max_length=200)]
Frequency = Annotated[float, Field(ge=0, le=1000)]
Scatter = Annotated[float, Field(ge=0, le=1, description="Standard deviation over mean")]

# What each way of describing an explosion needs; the first field tells the ways apart.
DESCRIPTIONS = (
    ("overpressure_kpa", "duration_ms"),
    ("tnt_kg", "distance_m"),
    ("fuel_kg", "distance_m"),
    ("cloud_m3", "strength", "distance_m"),
)


class ShellCourse(Model):
    height_m: float = Field(ge=0.01, le=100, description="Only the courses' proportions count")
    thickness_mm: ShellThickness


class ShellState(Model):
    name: Name
    courses: tuple[ShellCourse, ...] = Field(min_length=1, max_length=40)
    thickness_cov: Scatter = 0.05


class Explosion(Model):
    """Give one of: overpressure and duration; TNT; fuel; a cloud and its strength."""

    name: Name
    frequency_per_year: Frequency
    overpressure_kpa: Overpressure | None = None
    duration_ms: Duration | None = None
    distance_m: float | None = Field(
        None, ge=0, le=100_000, description="From the explosion's centre to the nearest shell plate"
    )
    tnt_kg: float | None = Field(None, ge=0.001, le=1e8)
    fuel_kg: float | None = Field(None, ge=0.1, le=1e8, description="Taken as a mass of TNT")
    heat_of_combustion_mj_kg: float = Field(46, ge=1, le=150)
    tnt_efficiency: float = Field(0.1, ge=0.001, le=1, description="Of the fuel. Unconfirmed")
    tnt_curves: Literal["kingery_bulmash", "kinney_graham"] = "kingery_bulmash"
    cloud_m3: float | None = Field(None, ge=0.1, le=1e8, description="Congested volume")
    strength: int | None = Field(None, ge=1, le=10, description="Multi-energy class of the cloud")
    signature: Signature | None = Field(None, description="Null: 3 for a cloud, otherwise 1")
    overpressure_cov: Scatter = 0.17
    duration_cov: Scatter = 0.17

    @model_validator(mode="after")
    def _is_described_once(self) -> Self:
        given = {name for way in DESCRIPTIONS for name in way if getattr(self, name) is not None}
        way = next((way for way in DESCRIPTIONS if way[0] in given), None)
        if way is None:
            raise InputError("overpressure_kpa", "give this, or tnt_kg, fuel_kg or cloud_m3")
        if lacking := [name for name in way if name not in given]:
            raise InputError(lacking[0], f"is needed with {way[0]}")
        if extra := sorted(given - set(way)):
            raise InputError(extra[0], f"does not go with {way[0]}")
        return self


class Fragment(FragmentShape):
    name: Name
    frequency_per_year: Frequency
    hit_probability: Fraction = Field(1, description="That the fragment strikes this tank")
    speed_cov: Scatter = 0.27
    size_cov: Scatter = Field(0.1, description="Of its diameter, length and wall, each on its own")


class DominoInput(StruckTank):
    fill_low: Fraction = Field(0, description="The fill is uniform between this and `fill_high`")
    fill_high: Fraction = 1
    yield_cov: Scatter = 0.05
    states: tuple[ShellState, ...] = Field(min_length=1, max_length=MAX_STATES)
    explosions: tuple[Explosion, ...] = Field((), max_length=MAX_SCENARIOS)
    fragments: tuple[Fragment, ...] = Field((), max_length=MAX_SCENARIOS)
    static_modes_count: bool = Field(
        False, description="Static modes are always shown; this counts them as damage too"
    )
    heat_flux_kw_m2: float | None = Field(
        None, ge=0.1, le=1000, description="Of a fire nearby, for the fire probit alone"
    )
    samples: int | None = Field(
        None, ge=64, le=MAX_RUNS, description="For each state and scenario. Null: as time allows"
    )
    seed: int = Field(DEFAULT_SEED, ge=0, lt=2**32)

    @property
    def cases(self) -> int:
        return len(self.states) * (len(self.explosions) + len(self.fragments))

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.fill_low > self.fill_high:
            raise InputError("fill_low", "must not exceed fill_high")
        if len({state.name for state in self.states}) < len(self.states):
            raise InputError("states", "two states have the same name")
        if (self.samples or 0) * self.cases > MAX_RUNS:
            raise InputError("samples", f"states x scenarios x samples may not exceed {MAX_RUNS}")
        return self
