"""Saved results: the document, and an encoding for each kind."""
