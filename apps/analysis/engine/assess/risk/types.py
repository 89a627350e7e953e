"""What a tank's risk assessment takes and gives."""

from datetime import date

from pydantic import Field

from ...api581.consequence import Consequence
from ...api581.scope import Requirement
from ...base import Model, Result
from ...messages import Text
from ..inputs import Grade, ZoneKind
from ..verdict import InputSource, Mitigation, RiskPoint
from .experience import BeyondExperience


class Thinning(Model):
    """A floor zone or shell course as it was last left, and how fast it is thinning."""

    name: Text = Field(description='"Annular ring", "Shell course 2"')
    zone: ZoneKind | None = None
    course: int | None = Field(None, ge=1)
    nominal_mm: float = Field(gt=0)
    thickness_mm: float = Field(description="After repairs; the nominal if never measured")
    measured_on: date = Field(description="Or the day of installation")
    minimum_mm: float = Field(gt=0)
    corrosion_allowance_mm: float | None = Field(None, ge=0)
    rate_mm_per_year: float
    rate_measured: bool = False
    grades: tuple[Grade, ...] = Field((), description="Of those that measured it, oldest first")

    # For a course. None takes API 653's unknown steel.
    lower_edge_m: float = Field(0, ge=0)
    allowable_stress_mpa: float | None = Field(None, gt=0)
    joint_efficiency: float | None = Field(None, gt=0, le=1)
    yield_mpa: float | None = Field(None, gt=0)
    tensile_mpa: float | None = Field(None, gt=0)


class TargetDay(Result):
    """When risk meets the target, before any of API 653's caps."""

    on: date | None = Field(description="None if it never does")
    component: Text = Field(description="The zone or course with the highest damage factor")
    reason: Text


class ComponentDamage(Model):
    name: Text
    measured_on: date
    damage_factor: float = Field(description="On the day that it was measured")
    damage_factors: tuple[float, ...] = Field(description="One for each of the outlook's points")


class RiskOutlook(Result):
    points: tuple[RiskPoint, ...] = Field((), description="Empty if the floor lacks anything")
    lacks: tuple[Text, ...] = Field((), description="What the floor's risk needs")
    shell_lacks: tuple[Text, ...] = Field((), description="What the shell's risk needs")
    internal: TargetDay | None = Field(None, description="None if the floor lacks anything")
    external: TargetDay | None = Field(None, description="None if the shell lacks anything")
    floor_consequence: Consequence | None = None
    shell_consequence: Consequence | None = None
    zones: tuple[ComponentDamage, ...] = ()
    courses: tuple[ComponentDamage, ...] = ()
    mitigation_needed: bool = False
    mitigations: tuple[Mitigation, ...] = Field((), description="Given when one is needed")
    sources: tuple[InputSource, ...] = ()
    beyond_experience: tuple[BeyondExperience, ...] = ()


class Recommendation(Result):
    grade: Grade | None = Field(
        description="None if no effectiveness is enough, or risk is not assessed"
    )
    needs_repairs: bool = Field(False, description="The thickness must be restored as well")
    reason: Text
    scope: Text = Field(
        "", description="The work of that effectiveness; of effectiveness A if none will do"
    )
    requirements: tuple[Requirement, ...] = ()
