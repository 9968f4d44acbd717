"""Keep deterministic calls equal to networkx's, by leaving to it what the kernels cannot match."""

import functools
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar, cast

import networkx as nx

from nx_hypercom_backends.networkx.kinds import is_plain, is_view, overrides_adjacency
from nx_hypercom_backends.networkx.live import LiveGraph, converted

if TYPE_CHECKING:
    from nx_hypercom.graph.csr import CSRGraph

Function = TypeVar("Function", bound=Callable[..., Any])


class Inexact(Exception):
    """The kernels' answer could differ from networkx's."""


def networkx_function(name: str) -> Callable[..., Any]:
    """networkx's own code, without the dispatcher."""
    return (getattr(nx.community, name, None) or getattr(nx, name)).orig_func


def or_networkx(function: Function, name: str | None = None) -> Function:
    """Run networkx's own code where `function` raises Inexact, before it uses up an iterator.

    NotImplementedError would do as much under a priority, but fail ``backend="hypercom"``.
    """

    @functools.wraps(function)
    def call(G: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return function(G, *args, **kwargs)
        except Inexact:
            pass
        source = G.source if isinstance(G, LiveGraph) else G.to_networkx()
        return networkx_function(name or function.__name__)(source, *args, **kwargs)

    return cast(Function, call)


def yields_or_networkx(function: Function) -> Function:
    """`or_networkx` where networkx has a generator, which does nothing until it is asked."""
    eager = or_networkx(function)

    @functools.wraps(function)
    def generate(*args: Any, **kwargs: Any) -> Any:
        yield from eager(*args, **kwargs)

    return cast(Function, generate)


def require(G: Any, condition: object) -> None:
    """A CSRGraph has no networkx answer to differ from."""
    if isinstance(G, LiveGraph) and not condition:
        raise Inexact


def need(condition: object) -> None:
    """Without this the kernels cannot run, so networkx answers or raises, also for a CSRGraph."""
    if not condition:
        raise Inexact


def like_floats(values: Sequence[Any]) -> bool:
    """Whether these are finite numbers whose sums and squares float64 gets as Python does."""
    import numpy as np

    kinds = set(map(type, values))
    if not kinds <= {bool, int, float, np.int64, np.float64}:
        return False
    try:
        size = math.fsum(map(abs, values))
    except OverflowError:
        return False
    limit = 2**31 if np.int64 in kinds else 2**53 if int in kinds else 1e100
    return size == 0 or 1e-100 < size < limit


def exact_graph(G: Any, weight: Hashable = None) -> "CSRGraph":
    """The graph just as networkx's algorithms see it now, in its own order."""
    if not isinstance(G, LiveGraph):
        return converted(G, weight)
    from nx_hypercom.runtime.memory import bulk_allocation
    from nx_hypercom_backends.networkx.rows import read_rows, weight_column

    source = G.source
    require(G, not overrides_adjacency(source) and not isinstance(weight, bool))
    with bulk_allocation():
        graph = G.structure() if is_plain(source) else read_rows(source, list(source))
        weights = {} if weight is None else weight_column(source, weight)
    if weights:
        require(G, like_floats(weights[weight]))
        graph = replace(graph, edge_attrs=weights)
    if is_view(source) and not graph.directed:
        require(G, _is_symmetric(graph, weight))
    return graph


def _is_symmetric(graph: "CSRGraph", weight: Hashable) -> bool:
    """The two rows of an edge can disagree in a filtered view, or in one of a directed graph."""
    from nx_hypercom.graph.weights import edge_weights

    for name in {None, weight}:
        matrix = graph.matrix(edge_weights(graph, name, signed=True)).copy()
        matrix.sum_duplicates()
        if (matrix != matrix.T).nnz:
            return False
    return True
