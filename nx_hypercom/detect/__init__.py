"""Find hyperbolic communities without being given any."""
