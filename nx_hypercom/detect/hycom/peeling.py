"""HyCoM-FIT: find one community, remove the edges it explains, and look again.

Araujo, Günnemann, Mateos and Faloutsos, "Beyond Blocks: Hyperbolic Community Detection".
"""

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, as_ids, as_ints, owners_of, take_runs
from nx_hypercom.containers.pairs import count_pairs, sorted_unique
from nx_hypercom.detect.hycom.candidate import (
    SIZE,
    THETA,
    Candidate,
    best_area,
    gain_in_bits,
    grow,
    new_candidate,
    prune,
)
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.models.codes.counts import count_cost, log_factorial, region_cost
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.utils.progress import Advance
from nx_hypercom.utils.seeds import generator

_POWER_STEPS = 20
_MOST_PASSES = 30
_MOST_FAILURES = 10  # in a row


def hycom_fit(graph: CSRGraph, most: int | None, root: int, advance: Advance, stop: Stop) -> Cover:
    """Overlapping communities of a simple graph, in the order found."""
    residual, rng = graph.matrix(np.ones(len(graph.indices), np.float32)).copy(), generator(root)
    found: dict[bytes, Ids] = {}
    failures = 0
    while residual.nnz and failures < _MOST_FAILURES and len(found) != most and not stopped(stop):
        candidate = _best_candidate(residual, rng, stop)
        members, explained, pairs, groups = _area(candidate)
        failures += 1
        if gain_in_bits(candidate) > 0 and _beats_chance(graph, len(explained) // 2, pairs, groups):
            found.setdefault(np.sort(members).tobytes(), members)
            failures = 0
            advance()
        residual.data[explained] = 0
        residual.eliminate_zeros()
    owners = np.repeat(np.arange(len(found)), np.array(list(map(len, found.values())), int))
    return Cover.from_pairs(owners, np.concatenate([as_ids([]), *found.values()]), len(found))


def _rank_one_scores(residual: sp.csr_array) -> Floats:
    """The leading eigenvector, as well as a sampling bias needs it.

    A fixed number of power steps repeats exactly, which ARPACK's random restarts do not.
    """
    scores = np.diff(residual.indptr).astype(np.float32)
    for _ in range(_POWER_STEPS):
        scores /= scores.max()
        image = residual @ scores
        # The shift keeps the two sides of a bipartite core from trading places.
        scores = image + scores * (image.sum() / scores.sum() / 2) + np.float32(1e-20)
    return scores.astype(float)


def _best_candidate(residual: sp.csr_array, rng: np.random.Generator, stop: Stop) -> Candidate:
    """Algorithm 1 from three starts, since single steps stall in local optima."""
    scores = _rank_one_scores(residual)
    indptr = as_ints(residual.indptr)
    indices = as_ids(residual.indices)

    def sample_neighbours(nodes: Array) -> Ids:
        near = sorted_unique(indices[take_runs(indptr, nodes)[1]])
        near = near[~np.isin(near, nodes)]
        # Exponential clocks draw in proportion to the scores, without replacement.
        return as_ids(near[np.argsort(rng.exponential(size=len(near)) / scores[near])])

    def construct(seeds: Ids, newcomers: Ids) -> Candidate:
        candidate = new_candidate(indptr, indices)
        grow(candidate, np.concatenate([seeds, newcomers]), len(seeds), stop)
        for _ in range(_MOST_PASSES):
            entered = grow(candidate, sample_neighbours(_members(candidate)), 0, stop)
            if not prune(candidate, _members(candidate)[::-1].copy(), stop) + entered:
                break
        return candidate

    hub = as_ids([np.argmax(scores * (np.diff(indptr) > 0))])
    near = sample_neighbours(hub)
    # The best-scored edge may be a bridge, so a sampled one is tried too.
    partners = sorted({near[np.argmax(scores[near])], near[0]})
    best = max((construct(np.append(hub, v), near[near != v]) for v in partners), key=gain_in_bits)
    members = _members(best)
    stripped = members[best.degree[members] > best.degree[members[-1]]]
    if len(stripped) < 2:
        return best
    return max(best, construct(stripped, stripped[:0]), key=gain_in_bits)


def _members(candidate: Candidate) -> Ids:
    return candidate.order[1 : candidate.counts[SIZE] + 1].copy()


def _area(candidate: Candidate) -> tuple[Ids, Array, int, Array]:
    """The members, the entries in the area, its pairs, and the sizes of its classes of ranks."""
    _, pairs, rows = best_area(candidate)
    members = _members(candidate)
    ranks = np.arange(1, len(members) + 1)
    reach = np.minimum(candidate.counts[THETA] // ranks, len(members))
    if rows:
        reach = np.where(ranks <= rows, len(members), rows)
    offsets, entries = take_runs(candidate.indptr, members)
    other = candidate.rank[candidate.indices[entries]]
    inside = (other > 0) & (other <= reach[owners_of(offsets)])
    # Removing something each time is what ends the search.
    explained = entries[inside if inside.any() else other > 0]
    return members, explained, pairs, np.unique(reach, return_counts=True)[1]


def _beats_chance(graph: CSRGraph, edges: int, pairs: int, groups: Array) -> bool:
    """Whether the community also shortens an efficient code.

    The paper's code spends 2 log N bits on every edge, so it would take each star of a
    random graph for a community.
    """
    n, size = len(graph), int(groups.sum())
    all_edges, all_pairs = len(graph.indices) // 2, count_pairs(n)
    model = log_factorial(n) - log_factorial(n - size) - log_factorial(groups).sum()
    model += count_cost(size)
    rest = region_cost(all_edges - edges, all_pairs - pairs)
    return bool(
        pairs == all_pairs
        or model + region_cost(edges, pairs) + rest < region_cost(all_edges, all_pairs)
    )
