"""The communities of one snapshot, given each node's past memberships."""

from collections.abc import Hashable

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import edge_weights, symmetric_matrix, weighted
from nx_hypercom.modularity.multilevel import leiden
from nx_hypercom.runtime.arrays import (
    Ids,
    as_floats,
    as_ids,
    as_ints,
    owners_of,
    sorted_unique,
)
from nx_hypercom.temporal import relevance
from nx_hypercom.temporal.factorization import Slots, TwoSidedGraph, factorize
from nx_hypercom.temporal.relevance import one_hot, strongest

LEAST_ALPHA = 0.8
# The relevance that a community needs, beyond chance: with no past to go by, to be born
# beside older ones, and to stay. The gap keeps communities from flickering.
_AT_FIRST, _AT_BIRTH, _TO_STAY = 0.04, 0.1, 0.0
# A node starts with these weights on its Leiden label, beside a weight of 1 on its past. A new
# label must outweigh the past to get a chance; an old one only has to loosen it.
_NEW_LABEL_WEIGHT, _OLD_LABEL_WEIGHT = 2, 0.3
_PAST_AT_START = 1 / 4  # keeps a slot open for each past community without favouring it
_PRUNING_PASSES = 4  # of factorising and dissolving; later ones seldom dissolve anything
_RESOLUTION_FACTOR, _RESOLUTION_STEPS = 1.4, 30  # of the search for enough Leiden clusters
_MOST_SLOTS = 6  # communities for each node, so that work follows the edges
_ROUNDS = 20  # further rounds mostly fit noise


def next_shares(
    graph: CSRGraph,
    weight: Hashable,
    past: sp.csr_array,
    n_communities: int | None,
    alpha: float | None,
    root: int,
) -> tuple[sp.csr_array, float]:
    """Nodes by community ids, the newborn after those of `past`; and the α used."""
    weights, (n, known) = edge_weights(graph, weight), past.shape
    weights = weights / (weights.max(initial=0) or 1)
    matrix = symmetric_matrix(graph, weights).copy()
    matrix.eliminate_zeros()
    linked = np.flatnonzero(np.diff(matrix.indptr))
    found = sp.coo_array((0, known))
    if len(linked):
        arcs = None
        if graph.directed:
            arcs = graph.matrix(weights * (graph.sources() != graph.indices))[linked][:, linked]
            arcs.sum_duplicates()
        found, alpha = _solve(
            matrix[linked][:, linked], arcs, past[linked], n_communities, alpha, root
        )
        found = found.tocoo()

    # A node without edges stays where it was. Without a past it is alone or, if the number
    # of communities is fixed, in the largest.
    idle, sizes = (
        np.flatnonzero(np.diff(matrix.indptr) == 0),
        np.bincount(found.col, found.data, found.shape[1] + 1),
    )
    idle_labels = strongest(past)[idle]
    if n_communities is None:
        idle_labels = np.where(idle_labels >= 0, idle_labels, found.shape[1] + np.arange(len(idle)))
    else:
        idle_labels = np.where(
            sizes[idle_labels] > 0, idle_labels, np.argmax(sizes) if len(linked) else known
        )
    columns = np.concatenate([found.col, idle_labels]).astype(np.int64)
    newborn = sorted_unique(columns[columns >= known])
    columns = np.where(columns < known, columns, known + np.searchsorted(newborn, columns))
    cells = (
        np.concatenate([found.data, np.ones(len(idle))]),
        (np.concatenate([linked[found.row], idle]), columns),
    )
    return sp.csr_array(cells, shape=(n, known + len(newborn))), 1.0 if alpha is None else alpha


def _solve(
    matrix: sp.csr_array,
    arcs: sp.csr_array | None,
    past: sp.csr_array,
    n_communities: int | None,
    alpha: float | None,
    root: int,
) -> tuple[sp.csr_array, float]:
    """Factorise a snapshot in which every node has an edge.

    `matrix` is symmetric; `arcs` holds the directions, if there are any.
    """
    n, known = past.shape
    clusters, before = _clusters(matrix, n_communities, root), strongest(past)
    if alpha is None:
        alpha = _adapted_alpha(matrix, before, clusters)
    labels = _matched(clusters, before, known)
    count = max(known, int(labels.max()) + 1)
    past = sp.csr_array((past.data, past.indices, past.indptr), shape=(n, count))
    has_past = np.count_nonzero(before >= 0) > n / 2
    thresholds = np.where(np.arange(count) < known, _TO_STAY, _AT_BIRTH if has_past else _AT_FIRST)
    graph = _sides(matrix, arcs)
    shares = _normalised(
        sp.diags_array(np.where(labels < known, _OLD_LABEL_WEIGHT, _NEW_LABEL_WEIGHT))
        @ one_hot(labels, count)
        + past
    )
    for _ in range(_PRUNING_PASSES):
        shares = _factorized(graph, matrix, shares, past, alpha if past.nnz else 1.0)
        labels = strongest(shares)
        kept = relevance.pruned(matrix, labels, thresholds, n_communities)
        alive = sp.diags_array((np.bincount(kept, minlength=count) > 0) * 1.0)
        shares = _normalised(
            shares @ alive + one_hot(np.where(kept != labels, kept, -1), count) * _NEW_LABEL_WEIGHT
        )
        past = _normalised(past @ alive)
        if np.array_equal(kept, labels):
            break
    return shares, alpha


