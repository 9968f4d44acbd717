"""Soft memberships in one snapshot, from the communities of the memory and the latest shares."""

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Floats, Ids, as_floats, as_ids, as_ints, owners_of
from nx_hypercom.graph.cover import one_hot, strongest
from nx_hypercom.temporal.factorization import Slots, TwoSidedGraph, factorize
from nx_hypercom.temporal.memory import Sides, keep_entries, map_sides
from nx_hypercom.temporal.relevance import measure_mixing

_PRIOR_AT_START = 1.25  # so that the prior leads, even if all neighbours are elsewhere
_MOST_SLOTS = 6  # communities for each node, so that work follows the edges
_ROUNDS = 20  # further rounds mostly fit noise
_SMALLEST = 1e-3  # an earlier share that is carried on


def estimate_shares(
    matrix: sp.csr_array, arcs: sp.csr_array | None, labels: Ids, past: Sides, alpha: float
) -> tuple[sp.csr_array, Sides | None]:
    """Each node's shares; and for a directed snapshot, its shares as a sender and as a receiver."""
    both = past[0] if past[0] is past[1] else normalise(past[0] + past[1])
    priors = _make_priors(labels, both, (both, both) if arcs is None else past)
    prior = priors[0] if arcs is None else sp.vstack(priors, "csr")
    links = matrix if arcs is None else sp.block_array([[None, arcs], [arcs.T, None]], format="csr")
    n, placed = len(labels), np.diff(prior.indptr) > 0
    links = keep_entries(links, placed[owners_of(links.indptr)] & placed[links.indices])
    graph = as_two_sided(links, 0 if arcs is None else n)
    # In a dense graph, most of each weight is background, and the communities explain the rest.
    background = min(measure_mixing(matrix, labels), 1)
    graph = graph._replace(background=max(graph.background, background))
    found = _factorize(graph, links, prior, alpha) if links.nnz else prior
    shares = found
    if arcs is not None:
        weighted = _scale_rows(
            found, graph.strengths / (graph.strengths.max(initial=0) or 1) + 1e-9
        )
        shares = normalise(weighted[:n] + weighted[n:])
    # Drop communities that are no node's most likely one.
    leading = np.isin(np.arange(shares.shape[1]), strongest(shares))
    shares = normalise(keep_entries(shares, leading[shares.indices]))
    if arcs is None:
        return shares, None

    def complete(side: sp.csr_array) -> sp.csr_array:
        side = keep_entries(side, leading[side.indices])
        return normalise(side + _scale_rows(shares, 1.0 * (np.diff(side.indptr) == 0)))

    return shares, (complete(found[:n]), complete(found[n:]))


def _make_priors(labels: Ids, both: sp.csr_array, past: Sides) -> Sides:
    """A node's latest shares, as far as they agree with its community now; else that community.

    So a member of two communities stays in both, and one that has moved starts afresh.
    """
    homes, rows = one_hot(labels, both.shape[1]), owners_of(both.indptr)
    top = np.full(len(labels), 1e-300)
    np.maximum.at(top, rows, both.data)
    agreement = np.bincount(rows, both.data * (both.indices == labels[rows]), len(labels)) / top
    agreement[agreement < _SMALLEST] = 0
    current = np.isin(np.arange(both.shape[1]), labels)

    def blend(side: sp.csr_array) -> sp.csr_array:
        side = keep_entries(side, (side.data >= _SMALLEST) & current[side.indices])
        return normalise(_scale_rows(side, agreement) + _scale_rows(homes, 1 - agreement + 1e-12))

    return map_sides(blend, past)


def _scale_rows(matrix: sp.csr_array, factors: Floats) -> sp.csr_array:
    values = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sp.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def normalise(shares: sp.csr_array) -> sp.csr_array:
    shares = keep_entries(shares, shares.data > 0)
    shares = shares if shares.has_sorted_indices else shares.sorted_indices()
    sums = np.bincount(owners_of(shares.indptr), shares.data, shares.shape[0])
    values = shares.data / np.repeat(sums, np.diff(shares.indptr))
    return sp.csr_array((values, shares.indices, shares.indptr), shape=shares.shape)


def as_two_sided(links: sp.csr_array, split: int) -> TwoSidedGraph:
    links.sort_indices()
    arrays = as_ints(links.indptr), as_ids(links.indices), as_floats(links.data)
    return TwoSidedGraph(*arrays, links.sum(axis=1), split)


def _factorize(
    graph: TwoSidedGraph, links: sp.csr_array, prior: sp.csr_array, alpha: float
) -> sp.csr_array:
    """Run from the prior, with slots also for the communities of each node's neighbours."""
    start = normalise(prior * _PRIOR_AT_START + normalise(links @ prior))
    rows = owners_of(start.indptr)
    if np.diff(start.indptr).max() > _MOST_SLOTS:
        order = np.argsort(rows - start.data / 2, kind="stable")
        start.data[order[np.arange(len(order)) - start.indptr[rows] >= _MOST_SLOTS]] = 0
        start = normalise(start)
        rows = owners_of(start.indptr)
    slots = Slots(as_ints(start.indptr), as_ids(start.indices), prior.shape[1])
    strengths = graph.strengths[rows]
    ends, spent = start.data * strengths, np.asarray(prior[rows, start.indices]).ravel() * strengths
    factorize(graph, slots, ends, spent, alpha, _ROUNDS)
    # A node without edges, or one that only the background explains, keeps its first shares.
    values = ends / strengths.clip(1e-300) + 1e-12 * start.data
    return normalise(sp.csr_array((values, start.indices, start.indptr), shape=prior.shape))
