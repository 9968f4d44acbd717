"""The degree-corrected description length as a criterion."""

import math

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_floats, owners_of
from nx_hypercom.detect.criteria.gibbs import (
    BURN_IN,
    SWEEPS,
    SampledCriterion,
    Scoring,
    SummedPartition,
    describe_nodes,
    most_frequent,
)
from nx_hypercom.detect.criteria.shape_based.overlaps import add_overlaps
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.method import Method
from nx_hypercom.graph.cover import Cover
from nx_hypercom.models.codes.counts import log_factorial
from nx_hypercom.models.codes.degrees import degrees_cost, internal_cost, pairing_cost
from nx_hypercom.models.codes.membership import size_costs
from nx_hypercom.models.description import degree_corrected_length, disjoint_membership_length
from nx_hypercom.models.network import Network, as_network
from nx_hypercom.nulls.rewiring import rewire

_LOG_POWERS = (math.log(1 / 3), math.log(3))


class DegreeCorrected(SampledCriterion):
    """Suits sparse graphs whose nodes have edges inside and outside in proportion."""

    name = "degree_corrected"

    def __init__(self, network: Network, n_jobs: int | None = 1) -> None:
        super().__init__(network, n_jobs)
        n, stubs = len(self.graph), as_floats(self.degrees)
        table = log_factorial(np.arange(max(2 * self.n_edges, n) + 2))
        self.scoring = Scoring(
            describe_nodes(np.ones(n), stubs, stubs), float(self.n_edges), 1.0, table
        )
        self._degrees_cost = degrees_cost(self.degrees)

    def _evaluate(self, membership: Ids) -> SummedPartition:
        masses = self.sum_masses(membership)
        sizes, edges, stubs = (sums.astype(np.int64) for sums in masses[:3])
        members = disjoint_membership_length(len(self.graph), sizes)
        length = degree_corrected_length(members, self._degrees_cost, self.n_edges, stubs, edges)
        return SummedPartition(membership, sizes, edges, *length, masses)

    def _edge_cost(self, partition: SummedPartition) -> float:
        """Of one more edge between communities."""
        return math.log(2 * (self.n_edges - partition.edges.sum()) + 1)

    def gains(self, partition: SummedPartition, groups: SummedPartition) -> Floats:
        return groups.edges * self._edge_cost(partition) - groups.own_costs

    def union_gains(
        self, partition: SummedPartition, first: Ints, second: Ints, links: Array
    ) -> Floats:
        sizes, edges, stubs = (sums[first] + sums[second] for sums in partition.masses[:3])
        own = internal_cost(stubs, edges + links) + size_costs(sizes)
        return (edges + links) * self._edge_cost(partition) - own

    def background_gains(self, partition: SummedPartition) -> Floats:
        return pairing_cost(self.n_edges) - pairing_cost(self.n_edges - partition.edges)

    def beats_chance(self, partition: SummedPartition, task: Task) -> bool:
        """The code without communities is the configuration model, so the gain is the test."""
        return partition.cost < self.evaluate_none().cost

    def add_overlaps(self, cover: Cover, method: Method, task: Task) -> Cover:
        """The areas propose the memberships, and the description length accepts them."""
        return add_overlaps(self.network.links, cover, method, task)

    def estimate_probabilities(self, cover: Cover, method: Method, task: Task) -> sp.csr_array:
        """The frequencies, raised to the power that is best on a copy whose truth is known.

        The code expects a node's share of outside edges to vary by chance. Where it varies less,
        raw frequencies are too modest, and where it varies more, too bold. The copy keeps those
        shares.
        """
        truth, random = cover.first_membership(len(self.graph)), task.start_stream()
        u, v, _ = self.graph.edges_once()
        inside = (truth[u] == truth[v]) & (truth[u] >= 0)
        kept = Cover.from_membership(truth), (u[inside], v[inside]), truth[u[inside]]
        copy = DegreeCorrected(as_network(rewire(*kept, self.degrees, random)), self.n_jobs)
        # As in the real graph, the chains start from an estimate and not from the truth.
        estimate = most_frequent(copy.draw_samples(truth, BURN_IN, SWEEPS, random))
        power = _find_best_power(copy.count_frequencies(estimate, len(cover), task.spawn(0)), truth)
        table = self.count_frequencies(truth, len(cover), task.spawn(1))
        table.data = _raise_to(table, power)
        return table


def _raise_to(table: sp.csr_array, power: float) -> Floats:
    """Each row is scaled to sum to 1 again."""
    rows, raised = owners_of(table.indptr), table.data**power
    return raised / np.bincount(rows, raised)[rows]


def _find_best_power(table: sp.csr_array, truth: Ids) -> float:
    """By the Brier score, with a pull towards 1 that decides where few nodes are unsure."""
    from scipy.optimize import minimize_scalar

    known = table[truth >= 0]
    right = known.indices == truth[truth >= 0][owners_of(known.indptr)]

    def loss(log_power: float) -> float:
        return float(((_raise_to(known, math.exp(log_power)) - right) ** 2).sum()) + log_power**2

    return math.exp(minimize_scalar(loss, bounds=_LOG_POWERS, method="bounded").x)
