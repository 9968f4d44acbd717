"""The one place that decides a graph's kind: weighted or not, and with one side or two."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.containers.pairs import pair_keys, sorted_unique
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import Wanted
from nx_hypercom.graph.weights import describe_edge, edge_weights
from nx_hypercom.inputs.binary import has_unequal_weights, warn_if_weights_matter
from nx_hypercom.inputs.communities import read_input
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.inputs.identity import NAME_ATTRS
from nx_hypercom.inputs.matrices import is_matrix, may_list_edges
from nx_hypercom.inputs.networks import build_network
from nx_hypercom.inputs.sides import (
    SIDE_ATTRS,
    SIDES_ARE_SET,
    find_row_column,
    find_sides,
    find_stated_sides,
    number_incidence_matrix,
    read_incidence_table,
    split_by_direction,
)
from nx_hypercom.inputs.tabular import (
    COUNT,
    TWO_SIDES,
    edge_list_graph,
    frame_graph,
    graph_counts,
    holds_matrix,
    matrix_graph,
    table_matrix_graph,
)
from nx_hypercom.models.network import KindOptions, Network, as_network
from nx_hypercom.tables.edges import IF_PLAIN
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.matrix import is_matrix_table
from nx_hypercom.tables.names import named
from nx_hypercom.utils.errors import brief, check_choice, warn

_SIDES_IGNORED = (
    "but its sides are ignored, so cores, tests and link probabilities will mislead; pass "
    "bipartite=True (--bipartite) to use the sides, or bipartite=False to ignore them"
)
_NEGATIVE_IGNORED = {
    "drop": "edges of negative weight (negative='drop')",
    "absolute": "the signs of the weights (negative='absolute')",
    "signed": "negative edges, for the cores only (they do separate the communities)",
}
_NEGATIVE_CURE = (
    "pass negative='drop' (--negative drop) to leave such edges out, or negative='absolute' to "
    "use their size. leiden_communities and community_hierarchy also take negative='signed'"
)


class NetworkAndCover(NamedTuple):
    network: Network
    cover: Cover
    has_communities: bool


def read_network(G: Any, communities: Any, options: KindOptions) -> NetworkAndCover:
    """`read_input` for the hyperbolic models."""
    options = check_options(options)
    graph, cover, has_communities = read_input(
        G, communities, partial(convert_graph, options=options)
    )
    network = make_network(graph, options)[0]
    is_column = network.outline.is_column
    if (
        has_communities
        and is_column is not None
        and len(set(is_column[cover.members].tolist())) == 1
    ):
        warn(
            "the communities hold nodes of only one side, so no edge lies inside any of them; "
            "give each community nodes of both sides, as bipartite_modules does"
        )
    return NetworkAndCover(network, cover, has_communities)


def check_options(options: KindOptions, may_be_signed: bool = False) -> KindOptions:
    weight, directed, bipartite, rows, negative = options
    if not may_be_signed and isinstance(negative, str) and negative == "signed":
        raise ValueError(
            "negative='signed' is only for leiden_communities and community_hierarchy, because "
            "cores and their tests need weights of one sign; pass 'drop' or 'absolute'"
        )
    check_choice("negative", negative, ("error", *_NEGATIVE_IGNORED)[: 3 + may_be_signed])
    if weight is False and negative != "error":
        raise ValueError(f"negative={negative!r} needs the weights, so weight must not be False")
    weight = True if weight is None and negative != "error" else weight
    if not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True or False, not {brief(directed)}")
    if not isinstance(bipartite, bool | np.bool_ | None):
        raise TypeError(
            f"bipartite must be True, False or None, not {brief(bipartite)}; rows= names a side"
        )
    if not isinstance(weight, Hashable):
        raise TypeError(
            f"weight must be the name of an edge attribute, or True, not {brief(weight)}"
        )
    if rows is not None and bipartite is not None and not bipartite:
        raise ValueError("rows= names one of two sides, so bipartite must not be False")
    bipartite = True if rows is not None else None if bipartite is None else bool(bipartite)
    rows = list(rows) if isinstance(rows, Iterator) else rows
    return KindOptions(
        None if weight is False else weight, bool(directed), bipartite, rows, negative
    )


def convert_graph(
    G: Any, *, options: KindOptions, node_attrs: Wanted = (), edge_attrs: Wanted = ()
) -> CSRGraph:
    """`as_csr` with what the options need. A matrix or a table may get two sides here."""
    weight, directed, bipartite, rows, _ = options
    name = _attribute_of(weight)
    if is_frame(G) and (weight is not None or directed or bipartite):
        graph = _convert_frame(G, options)
    elif is_frame(G) and bipartite is None:
        graph = frame_graph(table := frame_table(G), ["weight"])
        if TWO_SIDES in table.reading.facts:
            warn(f"{TWO_SIDES}, so this graph is bipartite, {_SIDES_IGNORED}")
    elif is_matrix(G) and G.ndim == 2 and _is_incidence_matrix(G, options):
        graph = number_incidence_matrix(G)
    else:
        sides: Any = [] if bipartite is False else NAME_ATTRS if rows is not None else SIDE_ATTRS
        graph = as_csr(
            G,
            edge_attrs=edge_attrs or [name],
            node_attrs=node_attrs is True or [*node_attrs, *sides],
        )
        return replace(graph, directed=True) if directed and is_matrix(G) else graph
    weights = graph.edge_attrs.get(
        "weight", np.ones(len(graph.indices)) if weight is True else None
    )
    return replace(graph, edge_attrs={} if weights is None else {name: weights})


def _attribute_of(weight: Hashable) -> Hashable:
    return "weight" if weight is None or weight is True else weight


def _is_incidence_matrix(matrix: Any, options: KindOptions) -> bool:
    shape = matrix.shape
    if shape[0] == shape[1] or options.bipartite is False or options.directed:
        return bool(options.bipartite) and options.rows is None
    if options.rows is not None:
        raise ValueError("rows must be None for a rectangular matrix, which has its own")
    if options.bipartite is None and may_list_edges(matrix):
        raise ValueError(
            f"G must be a square adjacency matrix, not one of shape {shape}; pass an edge list as "
            "a data frame, or bipartite=True if this relates its rows to its columns"
        )
    return True


def _convert_frame(frame: Any, options: KindOptions) -> CSRGraph:
    table, (weight, directed, bipartite, rows, _) = frame_table(frame), options
    if bipartite and rows is None and (matrix := read_incidence_table(table)) is not None:
        return matrix_graph(table.reading, matrix, incidence=True)
    if not bipartite and holds_matrix(table):
        return table_matrix_graph(table, directed)
    if bipartite and is_matrix_table(table):
        return table_matrix_graph(table)
    column = IF_PLAIN if weight is None else "auto" if weight is True else weight
    if (
        weight is True
        and len(table.body) == 3
        and table.columns[table.body[2]].is_numeric
        and not named(table.names, table.body, "time")
    ):
        column = (table.header or [])[
            next(iter(named(table.names, table.body, "weight")), table.body[2])
        ]
    graph = edge_list_graph(table, None, column, bool(directed or bipartite))
    if weight is True and not graph.edge_attrs:
        graph = edge_list_graph(table, None, COUNT, graph.directed)
    if (
        bipartite
        and (side := 0 if rows is None else find_row_column(frame, graph, rows)) is not None
    ):
        # The attribute now has the sides, whatever became of the labels.
        graph = replace(split_by_direction(graph, bool(side)), graph={SIDES_ARE_SET: True})
    table.reading.finish(graph_counts(graph))
    return graph


def make_network(
    graph: CSRGraph, options: KindOptions, quiet: bool = False
) -> tuple[Network, bool]:
    """The graph that `convert_graph` gave, as the models see it; and whether this warned."""
    if SIDES_ARE_SET in graph.graph:
        options = options._replace(bipartite=True)
    weight, directed, bipartite, rows, negative = options
    stated = None if bipartite else find_stated_sides(graph)
    warned = False
    if stated and bipartite is None and not quiet:
        warned = True
        warn(f"the node attribute {stated[0]!r} marks this graph as bipartite, {_SIDES_IGNORED}")
    if weight is None and not quiet:
        warned |= warn_if_weights_matter(graph, "pass weight=True (--weight) to use them, or ")
    if weight == COUNT and COUNT not in graph.edge_attrs and not (graph.multigraph or quiet):
        warned = True
        warn(
            "weight='count' counts parallel edges, but G is no multigraph; to count the rows of a "
            "file, use read_graph(..., weight='count') and then weight=True"
        )
    is_column = find_sides(graph, rows) if bipartite else None
    if directed:
        _check_direction(graph, is_column)
    sides = None if is_column is None else is_column.tobytes()
    used = "drop" if negative == "signed" else negative  # cores are fitted to the positive edges
    outline, links, weights = _build_network(graph, (weight, directed, sides, used))
    unused = {
        "edge weights (weight=True uses them)": weight is None and has_unequal_weights(graph),
        "repeated edges (weight='count' uses them)": weight is None
        and graph.multigraph
        and "weight" not in graph.edge_attrs
        and has_repeats(graph),
        "direction (directed=True uses it)": graph.directed and not (directed or bipartite),
        "the two sides (bipartite=True uses them)": stated,
        _NEGATIVE_IGNORED.get(negative, ""): negative != "error"
        and read_weights(graph, weight, "signed").min(initial=0) < 0,
    }
    ignored = tuple(what for what, found in unused.items() if found)
    # `is_column` says which nodes the rows are.
    remembered = options._replace(rows=None if rows is None else True, negative=used)
    return Network(replace(outline, options=remembered, ignored=ignored), links, weights), warned


def has_repeats(graph: CSRGraph) -> bool:
    return len(sorted_unique(pair_keys(graph.sources(), graph.indices))) < len(graph.indices)


def _check_direction(graph: CSRGraph, is_column: Array | None) -> None:
    if not graph.directed and len(graph.indices) and is_column is None:
        raise ValueError(
            "directed=True needs a directed graph, but G is undirected; a file is read with its "
            "direction by read_graph(..., directed=True)"
        )
    if graph.directed and is_column is not None and len(set(is_column[graph.indices].tolist())) > 1:
        raise ValueError(
            "this graph has edges from each side to the other, and a shape can have the sides or "
            "the direction as its axes, not both; pass only one of directed=True and bipartite=True"
        )


def read_weights(graph: CSRGraph, weight: Hashable, negative: str | None = None) -> Floats:
    """Along the entries of `graph`. Unlike in networkx, an edge without a weight is an error.

    `negative` is the user's keyword, or None for a function that has none.
    """
    name = _attribute_of(weight)
    column = graph.edge_attrs.get(name)
    if not len(graph.indices) or (column is None and name == COUNT):
        return np.ones(len(graph.indices))
    gap = 0 if column is None else None
    if (
        column is not None
        and not isinstance(column, np.ndarray)
        and type(None) in set(map(type, column))
    ):
        gap = next(at for at, value in enumerate(column) if value is None)
    if gap is not None:
        raise ValueError(
            f"edge {describe_edge(graph, gap)} has no attribute {name!r}; weight= must name an "
            "attribute that every edge has. To count repeats, pass weight='count' with a "
            "multigraph or a frame, or to read_graph"
        )
    if negative in (None, "error"):
        if isinstance(column, np.ndarray) and graph.loop_count:  # as in a Laplacian matrix
            column = np.where((column < 0) & (graph.sources() == graph.indices), 0, column)
            graph = replace(graph, edge_attrs={name: column})
        return edge_weights(graph, name, cure=_NEGATIVE_CURE if negative else None)
    weights = edge_weights(graph, name, signed=True)
    if negative == "signed":
        return weights
    return np.abs(weights) if negative == "absolute" else np.maximum(weights, 0)


_BUILT: WeakKeyDictionary[CSRGraph, tuple[Any, Network]] = WeakKeyDictionary()


def _build_network(graph: CSRGraph, key: tuple[Hashable, bool, bytes | None, str]) -> Network:
    """The latest one is kept as long as `graph` lives."""
    weight, directed, sides, negative = key
    if weight is None and not directed and sides is None:
        return as_network(graph.simple)
    built = _BUILT.get(graph)  # read once, since another thread may replace it
    if built is None or built[0] != key:
        values = None if weight is None else read_weights(graph, weight, negative)
        is_column = None if sides is None else np.frombuffer(sides, bool)
        built = _BUILT[graph] = key, build_network(graph, values, directed, is_column)
    return built[1]
