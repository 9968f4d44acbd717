"""Exact searches for the most likely shape, with a file for each family."""
