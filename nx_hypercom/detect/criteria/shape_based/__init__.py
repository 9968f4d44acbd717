"""The shape-based description length as a criterion."""
