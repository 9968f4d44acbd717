"""A partition under search, and all that detection asks of a criterion."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints
from nx_hypercom.containers.random import Stream
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.method import Method
from nx_hypercom.graph.cover import Cover, renumber_communities
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import Network

LEAST_GAIN = 1e-3  # the least relative gain after which another step is tried
_NOISY = 0.25  # with a smaller share of the weight between communities, the first search is right


@dataclass(frozen=True)
class Partition:
    """Disjoint communities, with costs in nats; `membership` is -1 for a node in none."""

    membership: Ids
    sizes: Ints
    edges: Array  # inside, or their weight
    own_costs: Floats  # each community's edges, and its size's share of the membership
    cost: float

    def __len__(self) -> int:
        return len(self.sizes)

    def size_by_node(self) -> Ints:
        """The size of each node's community, or 0."""
        return np.append(self.sizes, 0)[self.membership]

    @property
    def leaves_noise(self) -> bool:
        """Whether the edges outside communities fall evenly on all nodes."""
        return False


Evaluated = TypeVar("Evaluated", bound=Partition)


class Criterion(ABC, Generic[Evaluated]):
    """A cost for each partition of one network. The methods that are not abstract are optional."""

    name: ClassVar[str]
    is_description_length: ClassVar[bool] = True  # of a simple graph, so only for plain networks
    chance_size: ClassVar[int] = 0  # the moves leave chance groups of up to so many nodes standing

    def __init__(self, network: Network, n_jobs: int | None = 1) -> None:
        self.network, self.weighted, self.n_jobs = network, network.to_weighted(), n_jobs
        nodes = NodeTable(range(len(network.outline.node_table)))
        self.graph = CSRGraph(self.weighted.indptr, self.weighted.indices, nodes)
        self.degrees, self.n_edges = np.diff(self.graph.indptr), len(self.graph.indices) // 2
        # Empty if all are 1, which spares the kernels a large array.
        self.weights = np.zeros(0) if network.outline.kind == PLAIN else self.weighted.weights

    def evaluate(self, membership: Array) -> Evaluated:
        """Number the communities from 0 and evaluate them; a node alone in one is left out."""
        return self._evaluate(renumber_communities(membership, least_size=2))

    def evaluate_none(self) -> Evaluated:
        """The graph without communities."""
        return self.evaluate(np.full(len(self.graph), -1))

    @abstractmethod
    def _evaluate(self, membership: Ids) -> Evaluated: ...

    @abstractmethod
    def gains(self, partition: Evaluated, groups: Evaluated) -> Floats:
        """The approximate gain of each of `groups` over the background of `partition`."""

    @abstractmethod
    def union_gains(self, partition: Evaluated, first: Ints, second: Ints, links: Array) -> Floats:
        """`gains` for the unions of pairs of communities, with `links` edges between them."""

    @abstractmethod
    def background_gains(self, partition: Evaluated) -> Floats:
        """How much less the background would cost if each community were the only one."""

    @abstractmethod
    def move_nodes(self, partition: Evaluated, random: Stream) -> Evaluated:
        """The partition after its nodes have moved to where the criterion expects them."""

    @abstractmethod
    def beats_chance(self, partition: Evaluated, task: Task) -> bool:
        """Whether a result that costs less than no communities is also more than noise."""

    @abstractmethod
    def add_overlaps(self, cover: Cover, method: Method, task: Task) -> Cover:
        """Let the nodes of disjoint communities join further ones."""

    @abstractmethod
    def estimate_probabilities(self, cover: Cover, method: Method, task: Task) -> sp.csr_array:
        """The probability of each node, in its row, to be in each community of `cover`."""

    def list_starts(self, start: Ids, task: Task) -> Sequence[Evaluated]:
        """The partitions to search from. The first and the most promising other are followed up."""
        return [self.evaluate(start)]

    def estimate_parameters(self, membership: Ids) -> None:
        """Estimate, from these communities, what the costs take as given."""

    def count_nodes(self) -> float:
        """The nodes that the cost of the membership counts."""
        return len(self.graph)

    def count_members(self, partition: Evaluated) -> Array:
        return partition.sizes

    def trim_tails(self, partition: Evaluated) -> Evaluated:
        """The communities without those members that may be noise."""
        return partition

    def seed_from_hubs(self, partition: Evaluated) -> Evaluated:
        """New communities around the nodes with more outside edges than noise gives.

        A small community may be scattered over the tails of others, where no split finds it.
        """
        return partition

    def needs_perturbing(self, start: Evaluated, best: Evaluated) -> bool:
        """Whether breaking all communities up, and letting them form again, may gain."""
        return True

    def is_noisy(self, partition: Evaluated) -> bool:
        """Whether so much weight lies between the communities that a search may have got stuck."""
        return bool(partition.edges.sum() < (1 - _NOISY) * self.weighted.total)
