"""Short lists: thickness, settlement, repairs and plate layouts."""
