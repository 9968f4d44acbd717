"""A partition under search, and what the search asks of a code."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.runtime.arrays import Array, Floats, Ids, Ints, as_ids

Gather = Callable[[Array], Array]

LEAST_GAIN = 1e-3  # the share of the description that a step must save to be worth another


@dataclass(frozen=True)
class Partition:
    """Disjoint communities, priced in nats; `membership` is -1 for a node in none."""

    membership: Ids
    sizes: Ints
    edges: Ints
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


Priced = TypeVar("Priced", bound=Partition)


class Code(ABC, Generic[Priced]):
    """One way to describe a simple graph through a partition."""

    chance_size = 0  # moves under this code leave chance groups of up to so many nodes standing

    def __init__(self, graph: CSRGraph, n_jobs: int | None) -> None:
        self.graph, self.n_jobs, self.degrees = graph, n_jobs, np.diff(graph.indptr)
        self.n_edges = len(graph.indices) // 2

    def price(self, membership: Array) -> Priced:
        """Number the communities from 0 and price them; a node alone in one is left out."""
        kept = np.append(np.bincount(membership[membership >= 0]) > 1, False)
        return self._price(as_ids(np.where(kept, np.cumsum(kept) - 1, -1)[membership]))

    @abstractmethod
    def _price(self, membership: Ids) -> Priced: ...

    @abstractmethod
    def moved(self, partition: Priced) -> Priced:
        """The partition after its nodes have moved to where this code expects them."""

    def placed(self, partition: Priced, nodes: Array) -> Priced:
        """Put `nodes`, which are in no community, into one, where moves would not."""
        return partition

    def trimmed(self, partition: Priced) -> Priced:
        """The communities without those members that may be noise."""
        return partition

    def decided(self, partition: Priced) -> Priced:
        """Each node in the community that is more likely than not, or else in the noise."""
        return partition

    def sprouted(self, partition: Priced) -> Priced:
        """New communities around the nodes with more outside edges than noise gives.

        A small community may be scattered over the tails of others, where no split finds it.
        """
        return partition

    def needs_shaking(self, partition: Priced) -> bool:
        """Whether breaking all communities up, and letting them form again, may pay."""
        return True

    @abstractmethod
    def savings(self, partition: Priced, groups: Priced) -> Floats:
        """About what each of `groups` saves against lying in the background of `partition`."""

    @abstractmethod
    def union_savings(self, partition: Priced, first: Ints, second: Ints, links: Ints) -> Floats:
        """`savings` for the unions of pairs of communities, with `links` edges between them."""

    @abstractmethod
    def background_costs(self, partition: Priced, gather: Gather) -> Floats:
        """The cost of all other edges, for each selection of communities that `gather` sums."""
