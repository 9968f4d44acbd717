"""Bounds on the chance that a group has so many edges, or so much weight; as −log, in nats."""

import math

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints, offsets_of
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.models.codes.counts import log_choose
from nx_hypercom.models.codes.stubs import count_stubs
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.nulls.max_entropy import expected_internal_edges, expected_two_sided_edges

_TILTS = 2.0 ** np.arange(-10, 6, 0.25)  # Chernoff's bound holds for each, so the best is taken


def measure_evidence(ranked: RankedCover, outline: Outline) -> Floats:
    """Each community's surprise, less the cost of listing its members."""
    n, edges = len(outline.node_table), ranked.edge_counts
    sizes = np.diff(ranked.list_members()[0])
    naming = log_choose(n, sizes) + math.log(max(n, 1))
    stubs = count_stubs(ranked, outline.degrees[ranked.vertices], outline.n_edges)
    # The expected number of ways to pick that many among the internal edges bounds the chance.
    by_edges = stubs.pairing_cost(stubs.total) - stubs.pairing_cost(stubs.total - edges)
    by_edges = by_edges - stubs.pairing_cost(edges) - stubs.choice_cost(edges)
    # An edge and its answer may be one event. If a share r of the edges is answered, their count
    # then has 1 + r times the variance of independent edges.
    answered = np.diff(offsets_of(ranked.find_answers() >= 0)[offsets_of(edges)])
    dispersion = 1 + answered / np.maximum(edges, 1)
    by_edges, by_weights = by_edges / dispersion, 0 * naming
    if ranked.kind.weighted:
        by_weights = _surprise_of_weights(ranked, outline, answered)
    # Stubs that pair at random can give loops and repeats. Without those, the degrees
    # alone may force a group's edges, so a group must stand out among simple graphs too.
    if len(some := np.flatnonzero(by_edges > naming - by_weights)):
        simple = _surprise_in_simple_graphs(ranked.take(some), outline, stubs.counts[:, some])
        by_edges[some] = np.minimum(by_edges[some], simple / dispersion[some])
    if not ranked.kind.weighted:
        return by_edges - naming
    both = np.maximum(by_edges, 0) + by_weights
    return both - np.log1p(both) - naming  # Fisher's combination of two p-values


def _surprise_in_simple_graphs(ranked: RankedCover, outline: Outline, stubs: Ints) -> Floats:
    """Chernoff's exponent for the edges inside, across and beyond; the degrees tie them."""
    from scipy.special import rel_entr

    (sizes, splits), m, edges = ranked.dimensions, outline.n_edges, ranked.edge_counts
    if ranked.kind.two_sided:
        everyone = outline.list_vertices()
        expected = expected_two_sided_edges(
            outline.degrees, everyone, ranked.offsets, ranked.vertices
        )
        # A node's own cell counts as a pair here, which only lowers the surprise.
        height, width = np.bincount(everyone & 1, minlength=2)
        rows, columns = (splits, height - splits), (sizes - splits, width - sizes + splits)
        pairs = np.array([a * b for a in rows for b in columns], float)
        seen, mean = (
            np.array([e, *stubs - e, m - stubs.sum(axis=0) + e]) for e in (edges, expected)
        )
    else:
        expected = expected_internal_edges(outline.degrees, ranked.offsets, ranked.vertices)
        others = len(outline.degrees) - sizes
        pairs = np.array([count_pairs(sizes), sizes * others, count_pairs(others)], float)
        seen, mean = (np.array([e, stubs[0] - 2 * e, m - stubs[0] + e]) for e in (edges, expected))
    slack = 1e-3 * np.minimum(pairs, 1)  # against the error of the fit, in full or empty regions
    mean = np.clip(mean, slack, pairs - slack)
    exponent = (rel_entr(seen, mean) + rel_entr(pairs - seen, pairs - mean)).sum(axis=0)
    return np.where(edges > expected, exponent, 0.0)


def _surprise_of_weights(ranked: RankedCover, outline: Outline, answered: Ints) -> Floats:
    """Chernoff's exponent for the sum of the log weights, less the effects of their ends.

    The `answered` edges count by pairs. By Hölder's inequality, the worst case is that both edges
    of a pair have the same noise.
    """
    from scipy.special import logsumexp

    assert outline.weights is not None
    edges, (effects, values, shares) = ranked.edge_counts, outline.weights.noise.get()
    if not len(values):
        return np.zeros(len(ranked))
    u, v = ranked.vertex_edges()
    residuals = np.log(outline.weights.restore(ranked.weights)) - effects[u] - effects[v]
    sums = np.bincount(np.repeat(np.arange(len(ranked)), edges), residuals, len(ranked))
    tilts = _TILTS / math.sqrt(shares @ values**2)
    single, double = (logsumexp(np.outer(t, values), b=shares, axis=1) for t in (tilts, 2 * tilts))
    cumulants = np.outer(edges - answered, single) + np.outer(answered / 2, double)
    return (np.outer(sums, tilts) - cumulants).max(axis=1, initial=0)
