"""The pictures of a fitted model."""

import contextlib
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.fit.annotation import ModelAnnotation
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.matrix_order import order_model_matrix
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import symmetric_matrix
from nx_hypercom.inputs.identity import NAME_ATTRS
from nx_hypercom.inputs.kinds import read_weights
from nx_hypercom.inputs.node_values import read_mapping, read_node_values
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.plot.arrangement import Arrangement, arrange_nodes
from nx_hypercom.plot.canvas import FigureSize, chosen_positions, literal
from nx_hypercom.plot.colours import NodeValues
from nx_hypercom.plot.hyperbolic import CommunityPicture, plot_communities
from nx_hypercom.plot.matrix import as_matrix_picture, plot_matrix
from nx_hypercom.plot.network import NodeStyle, plot_network
from nx_hypercom.utils.display import choose_largest
from nx_hypercom.utils.errors import brief, check_number
from nx_hypercom.utils.labelled import position_of
from nx_hypercom.utils.types import GraphLike

NodeOption = str | Mapping[Any, Any] | Sequence[Any] | None


class ModelPictures(ModelAnnotation):
    def plot(
        self,
        communities: int | str | Sequence[int | str] | None = None,
        *,
        labels: Mapping[Any, Any] | None = None,
        top: int | None = None,
        ax: Any = None,
        figsize: FigureSize = None,
    ) -> Any:
        """Draw each community's adjacency matrix in rank order, with its shape and its core.

        Parameters
        ----------
        communities : int or str, or a sequence of them, optional
            The positions or labels to draw. By default these are the 12 largest, without any
            that are tiny beside the largest.
        labels : dict, optional
            The text to show for each node. A model does not hold the graph's attributes, so
            pass ``nx.get_node_attributes(G, "title")`` to use one.
        top : int, optional
            Draw this many of the largest communities.
        ax : matplotlib Axes, or one for each community, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            A figure with one panel for each community.

        See Also
        --------
        plot_matrix, plot_network : Draw the whole graph.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> figure = model.plot("Officer", figsize=(4, 4.5))
        """
        if hasattr(communities, "is_directed"):
            raise TypeError("plot takes no graph; plot_matrix(G) and plot_network(G) do")
        if isinstance(labels, str):
            raise TypeError(
                "a model does not hold the graph's attributes; pass "
                f"labels=nx.get_node_attributes(G, {labels!r}), or another dict of nodes"
            )
        wanted: Any = [communities] if isinstance(communities, str) else communities
        if isinstance(wanted, Iterable):
            wanted = [position_of(c, self) if isinstance(c, str) else c for c in wanted]
        preferred = choose_largest(list(map(len, self)), top)
        chosen = chosen_positions("communities", wanted, preferred, len(self), ax, top)
        among = len(self) if wanted is None else len(chosen)
        names = None
        if labels is not None and labels is not True:
            names = _fill_names(read_mapping("labels", labels, self.node_table), self.node_table)
        return plot_communities([self.picture(at, names) for at in chosen], among, ax, figsize)

    def plot_matrix(
        self,
        G: GraphLike,
        *,
        labels: NodeOption = None,
        top: int | None = None,
        ax: Any = None,
        figsize: FigureSize = None,
    ) -> Any:
        """Draw the whole graph's adjacency matrix, ordered by community and rank.

        A two-sided model has its rows and its columns on their own axes. In a weighted one,
        heavier cells are darker. A node in several communities stands in the one that takes
        precedence.

        Parameters
        ----------
        G : graph
            The fitted graph. The model lacks the edges between communities.
        labels : str or dict, optional
            A node attribute, or a dict of nodes, with the names to show. An axis shows names if
            it has at most 80 nodes.
        top : int, optional
            Outline this many of the largest communities; by default all that are not tiny.
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the matrix.

        See Also
        --------
        plot, plot_network

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> G = nx.karate_club_graph()
        >>> figure = hc.fit_hyperbolic_communities(G, "club").plot_matrix(G)
        """
        graph = self._convert_with(G, labels)
        names = None
        if labels is not None:
            names = _fill_names(read_node_values("labels", labels, graph), graph.node_table)
        if self._parts.outline.kind != PLAIN:
            captions = list(map(self._caption, range(len(self))))
            picture = order_model_matrix(self._parts, graph, captions, names, top)
            return plot_matrix(picture, ax, figsize)
        layout = self._arrange(graph, top)
        if names is not None:
            layout = layout._replace(names=[names[node] for node in layout.nodes.tolist()])
        return plot_matrix(as_matrix_picture(layout), ax, figsize)

    def plot_network(
        self,
        G: GraphLike,
        *,
        pos: Any = None,
        labels: NodeOption | bool = None,
        color: NodeOption = None,
        top: int | None = None,
        node_size: NodeOption | float = None,
        legend: bool = True,
        ax: Any = None,
        figsize: FigureSize = None,
    ) -> Any:
        """Draw each community as a disc, with its core inside its tail.

        Linked communities lie side by side. Nodes outside the drawn communities form a grey rim.
        In a weighted model, heavier edges are wider and darker. If there are many edges, only
        the heaviest are drawn, and the heaviest of each node.

        Parameters
        ----------
        G : graph
            The fitted graph. The model lacks the edges between communities.
        pos : dict, igraph Layout or array, optional
            Your own position (x, y) for every node, in place of the discs: a dict of nodes, as
            networkx's layouts give, or a row for each node in the graph's order. The core's
            nodes then have a dark outline.
        labels : str, dict or bool, optional
            A node attribute, or a dict of nodes, with the text to write at each node. True writes
            the nodes' names, and False writes none. By default names are written in a graph of
            at most 40 nodes. Of more than 40 labels, those are written that fit, the cores' first.
        color : str or dict, optional
            A node attribute, or a dict of nodes, whose values choose the colours. Classes get a
            legend, and quantities get a colour bar. Colour names such as "red" are used as
            they are. By default each community has one colour.
        top : int, optional
            Draw this many of the largest communities; by default all that are not tiny beside
            the largest.
        node_size : float, str or dict, optional
            The area of every node in square points; or an attribute or a dict with numbers that
            the areas follow.
        legend : bool
            Whether to explain the colours beside the drawing.
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the drawing.

        See Also
        --------
        plot, plot_matrix

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> G = nx.karate_club_graph()
        >>> model = hc.fit_hyperbolic_communities(G, hc.leiden_communities(G, seed=1))
        >>> figure = model.plot_network(G, color="club", node_size=dict(G.degree), top=3)
        >>> figure = model.plot_network(G, pos=nx.spring_layout(G, seed=1))
        """
        graph = self._convert_with(G, labels, color, node_size)
        layout = self._arrange(graph, top)

        def read(option: str, given: Any) -> NodeValues:
            values = read_node_values(option, given, graph)
            title = given if isinstance(given, str) else getattr(given, "name", None) or ""
            return NodeValues(str(title), [values[node] for node in layout.nodes.tolist()])

        texts: Sequence[Any] | None = None
        if isinstance(labels, bool):
            texts = layout.names if labels else [None] * len(graph)
        elif labels is not None:
            texts = read("labels", labels).values
        sizes: float | NodeValues | None = None
        if isinstance(node_size, numbers.Real):
            sizes = check_number("node_size", node_size, 0)
        elif node_size is not None:
            sizes = read("node_size", node_size)
            for value in sizes.values:
                check_number("each value of node_size", 0 if value is None else value, 0)
        is_column = None
        if (sides := self._parts.outline.is_column) is not None:
            is_column = np.isin(layout.nodes, self._nodes_in(graph, np.flatnonzero(sides)))
        colours = None if color is None else read("color", color)
        points = None if pos is None else _read_positions(pos, graph.node_table)[layout.nodes]
        weights = self._weigh_edges(graph, layout)
        style = NodeStyle(texts, colours, sizes, is_column, legend, points, weights)
        return plot_network(layout, style, ax, figsize)

    def _weigh_edges(self, graph: CSRGraph, layout: Arrangement) -> Floats | None:
        outline, (u, v) = self._parts.outline, layout.edges
        if outline.kind.weighted and len(u):
            with contextlib.suppress(ValueError):  # a copy without the weights can still be drawn
                values = read_weights(graph, outline.options.weight, outline.options.negative)
                return np.asarray(symmetric_matrix(graph, values)[layout.nodes[u], layout.nodes[v]])
        return None

    def _convert_with(self, G: GraphLike, *options: Any) -> CSRGraph:
        """`G` with the attributes that these options name."""
        named = [option for option in options if isinstance(option, str)]
        return self.convert_for_drawing(G, list(dict.fromkeys([*NAME_ATTRS, *named])))

    def _caption(self, position: int) -> str:
        label = self[position].label
        return f"#{position}" if label is None else literal(label)

    def picture(self, position: int, node_names: Sequence[Any] | None = None) -> CommunityPicture:
        """What a plot or a report shows of one community.

        :meta private:
        """
        own, table = self[position], self.node_table
        ranked, shapes = (
            self._parts.ranked.part(range(position, position + 1)),
            self._parts.fits.shapes[:, [position]],
        )
        nodes, cells = find_geometry_fit(ranked.kind).lay_out_matrix(ranked)
        shown = node_names or table.given_names or table.labels
        rows, columns = ([shown[node] for node in side.tolist()] for side in nodes)
        geometry, skipped = ranked.kind.geometry, len(ranked.vertices) - len(columns)
        widths = ranked.find_reaches(shapes)[: len(rows)] + 1 - skipped
        (core_rows,), (core_columns,) = geometry.count_cores(ranked.dimensions, shapes).tolist()
        return CommunityPicture(
            self._caption(position),
            len(own),
            (rows, columns),
            geometry.axes,
            widths,
            cells,
            (core_rows, core_columns),
            (own.mean_weight, own.outside_mean_weight),
        )

    def _arrange(self, graph: CSRGraph, top: int | None) -> Arrangement:
        (nodes, places), ranked = self._places_in(graph), self._parts.ranked
        shared = int(np.count_nonzero(np.bincount(ranked.list_members()[1]) > 1))
        ranks = np.minimum(places["rank"], places.get("in_rank", places["rank"]))
        captions = list(map(self._caption, range(len(self))))
        return arrange_nodes(
            graph, (nodes, places["community"], ranks, places["core"]), captions, shared, top
        )


