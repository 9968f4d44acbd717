"""One optimiser for disjoint communities. It knows no criterion by name."""
