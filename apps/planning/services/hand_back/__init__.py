"""An outage from the day on which the tank is emptied to its return to service."""
