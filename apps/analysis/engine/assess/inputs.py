"""Everything that decides a tank's dates. None always means "not known"."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from ..api581.terms import (
    CathodicProtection,
    Complexity,
    Condition,
    Drainage,
    FireFluid,
    FireProtection,
    Fluid,
    Grade,
    Insulation,
    Pad,
    PaintQuality,
    Sensitivity,
    Soil,
    SteelKind,
)
from ..api653.eemua159 import ServiceGroup
from ..api653.first_interval import CapExemption
from ..api653.floor import Zone
from ..base import DEFAULT_SEED, Model
from ..products.library import EntryChoice, FlashClass
from .mechanisms.terms import MechanismChoices
from .other_checks.terms import MAX_PARTS, CheckedPart, CourseMean, StructureFacts
from .policy import Basis, LongestIntervals, Policy
from .risk.decisions import RiskDecisions

InspectionKind = Literal["routine", "external_visual", "external_thickness", "internal"]
ZoneKind = Zone
LiningKind = Literal["none", "thin", "filled", "reinforced"]
RateTerm = Literal["long_term", "short_term"]

RATE_CHOICE = "An approved choice; None takes the greater"
COMPARABLE = "If not, no growth is measured from it; its thicknesses still count"

MAX_PLATES = 5000
MAX_SURVEYS = 30
MAX_CRITICAL_FINDINGS = 50


class Product(LongestIntervals):
    name: str
    eemua_group: ServiceGroup | None = None
    fluid: Fluid | None = Field(
        None, description="API 581's fluid; fills in the two values below, for a leak only"
    )
    density_kg_m3: float | None = Field(None, gt=0)
    viscosity_pa_s: float | None = Field(None, gt=0)
    wet: bool = True
    cap_exemption: CapExemption | None = None
    library_entry: EntryChoice | None = Field(None, description="None goes by the name")
    group_assumed: bool = Field(False, description="The library gave it, and nobody confirmed it")
    density_assumed: bool = False
    viscosity_assumed: bool = False
    # None takes the library's, for what the product seems to be.
    flash_class: FlashClass | None = None
    flammable: bool | None = None
    toxic: bool | None = None
    corrosive: bool | None = None
    harms_water: bool | None = None
    hazards_assumed: bool = False
    fire_fluid: FireFluid | None = None
    autoignition_c: float | None = Field(None, ge=0, le=1000)


class TankFacts(StructureFacts, LongestIntervals):
    built_on: date
    entered_on: date | None = Field(None, description="The day on which the tank came on record")
    basis_override: Basis | None = None
    diameter_m: float | None = Field(None, gt=0)
    height_m: float | None = Field(None, gt=0)
    fill_height_m: float | None = Field(None, gt=0)
    roof_type: Literal["fixed", "floating", "internal_floating", "open"] | None = None
    steel: SteelKind = "carbon"
    welded: bool = True
    maintained_to_api653: bool = True
    temperature_c: float | None = None
    steam_coil: bool = False
    water_draw: bool = False
    product_side_general: bool = Field(True, description="False where that loss is local")

    soil: Soil | None = None
    groundwater_depth_m: float | None = Field(None, ge=0)
    soil_resistivity_ohm_cm: float | None = Field(None, gt=0)
    pad: Pad | None = None
    drainage: Drainage | None = None
    hard_foundation: bool = False
    release_barrier: bool | None = Field(None, description="With leak detection and containment")
    barrier_to_api650: bool = True
    sound_dike: bool = True
    cathodic_protection: CathodicProtection = "none"
    detection_days: float | None = Field(None, gt=0)
    detectable_loss_m3: float | None = Field(None, gt=0)
    outage_cost_per_day: float | None = Field(None, ge=0, description="None takes the site's")
    # For these too, None takes the site's.
    sensitivity: Sensitivity | None = None
    leaves_dike: float | None = Field(None, ge=0, le=1)
    people_per_hectare: float | None = Field(None, ge=0)
    equipment_cost_per_m2: float | None = Field(None, ge=0)
    fire_protection: FireProtection | None = None

    lining: LiningKind = "none"
    lining_applied_on: date | None = None
    lining_life_years: float | None = Field(None, gt=0)
    lining_condition: Condition = "good"
    lining_monitored: bool = False

    insulation: Insulation = "none"
    insulation_condition: Condition = "average"
    insulation_complexity: Complexity = "average"
    ring_inspected: bool | None = Field(
        None, description="A ring with no reading was inspected with the floor, and thins no faster"
    )
    other_walls_measured: bool | None = Field(
        None, description="Courses and a roof with no reading were measured, and thin no faster"
    )
    holds_water: bool = Field(False, description="The shell's design traps water or meets soil")
    paint_quality: PaintQuality = "none"
    painted_on: date | None = None
    rbi_reviewed_on: date | None = Field(None, description="Last review of the RBI study")


class Loss(Model):
    """A plate's deepest loss by side. All None: scanned, and nothing reported."""

    soil_mm: float | None = Field(None, ge=0)
    product_mm: float | None = Field(None, ge=0)
    either_mm: float | None = Field(None, ge=0, description="Both sides, or the side is unknown")

    @property
    def deepest_mm(self) -> float | None:
        deepest_mm = self.soil_mm
        for loss_mm in (self.product_mm, self.either_mm):
            if loss_mm is not None and (deepest_mm is None or loss_mm > deepest_mm):
                deepest_mm = loss_mm
        return deepest_mm


