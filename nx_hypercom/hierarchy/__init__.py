"""Nested levels of communities, from coarse to fine."""
