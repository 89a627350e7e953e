"""Nozzles, the floating roof, shape, pits, wind buckling and brittle fracture."""
