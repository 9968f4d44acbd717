"""Compiling ahead of the first call."""
