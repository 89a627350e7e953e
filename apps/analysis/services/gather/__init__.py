"""From a tank's records to the engine's input."""
