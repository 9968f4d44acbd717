"""Eccentricities from few searches, by the bounds that each search gives for all other nodes.

Takes and Kosters, "Determining the diameter of small world networks", 2011.
"""

import math
from collections.abc import Callable
from itertools import count

import numpy as np

from nx_hypercom.algorithms.paths.single import find_distances
from nx_hypercom.algorithms.paths.sums import SEARCHES_IN_A_WORD, WORD, sum_paths
from nx_hypercom.algorithms.structure.betweenness import Roads
from nx_hypercom.containers.arrays import Array, Floats

# Given the lower and the upper bounds, the nodes whose eccentricities could still matter.
Goal = Callable[[Floats, Floats], Array]
GOALS: dict[str, Goal] = {
    "diameter": lambda lower, upper: upper > lower.max(),
    "periphery": lambda lower, upper: upper >= lower.max(),
    "radius": lambda lower, upper: lower < upper.min(),
    "center": lambda lower, upper: lower <= upper.min(),
}
_ROUNDING = 1e-9  # sums of fractions obey the triangle inequality only up to this share
# Single searches stop when they have cost this share of searching from all open nodes together.
_SHARE_FOR_BOUNDS = 0.1


def is_strongly_connected(graph: Roads, reverse: Roads) -> bool:
    ways = (graph,) if reverse is graph else (graph, reverse)
    return all(
        find_distances(way._replace(lengths=way.lengths[:0]), 0).max() < math.inf for way in ways
    )


def bound_eccentricities(graph: Roads, reverse: Roads, goal: Goal) -> tuple[Floats, Floats]:
    """Lower and upper bounds that are equal wherever it matters, in a strongly connected graph."""
    degrees = np.diff(graph.indptr)
    lower, upper = np.zeros(len(degrees)), np.full(len(degrees), math.inf)
    rounding = _ROUNDING * bool((graph.lengths % 1).any())
    cost_of_a_source = 1 if len(graph.lengths) else SEARCHES_IN_A_WORD / WORD
    for turn in count():
        unknown = np.flatnonzero(lower < upper)
        wanted = unknown[goal(lower, upper)[unknown]]
        if turn >= _SHARE_FOR_BOUNDS * cost_of_a_source * len(wanted):
            break
        # A central node gives good upper bounds, and a remote one good lower bounds.
        scores = upper[unknown] if turn % 2 else -lower[unknown]
        best = unknown[scores == scores.max()]
        source = int(best[degrees[best].argmax()])
        outward = find_distances(graph, source)
        inward = outward if reverse is graph else find_distances(reverse, source)
        own, outward, inward = outward.max(), outward[unknown], inward[unknown]
        slack = rounding * (own + inward)
        lower[unknown] = np.maximum(lower[unknown], np.maximum(inward, own - outward) - slack)
        upper[unknown] = np.minimum(upper[unknown], inward + own + slack)
        lower[source] = upper[source] = own
    lower[wanted] = upper[wanted] = sum_paths(graph, wanted).farthest
    return lower, upper
