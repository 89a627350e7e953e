"""The mechanisms by name, the engineer's choices among them, and a tank's list as it is stored."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from ...base import Model
from ...messages import Text

Mechanism = Literal[
    "soil_side", "product_side", "microbial", "vapour_space", "atmospheric", "under_insulation",
    "acid_corrosion", "hydrogen_grooving", "fertiliser_corrosion", "caustic_cracking",
    "ethanol_cracking", "chloride_pitting", "chloride_cracking_inside", "chloride_cracking_outside",
    "brittle_fracture", "settlement", "roof_fatigue", "lining_failure",
]  # fmt: skip
MECHANISMS: tuple[Mechanism, ...] = get_args(Mechanism)
Susceptibility = Literal["low", "medium", "high"]
ExaminedAt = Literal["external_visual", "external_thickness", "internal"]
LONGEST_REASON = 500
Reason = Annotated[str, Field(max_length=LONGEST_REASON, pattern=r"\S")]


class MechanismChoices(Model):
    """Where the engineer's list differs from the proposal. A plain confirmation is empty."""

    added: tuple[Mechanism, ...] = Field((), max_length=len(MECHANISMS))
    dropped: dict[Mechanism, Reason] = Field(
        {}, max_length=len(MECHANISMS), description="Each with its reason"
    )
    acid_interval_reason: Reason | None = Field(
        None, description="Why carbon steel in strong acid need not take EEMUA's interval"
    )


class Examination(Model):
    kind: ExaminedAt
    text: Text = Field(description="The techniques, and where to use them")


class ListedMechanism(Model):
    mechanism: Mechanism
    name: Text
    status: Literal["proposed", "added", "dropped"]
    why: Text = Field(description="The facts that call for it")
    dropped_because: str = ""
    susceptibility: Susceptibility | None = Field(None, description="Where API 581 rates it")
    seen_by_thickness: bool = Field(description="False where the computed dates do not cover it")
    examinations: tuple[Examination, ...]

    @property
    def applies(self) -> bool:
        return self.status != "dropped"
