"""The part of an assessment that the schedule, the matrix and the tank's summary read."""

from datetime import date
from typing import Literal

from pydantic import Field

from ..api581.matrix import ConsequenceCategory, LikelihoodCategory
from ..base import Model, Notice, Result
from ..messages import Text
from .inputs import InspectionKind
from .other_checks.terms import Check
from .policy import Basis

# The three bases of scheduling, then the limits that can bring any of them forward.
DateBasis = Literal[Basis, "forecast", "minimum_thickness", "longest_interval"]
RateStatus = Literal["measured", "estimated", "assumed"]
Status = Literal[RateStatus, "recorded"]
# A fact that nobody has entered, so that the assessment assumed it or did without.
OpenFact = Literal[
    "effectiveness",
    "pad",
    "drainage",
    "soil_resistivity",
    "temperature",
    "release_barrier",
    "course_heights",
    "steel_grade",
    "joints",
    "density",
    "service_group",
    "nominal_thickness",
    "lining_life",
    "corrosion_rate",
    "other_walls",
    "unread_ring",
    "size",
    "soil",
    "groundwater_depth",
    "leak_detection",
]
# By code, the warnings that say no more than that one of these facts is open.
OPEN_FACT_WARNINGS: dict[str, tuple[OpenFact, ...]] = {
    "assumed_input": ("pad", "drainage", "soil_resistivity", "temperature"),
    "grade_assumed": ("effectiveness",),
    "ungraded": ("effectiveness",),
    "minimum_assumed": ("size", "nominal_thickness"),
    "not_assessed": ("size", "nominal_thickness", "corrosion_rate"),
    "shell_not_assessed": ("course_heights", "nominal_thickness"),
    "whole_tank_lost": ("leak_detection",),
}


class Candidate(Result):
    """One basis's date with its calculation. Without a date, `reason` says what is lacking."""

    basis: DateBasis
    due_on: date | None
    reason: Text


class Due(Model):
    """The governing date of one kind of inspection, and the candidates beside it."""

    kind: InspectionKind
    due_on: date
    basis: DateBasis
    reason: Text
    counted_from: date = Field(description="The last such inspection, or else the installation")
    scope: Text = Field("", description="The lowest effectiveness and the scope to inspect with")
    candidates: tuple[Candidate, ...]
    measured_due_on: date | None = Field(
        None,
        description="From the entered facts, and else the readings at face value. Never before "
        "`due_on`, which is the cautious date. None only in results of release 0.1.0",
    )
    measured_basis: DateBasis | None = None
    measured_reason: Text = ""
    open_facts: tuple[OpenFact, ...] = Field(
        (), description="The facts that would settle the two dates, the most decisive first"
    )

    @property
    def needs_data(self) -> bool:
        """Whether the date is early only because of facts that nobody has entered."""
        return self.measured_due_on is not None and self.due_on < self.measured_due_on


class RiskPoint(Model):
    """The tank's risk on one day, if it is not inspected again before then."""

    on: date
    damage_factor: float = Field(description="Of the component with the greater risk")
    failures_per_year: float
    consequence: float = Field(description="Of that component, in the site's currency")
    risk_per_year: float = Field(description="Floor and shell together")
    floor_risk_per_year: float
    likelihood_category: LikelihoodCategory
    consequence_category: ConsequenceCategory
    # Release 0.1.0 stored neither.
    expected_loss_per_year: float | None = Field(
        None, description="The floor's chance of a hole within a year, times its consequence"
    )
    loss_basis: Literal["forecast", "api581"] | None = Field(
        None, description="What gave that chance. API 581's frequency is far above real losses"
    )


class InputSource(Model):
    name: Text
    value: Text
    status: Status
    note: Text = ""


class ComponentState(Model):
    name: Text = Field(description='"Annular ring", "Shell course 2"')
    nominal_mm: float | None
    least_mm: float | None
    measured_on: date | None
    minimum_mm: float | None
    rate_mm_per_year: float | None
    rate_status: RateStatus | None
    reaches_minimum_on: date | None


class Mitigation(Model):
    measure: Text
    risk_per_year: float = Field(
        description="Just after an inspection of effectiveness A, with this measure"
    )
    meets_target: bool
    on: date | None = Field(
        None, description="If given, the risk is that of this day, with no inspection before it"
    )


class Verdict(Result):
    dues: tuple[Due, ...] = Field(description="One for each of the four kinds")
    unfit_reasons: tuple[Text, ...] = Field((), description="Empty when fit for service")
    finding_reasons: tuple[Text, ...] = Field((), description="Those that come from findings")
    cleared_by_restriction: tuple[Text, ...] = Field(
        (), description="What fails at the full fill, and passes at the restricted one"
    )
    checks: tuple[Check, ...] = Field(
        (), description="Nozzles, the floating roof, shape, pits, wind, fracture; the worst first"
    )
    mitigation_needed: bool = False
    mitigations: tuple[Mitigation, ...] = ()
    risk: tuple[RiskPoint, ...] = Field(
        (), description="From the last internal inspection, then on each 1 January; or empty"
    )
    risk_lacks: tuple[Text, ...] = Field((), description="Why `risk` is empty")
    components: tuple[ComponentState, ...] = ()
    sources: tuple[InputSource, ...] = ()
    open_facts: tuple[OpenFact, ...] = Field(
        (), description="Every fact that was assumed or lacking, whether it moves a date or risk"
    )

    @property
    def failed_checks(self) -> tuple[str, ...]:
        """Why it is not fit for service, findings aside."""
        return tuple(each for each in self.unfit_reasons if each not in self.finding_reasons)

    @property
    def checks_to_act_on(self) -> tuple[Check, ...]:
        """Those that call for an assessment or a repair, and leave the tank fit meanwhile."""
        return tuple(check for check in self.checks if check.needs_action)

    @property
    def other_warnings(self) -> tuple[Notice, ...]:
        """The warnings that a list of the open facts does not already give."""
        return tuple(
            warning
            for warning in self.warnings
            if not set(OPEN_FACT_WARNINGS.get(warning.code, ())) & set(self.open_facts)
        )