class PlateLoss(Model):
    found: Loss = Loss()
    left: Loss | None = Field(None, description="After that outage's repairs; None if it had none")
    excluded_mm: float | None = Field(None, description="Deepest reading that a person excluded")

    @property
    def after_repairs(self) -> Loss:
        return self.found if self.left is None else self.left


class ZoneSurvey(Model):
    """One internal inspection of one zone. A plate that is absent was not scanned."""

    inspected_on: date
    grade: Grade
    grade_assumed: bool = Field(False, description="The inspection's effectiveness is not recorded")
    tool: str = ""
    sizing_sd_mm: float | None = Field(None, ge=0)
    threshold_mm: float | None = Field(
        None, ge=0, description="Reporting threshold: the smallest loss reported"
    )
    plates: dict[str, PlateLoss] = Field({}, max_length=MAX_PLATES)
    unlisted_plates_clean: bool = Field(
        False, description="Plates that are absent were scanned, with nothing reported"
    )
    least_thickness_mm: float | None = Field(
        None, ge=0, description="From a report's summary, where there are no readings"
    )
    least_left_mm: float | None = Field(
        None, ge=0, description="What repairs of the whole zone left, if they covered that place"
    )
    file_sha256: str = ""
    comparable: bool = Field(True, description=COMPARABLE)


class Patch(Model):
    """A patch plate of known thickness."""

    plate: str = Field("", description="Empty where the record names no plate")
    patched_on: date
    thickness_mm: float = Field(gt=0)


class RenewedPlate(Model):
    """A plate that was replaced. Later readings are losses from its own thickness."""

    plate: str
    renewed_on: date
    nominal_mm: float = Field(gt=0)


class FloorZone(Model):
    kind: ZoneKind
    in_service_on: date
    nominal_mm: float | None = Field(None, gt=0)
    plate_count: int | None = Field(None, ge=1, le=MAX_PLATES)
    minimum_mm: float | None = Field(
        None, gt=0, description="The owner's documented required thickness"
    )
    corrosion_allowance_mm: float | None = Field(None, ge=0)
    estimated_rate_mm_per_year: float | None = Field(None, gt=0, description="The owner's")
    replaced_floor_rate_mm_per_year: float | None = Field(
        None, gt=0, description="Given where the new-floor rule of API 653 applies"
    )
    repair_on_record: bool = Field(False, description="Whether or not it covers a reading")
    surveys: tuple[ZoneSurvey, ...] = Field((), max_length=MAX_SURVEYS, description="Oldest first")
    renewed: tuple[RenewedPlate, ...] = Field((), max_length=4 * MAX_PLATES)
    patches: tuple[Patch, ...] = Field((), max_length=4 * MAX_PLATES)
    governing_rate: RateTerm | None = Field(None, description=RATE_CHOICE)


class ThinnedArea(Model):
    name: str
    above_course_bottom_m: float = Field(0, ge=0)
    least_mm: float = Field(ge=0)
    mean_mm: float = Field(ge=0)
    readings: int = Field(ge=1, le=10**7)


class ThicknessSurvey(Model):
    """One inspection of a shell course or the roof. A hole is a thickness of 0."""

    inspected_on: date
    grade: Grade
    grade_assumed: bool = Field(False, description="The inspection's effectiveness is not recorded")
    least_mm: float | None = Field(None, ge=0, description="Outside thinned areas, as found")
    thinned_areas: tuple[ThinnedArea, ...] = Field((), max_length=100_000)
    repaired: bool = Field(False, description="Repairs of that outage cover some readings")
    left_mm: float | None = Field(None, ge=0, description="Lowest reading that they do not cover")
    patch_mm: float | None = Field(None, gt=0, description="The thinnest of those patches")
    file_sha256: str = ""
    comparable: bool = Field(True, description=COMPARABLE)


