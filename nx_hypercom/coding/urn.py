"""Edges whose ends are drawn from a Pólya urn: a code for uneven degrees."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nx_hypercom.coding.counts import BIT, count_cost, log_factorial, region_cost
from nx_hypercom.runtime.arrays import Floats, Ints

# How evenly edges fall on nodes: from a few hubs to, at infinity, uniformly.
CONCENTRATIONS = (math.inf, *(2.0**power for power in range(-4, 7)))


def log_rising_factorial(start: Any, steps: ArrayLike) -> Floats:
    """log(start · (start + 1) · ...), which weighs a node that is drawn `steps` times."""
    return log_factorial(np.add(steps, start - 1)) - log_factorial(start - 1)


def urn_cost(concentration: Any, n_nodes: Any, edges: Any, log_weights: Any) -> Floats:
    """`log_weights` sums `log_rising_factorial` over the degrees. Order is not told."""
    draws = log_rising_factorial(concentration * n_nodes, 2 * edges) - log_weights
    return count_cost(edges) + draws - edges * BIT - log_factorial(edges)


def background_cost(degrees: Ints, pairs: int) -> tuple[float, float]:
    """The cost of a background with these degrees in its cheapest code, and its concentration."""
    edges, nodes_with = int(degrees.sum()) // 2, np.bincount(degrees)
    seen = np.flatnonzero(nodes_with)
    costs = [region_cost(edges, pairs)]
    for concentration in CONCENTRATIONS[1:] if edges else ():
        log_weights = nodes_with[seen] @ log_rising_factorial(concentration, seen)
        costs.append(urn_cost(concentration, len(degrees), edges, log_weights))
    best = int(np.argmin(costs))
    return float(costs[best]) + math.log(len(CONCENTRATIONS)), CONCENTRATIONS[best]
