"""Tell networkx's own graphs from views and from subclasses that answer otherwise."""

import functools
from typing import Any

import networkx as nx

CLASSES = {
    (False, False): nx.Graph,
    (True, False): nx.DiGraph,
    (False, True): nx.MultiGraph,
    (True, True): nx.MultiDiGraph,
}
# Overriding these changes how a graph is built or shown, but not what algorithms read from it.
_HARMLESS = (
    *("__init__", "__doc__", "__module__", "__str__", "__repr__", "__dict__", "__weakref__"),
    *("__firstlineno__", "__static_attributes__", "add_", "remove_", "clear", "update"),
)


def is_view(graph: Any) -> bool:
    return isinstance(getattr(graph, "_graph", None), nx.Graph)


def find_root(graph: Any) -> Any:
    """The graph that a view shows; any other graph is its own."""
    while is_view(graph):
        graph = graph._graph
    return graph


def is_plain(graph: Any) -> bool:
    """Whether every change to the graph clears its cache."""
    return type(graph) in CLASSES.values() and not is_view(graph)


def overrides_adjacency(graph: Any) -> bool:
    """Whether `_adj` may differ from what the graph says, as in networkx's own _AntiGraph."""
    return _overrides(type(graph))  # type: ignore[arg-type]


@functools.lru_cache(maxsize=64)
def _overrides(kind: type) -> bool:
    own = [base for base in kind.__mro__ if base not in (*CLASSES.values(), object)]
    return any(
        hasattr(nx.MultiDiGraph, name) and not (name.startswith(_HARMLESS) or "factory" in name)
        for base in own
        for name in vars(base)
    )
