"""Partitions under the code that tells degrees once."""

import math
from dataclasses import dataclass

from nx_hypercom.coding.degrees import degrees_cost, inside_cost, pairing_cost
from nx_hypercom.coding.membership import partition_cost, size_costs
from nx_hypercom.detect.partition import Code, Gather, Partition
from nx_hypercom.detect.sampler import BURN_IN, SWEEPS, Sampler, community_totals, most_frequent
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.runtime.arrays import Floats, Ids, Ints
from nx_hypercom.runtime.random import Stream


@dataclass(frozen=True)
class StubPartition(Partition):
    stubs: Ints


class ByDegrees(Code[StubPartition]):
    """Suits sparse graphs whose nodes have edges inside and outside in proportion."""

    def __init__(self, graph: CSRGraph, random: Stream, n_jobs: int | None = 1) -> None:
        super().__init__(graph, n_jobs)
        self.sampler, self._degrees_cost = Sampler(graph, random), degrees_cost(self.degrees)

    def _price(self, membership: Ids) -> StubPartition:
        sizes, stubs, edges = community_totals(self.graph, membership)
        own = inside_cost(stubs, edges) + size_costs(sizes)
        cost = partition_cost(len(self.graph), len(sizes), sizes.sum()) + own.sum()
        cost += self._degrees_cost + pairing_cost(self.n_edges - edges.sum())
        return StubPartition(membership, sizes, edges, own, float(cost), stubs)

    def moved(self, partition: StubPartition) -> StubPartition:
        return self.price(
            most_frequent(self.sampler.samples(partition.membership, BURN_IN, SWEEPS))
        )

    def _edge_cost(self, partition: StubPartition) -> float:
        """Of one more edge between communities."""
        return math.log(2 * (self.n_edges - partition.edges.sum()) + 1)

    def savings(self, partition: StubPartition, groups: StubPartition) -> Floats:
        return groups.edges * self._edge_cost(partition) - groups.own_costs

    def union_savings(
        self, partition: StubPartition, first: Ints, second: Ints, links: Ints
    ) -> Floats:
        sizes, stubs, edges = (
            totals[first] + totals[second]
            for totals in (partition.sizes, partition.stubs, partition.edges)
        )
        own = inside_cost(stubs, edges + links) + size_costs(sizes)
        return (edges + links) * self._edge_cost(partition) - own

    def background_costs(self, partition: StubPartition, gather: Gather) -> Floats:
        return pairing_cost(self.n_edges - gather(partition.edges))
