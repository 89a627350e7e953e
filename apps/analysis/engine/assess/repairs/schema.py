"""What `repair-plan` takes and gives."""

from datetime import date
from typing import Literal

from pydantic import Field

from ...base import Model, Result
from ...messages import Text
from ..inputs import MAX_PLATES, TankInputs, ZoneKind
from .prices import OutageTerms

MAX_INDICATIONS = 20_000
MAX_TARGET_YEARS = 30
# Our own choice: a scan gives where a loss is and how deep, seldom how wide.
ASSUMED_SPOT_MM = 50.0

Method = Literal["api653", "forecast"]
Measure = Literal["patches", "lining", "cathodic", "lining_and_cathodic", "new_floor"]


class Indication(Model):
    plate: str = Field(max_length=200)
    loss_mm: float = Field(gt=0, le=1000)
    side: Literal["soil", "product", "either"] = "either"
    x_mm: float | None = None
    y_mm: float | None = None


class PlateOutline(Model):
    """`width_mm` runs along x. The position is that of the corner from which x and y count."""

    plate: str = Field(max_length=200)
    width_mm: float = Field(gt=0, le=1e5)
    length_mm: float = Field(gt=0, le=1e5)
    x_mm: float | None = Field(None, ge=-1e6, le=1e6)
    y_mm: float | None = Field(None, ge=-1e6, le=1e6)


class ZoneIndications(Model):
    """The readings of a zone's last survey."""

    indications: tuple[Indication, ...] = Field(max_length=MAX_INDICATIONS)
    complete: bool = Field(True, description="False if shallower ones are left out")
    outlines: tuple[PlateOutline, ...] = Field((), max_length=MAX_PLATES)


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
    spot_mm: float = Field(ASSUMED_SPOT_MM, gt=0, le=1000, description="An indication's width")
    outage: OutageTerms | None = Field(None, description="With it, each length of run is priced")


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
    meets_target: bool = Field(
        description="By the floor and by `due_on`. If not, it is the least work that gives the "
        "longest interval possible"
    )
    thresholds: tuple[Threshold, ...]
    due_on: date = Field(description="The tank's internal date once this is recorded")
    due_reason: Text


class Option(Outcome):
    measure: Measure
    meets_target: bool
    due_on: date | None = Field(None, description="The tank's internal date once this is recorded")
    due_reason: Text = ""


class PlannedRepair(Indication):
    zone: ZoneKind
    thickness_mm: float


class ZoneNeed(Model):
    """API 653's repair threshold for the target, whatever was found."""

    zone: ZoneKind
    name: Text
    minimum_mm: float
    rate_mm_per_year: float
    needed_mm: float = Field(description="The thickness needed for the target")


class Obstacle(Model):
    """Why patches alone cannot buy the target."""

    code: Literal[
        "cap",
        "rate",
        "finer_scan",
        "wider_scan",
        "no_readings",
        "too_many",
        "thin_patch",
        "due_sooner",
    ]
    message: Text


class PatchPlate(Model):
    """One patch to cut and weld. Its edges count from the plate's corner, as the survey's do."""

    number: int
    x_mm: float
    y_mm: float
    width_mm: float
    length_mm: float
    covers: tuple[int, ...] = Field(description="Places in `indications`, counted from 0")
    crosses_seam: bool
    covers_lap: bool = Field(description="It covers a corner where three plates meet")
    at_edge: bool = Field(False, description="By the layout, it is at the shell or past all plates")


class PlateWork(Model):
    """What the crew does on one plate."""

    zone: ZoneKind
    plate: str
    outline: PlateOutline | None
    covers: tuple[int, ...] = Field(description="Its own indications, as places in `indications`")
    unplaced: tuple[int, ...] = Field(description="Those of them that lack a place on the plate")
    patches: tuple[PatchPlate, ...]
    least_patch_mm: float | None = Field(description="The thickness needed for the run")
    replace_because: Text = Field("", description="Empty unless the plate must be replaced")
    cautions: tuple[Text, ...] = ()


class FloorWork(Model):
    """The recommended plan as patches and new plates, zone by zone, the most urgent plate first."""

    spot_mm: float
    plates: tuple[PlateWork, ...]

    @property
    def patch_count(self) -> int:
        return sum(len(plate.patches) for plate in self.plates)

    @property
    def unplaced_count(self) -> int:
        return sum(len(plate.unplaced) for plate in self.plates if not plate.replace_because)

    @property
    def least_patch_mm(self) -> dict[ZoneKind, float]:
        return {each.zone: each.least_patch_mm for each in self.plates if each.least_patch_mm}

    @property
    def replaced(self) -> list[PlateWork]:
        return [plate for plate in self.plates if plate.replace_because]


class RunCost(Model):
    """A run of so many years after so many repairs, as even costs a year."""

    years: float
    repairs: int
    outage_per_year: float
    repairs_per_year: float
    loss_per_year: float

    @property
    def total_per_year(self) -> float:
        return self.outage_per_year + self.repairs_per_year + self.loss_per_year


class RunLengths(Model):
    terms: OutageTerms
    lacks: tuple[Text, ...] = Field((), description="Why the loss could not be priced")
    patch_cost: float = 0
    patch_placeholder: bool = False
    consequence: float = 0
    loss_basis: Literal["forecast", "api581"] | None = None
    longest_years: float = Field(0, description="With every indication repaired")
    costs: tuple[RunCost, ...] = Field((), description="By whole years, while near the best")
    best: RunCost | None = None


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
    work: FloorWork | None = None
    run_lengths: RunLengths | None = None
