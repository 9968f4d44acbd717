"""The fitted model of a whole graph."""

import copy
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, SupportsIndex, overload

import numpy as np

from nx_hypercom.graph.communities import FoundInGraph
from nx_hypercom.graph.convert import as_csr
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import plugins
from nx_hypercom.graph.identity import NAME_ATTRS, KnownNodes, match_nodes
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.hyperbolic.bernoulli import density
from nx_hypercom.hyperbolic.community import HyperbolicCommunity, position_of
from nx_hypercom.hyperbolic.description import description_length
from nx_hypercom.hyperbolic.joint import total_likelihood
from nx_hypercom.hyperbolic.links import LinkWeights, link_weights, pair_indices
from nx_hypercom.hyperbolic.places import NodePlaces, all_places, first_rows
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.regions import Regions
from nx_hypercom.hyperbolic.search import ShapeFits
from nx_hypercom.hyperbolic.shape import HyperbolicShape
from nx_hypercom.runtime.arrays import Array, Floats, Ids, Ints, as_ints, owners_of
from nx_hypercom.runtime.display import Row, Summarised, counted, data_frame, preview
from nx_hypercom.runtime.errors import import_extra
from nx_hypercom.runtime.frozen import FrozenDict
from nx_hypercom.runtime.types import GraphLike, MatrixOrFrame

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

    ``model[2]`` is the community at that position, and ``model["left"]`` the one with that label.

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
        counts = (fits.gamma, fits.height, ranked.edge_counts, fits.area_edges)
        communities = tuple(
            HyperbolicCommunity.at_indices(
                parts.node_table,
                ranked.nodes[start:end],
                shape=HyperbolicShape(end - start, gamma, height),
                n_edges=edges,
                area_edges=inside,
                label=label,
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
    def __getitem__(self, position: int | str) -> HyperbolicCommunity: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[HyperbolicCommunity, ...]: ...
    def __getitem__(self, position: int | str | slice) -> Any:
        if isinstance(position, slice | SupportsIndex):
            return self.communities[position]
        return self.by_label(position)

    def by_label(self, label: Hashable) -> HyperbolicCommunity:
        """The community with this label, also if it is an integer.

        Parameters
        ----------
        label : hashable

        Returns
        -------
        HyperbolicCommunity

        Raises
        ------
        KeyError
            If no community has it.
        """
        return self.communities[position_of(label, self.communities)]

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

    def places(self, *, first_only: bool = False) -> NodePlaces:
        """A row for each membership, or just the first claim of each node in turn.

        :meta private:
        """
        ranked = self._parts.ranked
        places = all_places(ranked, self._parts.fits, self.n_nodes)
        if first_only:
            return places.take(first_rows(places, ranked.offsets, self._parts.precedence))
        return places

    @cached_property
    def _homes(self) -> Ints:
        """Each node's community by precedence, or -1."""
        return self.places(first_only=True).community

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
        """Sets that networkx takes as a partition: `membership`, then the `unassigned` each alone.

        A community that is left without nodes has no set.
        """
        groups = Cover.from_membership(self._homes).groups(self.node_table)
        return [*map(set, filter(None, groups)), *({node} for node in self.unassigned)]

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

    def places_in(self, graph: CSRGraph) -> NodePlaces:
        """The first claim of each node that has one, as indices into another copy of the graph.

        :meta private:
        """
        places, offsets = self.places(), self._parts.ranked.offsets
        rows = first_rows(places, offsets, self._parts.precedence)
        rows = rows[rows < offsets[-1]]
        return places.take(rows)._replace(node=as_ints(self._members_in(graph)[rows]))

    def node_columns(self, graph: CSRGraph) -> dict[str, list[Any]]:
        """`places_in` along the nodes of `graph`, with None for those in no community.

        :meta private:
        """
        places, columns = self.places_in(graph), {}
        for name in ("community", "rank", "core", "coreness"):
            column = np.full(len(graph), None)
            column[places.node] = getattr(places, name)
            columns[name] = column.tolist()
        return columns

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
        columns = self.node_columns(as_csr(G, node_attrs=NAME_ATTRS))
        named = {prefix + key: columns[key] for key in ("community", "rank", "core")}
        if not plugins().hook.hypercom_set_node_attrs(graph=G, columns=named):
            raise TypeError(f"G must be a networkx or igraph graph, not {type(G).__name__}")
        return G

    def to_igraph(self, g: Any, *, partition: bool = False) -> Any:
        """The communities on an igraph graph.

        Parameters
        ----------
        g : igraph graph
            The fitted graph, or another with its nodes' names.
        partition : bool
            Put each vertex in exactly one community, as `partition` does. igraph's
            `compare_communities` and `modularity` need that.

        Returns
        -------
        VertexClustering or VertexCover
            The first if each vertex is in exactly one community.
        """
        graph = as_csr(g, node_attrs=NAME_ATTRS)
        groups = self._groups_in(graph)
        if partition:
            homes = self.node_columns(graph)["community"]
            groups = [[v for v in group if homes[v] == at] for at, group in enumerate(groups)]
            groups += [[vertex] for vertex, home in enumerate(homes) if home is None]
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
                "height_share": community.height_share,
            }
            for position, community in enumerate(self)
        ]

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each community."""
        counts = ("community", "label", "size", "edges", "core_size")
        columns = (*counts, *_FIGURES, "x", *_FIGURES_OF_FIT, "core", "tail", "height_share")
        return data_frame(self.to_records(), columns).set_index("community")

    def _node_table_columns(self) -> dict[str, list[Any]]:
        places, names = self.places(), self.node_table.given_names
        positions = [None if at < 0 else at for at in places.community.tolist()]
        columns = {
            "node": self.node_table.take(places.node),
            "community": positions,
            "rank": [None if rank < 0 else rank for rank in places.rank.tolist()],
            "core": places.core.tolist(),
            "coreness": places.coreness.tolist(),
            "degree": self._parts.degrees[places.node].tolist(),
            "inside_degree": places.inside_degree.tolist(),
        }
        if names is not None:
            columns["name"] = [names[node] for node in places.node.tolist()]
        if any(c.label not in (None, position) for position, c in enumerate(self)):
            columns["label"] = [None if at is None else self[at].label for at in positions]
        return columns

    def to_node_records(self) -> list[dict[str, Any]]:
        """The rows of `to_node_frame` as dicts of plain values, with None for a gap."""
        columns = self._node_table_columns()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_node_frame(self) -> Any:
        """A pandas DataFrame with a row for each membership, and for each node in no community.

        The columns are `node`, `community` (its position), `rank`, `core`, `coreness`, `degree`
        and `inside_degree`. Coreness is the share of the community's other members that the
        shape links the node to. Then come the vertex's `name` and the community's `label`, where
        there are any. A node in no community has no community and rank, and coreness 0.
        """
        pandas = import_extra("pandas", "frames")
        columns: dict[str, Any] = self._node_table_columns()
        for name in {"node", "name", "label"} & set(columns):
            # pandas would turn integers into floats beside a gap or a float.
            mixed = len(set(map(type, columns[name]))) > 1
            columns[name] = pandas.Series(columns[name], dtype=object if mixed else None)
        return pandas.DataFrame(columns).astype({"community": "Int64", "rank": "Int64"})

    def plot(
        self, communities: int | str | Sequence[int | str] | None = None, *, ax: Any = None
    ) -> Any:
        """Draw rank-ordered adjacency matrices, with the boundary and the core marked.

        Parameters
        ----------
        communities : int or str, or a sequence of them, optional
            The positions or labels to draw; by default the 12 largest, in the model's order,
            without any that are tiny beside the largest.
        ax : matplotlib Axes, or one for each community, optional

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_hypercom.plot.hyperbolic import plot_model

        if hasattr(communities, "is_directed"):
            raise TypeError("plot takes no graph; plot_matrix(G) and plot_network(G) do")
        wanted: Any = [communities] if isinstance(communities, str) else communities
        if isinstance(wanted, Iterable):
            wanted = [position_of(c, self) if isinstance(c, str) else c for c in wanted]
        return plot_model(self, wanted, ax)

    def plot_matrix(self, G: GraphLike, *, ax: Any = None) -> Any:
        """Draw the whole graph's adjacency matrix, ordered by community and rank.

        Parameters
        ----------
        G : graph
            The fitted graph, since a model lacks the edges between communities. A node in
            several communities stands in the one that takes precedence.
        ax : matplotlib Axes, optional

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_hypercom.plot.matrix import plot_matrix

        return plot_matrix(self, as_csr(G, node_attrs=NAME_ATTRS), ax)

    def plot_network(self, G: GraphLike, *, ax: Any = None) -> Any:
        """Draw each community as a disc of one colour, with its core inside its tail.

        Linked communities lie side by side. Tiny ones, and nodes in none, make a grey rim.

        Parameters
        ----------
        G : graph
            The fitted graph, as in `plot_matrix`.
        ax : matplotlib Axes, optional

        Returns
        -------
        matplotlib.figure.Figure
        """
        from nx_hypercom.plot.network import plot_network

        return plot_network(self, as_csr(G, node_attrs=NAME_ATTRS), ax)

    def _sizes(self) -> list[int]:
        return self._parts.ranked.sizes.tolist()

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
            "core nodes": preview(community.core_names),
        }
