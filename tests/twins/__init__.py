"""Slow, obvious versions of the kernels, written from the definitions."""
