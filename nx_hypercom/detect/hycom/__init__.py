"""HyCoM-FIT, by Araujo and others."""
