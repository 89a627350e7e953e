"""What the blast and impact models assume where their source is silent, and shared inputs."""

from typing import Annotated, Literal

from pydantic import Field

from ..base import Model

Signature = Annotated[
    int,
    Field(
        ge=1,
        le=4,
        description="1 exponential detonation, 2 vapour cloud deflagration, 3 quick deflagration, "
        "4 linear detonation",
    ),
]
PerforationModel = Literal[
    "neilson",
    "sri",
    "brl",
    "jowett",
    "ohte",
    "de_marre",
    "wen_jones",
    "thor",
    "plastic_work",
    "log_law",
    "plug_shear",
]
Fraction = Annotated[float, Field(ge=0, le=1)]
ShellThickness = Annotated[float, Field(ge=0.1, le=200)]
Overpressure = Annotated[float, Field(ge=0, le=100_000, description="Side-on peak")]
Duration = Annotated[float, Field(ge=0.01, le=100_000, description="Of the positive phase")]


class Assumptions(Model):
    steel_density_kg_m3: float = Field(7850, ge=1000, le=20_000)
    poisson_ratio: float = Field(0.3, ge=0, le=0.5)
    dynamic_increase: float = Field(1.2, ge=1, le=2, description="On yield, in dynamic modes")
    damping_ratio: float = Field(0, ge=0, le=0.2, description="In flexure")
    tilt_limit_rad: float = Field(0.01, ge=1e-4, le=1.571, description="1.571 asks for toppling")

    decay: float = Field(1, ge=0, le=5, description="b of signature 1")
    cloud_rise: float = Field(0.5, ge=0.05, le=0.95, description="Share of signature 2 that rises")
    quick_rise: float = Field(0.25, ge=0.05, le=0.95, description="Share of signature 3 that rises")
    travel_delay: bool = Field(True, description="The front sweeps over the shell at sound speed")

    end_fixity: float = Field(
        1.25, ge=0.1, le=2, description="On the buckling pressure; 1 for pinned ends. Unconfirmed"
    )
    liquid_credit: bool = Field(False, description="The liquid's pressure resists buckling")
    buckling_criterion: Literal["amplification", "first_yield"] = "amplification"
    amplification_limit: float = Field(1000, ge=1, le=1e6, description="Unconfirmed")
    imperfection_ratio: float = Field(
        1, ge=0.001, le=100, description="Initial dent over thickness, for `first_yield`"
    )

    perforation_model: PerforationModel = "brl"
    rupture_strain: float = Field(0.2, ge=0.01, le=1, description="For `plastic_work`")
    impact_at_top: bool = Field(False, description="Otherwise it is spread over the height")
    fragment_yield_mpa: float = Field(235, ge=10, le=3000)
    fragment_folds: bool = Field(
        True, description="It may fold (unconfirmed) before it squashes; otherwise it squashes"
    )
    momentum_factor: float = Field(1, ge=0.1, le=2, description="Alpha of the Riera force")


class TankInput(Model):
    diameter_m: float = Field(ge=0.5, le=300)
    height_m: float = Field(ge=0.5, le=100)
    yield_mpa: float = Field(ge=10, le=3000)
    youngs_modulus_mpa: float = Field(210_000, ge=1000, le=1e6)
    liquid_density_kg_m3: float = Field(1000, ge=100, le=20_000)
    assumptions: Assumptions = Assumptions()


class FragmentShape(Model):
    """A steel tube or rod that strikes end-on."""

    diameter_m: float = Field(ge=0.001, le=20)
    length_m: float = Field(ge=0.001, le=100)
    wall_mm: float | None = Field(None, ge=0.1, le=1000, description="Null: a solid rod")
    speed_m_s: float = Field(ge=0.1, le=3000)
    angle_deg: float = Field(0, ge=0, le=85, description="From the normal; only `thor` uses it")
