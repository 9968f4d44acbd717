"""Overlapping communities: clique percolation and local fitness."""
