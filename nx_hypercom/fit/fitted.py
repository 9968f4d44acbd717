"""The communities of a fitted model, and the figures of the whole graph."""

import copy
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, owners_of
from nx_hypercom.containers.frozen import FrozenDict
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.building import make_communities
from nx_hypercom.fit.community import HyperbolicCommunity
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.method import Method, list_settings
from nx_hypercom.fit.participation import find_homes
from nx_hypercom.fit.regions import Regions
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.forms import HoldsCommunities, StatedCommunities
from nx_hypercom.inputs.identity import KnownNodes
from nx_hypercom.inputs.kinds import convert_graph, read_weights
from nx_hypercom.models.codes.counts import BIT
from nx_hypercom.models.description import membership_length
from nx_hypercom.models.edges import density
from nx_hypercom.models.kind import Kind
from nx_hypercom.models.network import KindOptions, Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.labelled import LabelledSequence, position_of


class ModelParts(NamedTuple):
    """All that a model is made of, as the kernels and the saved format see it."""

    outline: Outline
    ranked: RankedCover
    labels: Sequence[Hashable] | None
    fits: ShapeFits
    regions: Regions
    precedence: Ints
    method: Method
    participation: Floats | None  # by node; files of a format before version 4 lack it


@dataclass(frozen=True, eq=False, repr=False)
class FittedCommunities(HoldsCommunities, LabelledSequence[HyperbolicCommunity]):
    """What `HyperbolicModel` holds, and its figures."""

    communities: tuple[HyperbolicCommunity, ...]
    precedence: tuple[int, ...]
    background: str
    family: str
    _parts: ModelParts
    remark: str = ""
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    criterion: str | None = field(default=None, kw_only=True)

    @classmethod
    def from_arrays(cls, parts: ModelParts, *, background: str) -> Self:
        """Wrap what the kernels found.

        :meta private:
        """
        communities = tuple(make_communities(parts.outline, parts.ranked, parts.fits, parts.labels))
        precedence = tuple(parts.precedence.tolist())
        return cls(communities, precedence, background, parts.method.shape, parts)

    def add_remark(self, remark: str) -> Self:
        """A copy whose summary ends with this text.

        :meta private:
        """
        return replace(self, remark=remark)

    def parts(self) -> ModelParts:
        """A copy of the model's arrays, for saving and drawing.

        :meta private:
        """
        shared: dict[int, Any] = {id(self.node_table): self.node_table}
        shared[id(self._parts.outline.options)] = self._parts.outline.options
        arrays = copy.deepcopy(self._parts._replace(labels=None), shared)
        return arrays._replace(labels=[c.label for c in self])

    @property
    def method(self) -> Method:
        """The settings that fit another graph in the same way.

        :meta private:
        """
        return self._parts.method

    def list_settings(self) -> dict[str, Any]:
        """The keywords that were in effect for the fit.

        :meta private:
        """
        return list_settings(self._parts.outline, self.method)

    def has_kind(self, kind: Kind) -> bool:
        """Whether the fitted graph had the same edge model and geometry.

        :meta private:
        """
        return self._parts.outline.kind == kind

    @property
    def ranking(self) -> str:
        """The `ranking` of the call that made this model."""
        return self.method.ranking

    @property
    def weight(self) -> Hashable:
        """The `weight` of the call that made this model."""
        return self._parts.outline.options.weight

    @property
    def directed(self) -> bool:
        """Whether senders are the rows of the shapes, and receivers their columns."""
        return self._parts.outline.kind.geometry.directed

    @property
    def bipartite(self) -> bool:
        """Whether the graph's two sides are the rows and the columns of the shapes."""
        return self._parts.outline.is_column is not None

    @property
    def rows(self) -> tuple[Hashable, ...] | None:
        """All nodes on the side of the rows, if the model is `bipartite`."""
        is_column = self._parts.outline.is_column
        return (
            None if is_column is None else tuple(self.node_table.take(np.flatnonzero(~is_column)))
        )

    @property
    def node_table(self) -> NodeTable:
        """The graph's nodes, with the names that tables and plots show."""
        return self._parts.outline.node_table

    @property
    def _items(self) -> tuple[HyperbolicCommunity, ...]:
        return self.communities

    def by_label(self, label: Hashable) -> HyperbolicCommunity:
        """Find the community with this label, even if the label is an integer.

        Parameters
        ----------
        label : hashable
            The label that the community had in the input.

        Returns
        -------
        HyperbolicCommunity
            The community.

        Raises
        ------
        KeyError
            If no community has it.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> model.by_label("Officer").core
        (33, 32, 23, 31, 29, 27)
        """
        return self.communities[position_of(label, self.communities)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FittedCommunities):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        return self.communities, self.precedence, self.background, self.ranking, self._regions

    @cached_property
    def _regions(self) -> tuple[tuple[int, ...], ...]:
        """The edges, pairs and weight of the areas, of the remainders, and of the background."""
        return tuple(map(tuple, np.transpose(self._parts.regions).tolist()))

    @property
    def n_nodes(self) -> int:
        """The number of nodes in the graph."""
        return len(self.node_table)

    @property
    def n_edges(self) -> int:
        """The number of edges in the graph, without loops and repeats."""
        return self._parts.outline.n_edges

    @cached_property
    def log_likelihood(self) -> float:
        """The natural log-likelihood of the whole graph: the sum over its regions."""
        regions = ((weight, pairs) for _, pairs, weight in self._regions)
        return self._parts.ranked.kind.edges.log_likelihood(regions)

    @cached_property
    def description_length(self) -> float:
        """The bits that a lossless code of the graph takes with this model; fewer is better.

        Unlike the likelihood it pays for the membership, the rankings and the parameters, so
        it can compare clusterings of one graph. Empty and repeated communities cost nothing.
        It encodes which pairs are edges, and not their weights.
        """
        distinct = {self[position].nodes: position for position in reversed(self.precedence)}
        firsts = set(distinct.values())
        kept = np.array([c for c in self.precedence if c in firsts and len(self[c])], np.int64)
        ranked, fits = self._parts.ranked.take(kept), self._parts.fits.take(kept)
        members = membership_length(*ranked.list_members(), self.n_nodes)
        measure = find_geometry_fit(ranked.kind).measure_description
        return measure(ranked, fits, self._parts.outline, members, self.background) / BIT

    @property
    def background_density(self) -> float:
        """The density of the pairs that no other region holds; 0 if there are none."""
        return density(*self._regions[-1][:2])

    @cached_property
    def _slots(self) -> tuple[Ints, Array]:
        """For each vertex its run of slots, first claim first."""
        parts = self._parts
        return parts.ranked.slots_by_vertex(parts.precedence, len(parts.outline.degrees))

    def _ranks_of(self, vertex: int) -> dict[int, int]:
        (starts, slots), offsets = self._slots, self._parts.ranked.offsets
        own = slots[starts[vertex] : starts[vertex + 1]]
        owners = np.searchsorted(offsets, own, "right") - 1
        return dict(zip(owners.tolist(), (own - offsets[owners]).tolist(), strict=True))

    @cached_property
    def _first_slots(self) -> Array:
        """For each node that is in a community, in turn, its first slot in the first of them."""
        starts = self._slots[0][:: self._parts.outline.kind.geometry.copies]
        return self._slots[1][starts[:-1][np.diff(starts) > 0]]

    @cached_property
    def _homes(self) -> Ids:
        return find_homes(self._parts.ranked, self._parts.precedence, self.n_nodes)

    def list_homes(self) -> Ids:
        """For each node, its community that takes precedence; or -1.

        :meta private:
        """
        return self._homes.copy()

    @cached_property
    def membership(self) -> Mapping[Any, int]:
        """``{node: position}``, by precedence where they overlap; without the `unassigned`."""
        placed = np.flatnonzero(self._homes >= 0)
        return FrozenDict(
            zip(self.node_table.take(placed), self._homes[placed].tolist(), strict=True)
        )

    @property
    def unassigned(self) -> tuple[Hashable, ...]:
        """The nodes that are in no community."""
        return tuple(self.node_table.take(np.flatnonzero(self._homes < 0)))

    def partition(self) -> list[set[Any]]:
        """Make a partition that networkx accepts.

        A node in several communities goes to the one that takes precedence. A community that is
        left without nodes has no set.

        Returns
        -------
        list of set
            The communities, and then a set of its own for each `unassigned` node.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> G = nx.karate_club_graph()
        >>> model = hc.fit_hyperbolic_communities(G, "club")
        >>> nx.community.is_partition(G, model.partition())
        True
        """
        groups = Cover.from_membership(self._homes).groups(self.node_table)
        return [*map(set, filter(None, groups)), *({node} for node in self.unassigned)]

    def ranks(self, node: Hashable) -> dict[int, int]:
        """Find the rank of a node in each of its communities, in order of precedence.

        In a bipartite graph it is the rank within its side, and in a directed one that as a sender.

        Parameters
        ----------
        node : hashable
            A node of the graph.

        Returns
        -------
        dict
            The rank for each community's position; empty for a node in none.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> model.ranks(32)
        {1: 1}
        """
        index = np.array(self.node_table.index(node))
        vertex = int(self._parts.outline.lift_pairs(index, index)[0])
        ranks, splits = self._ranks_of(vertex), self._splits
        return {at: rank - splits[at] * (rank >= splits[at]) for at, rank in ranks.items()}

    @cached_property
    def _splits(self) -> list[int]:
        return self._parts.ranked.dimensions.splits.tolist()

    def complete_options(self, options: KindOptions) -> KindOptions:
        """This model's own options, unless the user gave any.

        :meta private:
        """
        if any(option is not None and option is not False for option in options[:4]):
            return options
        own = self._parts.outline.options
        if options.negative != "error":
            own = own._replace(negative=options.negative)
        sides = options.bipartite if own.bipartite is None else own.bipartite
        return own._replace(bipartite=sides, rows=self._stated_rows())

    def convert_graph(self, G: Any, **attrs: Any) -> CSRGraph:
        """`G`, converted as the fitted graph was: a matrix or a table may have two sides.

        :meta private:
        """
        options = self._parts.outline.options._replace(rows=self._stated_rows())
        return convert_graph(G, options=options, **attrs)

    def convert_for_drawing(self, G: Any, node_attrs: Sequence[str]) -> CSRGraph:
        """The same without the negative edges that the fit dropped.

        :meta private:
        """
        graph, options = self.convert_graph(G, node_attrs=node_attrs), self._parts.outline.options
        if options.negative != "drop":
            return graph
        kept = read_weights(graph, options.weight, "drop") > 0
        return graph.take_subgraph(np.arange(len(graph)), kept)

    def _stated_rows(self) -> Any:
        """The `rows` for another reading of the fitted graph, if the first one needed them."""
        return self.rows if self._parts.outline.options.rows else None

    def state_communities(self) -> StatedCommunities:
        """:meta private:"""
        ranked = self._parts.ranked
        known = KnownNodes(self.node_table, ranked.node_edges)
        members = owners_of(ranked.offsets), ranked.nodes.copy(), len(self), self._parts.labels
        return StatedCommunities(
            *members, known, in_core=ranked.find_cores(self._parts.fits.shapes)
        )