def _read_positions(pos: Any, table: NodeTable) -> Array:
    """Each node's point as a complex number."""
    if hasattr(pos, "iterrows"):  # a frame, whose index holds the nodes
        pos = dict(pos.iterrows())
    if isinstance(pos, Mapping):
        found = {table.find(node): point for node, point in pos.items()}
        if missing := [node for at, node in enumerate(table.labels) if at not in found]:
            raise ValueError(
                f"pos has no position for {len(missing):,} of the graph's nodes, such as "
                f"{brief(missing[0])}; it needs (x, y) for every node"
            )
        pos = [found[at] for at in range(len(table))]
    if isinstance(pos, str) or not hasattr(pos, "__len__"):
        raise TypeError(
            f"pos must be a {{node: (x, y)}} dict, an igraph Layout or an array, not {brief(pos)}"
        )
    if len(pos) != len(table):
        raise ValueError(f"pos has {len(pos):,} rows, but the graph has {len(table):,} nodes")
    points = np.full(len(table), np.nan, complex)
    for at, point in enumerate(pos):
        with contextlib.suppress(TypeError, ValueError):
            x, y = np.asarray(point, float)
            points[at] = complex(x, y)
        if not np.isfinite(points[at]):
            raise ValueError(
                f"pos must give two finite numbers (x, y) for each node, but node "
                f"{brief(table.labels[at])} has {brief(point)}"
            )
    return points


def _fill_names(given: list[Any], table: NodeTable) -> list[Any]:
    """A node without a given name keeps its own."""
    pairs = zip(given, table.given_names or table.labels, strict=True)
    return [own if name is None else name for name, own in pairs]
