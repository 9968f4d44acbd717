"""networkx's measures that follow from shortest paths. Kernels are imported when one is called."""

import inspect
import math
from collections.abc import Callable, Collection, Hashable, Iterator
from functools import cached_property
from typing import Any

import networkx as nx

from nx_hypercom_backends.networkx.exact import (
    exact_graph,
    like_floats,
    need,
    or_networkx,
    require,
    yields_or_networkx,
)


class _Searched:
    """A graph with the lengths of its edges, as the searches take it."""

    def __init__(self, G: Any, weight: Hashable = None) -> None:
        from nx_hypercom.algorithms.structure.betweenness import roads
        from nx_hypercom.graph.weights import edge_weights

        self._given, self.graph = G, (graph := exact_graph(G, weight))
        self._column = None if weight is None else graph.edge_attrs.get(weight)
        self.lengths = None if self._column is None else edge_weights(graph, weight, signed=True)
        need(self.lengths is None or self.lengths.min(initial=0) >= 0)
        if self.lengths is not None and (self.lengths == 1).all():
            self.lengths = None
        self.forward = roads(graph.indptr, graph.indices, None, self.lengths)

    @cached_property
    def backward(self) -> Any:
        from nx_hypercom.algorithms.structure.betweenness import roads
        from nx_hypercom.graph.csr import group_by

        if not (graph := self.graph).directed:
            return self.forward
        lengths = (
            None if self.lengths is None else group_by(graph.indices, len(graph), self.lengths)[1]
        )
        return roads(graph.transposed.indptr, graph.transposed.indices, None, lengths)

    @cached_property
    def as_given(self) -> Callable[[Any], list[Any]]:
        """Turns distances into the type that sums of the given lengths have."""
        import numpy as np

        column = self._column
        values = column[:1].tolist() if isinstance(column, np.ndarray) else column or ()
        kinds = {
            int if kind in (bool, type(None)) else kind for kind in set(map(type, values))
        } or {int}
        # Among mixed types, that of a distance would depend on its path.
        require(self._given, len(kinds) == 1)
        kind = kinds.pop() if len(kinds) == 1 else float
        numbers = np.int64 if issubclass(kind, int | np.integer) else np.float64
        as_list: Any = list if kind is numbers else np.ndarray.tolist
        return lambda distances: as_list(distances.astype(numbers))

    def choose(self, nbunch: Any) -> list[Any]:
        """The nodes that `nbunch_iter` gives."""
        if nbunch is None:
            return list(self.graph)
        if nbunch in self.graph:
            return [nbunch]
        need(isinstance(nbunch, Collection) and all(isinstance(u, Hashable) for u in nbunch))
        return [node for node in nbunch if node in self.graph]

    def sum_paths(self, sources: Any = None) -> Any:
        import numpy as np

        from nx_hypercom.algorithms.paths.sums import sum_paths

        return sum_paths(self.forward, np.arange(len(self.graph)) if sources is None else sources)

    def check_connected(self, message: str) -> None:
        from nx_hypercom.algorithms.paths.eccentricity import is_strongly_connected

        if not is_strongly_connected(self.forward, self.backward):
            raise nx.NetworkXError(message)

    @property
    def no_path(self) -> str:
        kind = "digraph is not strongly" if self.graph.directed else "graph is not"
        return f"Found infinite path length because the {kind} connected"


def _closeness_36(
    G: Any, u: Any = None, distance: Hashable = None, wf_improved: bool = True
) -> Any:
    import numpy as np

    from nx_hypercom.algorithms.paths.single import find_distances

    paths = _Searched(G, distance)
    if u is None:
        counts, totals = paths.sum_paths()[:2]
    else:
        need(u in paths.graph)
        found = find_distances(paths.backward, paths.graph.node_table.index(u))
        found = found[found < math.inf]
        counts, totals = np.array([[len(found) - 1], [found.sum()]])
    values = counts / np.where(totals > 0, totals, math.inf)
    if wf_improved:
        values *= counts / max(len(paths.graph) - 1, 1)
    return dict(zip(paths.graph, values.tolist(), strict=True)) if u is None else values.item()


def _closeness_37(
    G: Any, u: Any = None, distance: Hashable = None, wf_improved: bool = True, *, sp: Any = None
) -> Any:
    need(sp is None)
    return _closeness_36(G, u, distance, wf_improved)


closeness_centrality = or_networkx(
    _closeness_37
    if "sp" in inspect.signature(nx.closeness_centrality).parameters
    else _closeness_36,
    "closeness_centrality",
)


@or_networkx
def harmonic_centrality(
    G: Any, nbunch: Any = None, distance: Hashable = None, sources: Any = None
) -> dict[Any, float]:
    import numpy as np

    from nx_hypercom.algorithms.paths.single import search_each

    paths = _Searched(G, distance)
    nodes, table = list(set(paths.choose(nbunch))), paths.graph.node_table
    targets, starts = table.indices(nodes), np.unique(table.indices(paths.choose(sources)))
    if 8 * len(targets) > len(starts):
        values = paths.sum_paths(starts).inverses[targets].tolist()
    else:  # it is quicker to search backwards from the few targets
        is_start = np.isin(np.arange(len(table)), starts)
        found = search_each(paths.backward, targets)
        values = [float((1 / own[is_start[at] & (own > 0)]).sum()) for at, own in found]
    # networkx gives the int 0 where no path arrives.
    return {node: value or 0 for node, value in zip(nodes, values, strict=True)}


