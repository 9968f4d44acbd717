"""A degree-corrected planted partition model as a criterion, for every kind of graph.

The edge from u to v has the mean weight out(u) · in(v) · rate, with a rate for each community and
one for all other pairs. Real weights vary more or less than Poisson counts do, and so do the edges
of a dense graph. The Poisson log-likelihood is therefore divided by the dispersion. This criterion
is no lossless code.
"""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.algorithms.modularity.multilevel import leiden, measure_modularity
from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints
from nx_hypercom.detect.criteria.chance import LEVEL, exceeds_copies
from nx_hypercom.detect.criteria.gibbs import (
    Masses,
    SampledCriterion,
    Scoring,
    SummedPartition,
    describe_nodes,
)
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.graph.cover import Cover, one_hot
from nx_hypercom.models.codes.membership import size_costs
from nx_hypercom.models.description import disjoint_membership_length
from nx_hypercom.models.network import Network
from nx_hypercom.models.planted import list_log_ratios
from nx_hypercom.stats.surprise import measure_evidence

_LEAST_DISPERSION = 1e-6  # a perfect fit has none


class PlantedPartition(SampledCriterion):
    """Suits weighted, directed, bipartite and dense graphs."""

    name = "planted_partition"
    is_description_length = False

    def __init__(self, network: Network, n_jobs: int | None = 1) -> None:
        super().__init__(network, n_jobs)
        _, v, weights, sent, received, self.total, _ = self.weighted
        # Then out(u) · in(v) + out(v) · in(u) is the expected weight between u and v.
        scale = math.sqrt(self.total / max(sent.sum() * received.sum() - sent @ received, 1e-300))
        self.sent, self.received, u = sent * scale, received * scale, self.graph.sources()
        self._means = self.sent[u] * self.received[v] + self.sent[v] * self.received[u]
        self._saturated = float(weights @ np.log(weights / self._means)) / 2
        self._rate_cost = math.log(max(self.n_edges, 1)) / 2
        self._strengths = self.weighted.matrix().sum(axis=1)
        self.set_dispersion(1.0)

    def set_dispersion(self, dispersion: float) -> None:
        """A node with less strength than this says little about its community.

        So it pays only a share of the cost of its membership: the chance that it would have any
        edge, if each edge weighed as much as the dispersion.
        """
        self.dispersion, self.shares = dispersion, -np.expm1(-self._strengths / dispersion)
        nodes = describe_nodes(self.shares, self.sent, self.received)
        self.scoring = Scoring(nodes, self.total, dispersion, np.zeros(0))

    def estimate_parameters(self, membership: Ids) -> None:
        self.set_dispersion(self.estimate_dispersion(self.evaluate(membership)))

    def estimate_dispersion(self, partition: SummedPartition) -> float:
        """The sum of (weight − mean)² over unordered pairs, divided by the sum of the means.

        An edge and its answer are often one event. Summed first, they double the dispersion
        instead of the evidence.
        """
        membership, masses, weights = partition.membership, partition.masses, self.weighted.weights
        seen, expected = (np.append(x, self.total - x.sum()) for x in masses[1::3])
        rates = np.where(expected > 1e-9 * self.total, seen / np.maximum(expected, 1e-300), 0)
        own = np.repeat(membership, self.degrees)
        means = self._means * rates[np.where(own == membership[self.graph.indices], own, -1)]

        def sum_squares(groups: Array) -> Floats:
            """Of the expected weights of all pairs within each group."""
            a, b = self.sent, self.received
            terms = a * a, b * b, a * b, (a * b) ** 2
            sent, received, both, loops = (np.bincount(groups, term) for term in terms)
            return sent * received + both**2 - 2 * loops

        inside = sum_squares(membership + 1)[1:]
        squares = np.append(inside, sum_squares(0 * membership).sum() - inside.sum()) @ rates**2
        residuals = weights @ weights / 2 - weights @ means + squares
        return max(float(residuals / (self.total or 1)), _LEAST_DISPERSION)

    def count_nodes(self) -> float:
        return float(self.shares.sum())

    def count_members(self, partition: SummedPartition) -> Floats:
        return partition.masses.sizes

    def _find_rates(self, masses: Masses) -> Floats:
        """Each community's, and last that of the other pairs; smoothed by half an edge."""
        weights, expected = (np.append(x, max(self.total - x.sum(), 0)) for x in masses[1::3])
        half = self.total / max(self.n_edges, 1) / 2
        return (weights + half) / (expected + half)

    def _own_costs(self, sizes: Floats, weights: Floats, expected: Floats) -> Floats:
        # A group with less weight than expected is no community, and gains nothing.
        gains = np.where(weights > expected, list_log_ratios(weights, expected), 0)
        return size_costs(sizes) + self._rate_cost - gains / self.dispersion

    def _rest_costs(self, weights: Any, expected: Any) -> Floats:
        """Given the communities' totals. The constant makes each cost half a deviance."""
        rest = list_log_ratios(*(np.maximum(self.total - x, 0) for x in (weights, expected)))
        return (self._saturated - np.where(weights > expected, rest, 0)) / self.dispersion

    def _evaluate(self, membership: Ids) -> SummedPartition:
        masses = self.sum_masses(membership)
        sizes, weights, _, _, expected = masses
        own = self._own_costs(sizes, weights, expected)
        members = disjoint_membership_length(self.count_nodes(), sizes)
        cost = members.total + (own - members.own).sum()
        cost += self._rest_costs(weights.sum(), expected.sum())[0]
        counts = np.bincount(membership + 1)[1:]
        return SummedPartition(membership, counts, weights, own, float(cost), masses)

    def _gains(
        self, partition: SummedPartition, sizes: Floats, weights: Floats, expected: Floats
    ) -> Floats:
        rate = min(self._find_rates(partition.masses)[-1], 1)
        outside = weights * math.log(rate) + (1 - rate) * expected
        return -outside / self.dispersion - self._own_costs(sizes, weights, expected)

    def gains(self, partition: SummedPartition, groups: SummedPartition) -> Floats:
        sizes, weights, _, _, expected = groups.masses
        return self._gains(partition, sizes, weights, expected)

    def union_gains(
        self, partition: SummedPartition, first: Ints, second: Ints, links: Array
    ) -> Floats:
        sizes, weights, sent, received, expected = partition.masses
        across = sent[first] * received[second] + sent[second] * received[first]
        sums: Any = [own[first] + own[second] for own in (sizes, weights, expected)]
        return self._gains(partition, sums[0], sums[1] + links, sums[2] + across)

    def background_gains(self, partition: SummedPartition) -> Floats:
        return self._rest_costs(0, 0) - self._rest_costs(*partition.masses[1::3])

    def needs_perturbing(self, start: SummedPartition, best: SummedPartition) -> bool:
        """The start decides, since merges may have hidden the noise inside one community."""
        return self.is_noisy(start)

    def beats_chance(self, partition: SummedPartition, task: Task) -> bool:
        """Whether a community has evidence, or the modularity exceeds that of rewired copies.

        The criterion alone can split pure noise, above all in a nearly complete graph.
        """
        ranked = rank_cover(self.network, Cover.from_membership(partition.membership), self.n_jobs)
        if measure_evidence(ranked, self.network.outline).max(initial=0) > -math.log(LEVEL / 10):
            return True
        return exceeds_copies(self.network, _find_best_modularity, task, if_all_equal=False)

    def estimate_probabilities(self, cover: Cover, method: Method, task: Task) -> sp.csr_array:
        membership = cover.first_membership(len(self.graph))
        self.estimate_parameters(membership)
        return self.count_frequencies(membership, len(cover), task)

    def add_overlaps(self, cover: Cover, method: Method, task: Task) -> Cover:
        """A node joins a second community if its edges are likelier with half of it in each.

        The gain must exceed the cost of naming the node.
        """
        n = len(self.graph)
        homes = cover.first_membership(n)
        self.estimate_parameters(homes)
        masses = self.sum_masses(homes)
        rates = self._find_rates(masses)
        links = sp.coo_array(self.weighted.matrix() @ one_hot(homes, len(cover)))
        at_home = homes[links.row] == links.col
        home_links = np.bincount(links.row[at_home], links.data[at_home], n)
        tried = ~at_home & (homes[links.row] >= 0)
        nodes, others = links.row[tried], links.col[tried]
        sent, received, own = self.sent[nodes], self.received[nodes], homes[nodes]

        def gain(groups: Array, seen: Floats, before: Array, less: Floats | float) -> Floats:
            expected = sent * masses.received[groups] + received * masses.sent[groups] - less
            after = (rates[groups] + rates[-1]) / 2
            return seen * np.log(after / before) - expected * (after - before)

        gains = gain(others, links.data[tried], rates[-1:], 0.0)
        gains += gain(own, home_links[nodes], rates[own], 2 * sent * received)
        joins = gains / self.dispersion > math.log(n)
        owners = np.append(cover.owners(), others[joins])
        return Cover.from_pairs(owners, np.append(cover.members, nodes[joins]), len(cover))


def _find_best_modularity(network: Network, root: int) -> float:
    graph = network.to_weighted()
    return measure_modularity(graph, leiden(graph, root, n_jobs=1))
