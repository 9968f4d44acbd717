"""One fitted community."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from nx_hypercom.containers.arrays import Ids
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.models.edges import BERNOULLI, POISSON, density
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.utils.display import preview


@dataclass(frozen=True, repr=False)
class HyperbolicCommunity(Collection[Hashable]):
    """A collection of nodes with a core and a tail. All figures refer to its own subgraph.

    Attributes
    ----------
    nodes : tuple
        The members by rank: by internal degree, then by the sum of their neighbours' internal
        degrees, then in the graph's order. With weights, strengths take the place of degrees.
        With ``ranking="likelihood"``, the core probability comes before all of these.
    shape : HyperbolicShape
        The fitted shape; a corner shape is of the subclass `CornerShape`.
    family : {"hyperbolic", "corner", "powerlaw", "block"}
        The family of that shape. It is "block" whenever the shape holds all pairs.
    n_edges, area_edges : int
        The edges among the members, and those of them in the shape's area.
    label : hashable or None
        What the input called this community, such as the value of a node attribute.
    total_weight, area_weight : float or None
        In a weighted fit, the sums of log2(1 + w / median) over those two sets of edges.
    """

    nodes: tuple[Hashable, ...]
    shape: HyperbolicShape
    n_edges: int
    area_edges: int
    label: Hashable = None
    total_weight: float | None = None
    area_weight: float | None = None
    family: str = field(default="hyperbolic", kw_only=True)

    @classmethod
    def at_indices(cls, table: NodeTable, indices: Ids, **others: Any) -> "HyperbolicCommunity":
        """A community whose `nodes` are looked up when first needed, as they take much memory.

        :meta private:
        """
        community = object.__new__(cls)
        vars(community).update(others, _source=(table, indices))
        return community

    def __getstate__(self) -> dict[str, Any]:
        """Without the whole graph's nodes."""
        return {name: getattr(self, name) for name in (*self.__dataclass_fields__, "names")}

    def __len__(self) -> int:
        return self.shape.n

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.nodes)

    def __contains__(self, node: Any) -> bool:
        return isinstance(node, Hashable) and node in self._members

    @cached_property
    def _members(self) -> frozenset[Hashable]:
        return frozenset(self.nodes)

    def __repr__(self) -> str:
        return (
            f"<HyperbolicCommunity of {len(self):,} nodes, gamma={self.gamma}, "
            f"height={self.height}, core: {preview(self.core_names)}>"
        )

    @property
    def gamma(self) -> int:
        """The last rank of the core."""
        return self.shape.gamma

    @property
    def height(self) -> int:
        """The last rank that the model links to every member; -1 if there is none."""
        return self.shape.height

    @property
    def core_size(self) -> int:
        """The number of members in the core."""
        return self.gamma + 1

    @property
    def core(self) -> tuple[Hashable, ...]:
        """The members of ranks 0 to `gamma`."""
        return self.nodes[: self.gamma + 1]

    @property
    def tail(self) -> tuple[Hashable, ...]:
        """The other members, by rank."""
        return self.nodes[self.gamma + 1 :]

    @cached_property
    def names(self) -> tuple[Any, ...]:
        """`nodes` by their names, for an igraph graph that has some; otherwise `nodes`."""
        table, indices = vars(self).get("_source", (None, None))
        if table is None or table.given_names is None:
            return self.nodes
        return tuple(map(table.given_names.__getitem__, indices.tolist()))

    @property
    def core_names(self) -> tuple[Any, ...]:
        """The `names` of the core."""
        return self.names[: self.gamma + 1]

    @property
    def tail_names(self) -> tuple[Any, ...]:
        """The `names` of the tail."""
        return self.names[self.gamma + 1 :]

    @property
    def core_share(self) -> float:
        """The share of members in the core."""
        return density(self.core_size, len(self))

    @property
    def height_share(self) -> float:
        """H / n: about the share of members that the shape links to all others."""
        return density(max(self.height, 0), len(self))

    @property
    def tail_share(self) -> float:
        """An older name for `height_share`. The tail's share of the members is 1 − `core_share`."""
        return self.height_share

    @property
    def _pairs(self) -> tuple[int, int]:
        """In the area, and in all."""
        return self.shape.area, count_pairs(len(self))

    @property
    def density(self) -> float:
        """The share of the area's pairs that are edges; 0 if it has no pairs."""
        return density(self.area_edges, self._pairs[0])

    @property
    def outside_density(self) -> float:
        """The density of the members' other pairs; 0 if there are none."""
        inside, pairs = self._pairs
        return density(self.n_edges - self.area_edges, pairs - inside)

    @property
    def mean_weight(self) -> float:
        """The area's `area_weight` for each pair, where a median edge has 1; or its `density`."""
        return (
            self.density if self.area_weight is None else density(self.area_weight, self._pairs[0])
        )

    @property
    def outside_mean_weight(self) -> float:
        """The same for the members' other pairs."""
        if self.area_weight is None or self.total_weight is None:
            return self.outside_density
        inside, pairs = self._pairs
        return density(self.total_weight - self.area_weight, pairs - inside)

    @property
    def log_likelihood(self) -> float:
        """The natural log-likelihood of the subgraph under those two densities.

        With weights it is the sum of W·log(W / P) over the two regions, for a weight W in P pairs.
        """
        inside, pairs = self._pairs
        if self.area_weight is None or self.total_weight is None:
            return BERNOULLI.split_likelihood(self.area_edges, inside, self.n_edges, pairs)
        own, total = (round(w * POISSON.unit) for w in (self.area_weight, self.total_weight))
        return POISSON.split_likelihood(own, inside, total, pairs)


def _looked_up(community: HyperbolicCommunity) -> tuple[Hashable, ...]:
    table, indices = vars(community)["_source"]
    return tuple(table.take(indices))


# Set here, since in the class it would be taken for the field's default.
_NODES = cached_property(_looked_up)
_NODES.__set_name__(HyperbolicCommunity, "nodes")
HyperbolicCommunity.nodes = _NODES  # type: ignore[assignment]
