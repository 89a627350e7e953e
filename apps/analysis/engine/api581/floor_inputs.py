"""What the floor's risk needs to know."""

from pydantic import Field

from .inputs import MAX_MONEY, MAX_THICKNESS_MM, Plate, TankSetting
from .terms import Fluid, Grade, Settlement, Soil

GOOD_CONTACT = 0.21


class FloorSetting(TankSetting):
    fluid: Fluid | None = Field(None, description="Needed unless density and viscosity are given")
    soil: Soil
    release_barrier: bool
    hard_foundation: bool = Field(description="Concrete or asphalt, on which a leak soon shows")
    groundwater_depth_m: float = Field(ge=0, le=10_000)
    settlement: Settlement

    density_kg_m3: float | None = Field(None, ge=100, le=20_000)
    viscosity_pa_s: float | None = Field(None, ge=1e-6, le=1e12)
    detection_days: float | None = Field(
        None, ge=1e-4, le=36_500, description="Replaces the standard's 7, 30 or 360 days"
    )
    detectable_loss_m3: float | None = Field(
        None, ge=1e-6, le=1e8, description="A leak is also found once this much is lost"
    )
    contact_factor: float = Field(
        GOOD_CONTACT, ge=GOOD_CONTACT, le=1.15, description="Cqo: 1.15 is poor contact with soil"
    )
    printed_c37: bool = Field(False, description="Use 1.408e-8 for C37, in place of 1.2165e-3")
    frequency_scale_factor: float = Field(10, ge=1e-6, le=1e6, description="Appendix O's MF_GFF")
    liner_factor: float = Field(1, ge=1e-6, le=1e6, description="Appendix O's MF_Liner")

    # A site's own figures stand as given: neither `cost_factor` nor the steel scales them.
    leak_repair_cost: float | None = Field(None, ge=0, le=MAX_MONEY)
    leak_outage_days: float | None = Field(None, ge=0, le=36_500)
    subsoil_cleanup_per_m3: float | None = Field(None, ge=0, le=MAX_MONEY)
    groundwater_cleanup_per_m3: float | None = Field(None, ge=0, le=MAX_MONEY)


class FloorPlate(Plate):
    effectiveness: Grade = Field(description="Of the inspection that measured it; E if none")
    minimum_mm: float | None = Field(
        None, ge=0.01, le=MAX_THICKNESS_MM, description="Default: 2.54, or 1.27 with a barrier"
    )
