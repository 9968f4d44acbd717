"""The fitted model of a whole graph."""

import copy
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, overload

import numpy as np

from nx_hypercom.graph.communities import FoundInGraph
from nx_hypercom.graph.convert import as_csr
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import plugins
from nx_hypercom.graph.identity import NAME_ATTRS, KnownNodes, match_nodes
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.hyperbolic.bernoulli import density
from nx_hypercom.hyperbolic.community import HyperbolicCommunity
from nx_hypercom.hyperbolic.description import description_length
from nx_hypercom.hyperbolic.joint import total_likelihood
from nx_hypercom.hyperbolic.links import LinkWeights, link_weights, pair_indices
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.regions import Regions
from nx_hypercom.hyperbolic.search import ShapeFits
from nx_hypercom.hyperbolic.shape import HyperbolicShape
from nx_hypercom.runtime.arrays import Array, Floats, Ids, Ints, owners_of
from nx_hypercom.runtime.display import Row, Summarised, counted, data_frame, preview
from nx_hypercom.runtime.types import MatrixOrFrame

_FIGURES = ("gamma", "height", "core_share", "tail_share")
_FIGURES_OF_FIT = ("density", "outside_density", "log_likelihood")


class ModelParts(NamedTuple):
    """All that a model is made of, as the kernels and the saved format see it."""

    node_table: NodeTable
    degrees: Ints
    ranked: RankedCover
    labels: Sequence[Hashable] | None
    fits: ShapeFits
    regions: Regions
    precedence: Ints