class Course(Model):
    number: int = Field(ge=1, le=2**15)
    in_service_on: date
    height_m: float | None = Field(None, gt=0)
    nominal_mm: float | None = Field(None, gt=0)
    material: str | None = Field(None, description="A steel of the tables; None if unknown")
    yield_mpa: float | None = Field(None, gt=0)
    tensile_mpa: float | None = Field(None, gt=0)
    joint: str | None = Field(None, description="standard/edition/joint in API 653's table")
    joint_efficiency: float | None = Field(None, gt=0, le=1, description="Overrides `joint`")
    minimum_mm: float | None = Field(
        None, gt=0, description="The owner's documented required thickness"
    )
    corrosion_allowance_mm: float | None = Field(None, ge=0)
    estimated_rate_mm_per_year: float | None = Field(None, gt=0)
    repair_on_record: bool = Field(False, description="Whether or not it covers a reading")
    surveys: tuple[ThicknessSurvey, ...] = Field((), max_length=100)
    governing_rate: RateTerm | None = Field(None, description=RATE_CHOICE)


class Roof(Model):
    in_service_on: date
    nominal_mm: float | None = Field(None, gt=0)
    minimum_mm: float | None = Field(None, gt=0)
    estimated_rate_mm_per_year: float | None = Field(None, gt=0)
    repair_on_record: bool = Field(False, description="Whether or not it covers a reading")
    surveys: tuple[ThicknessSurvey, ...] = Field((), max_length=100)
    governing_rate: RateTerm | None = Field(None, description=RATE_CHOICE)


class EdgeSettlement(Model):
    width_m: float = Field(gt=0)
    depth_mm: float = Field(ge=0)
    weld_angle_deg: float | None = Field(None, ge=0, le=90, description="To a radius")


class Bulge(Model):
    radius_m: float = Field(gt=0)
    depth_mm: float = Field(ge=0)


class SettlementSurvey(Model):
    inspected_on: date
    elevations_mm: tuple[float, ...] = Field((), max_length=360)
    angles_deg: tuple[Annotated[float, Field(ge=0, le=360)], ...] = Field(
        (), max_length=360, description="Empty: evenly spaced"
    )
    settled_arc_m: float | None = Field(None, gt=0)
    floor_inspected_on: date | None = Field(None, description="Of the edges and bulges")
    edges: tuple[EdgeSettlement, ...] = Field((), max_length=10_000)
    bulges: tuple[Bulge, ...] = Field((), max_length=10_000)


class PastInspection(Model):
    kind: InspectionKind
    inspected_on: date
    grade: Grade
    grade_assumed: bool = Field(False, description="The inspection's effectiveness is not recorded")


class SimilarTank(Model):
    """What one zone of another tank of the site says about depth and growth."""

    tag: str
    zone: ZoneKind
    summary: dict[str, float] = Field(max_length=20)


class CriticalFinding(Model):
    """One that still bears on the tank."""

    found_on: date
    location: str = Field(max_length=200)
    floor_leak: bool = False


class FillRestriction(Model):
    """A lower fill that a manager has approved."""

    fill_height_m: float = Field(gt=0)
    ends_on: date = Field(description="Its last day")


class TankInputs(Model):
    """A tank's records in short. Components are those in service; today's date is no input."""

    tank: TankFacts
    product: Product
    policy: Policy = Policy()
    zones: tuple[FloorZone, ...] = Field((), max_length=3)
    courses: tuple[Course, ...] = Field((), max_length=20, description="From the bottom up")
    roof: Roof | None = None
    settlement: SettlementSurvey | None = Field(None, description="The latest")
    earlier_settlements: tuple[SettlementSurvey, ...] = Field(
        (), max_length=MAX_SURVEYS, description="Of the shell alone, oldest first"
    )
    inspections: tuple[PastInspection, ...] = Field(
        (), max_length=300, description="Oldest first; of the routine rounds, only the last"
    )
    parts: tuple[CheckedPart, ...] = Field(
        (), max_length=MAX_PARTS, description="Nozzles, the floating roof, shape and pits"
    )
    course_means: tuple[CourseMean, ...] = Field((), max_length=2000)
    product_changed_on: date | None = None
    mechanisms: MechanismChoices = MechanismChoices()
    service_changed_on: date | None = Field(
        None, description="The last change of temperature, or loss of protection"
    )
    leak_on_record: bool = False
    risk_decisions: RiskDecisions = RiskDecisions()
    critical_findings: tuple[CriticalFinding, ...] = Field((), max_length=MAX_CRITICAL_FINDINGS)
    unexamined_leak: CriticalFinding | None = Field(
        None, description="The first floor leak that was closed with no look inside on record"
    )
    restriction: FillRestriction | None = Field(None, description="The one in force")
    floor_fill_height_m: float | None = Field(
        None,
        gt=0,
        description="Sets the floor's required thicknesses, if it is above the tank's fill height",
    )
    similar_tanks: tuple[SimilarTank, ...] = Field((), max_length=60)
    seed: int = Field(DEFAULT_SEED, ge=0, lt=2**32)

    @property
    def floor_leak(self) -> CriticalFinding | None:
        """One that is open, or else one that no internal inspection has followed."""
        return next((one for one in self.critical_findings if one.floor_leak), self.unexamined_leak)
