"""A fitted model written onto a graph, or turned into igraph's clusterings."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, owners_of
from nx_hypercom.fit.fitted import FittedCommunities
from nx_hypercom.fit.places import find_places
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import plugins
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.inputs.identity import NAME_ATTRS, KnownNodes, match_nodes


class ModelAnnotation(FittedCommunities):
    def _members_in(self, graph: CSRGraph) -> Ids:
        """The index in `graph` of each slot's node."""
        return self._nodes_in(graph, self._parts.ranked.nodes)

    def _nodes_in(self, graph: CSRGraph, nodes: Array) -> Ids:
        return match_nodes(KnownNodes(self.node_table, self._parts.ranked.node_edges), nodes, graph)

    def _places_in(self, graph: CSRGraph) -> tuple[Ids, dict[str, Array]]:
        """The nodes that have a place, as indices into `graph`, and the first place of each."""
        places, slots = find_places(self._parts.ranked, self._parts.fits.shapes), self._first_slots
        return self._members_in(graph)[slots], {
            name: column[slots] for name, column in places.items()
        }

    def node_columns(self, graph: CSRGraph) -> dict[str, list[Any]]:
        """The first place of each node of `graph`, with None for those in no community.

        :meta private:
        """
        (nodes, places), columns = self._places_in(graph), {}
        for name, values in places.items():
            column = np.full(len(graph), None)
            column[nodes] = values
            columns[name] = column.tolist()
        return columns

    def annotate(self, G: Any, *, prefix: str = "hyperbolic_") -> Any:
        """Write each node's place onto a networkx or igraph graph, and return that graph.

        The attributes are `prefix` followed by "community" (the position in this model),
        "rank" and "core" (a bool); also "side", or "out_rank", "in_rank" and "role", as in
        `to_node_frame`, and the core probabilities if there are any. A node in several communities
        gets the one that takes precedence; a node in none gets no values. `G` may be another copy
        of the fitted graph, or a larger one: nodes are matched by name.

        Parameters
        ----------
        G : networkx or igraph graph
            The graph whose nodes get the attributes.
        prefix : str
            Of the attributes' names.

        Returns
        -------
        graph
            `G` itself.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> G = nx.karate_club_graph()
        >>> model = hc.fit_hyperbolic_communities(G, "club")
        >>> model.annotate(G).nodes[0]["hyperbolic_core"]
        True
        """
        columns = self.node_columns(as_csr(G, node_attrs=NAME_ATTRS))
        named = {prefix + key: columns[key] for key in columns if not key.endswith("coreness")}
        if not plugins().hook.hypercom_set_node_attrs(graph=G, columns=named):
            raise TypeError(f"G must be a networkx or igraph graph, not {type(G).__name__}")
        return G

    def to_igraph(self, g: Any, *, partition: bool = False) -> Any:
        """Convert the communities to a clustering of an igraph graph.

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

        Examples
        --------
        >>> import igraph as ig, nx_hypercom as hc
        >>> g = ig.Graph.Famous("Zachary")
        >>> hc.fit_hyperbolic_communities(g.community_fastgreedy()).to_igraph(g).sizes()
        [8, 9, 17]
        """
        graph = as_csr(g, node_attrs=NAME_ATTRS)
        members, owners = self._members_in(graph), owners_of(self._parts.ranked.offsets)
        slots = self._first_slots if partition else slice(None)
        cover = Cover.from_pairs(owners[slots], members[slots], len(self))
        groups = cover.groups(NodeTable(range(len(graph))))
        if partition:
            groups += np.setdiff1d(np.arange(len(graph)), members)[:, None].tolist()
        clustering = plugins().hook.hypercom_make_clustering(graph=g, groups=groups)
        if clustering is None:
            raise TypeError(f"g must be an igraph graph, not {type(g).__name__}")
        return clustering
