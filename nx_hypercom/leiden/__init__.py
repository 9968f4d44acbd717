"""Leiden's method as users call it: with layers, signs, size limits and warm starts."""
