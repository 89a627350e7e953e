"""API 581: likelihood, consequence and risk of a tank's floor and shell."""
