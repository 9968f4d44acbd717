"""Random graphs with planted structure."""