@or_networkx
def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Hashable = None) -> Any:
    import numpy as np

    need(sp is None)
    paths = _Searched(G, weight)
    need(len(paths.graph) > 1)
    nodes, as_given = list(dict.fromkeys(paths.choose(v))), paths.as_given
    if v is None:
        paths.check_connected(paths.no_path)
    sources = paths.graph.node_table.indices(nodes)
    sums = paths.sum_paths(sources)
    if np.sum(sums.counts) < len(sources) * (len(paths.graph) - 1):
        raise nx.NetworkXError(paths.no_path)
    found = dict(zip(nodes, as_given(sums.farthest), strict=True))
    return found[v] if v in paths.graph else found


def _find_extreme(G: Any, e: Any, usebounds: bool, weight: Hashable, goal: str) -> Any:
    from nx_hypercom.algorithms.paths.eccentricity import GOALS, bound_eccentricities

    need(e is None)
    paths = _Searched(G, weight)
    need(len(paths.graph) > 1)
    by_bounds = usebounds is True and not paths.graph.directed
    # networkx's own bounds assume whole lengths, and give other answers with fractions.
    require(G, not by_bounds or paths.lengths is None or not (paths.lengths % 1).any())
    as_given = paths.as_given if goal in ("diameter", "radius") else None
    message = "Cannot compute metric because graph is not connected."
    paths.check_connected(message if by_bounds else paths.no_path)
    lower, upper = bound_eccentricities(paths.forward, paths.backward, GOALS[goal])
    is_greatest = goal in ("diameter", "periphery")
    bounds, extreme = (lower, lower.max()) if is_greatest else (upper, upper.min())
    nodes = (bounds == extreme).nonzero()[0]
    return as_given(bounds[nodes[:1]])[0] if as_given else paths.graph.node_table.take(nodes)


@or_networkx
def diameter(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None) -> Any:
    return _find_extreme(G, e, usebounds, weight, "diameter")


@or_networkx
def radius(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None) -> Any:
    return _find_extreme(G, e, usebounds, weight, "radius")


@or_networkx
def periphery(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None) -> list[Any]:
    return _find_extreme(G, e, usebounds, weight, "periphery")


@or_networkx
def center(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None) -> list[Any]:
    return _find_extreme(G, e, usebounds, weight, "center")


@or_networkx
def average_shortest_path_length(
    G: Any, weight: Hashable = None, method: str | None = None
) -> float:
    need(method in (None, "unweighted", "dijkstra", "bellman-ford"))
    paths = _Searched(G, None if method == "unweighted" else weight)
    need((n := len(paths.graph)) > 1)
    paths.check_connected(f"Graph is not {'strongly ' * paths.graph.directed}connected.")
    return float(paths.sum_paths().distances.sum()) / (n * (n - 1))


@or_networkx
def global_efficiency(G: Any) -> float:
    paths = _Searched(G)
    need((n := len(paths.graph)) > 1)
    return float(paths.sum_paths().inverses.sum()) / (n * (n - 1))


@yields_or_networkx
def all_pairs_shortest_path_length(G: Any, cutoff: Any = None) -> Iterator[tuple[Any, Any]]:
    cutoff = _read_cutoff(cutoff)
    # networkx goes one step further as long as the cutoff is not reached.
    return _list_distances(_Searched(G), math.ceil(cutoff) if math.isfinite(cutoff) else cutoff)


@yields_or_networkx
def all_pairs_dijkstra_path_length(
    G: Any, cutoff: Any = None, weight: Hashable = "weight"
) -> Iterator[tuple[Any, Any]]:
    return _list_distances(_Searched(G, weight), _read_cutoff(cutoff))


def _read_cutoff(cutoff: Any) -> float:
    if cutoff is None or (type(cutoff) is float and cutoff == math.inf):
        return math.inf
    need(like_floats([cutoff]))
    return float(cutoff)


def _list_distances(paths: _Searched, cutoff: float) -> Iterator[tuple[Any, dict[Any, Any]]]:
    import numpy as np

    from nx_hypercom.algorithms.paths.single import search_each

    n, as_given = len(paths.graph), paths.as_given
    labels = np.fromiter(paths.graph, object, n)

    def as_dict(nodes: Any, distances: Any) -> tuple[Any, dict[Any, Any]]:
        found = dict(zip(labels[nodes].tolist(), as_given(distances), strict=True))
        found[labels[nodes[0]]] = 0
        return labels[nodes[0]], found

    return (as_dict(*own) for own in search_each(paths.forward, np.arange(n), float(cutoff)))
