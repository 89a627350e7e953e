"""What `repair-plan` takes and gives."""

from datetime import date
from typing import Literal

from pydantic import Field

from ...base import Model, Result
from ...messages import Text
from ..inputs import TankInputs, ZoneKind

MAX_INDICATIONS = 20_000
MAX_TARGET_YEARS = 30

Method = Literal["api653", "forecast"]
Measure = Literal["patches", "lining", "cathodic", "lining_and_cathodic", "new_floor"]


class Indication(Model):
    plate: str = Field(max_length=200)
    loss_mm: float = Field(gt=0, le=1000)
    side: Literal["soil", "product", "either"] = "either"
    x_mm: float | None = None
    y_mm: float | None = None


class ZoneIndications(Model):
    """The readings of a zone's last survey."""

    indications: tuple[Indication, ...] = Field(max_length=MAX_INDICATIONS)
    complete: bool = Field(True, description="False if shallower ones are left out")


class RepairPlanInput(Model):
    tank: TankInputs
    target_years: float = Field(
        ge=1, le=MAX_TARGET_YEARS, description="From the last internal inspection"
    )
    zones: dict[ZoneKind, ZoneIndications] = Field(
        {},
        max_length=3,
        description="For a zone that is absent, only each plate's deepest losses are known",
    )
    lining: Literal["thin", "reinforced"] = Field("reinforced", description="For the what-if")
    lining_life_years: float = Field(20, ge=1, le=50)


class Threshold(Model):
    """Repair every loss of at least `loss_mm`, which leaves `thickness_mm` or less."""

    zone: ZoneKind
    loss_mm: float
    thickness_mm: float


class Outcome(Model):
    """The first `repairs` of the listed indications, and the years that they buy."""

    repairs: int
    plates: int
    api653_years: float
    forecast_years: float | None = Field(description="40 stands for 40 or more")
    years: float = Field(
        description="The lesser, unless the site turns the forecast's cap off; and no more than "
        "the longest interval allowed"
    )
    cost: float | None = Field(description="None where the site has not priced a part of it")


class Plan(Outcome):
    meets_target: bool = Field(description="If not, it is the least work that buys what can be had")
    thresholds: tuple[Threshold, ...]
    due_on: date = Field(description="The tank's internal date once this is recorded")
    due_reason: Text


class Option(Outcome):
    measure: Measure
    meets_target: bool


class PlannedRepair(Indication):
    zone: ZoneKind
    thickness_mm: float


class ZoneNeed(Model):
    """API 653's repair threshold for the target, whatever was found."""

    zone: ZoneKind
    name: Text
    minimum_mm: float
    rate_mm_per_year: float
    needed_mm: float = Field(description="The least thickness that lasts the target")


class Obstacle(Model):
    """Why patches alone cannot buy the target."""

    code: Literal["cap", "rate", "finer_scan", "wider_scan", "no_readings", "too_many"]
    message: Text


class RepairPlanResult(Result):
    target_years: float
    counted_from: date
    currency: str
    needs: tuple[ZoneNeed, ...]
    recommended: Plan = Field(description="Satisfies both methods")
    api653: Plan
    forecast: Plan | None
    indications: tuple[PlannedRepair, ...] = Field(
        description="Most urgent first; each plan is the first so many"
    )
    curve: tuple[Outcome, ...] = Field(description="From no repair to all of them")
    options: tuple[Option, ...]
    obstacles: tuple[Obstacle, ...]
