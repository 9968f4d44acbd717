"""From the arguments of `leiden_communities` to layers and fixed nodes."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.communities import as_cover, cover_attrs, read_input
from nx_hypercom.inputs.identity import find_nodes
from nx_hypercom.inputs.kinds import convert_graph, has_repeats, make_network
from nx_hypercom.inputs.matrices import is_matrix
from nx_hypercom.inputs.sequence import GraphSequence, each_labelled, keyed
from nx_hypercom.inputs.series import unite_nodes
from nx_hypercom.leiden.layers import Layer, build_layer
from nx_hypercom.models.network import KindOptions
from nx_hypercom.tables.frames import is_frame
from nx_hypercom.utils.errors import brief, check_number, warn


class Problem(NamedTuple):
    graph: CSRGraph  # with the nodes of all layers
    layers: list[Layer]
    start: Cover | None


def read_problem(
    G: Any, initial: Any, options: KindOptions, transform: str | None, layer_weights: Any
) -> Problem:
    convert = partial(convert_graph, options=options)
    if _holds_layers(G):
        keys, items = keyed(G)
        graphs = list(each_labelled(items, convert=convert, node_attrs=cover_attrs(initial)))
        if not graphs:
            raise ValueError("G holds no layer")
        whole, places = unite_nodes(graphs)
        start = None if initial is None else as_cover(initial, whole)
    else:
        # A clustering brings its graph, and stands for that alone.
        whole, cover, _ = read_input(G, initial, convert)
        keys, items, graphs, places = (0,), [G], [whole], [None]
        start = None if initial is None else cover
    if transform is not None:
        _warn_of_uncounted_edges(graphs, options, _is_square_table(items[0]))
    layers = []
    for graph, nodes, factor in zip(
        graphs, places, _read_factors(layer_weights, keys), strict=True
    ):
        layer = build_layer(
            graph, make_network(graph, options)[0], options.negative == "signed", transform
        )
        layers.append(layer._replace(nodes=nodes, factor=factor))
    return Problem(whole, layers, start)


def _holds_layers(G: Any) -> bool:
    if isinstance(G, GraphSequence) or getattr(G, "ndim", 0) == 3:
        return True
    items = list(G.values()) if isinstance(G, dict) else G if isinstance(G, list | tuple) else ()
    return any(hasattr(item, "is_directed") or is_frame(item) or _is_2d(item) for item in items[:1])


def _is_2d(item: Any) -> bool:
    return is_matrix(item) and item.ndim == 2


def _read_factors(given: Any, keys: Sequence[Any]) -> list[float]:
    if given is None:
        return [1.0] * len(keys)
    if isinstance(given, Mapping):
        if set(given) != set(keys):
            raise ValueError(f"layer_weights must have the layers' keys, {brief(list(keys))}")
        given = [given[key] for key in keys]
    if not isinstance(given, Iterable) or len(factors := list(given)) != len(keys):
        raise ValueError(
            f"layer_weights must hold a number for each layer, {len(keys)} in all, "
            f"not {brief(given)}"
        )
    return [check_number("layer_weights", factor) for factor in factors]


def _is_square_table(G: Any) -> bool:
    return (is_matrix(G) or is_frame(G)) and len(set(getattr(G, "shape", ()))) == 1


def _warn_of_uncounted_edges(
    graphs: Sequence[CSRGraph], options: KindOptions, are_matrices: bool
) -> None:
    """The diagonal of a matrix, such as one of correlations, is seldom meant as loops."""
    found = {
        "parallel edges": options.weight is None
        and any(graph.multigraph and has_repeats(graph) for graph in graphs),
        "loops": not are_matrices and any(graph.loop_count for graph in graphs),
    }
    if ignored := " and ".join(what for what, has in found.items() if has):
        warn(f"the graph's {ignored} are ignored; transform=None counts them, as leidenalg does")


def read_start(cover: Cover | None, n: int) -> Ids:
    """The membership that `initial` gives, with -1 for a node that it lacks."""
    if cover is None:
        return np.full(n, -1, np.int32)
    start = cover.first_membership(n)
    if np.count_nonzero(start >= 0) < len(cover.members):
        warn("the communities of initial= overlap; a node in several is placed in the first")
    return start


def read_fixed(fixed: Any, graph: CSRGraph, start: Ids) -> Array:
    """Whether each node is fixed, from a collection of nodes or a flag for each."""
    is_fixed = np.zeros(len(graph), bool)
    if fixed is None:
        return is_fixed
    if isinstance(fixed, str | bytes | Mapping) or not isinstance(fixed, Iterable):
        raise TypeError(
            f"fixed must be a collection of nodes, or True or False for each node in turn, not "
            f"{brief(fixed)}; initial= says which communities they are in"
        )
    items = list(fixed)
    if hasattr(fixed, "to_dict") and np.asarray(fixed).dtype == bool:  # a Series has an index
        items = [node for node, flag in fixed.to_dict().items() if flag]
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != len(graph):
            raise ValueError(
                f"fixed holds {len(items):,} flags, but the graph has {len(graph):,} nodes"
            )
        is_fixed[slice(None) if graph.listed_order is None else graph.listed_order] = items
    else:
        nodes = find_nodes(items, graph)
        if len(items) == len(graph) > 2 and set(items) <= {0, 1}:
            raise ValueError("fixed holds 0 or 1 for each node; write flags as False and True")
        is_fixed[nodes] = True
    if len(lost := np.flatnonzero(is_fixed & (start < 0))):
        raise ValueError(
            f"node {brief(graph.node_table.take(lost[:1])[0])} is fixed, so initial= must give it "
            "a community"
        )
    return is_fixed