@dataclass(frozen=True, eq=False, repr=False)
class HyperbolicModel(Summarised, FoundInGraph, Sequence[HyperbolicCommunity]):
    """A sequence of `HyperbolicCommunity`, and the model of the whole graph they make up.

    Each pair of nodes belongs to the first region that holds it: the communities' areas in
    order of precedence; with a local background then their remaining pairs, in that order;
    and last the background. Each region has its own density.

    Attributes
    ----------
    communities : tuple of HyperbolicCommunity
    precedence : tuple of int
        The communities' positions, first claim first.
    background : {"local", "global"}
    family : {"hyperbolic", "powerlaw", "block"}
    """

    communities: tuple[HyperbolicCommunity, ...]
    precedence: tuple[int, ...]
    background: str
    family: str
    _parts: ModelParts

    @classmethod
    def from_arrays(cls, parts: ModelParts, *, background: str, family: str) -> "HyperbolicModel":
        """Wrap what the kernels found.

        :meta private:
        """
        ranked, fits = parts.ranked, parts.fits
        nodes = parts.node_table.take(ranked.nodes)
        counts = (fits.gamma, fits.height, ranked.edge_counts, fits.area_edges)
        communities = tuple(
            HyperbolicCommunity(
                tuple(nodes[start:end]),
                HyperbolicShape(end - start, gamma, height),
                edges,
                inside,
                label,
            )
            for (start, end), label, gamma, height, edges, inside in zip(
                pairwise(ranked.offsets.tolist()),
                [None] * len(ranked) if parts.labels is None else parts.labels,
                *(column.tolist() for column in counts),
                strict=True,
            )
        )
        return cls(communities, tuple(parts.precedence.tolist()), background, family, parts)

    def parts(self) -> ModelParts:
        """A copy of the model's arrays, for saving and drawing.

        :meta private:
        """
        arrays = copy.deepcopy(self._parts._replace(node_table=None, labels=None))  # type: ignore[arg-type]
        return arrays._replace(node_table=self.node_table, labels=[c.label for c in self])

    @property
    def node_table(self) -> NodeTable:
        """The graph's nodes, with the names that tables and plots show."""
        return self._parts.node_table

    def __len__(self) -> int:
        return len(self.communities)

    def __iter__(self) -> Iterator[HyperbolicCommunity]:
        return iter(self.communities)

    @overload
    def __getitem__(self, position: int) -> HyperbolicCommunity: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[HyperbolicCommunity, ...]: ...
    def __getitem__(self, position: int | slice) -> Any:
        return self.communities[position]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HyperbolicModel):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        return self.communities, self.precedence, self.background, self.family, self._regions

    @cached_property
    def _regions(self) -> tuple[tuple[int, int], ...]:
        """The edges and pairs of the areas, of the remainders, and of the background."""
        regions = self._parts.regions
        edges = np.r_[regions.area_edges, regions.remainder_edges, regions.background_edges]
        pairs = np.r_[regions.area_pairs, regions.remainder_pairs, regions.background_pairs]
        return tuple(zip(edges.tolist(), pairs.tolist(), strict=True))

    @property
    def n_nodes(self) -> int:
        """The number of nodes in the graph."""
        return len(self.node_table)

    @property
    def n_edges(self) -> int:
        """The number of edges in the graph, read as simple and undirected."""
        return sum(edges for edges, _ in self._regions)

    @cached_property
    def log_likelihood(self) -> float:
        """The natural log-likelihood of the whole graph, over unordered pairs."""
        return total_likelihood(self._regions)

    @cached_property
    def description_length(self) -> float:
        """The bits that a lossless code of the graph takes with this model; fewer is better.

        Unlike the likelihood it pays for the membership, the rankings and the parameters, so
        it can compare clusterings of one graph. Empty and repeated communities cost nothing.
        """
        distinct = {self[position].nodes: position for position in reversed(self.precedence)}
        firsts = set(distinct.values())
        kept = np.array([c for c in self.precedence if c in firsts and len(self[c])], np.int64)
        ranked, fits = self._parts.ranked.take(kept), self._parts.fits.take(kept)
        return description_length(ranked, fits, self._parts.degrees, self.background)

    @property
    def background_density(self) -> float:
        """The density of the pairs that no other region holds; 0 if there are none."""
        return density(*self._regions[-1])

    @cached_property
    def _slots(self) -> tuple[Ints, Array, Array]:
        """For each node its run of communities, first claim first, and of ranks in them."""
        offsets = self._parts.ranked.offsets
        node_offsets, slots = self._parts.ranked.slots_by_node(
            np.array(self.precedence, np.int64), self.n_nodes
        )
        owners = owners_of(offsets)[slots]
        return node_offsets, owners, slots - offsets[owners]

    def ranks(self, node: Hashable) -> dict[int, int]:
        """The rank of `node` in each community that has it, by position; first claim first.

        Parameters
        ----------
        node : hashable

        Returns
        -------
        dict
            The rank for each community's position; empty for a node in none.
        """
        offsets, owners, ranks = self._slots
        index = self.node_table.index(node)
        run = slice(offsets[index], offsets[index + 1])
        return dict(zip(owners[run].tolist(), ranks[run].tolist(), strict=True))

    def edge_probability(self, u: Hashable, v: Hashable) -> float:
        """The density of the region that holds the pair; 0 for a node with itself.

        Parameters
        ----------
        u, v : hashable
            Nodes of the fitted graph.

        Returns
        -------
        float
        """
        of_u, of_v = self.ranks(u), self.ranks(v)
        if self.node_table.index(u) == self.node_table.index(v):
            return 0.0
        shared = [position for position in of_u if position in of_v]
        for position in shared:
            if self[position].shape.contains(of_u[position], of_v[position]):
                return density(*self._regions[position])
        if shared and self.background == "local":
            return density(*self._regions[len(self) + shared[0]])
        return self.background_density

    @cached_property
    def _link_weights(self) -> LinkWeights:
        return link_weights(self._parts.ranked, self._parts.degrees)

    def link_probabilities(self, pairs: Iterable[Any] | MatrixOrFrame) -> Floats:
        """The probability of an edge for each pair, from its communities and its nodes' degrees.

        Use it to rank missing or future links: `edge_probability` has one value for a whole
        region. Whether the pair itself is an edge is not looked at.

        Parameters
        ----------
        pairs : iterable of (u, v), or an array or data frame of two columns
            Nodes of the fitted graph.

        Returns
        -------
        numpy array
            0 for a node with itself, and otherwise above 0 and below 1.

        Raises
        ------
        ValueError
            If a node is not in the graph, or an item is no pair.
        """
        return self._link_weights.probabilities(*pair_indices(pairs, self.node_table))

    def _members_in(self, graph: CSRGraph) -> Ids:
        """The index in `graph` of each member of each community, by rank."""
        known = KnownNodes(self.node_table, self._parts.ranked.node_edges)
        return match_nodes(known, self._parts.ranked.nodes, graph)

    def _groups_in(self, graph: CSRGraph) -> list[list[int]]:
        members = self._members_in(graph).tolist()
        return [members[start:end] for start, end in pairwise(self._parts.ranked.offsets.tolist())]

    def cover_in(self, graph: CSRGraph) -> Cover:
        """The communities as indices into another copy of the graph.

        :meta private:
        """
        owners = owners_of(self._parts.ranked.offsets)
        return Cover.from_pairs(owners, self._members_in(graph), len(self), self._parts.labels)

    def annotate(self, G: Any, *, prefix: str = "hyperbolic_") -> Any:
        """Write each node's place onto a networkx or igraph graph, and return that graph.

        The attributes are `prefix` followed by "community" (the position in this model),
        "rank" and "core" (a bool). A node in several communities gets the one that takes
        precedence; a node in none gets no values. `G` may be another copy of the fitted graph,
        or a larger one: nodes are matched by name.

        Parameters
        ----------
        G : networkx or igraph graph
        prefix : str
            Of the attributes' names.

        Returns
        -------
        graph
            `G` itself.
        """
        graph = as_csr(G, node_attrs=NAME_ATTRS)
        groups, size = self._groups_in(graph), len(graph)
        columns: dict[str, list[Any]] = {
            key: [None] * size for key in ("community", "rank", "core")
        }
        for position in reversed(self.precedence):
            for rank, index in enumerate(groups[position]):
                columns["community"][index] = position
                columns["rank"][index] = rank
                columns["core"][index] = rank <= self[position].gamma
        named = {prefix + key: column for key, column in columns.items()}
        if not plugins().hook.hypercom_set_node_attrs(graph=G, columns=named):
            raise TypeError(f"G must be a networkx or igraph graph, not {type(G).__name__}")
        return G

    def to_igraph(self, g: Any) -> Any:
        """The communities on an igraph graph.

        Parameters
        ----------
        g : igraph graph
            The fitted graph, or another with its nodes' names.

        Returns
        -------
        VertexClustering or VertexCover
            The first if each vertex is in exactly one community.
        """
        groups = self._groups_in(as_csr(g, node_attrs=NAME_ATTRS))
        clustering = plugins().hook.hypercom_make_clustering(graph=g, groups=groups)
        if clustering is None:
            raise TypeError(f"g must be an igraph graph, not {type(g).__name__}")
        return clustering

    def to_records(self) -> list[dict[str, Any]]:
        """One dict of plain values for each community: the rows of `to_frame`."""
        return [
            {
                "community": position,
                "label": community.label,
                "size": len(community),
                "edges": community.n_edges,
                "core_size": community.gamma + 1,
                **{name: getattr(community, name) for name in _FIGURES},
                "x": community.shape.x,
                **{name: getattr(community, name) for name in _FIGURES_OF_FIT},
                "core": self.node_table.shown(community.core),
                "tail": self.node_table.shown(community.tail),
            }
            for position, community in enumerate(self)
        ]

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each community."""
        counts = ("community", "label", "size", "edges", "core_size")
        columns = (*counts, *_FIGURES, "x", *_FIGURES_OF_FIT, "core", "tail")
        return data_frame(self.to_records(), columns).set_index("community")

    def plot(self, communities: int | Sequence[int] | None = None, *, ax: Any = None) -> Any:
        """Draw rank-ordered adjacency matrices, with the boundary and the core marked.

        Parameters
        ----------
        communities : int or sequence of int, optional
            The positions to draw; by default the 12 largest, in the model's order.
        ax : matplotlib Axes, or one for each community, optional

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_hypercom.plot.hyperbolic import plot_model

        return plot_model(self, communities, ax)

    def _headline(self) -> str:
        left_out = self.n_nodes - int(np.count_nonzero(np.bincount(self._parts.ranked.nodes)))
        rest = f"; {counted(left_out, 'node')} in none" if left_out else ""
        return (
            f"HyperbolicModel: {counted(len(self), 'community', 'communities')} in a graph of "
            f"{counted(self.n_nodes, 'node')} and {counted(self.n_edges, 'edge')}{rest}\n"
            f"{self.family} shapes, {self.background} background of density "
            f"{self.background_density:.3g}, log-likelihood {self.log_likelihood:,.2f}"
        )

    def _row_count(self) -> int:
        return len(self)

    def _row(self, position: int) -> Row:
        community = self[position]
        return {
            "#": position,
            **({} if community.label is None else {"label": str(community.label)}),
            "size": len(community),
            "core": community.gamma + 1,
            "tail": len(community) - community.gamma - 1,
            "height": community.height,
            "density": community.density,
            "outside": community.outside_density,
            "log-lik": community.log_likelihood,
            "core nodes": preview(self.node_table.shown(community.core[:7])),
        }
