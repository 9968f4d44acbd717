"""Whether a level describes the graph better than the level that it was made from does alone.

A finer level is judged by the pairs of nodes within the communities that it divides. A coarser
level is judged by the pairs between the communities that it joins. In the null model, the weights
of those pairs depend only on the nodes' strengths among them. The level gives the pairs within
each of its own communities a rate of their own, and pays for these rates and for its membership.
"""

import math
from collections.abc import Sequence

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import complete_membership
from nx_hypercom.containers.arrays import Array, Floats, Ids, owners_of
from nx_hypercom.graph.weights import Weighted
from nx_hypercom.models.planted import list_log_ratios

_LEAST_GAIN = math.log(20)  # chance gains as much at most once in twenty times
_ROUNDS = 40  # of fitting the null model to the strengths
_LEAST_DISPERSION = 1e-3  # a clique has none


def judge_level(graph: Weighted, memberships: Sequence[Ids], position: int, start: int) -> bool:
    """`start` is the position of the level that the others were made from."""
    own = memberships[position]
    outer = memberships[position - 1] if position > start else np.zeros_like(own)
    inner = memberships[position + 1] if position < start else np.arange(len(own))
    nested = (complete_membership(each).astype(np.intp) for each in (outer, own, inner))
    return measure_gain(graph, *nested) > _LEAST_GAIN


def measure_gain(graph: Weighted, outer: Array, level: Array, inner: Array) -> float:
    """The nats that `level` gains on the pairs within `outer` and not within `inner`.

    All three are memberships without gaps, and each is nested in the one before.
    """
    from scipy.special import gammaln

    u, v = owners_of(graph.indptr), graph.indices
    once = np.flatnonzero((u < v) & (outer[u] == outer[v]) & (inner[u] != inner[v]))
    if not len(once):
        return 0.0
    u, v, weights, n = u[once], v[once], graph.weights[once], len(outer)
    strengths: Array = np.bincount(u, weights, n) + np.bincount(v, weights, n)
    a, b = _fit_null_model(strengths, graph.find_sending_shares(), outer, inner)
    parents = outer[np.unique(level, return_index=True)[1]]
    owners = level[np.unique(inner, return_index=True)[1]]

    def sum_pairs(first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """Of first(u) · second(v) over the ordered pairs, in each community and each outer one."""
        wide, own, excluded = (
            np.bincount(each, first) * np.bincount(each, second) for each in (outer, level, inner)
        )
        excluded = np.bincount(owners, excluded)
        return own - excluded, wide - np.bincount(parents, excluded)

    def sum_by_parent(values: Array) -> Array:
        return np.bincount(parents, values)

    expected, all_expected = sum_pairs(a, b)
    seen = np.bincount(level[u], weights * (level[u] == level[v]), len(parents))
    all_seen = np.bincount(outer[u], weights, len(all_expected))
    gains = sum_by_parent(np.where(seen > expected, list_log_ratios(seen, expected), 0))
    rest, rest_expected = all_seen - sum_by_parent(seen), all_expected - sum_by_parent(expected)
    gains += np.where(rest < rest_expected, list_log_ratios(rest.clip(0), rest_expected), 0)

    # The dispersion is that under the null model, so real structure makes the test cautious.
    means = a[u] * b[v] + a[v] * b[u]
    residuals: Array = np.bincount(outer[u], weights * (weights - 2 * means), len(gains))
    residuals += sum_pairs(a * a, b * b)[1] + sum_pairs(a * b, a * b)[1]
    dispersions = (residuals / all_seen.clip(1e-300)).clip(_LEAST_DISPERSION)

    # The membership lists only those of the inner communities that have some of these edges.
    sizes = np.bincount(owners, np.bincount(inner, strengths) > 0)
    totals, counts = sum_by_parent(sizes), sum_by_parent(sizes > 0)
    naming = gammaln(totals + 1) - sum_by_parent(gammaln(sizes + 1))
    naming += gammaln(totals.clip(1)) - gammaln(counts.clip(1)) - gammaln(totals - counts + 1)
    naming += np.log(totals.clip(1)) - gammaln(counts + 1)
    edges = np.bincount(outer[u], None, len(gains))
    rates = sum_by_parent(sizes > 1) * np.log(edges.clip(1)) / 2
    return float((gains / dispersions - naming - rates)[counts > 1].sum())


def _fit_null_model(
    strengths: Floats, sending: Floats, outer: Array, inner: Array
) -> tuple[Floats, Floats]:
    """The masses for which a(u) · b(v) + a(v) · b(u), summed over v, is the strength of u."""

    def sum_partners(masses: Floats) -> Array:
        return np.bincount(outer, masses)[outer] - np.bincount(inner, masses)[inner]

    scale = strengths
    for _ in range(_ROUNDS):
        a, b = scale * sending, scale * (1 - sending)
        partners = sending * sum_partners(b) + (1 - sending) * sum_partners(a)
        # The geometric mean with the last value keeps the iteration from swinging.
        scale = np.sqrt(scale * strengths / partners.clip(1e-100))
    return scale * sending, scale * (1 - sending)
