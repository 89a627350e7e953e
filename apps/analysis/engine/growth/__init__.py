"""How corrosion grows: the forecast, and the published methods that check it."""
