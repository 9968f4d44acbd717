"""The lengths of shortest paths, and what follows from them."""
