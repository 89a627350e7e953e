"""What the other checks read, and what each of them says."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ...api653.nozzles import Opening
from ...base import Model, Step
from ...messages import Text

PartKind = Literal[
    "nozzle", "manway", "sump", "deck", "pontoon", "roof_pit", "seal_gap", "shell_pits",
    "plumbness", "roundness", "upper_roundness", "peaking", "banding",
]  # fmt: skip
CheckKind = Literal[PartKind, "tilt", "buckling", "brittle_fracture"]
# From the worst to the best.
CheckStatus = Literal["unfit", "repair", "assess", "needs_data", "repaired", "accepted", "passes"]
# Their readings are thicknesses. Those of the other kinds are deviations, of either sign.
THICKNESS_KINDS = ("nozzle", "manway", "sump", "deck", "pontoon", "roof_pit", "shell_pits")
MAX_PARTS = 2000
MAX_PART_READINGS = 20_000
MAX_GIRDERS = 3
MEANS_KEPT = 10  # of each course


class PartReading(Model):
    inspected_on: date
    location: str = ""
    value_mm: float = Field(description="A thickness, of which 0 is a hole, or a deviation")
    pit_length_mm: float | None = Field(
        None, ge=0, description="The sum of pit sizes in the worst 8 in of a vertical line"
    )
    repaired: bool = Field(False, description="A repair of its spot covers it")


class CheckedPart(Model):
    """A nozzle, a pontoon, the plumbness or the like, with every reading that counts."""

    kind: PartKind
    name: str = ""
    piece: str = Field("", description="Such as its pad, where it was built of several thicknesses")
    course: int | None = Field(None, ge=1, le=2**15)
    in_service_on: date | None = Field(None, description="None takes the tank's")
    nominal_mm: float | None = Field(None, gt=0)
    size_nps: float | None = Field(None, gt=0, le=100)
    limit_mm: float | None = Field(
        None, gt=0, description="The owner's required thickness, or greatest deviation"
    )
    limit_source: str = ""
    opening: Opening | None = None
    repaired_on: date | None = Field(None, description="It covers the readings up to that day")
    readings: tuple[PartReading, ...] = Field((), max_length=MAX_PART_READINGS)


class CourseMean(Model):
    """The mean of one survey's readings of a course, for wind buckling."""

    number: int = Field(ge=1, le=2**15)
    inspected_on: date
    mean_mm: float = Field(ge=0)
    readings: int = Field(2, ge=1, le=10**7)


GirderHeight = Annotated[float | None, Field(gt=0, description="Above the floor")]


class StructureFacts(Model):
    """A tank's stiffeners, and the answers on brittle fracture."""

    wind_girders: int | None = Field(None, ge=0, le=MAX_GIRDERS, description="Below the top")
    wind_girder_1_m: GirderHeight = None
    wind_girder_2_m: GirderHeight = None
    wind_girder_3_m: GirderHeight = None

    meets_api650_toughness: bool | None = Field(None, description="7th edition (1980) or later")
    nonconforming_repair: bool | None = Field(None, description="One that fails API 653")
    hydrotested: bool | None = Field(None, description="And so shown fit for this service")
    metal_temperature_c: float | None = Field(None, description="The lowest that the shell gets")
    impact_exempt: bool | None = Field(None, description="None: the steel is unknown")
    stood_full_when_coldest: bool | None = None
    fracture_analysis: str | None = Field(None, description="One that shows the tank safe")


class Check(Model):
    kind: CheckKind
    name: Text
    part_name: str = Field("", description="As its records give it, such as N1")
    status: CheckStatus
    reason: Text
    source: Text = Field("", description="The clause and edition, or whose limit it is")
    measured_on: date | None = None
    nominal_mm: float | None = None
    found_mm: float | None = None
    limit_mm: float | None = None
    rate_mm_per_year: float | None = None
    fails_on: date | None = Field(None, description="No inspection that can see it falls later")
    measure_by: date | None = Field(None, description="An earlier day, for readings from outside")
    steps: tuple[Step, ...] = ()

    @property
    def needs_action(self) -> bool:
        """Work for an engineer, which leaves the tank fit for service."""
        return self.status in ("assess", "repair")
