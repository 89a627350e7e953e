"""The candidate dates on each basis, and the one that governs."""
