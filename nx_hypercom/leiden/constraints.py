"""Size limits and fixed nodes as further terms of the null model, and ids that stay."""

import math

import numpy as np
import scipy.sparse as sp

from nx_hypercom.algorithms.modularity.level import Level, Nodes, node_masses
from nx_hypercom.algorithms.modularity.multilevel import complete_membership
from nx_hypercom.containers.arrays import Array, Ids, as_ids
from nx_hypercom.graph.cover import largest_first, strongest


def _add_term(level: Level, a: Array | float, b: Array) -> Level:
    return level._replace(masses=np.column_stack([level.masses, node_masses(a, b)]))


def limit_size(level: Level, max_size: int) -> Level:
    """The new term costs nothing, and counts the nodes. It must stay the last one."""
    return _add_term(level, 0.0, np.ones(len(level.masses)))._replace(capacity=float(max_size))


def separate_fixed_nodes(level: Level, start: Ids, is_fixed: Array) -> tuple[Level, Nodes]:
    """Add a term that keeps the fixed nodes of different communities apart.

    The second result numbers the parts that must be contracted to keep the others together.
    """
    fixed, leads = np.flatnonzero(is_fixed), np.zeros(len(start))
    leads[fixed[np.unique(start[fixed], return_index=True)[1]]] = 1
    sizes = (np.abs(level.masses[side]).sum(axis=0) for side in "ab")
    # More than any move can gain; a power of two adds and subtracts without rounding.
    repulsion = 2.0 ** math.frexp(np.abs(level.weights).sum() + 2 * np.dot(*sizes))[1]
    parts = complete_membership(np.where(is_fixed, start, -1))
    return _add_term(level, repulsion * leads, leads), parts


def dissolve_large_communities(start: Ids, is_fixed: Array, max_size: int) -> Ids:
    """A start that obeys the limit: in a larger community only the fixed nodes stay."""
    if (most := np.bincount(start[is_fixed]).max(initial=0)) > max_size:
        raise ValueError(
            f"max_size={max_size} cannot hold, because {most:,} fixed nodes share a community"
        )
    sizes = np.bincount(start + 1)[start + 1]
    return np.where((sizes > max_size) & ~is_fixed, np.int32(-1), start)


def inherit_ids(found: Array, start: Ids, is_fixed: Array) -> Ids:
    """Renumber communities so that each keeps the id of the one that it continues.

    A community continues the one that most of its nodes come from, or its fixed nodes. Of several
    that continue the same, the closest gets the id. The others fill the gaps, the largest first.
    """
    found, placed = largest_first(found), np.flatnonzero(start >= 0)
    if not len(placed):
        return found
    count, votes = int(found.max()) + 1, 1.0 + len(found) * is_fixed[placed]
    shared = sp.csr_array((votes, (found[placed], start[placed])), (count, start.max() + 1))
    origins = strongest(shared)
    claims = np.flatnonzero((origins >= 0) & (origins < count))
    cells = shared.max(axis=1).toarray().ravel()[claims], (origins[claims], claims)
    heirs = strongest(sp.csr_array(cells, (count, count)))
    heirs[heirs < 0] = np.setdiff1d(np.arange(count), heirs)
    return as_ids(np.argsort(heirs)[found])
