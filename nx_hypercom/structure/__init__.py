"""Cores, triangles and cliques."""
