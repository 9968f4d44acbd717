"""Which communities earn their place.

A community's relevance is the modularity lost if its members joined their next-best
communities, over its share of all weight. Unlike a prior on the factors' size, this does
not depend on the unit of the weights.
"""

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import (
    Array,
    Floats,
    Ids,
    Ints,
    as_floats,
    as_ids,
    as_ints,
    owners_of,
)
from nx_hypercom.graph.cover import one_hot, strongest
from nx_hypercom.runtime.jit import jit

_DISSOLVED_TOGETHER = 6  # one community in so many, since each loss assumes that the others stay
_LEAST_DISPERSION = 1e-4  # as a share of that of a sparse graph; a perfect fit has none
_CAUTION = 2  # so a graph with less than half of all pairs counts as sparse


def sum_weights(matrix: sp.csr_array, labels: Ids) -> tuple[Floats, Floats]:
    """For each community, the weight of its entries inside, and that to any community."""
    return _sum_weights(
        as_ints(matrix.indptr),
        as_ids(matrix.indices),
        as_floats(matrix.data),
        as_ids(labels),
        int(labels.max(initial=0)) + 1,
    )


@jit
def _sum_weights(
    indptr: Ints, indices: Ids, weights: Floats, labels: Ids, count: int
) -> tuple[Floats, Floats]:
    inside, volumes = np.zeros(count), np.zeros(count)
    for node in range(len(labels)):
        own = labels[node]
        for entry in range(indptr[node], indptr[node + 1] if own >= 0 else 0):
            other = labels[indices[entry]]
            inside[own] += weights[entry] * (other == own)
            volumes[own] += weights[entry] * (other >= 0)
    return inside, volumes


def estimate_dispersion(matrix: sp.csr_array) -> float:
    """Σ(weight − mean)² / Σ mean over all pairs, if the means follow the strengths alone.

    In a sparse graph it is about the size of a weight. In a dense one it can be far smaller.
    """
    strengths = matrix @ np.ones(matrix.shape[0])
    total, powers = strengths.sum(), strengths**2
    rate = total / (total**2 - powers.sum())
    squares = float(np.square(matrix.data).sum(dtype=float))
    residuals = squares - 2 * rate * strengths @ (matrix @ strengths)
    residuals += rate**2 * (powers.sum() ** 2 - powers @ powers)
    return float(np.clip(_CAUTION * residuals, _LEAST_DISPERSION * squares, squares) / total)


def measure_mixing(matrix: sp.csr_array, labels: Ids) -> float:
    """The weight between communities, over that which their strengths lead one to expect."""
    inside, volumes = sum_weights(matrix, labels)
    total = volumes.sum()
    expected = total**2 - volumes @ volumes
    return float((total - inside.sum()) * total / expected) if expected > 1e-9 * total**2 else 0.0


def score_partition(
    matrix: sp.csr_array, strengths: Floats, dispersion: float, labels: Ids
) -> float:
    """The quasi-Poisson log-likelihood of a planted partition, less the cost of describing it.

    Unlike modularity, this can compare partitions of different resolutions.
    """
    inside, volumes = sum_weights(matrix, labels)
    total = volumes.sum()
    seen = np.append(inside, total - inside.sum()).clip(1e-12)
    own = volumes**2 - np.bincount(labels, strengths**2)
    expected = (np.append(own, total**2 - volumes @ volumes) / total).clip(1e-12)
    sizes = np.bincount(labels, -np.expm1(-strengths / dispersion))
    sizes = sizes[sizes > 0]
    cost = len(sizes) * np.log(matrix.nnz) / 2 - sizes @ np.log(sizes / sizes.sum())
    return float(seen @ np.log(seen / expected) / 2 / dispersion - cost)


