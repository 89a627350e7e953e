"""The forecast of a tank's floor, and the statistics that check it."""
