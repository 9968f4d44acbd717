"""Bernoulli log-likelihoods of regions of the adjacency matrix."""

import math

from nx_hypercom.runtime.jit import jit


@jit
def region_likelihood(edges: float, pairs: float) -> float:
    """The log-likelihood of `edges` among `pairs` at their own density."""
    if edges <= 0 or edges >= pairs:
        return 0.0
    rare = min(edges, pairs - edges)
    return rare * math.log(rare / pairs) + (pairs - rare) * math.log1p(-rare / pairs)


@jit
def split_likelihood(edges: float, pairs: float, all_edges: float, all_pairs: float) -> float:
    """The log-likelihood of an area and of the rest, each at its own density."""
    return region_likelihood(edges, pairs) + region_likelihood(all_edges - edges, all_pairs - pairs)


def density(edges: int, pairs: int) -> float:
    """Edges over pairs, and 0 for a region without pairs."""
    return edges / pairs if pairs else 0.0
