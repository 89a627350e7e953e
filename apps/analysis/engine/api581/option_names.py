"""What a sentence calls each fluid, soil, pad, lining, atmosphere and size of hole."""

from ..messages import message

OPTION_NAMES = {
    "gasoline": message("api581.fluid_gasoline", "gasoline"),
    "light_diesel": message("api581.fluid_light_diesel", "light diesel"),
    "heavy_diesel": message("api581.fluid_heavy_diesel", "heavy diesel"),
    "fuel_oil": message("api581.fluid_fuel_oil", "fuel oil"),
    "crude_oil": message("api581.fluid_crude_oil", "crude oil"),
    "heavy_fuel_oil": message("api581.fluid_heavy_fuel_oil", "heavy fuel oil"),
    "heavy_crude_oil": message("api581.fluid_heavy_crude_oil", "heavy crude oil"),
    "gravel": message("api581.soil_gravel", "gravel"),
    "coarse_sand": message("api581.soil_coarse_sand", "coarse sand"),
    "fine_sand": message("api581.soil_fine_sand", "fine sand"),
    "very_fine_sand": message("api581.soil_very_fine_sand", "very fine sand"),
    "silt": message("api581.soil_silt", "silt"),
    "sandy_clay": message("api581.soil_sandy_clay", "sandy clay"),
    "clay": message("api581.soil_clay", "clay"),
    "concrete_asphalt": message("api581.soil_concrete_asphalt", "concrete asphalt"),
    "high_salt_soil": message("api581.pad_high_salt", "high salt soil"),
    "crushed_limestone": message("api581.pad_crushed_limestone", "crushed limestone"),
    "native_soil": message("api581.pad_native", "native soil"),
    "construction_sand": message("api581.pad_construction_sand", "construction sand"),
    "continuous_asphalt": message("api581.pad_continuous_asphalt", "continuous asphalt"),
    "continuous_concrete": message("api581.pad_continuous_concrete", "continuous concrete"),
    "oil_sand": message("api581.pad_oil_sand", "oil sand"),
    "high_resistivity_low_chloride_sand": message(
        "api581.pad_high_resistivity_low_chloride_sand", "high resistivity low chloride sand"
    ),
    "organic_low": message("api581.lining_organic_low", "organic coating of low quality"),
    "organic_medium": message("api581.lining_organic_medium", "organic coating of medium quality"),
    "organic_high": message("api581.lining_organic_high", "organic coating of high quality"),
    "marine": message("api581.atmosphere_marine", "marine"),
    "temperate": message("api581.atmosphere_temperate", "temperate"),
    "arid": message("api581.atmosphere_arid", "arid"),
    "severe": message("api581.atmosphere_severe", "severe"),
    "small": message("api581.hole_small", "small"),
    "medium": message("api581.hole_medium", "medium"),
    "large": message("api581.hole_large", "large"),
    "rupture": message("api581.hole_rupture", "rupture"),
}
