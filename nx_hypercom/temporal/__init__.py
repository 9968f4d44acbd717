"""Communities through time."""