def _clusters(matrix: sp.csr_array, n_communities: int | None, root: int) -> Ids:
    """Leiden's clusters, at a resolution high enough to give as many as are wanted."""
    graph = CSRGraph(
        matrix.indptr,
        matrix.indices,
        NodeTable(range(matrix.shape[0])),
        edge_attrs={"w": matrix.data},
    )
    for power in range(_RESOLUTION_STEPS):
        clusters = as_ids(leiden(weighted(graph, "w"), root, _RESOLUTION_FACTOR**power))
        if clusters.max() + 1 >= min(n_communities or 0, len(clusters)):
            break
    return clusters


def _adapted_alpha(matrix: sp.csr_array, before: Ids, clusters: Ids) -> float:
    """Trust the snapshot more, the worse the old communities fit it beside fresh ones."""
    fresh = relevance.modularity(matrix, np.where(before >= 0, clusters, -1))
    fit = relevance.modularity(matrix, before) / fresh if fresh > 0 else 0.0
    return 1 - (1 - LEAST_ALPHA) * min(max(fit, 0.0), 1.0)


def _matched(clusters: Ids, before: Ids, known: int) -> Ids:
    """A cluster and an old community that each overlap the other most share an id."""
    count = int(clusters.max()) + 1
    overlap = (one_hot(clusters, count).T @ one_hot(before, known)).tocsr()
    ancestor, heir = strongest(overlap), np.append(strongest(overlap.T.tocsr()), -1)
    mutual = heir[ancestor] == np.arange(count)
    return as_ids(np.where(mutual, ancestor, known + np.cumsum(~mutual) - 1)[clusters])


def _normalised(shares: sp.csr_array) -> sp.csr_array:
    shares = shares.tocsr()
    shares.eliminate_zeros()
    shares.sort_indices()
    shares.data = shares.data / shares.sum(axis=1)[owners_of(shares.indptr)]
    return shares


def _sides(matrix: sp.csr_array, arcs: sp.csr_array | None) -> TwoSidedGraph:
    split = 0 if arcs is None else matrix.shape[0]
    both = matrix if arcs is None else sp.block_array([[None, arcs], [arcs.T, None]], format="csr")
    both.sort_indices()
    return TwoSidedGraph(
        as_ints(both.indptr), as_ids(both.indices), as_floats(both.data), both.sum(axis=1), split
    )


def _factorized(
    graph: TwoSidedGraph,
    matrix: sp.csr_array,
    shares: sp.csr_array,
    past: sp.csr_array,
    alpha: float,
) -> sp.csr_array:
    """Run from `shares`, with slots also for the communities of each node's neighbours."""
    n, count = shares.shape
    start = _normalised(
        shares + _normalised(matrix @ one_hot(strongest(shares), count)) + past * _PAST_AT_START
    )
    rows = owners_of(start.indptr)
    if np.diff(start.indptr).max() > _MOST_SLOTS:
        order = np.argsort(rows - start.data / 2, kind="stable")
        start.data[order[np.arange(len(order)) - start.indptr[rows] >= _MOST_SLOTS]] = 0
        start = _normalised(start)
        rows = owners_of(start.indptr)
    copies = 2 if graph.split else 1
    offsets = as_ints(np.append(0, np.cumsum(np.tile(np.diff(start.indptr), copies))))
    slots = Slots(offsets, as_ids(np.tile(start.indices, copies)), count)
    strengths = graph.strengths[owners_of(offsets)]
    ends = np.tile(start.data, copies) * strengths
    spent = np.tile(np.asarray(past[rows, start.indices]).ravel(), copies) * strengths
    factorize(graph, slots, ends, spent, alpha, _ROUNDS)
    # A node that only the background explains keeps the shares that it started with.
    total = (
        ends.reshape(copies, -1).sum(axis=0) / graph.strengths.reshape(copies, n).sum(axis=0)[rows]
    )
    return _normalised(
        sp.csr_array((total + 1e-12 * start.data, start.indices, start.indptr), shape=(n, count))
    )
