"""The degree-corrected description length: encode the degrees, then how the stubs are paired.

Each community picks which of its members' stubs stay inside, and pairs them; the stubs left
over are paired last. The nearest published code is in Zhang and Peixoto, "Statistical
inference of assortative community structures".
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.models.codes.counts import BIT, count_cost, log_factorial
from nx_hypercom.runtime.jit import jit

# No shape-based description begins "overlapping, with no community". So that prefix can mark
# this code, and the choice costs the other nothing.
_PREFIX = BIT + math.log2(2.865064) * BIT


def pairing_cost(edges: ArrayLike) -> Floats:
    """Which of the ways to pair twice so many stubs."""
    return log_factorial(np.multiply(edges, 2)) - np.multiply(edges, BIT) - log_factorial(edges)


def internal_cost(stubs: ArrayLike, edges: ArrayLike) -> Floats:
    """How many edges a community makes of its stubs, from which stubs, and in which pairs."""
    used = np.multiply(edges, 2)
    which = log_factorial(stubs) - log_factorial(used) - log_factorial(np.subtract(stubs, used))
    return np.log(np.floor_divide(stubs, 2) + 1.0) + which + pairing_cost(edges)


def histogram_cost(degrees: Ints) -> float:
    """The degrees that occur, and how often."""
    seen = np.flatnonzero(np.bincount(degrees))
    n, kinds = len(degrees), len(seen)
    values = count_cost(kinds) + count_cost(np.diff(seen, prepend=-1) - 1).sum()
    return float(
        values + (math.lgamma(n) - math.lgamma(kinds) - math.lgamma(n - kinds + 1) if n else 0)
    )


def degrees_cost(degrees: Ints) -> float:
    """Their histogram, and which node has which; less the order of a node's stubs."""
    nodes_with = np.bincount(degrees)
    seen, n = np.flatnonzero(nodes_with), len(degrees)
    holders = log_factorial(n) - log_factorial(nodes_with[seen]).sum()
    return float(
        _PREFIX + histogram_cost(degrees) + holders - nodes_with[seen] @ log_factorial(seen)
    )


@jit
def joining_cost(
    stubs: int, edges: int, outside: int, degree: int, links: int, log_factorials: Floats
) -> float:
    """The change in the cost of all pairings when a node joins a community to which it has `links`.

    `outside` counts the edges in no community before it joins.
    """
    table, grown, loose = log_factorials, stubs + degree, stubs - 2 * edges
    count = _subtract(table, (grown >> 1) + 1, grown >> 1)
    count -= _subtract(table, (stubs >> 1) + 1, stubs >> 1)
    inside = _subtract(table, grown, stubs) - _subtract(table, loose + degree - 2 * links, loose)
    inside -= _subtract(table, edges + links, edges)
    rest = _subtract(table, 2 * (outside - links), 2 * outside)
    return count + inside + rest - _subtract(table, outside - links, outside)


@jit
def _subtract(table: Floats, first: int, second: int) -> float:
    """Unsigned positions spare each access a check for negative ones."""
    return table[np.uint64(first)] - table[np.uint64(second)]