def next_best(matrix: sp.csr_array, labels: Ids, allowed: Array) -> Ids:
    """Each node's best allowed community among its neighbours', not its own; else -1."""
    strengths = matrix.sum(axis=1)
    volumes = np.bincount(labels, strengths, len(allowed)) / strengths.sum()
    links = matrix @ one_hot(np.where(allowed[labels], labels, -1), len(allowed))
    rows = owners_of(links.indptr)
    links.data -= strengths[rows] * volumes[links.indices]
    links.data[links.indices == labels[rows]] = -np.inf
    best = strongest(links)
    return as_ids(np.where(best == labels, -1, best))


def losses(matrix: sp.csr_array, labels: Ids, count: int) -> tuple[Floats, Floats, Ids, Ids]:
    """By community: the modularity lost by dissolving it, its share of weight, its main heir.

    Last comes each node's heir. A community without links to others loses all it has.
    """
    strengths = matrix.sum(axis=1)
    total, heirs = strengths.sum(), next_best(matrix, labels, np.ones(count, bool))
    shares = np.bincount(labels, strengths, count) / total
    main = strongest(
        one_hot(labels, count).T.tocsr() @ (one_hot(heirs, count) * strengths[:, None]).tocsr()
    )
    heirs = np.where(heirs < 0, main[labels], heirs)
    u, v = owners_of(matrix.indptr), matrix.indices
    split_apart = (labels[u] == labels[v]) & ((heirs[u] != heirs[v]) | (heirs[u] < 0))
    lost = (
        np.bincount(labels[u], matrix.data * (split_apart - 2.0 * (heirs[u] == labels[v])), count)
        / total
    )
    flows = (
        one_hot(labels, count).T @ (one_hot(heirs, count) * (strengths / total)[:, None])
    ).tocoo()
    expected_gain = np.bincount(flows.row, flows.data * (flows.data + 2 * shares[flows.col]), count)
    return lost + expected_gain - shares**2, shares, main, as_ids(heirs)


def prune(matrix: sp.csr_array, labels: Ids, min_size: int, n_communities: int | None) -> Ids:
    """Dissolve communities that are too small, and those of chance or beyond `n_communities`."""
    count, noise = int(labels.max()) + 1, None
    while True:
        alive = np.flatnonzero(sizes := np.bincount(labels, minlength=count))
        if len(alive) <= (n_communities or 1) and sizes[alive].min() >= min_size:
            return labels
        lost, shares, main, heirs = losses(matrix, labels, count)
        if noise is None:  # in a dense graph, it is less than that of edges that may be missing
            noise = estimate_dispersion(matrix) * matrix.sum() / (matrix.data**2).sum()
        # Few edges show some relevance by chance alone, up to about two standard errors.
        ends = np.bincount(labels, np.diff(matrix.indptr), count)[alive]
        margin = lost[alive] - 2 * shares[alive] * np.sqrt(noise / ends)
        margin[sizes[alive] < min_size] = -np.inf
        if n_communities is None:
            order = np.argsort(margin / shares[alive].clip(1e-300), kind="stable")
            weak = alive[order[(margin[order] < 0) & (main[alive[order]] >= 0)]]
        else:
            weak = alive[np.argsort(margin, kind="stable")]
            large = weak[sizes[weak] >= min_size]
            small = weak[(sizes[weak] < min_size) & (main[weak] >= 0)]
            weak = small if len(small) else large[: max(len(large) - n_communities, 0)]
        if not len(weak):
            return labels
        # Losses hold for one at a time, so few go together, and never an heir with its donor.
        going, staying = np.zeros(count + 1, bool), np.zeros(count + 1, bool)
        for community in weak[: 1 + len(alive) // _DISSOLVED_TOGETHER]:
            if not staying[community] and not going[main[community]]:
                going[community] = staying[main[community]] = True
        largest = np.argmax(shares * ~going[:-1])
        heirs = np.where(going[heirs], main[labels], heirs)
        labels = as_ids(np.where(going[labels], np.where(heirs < 0, largest, heirs), labels))
