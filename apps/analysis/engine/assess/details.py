"""What an assessment says of each component, for the tank's pages."""

from datetime import date

from pydantic import Field

from ..api653.settlement import Settlement, SettlementCheck, SettlementVerdict
from ..base import Model, Result, Step
from ..messages import Text
from .inputs import Grade, RateTerm, ZoneKind
from .verdict import ComponentState


class Rates(Model):
    """In mm a year. None where the readings give none; a short-term rate can be negative."""

    long_term: float | None = None
    short_term: float | None = None

    @property
    def governing(self) -> float:
        return max(self.long_term or 0, self.short_term or 0, 0)

    def governing_if(self, chosen: RateTerm | None) -> float:
        """The rate that an engineer chose, or else the greater. One that shows no loss is void."""
        rate = getattr(self, chosen) if chosen else None
        return rate if rate and rate > 0 else self.governing


class ComponentDetail(ComponentState):
    minimum_reason: Text
    life_years: float | None = Field(description="From the day of the reading that governs")
    reason: Text = Field(description="Its retirement date, or what is lacking")
    unfit: bool = Field(False, description="If so, `reaches_minimum_on` is the day that showed it")
    grades: tuple[Grade, ...] = Field((), description="Of its inspections with readings")
    steps: tuple[Step, ...] = ()


class ZoneDetail(ComponentDetail):
    kind: ZoneKind
    governing_plate: str = Field("", description="Empty where no single plate governs")
    patch_governs: bool = Field(False, description="A patch's own thickness ends its life")
    unlined_rate_mm_per_year: float = Field(description="0 only where no rate is known")
    soil: Rates = Rates()
    product: Rates = Rates()
    unknown_side: Rates = Rates()
    interval_years: float | None = Field(None, description="API 653's, with its cap or credits")
    due_on: date | None = None
    due_reason: Text = ""
    repair_below_mm: float | None = Field(
        None, description="Repairing all that is thinner would buy the longest interval allowed"
    )


class Spot(Model):
    """A thickness of a course or the roof that is held against its own limit."""

    name: Text = Field(description="Empty for the plate in general")
    measured_on: date
    thickness_mm: float
    limit_mm: float
    rates: Rates
    rate_mm_per_year: float
    life_years: float
    reaches_limit_on: date


class WallDetail(ComponentDetail):
    """The roof, and what a shell course shares with it."""

    rates: Rates = Rates()
    rate_known: bool = Field(False, description="From readings that are fit to set a rate")
    spots: tuple[Spot, ...] = ()
    earlier_spots: tuple[Spot, ...] = Field(
        (), description="Of places that have failed: readings whose life had ended before that"
    )
    measure_by: date | None = Field(
        None,
        description="If never measured: when the estimated rate takes it to its required thickness",
    )


class CourseDetail(WallDetail):
    number: int
    bottom_m: float | None
    height_m: float | None
    allowable_stress_mpa: float
    joint_efficiency: float
    design_assumed: bool = Field(False, description="Its steel, joints or liquid are assumed")
    safe_fill_height_m: float | None = Field(description="Above the floor, as last measured")
    hydrotest_height_m: float | None


class SettlementDetail(Result):
    inspected_on: date
    verdict: SettlementVerdict
    reason: Text
    shell: Settlement | None = Field(description="Stations, fitted curve and limits")
    floor_checks: tuple[SettlementCheck, ...]
    floor_inspected_on: date | None = None
