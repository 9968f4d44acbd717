"""The hyperbolic community model: shapes, fitting and testing."""
