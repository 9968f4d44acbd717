"""When the backend can take a call, and when that pays."""

import inspect
import math
import numbers
import sys
from itertools import accumulate
from typing import Any

from nx_hypercom_backends.info import OWN_FUNCTIONS
from nx_hypercom_backends.networkx.exact import like_floats
from nx_hypercom_backends.networkx.kinds import is_view, overrides_adjacency

# Microseconds saved for each edge against networkx, conversion deducted, on the low side.
_SAVED = {
    "louvain_communities": 20,
    "louvain_partitions": 20,
    "leiden_communities": 20,
    "leiden_partitions": 20,
    "greedy_modularity_communities": 150,
    "k_clique_communities": 10,
    "clustering": 3,
    "average_clustering": 3,
    "transitivity": 3,
    "triangles": 0.6,
    "core_number": 0.6,
    "modularity": 0.4,
    "overlapping_modularity": 0.4,
}
_WORTH_A_VIEW = {name for name, saved in _SAVED.items() if saved >= 3} - {"k_clique_communities"}
# Microseconds to import numba and load compiled kernels, and the same once numba is running.
_FIRST_CALL, _LATER_CALL = 1_000_000, 20_000


def _argument(
    name: str, function: Any, args: tuple[Any, ...], kwargs: dict[str, Any], default: Any = None
) -> Any:
    code = inspect.unwrap(function).__code__
    positional = dict(zip(code.co_varnames[: code.co_argcount], args, strict=False))
    return kwargs.get(name, positional.get(name, default))


def can_run(function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    if callable(_argument("weight", function, args, kwargs)):
        return "weight must name an edge attribute"
    resolution = _argument("resolution", function, args, kwargs)
    if resolution is not None and not (
        isinstance(resolution, numbers.Real) and math.isfinite(resolution)
    ):
        return "resolution must be a finite real number"
    return True


def should_run(
    name: str, function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> bool | str:
    if name in OWN_FUNCTIONS:
        return "the function runs the same kernels without the backend"
    if name not in _SAVED:
        return "networkx is done sooner than the graph is converted"
    if _argument("nodes", function, args, kwargs) is not None:
        return "networkx looks at just the nodes asked for"
    if _argument("cliques", function, args, kwargs) is not None:
        return "the time follows the cliques given, not the graph"
    G = _argument("G", function, args, kwargs)
    if overrides_adjacency(G):
        return f"{type(G).__name__} overrides how its edges are read"
    if is_view(G) and name not in _WORTH_A_VIEW:
        return "a view is filtered again at every pass, and networkx needs no more passes"
    # A seeded result must not depend on what ran before it, so there the bar never moves.
    seeded = name.startswith(("louvain", "leiden"))
    running = "nx_hypercom.runtime.jit" in sys.modules and not seeded
    least = (_LATER_CALL if running else _FIRST_CALL) / _SAVED[name]
    if not _has_edges(G, least):
        return f"the graph has fewer than {least:,.0f} edges, too few to repay the start-up"
    if seeded:
        weight = _argument("weight", function, args, kwargs, "weight")
        weights = [w for *_, w in G.edges(data=weight, default=1)] if weight else []
        if not like_floats(weights) or min(weights, default=0) < 0:
            return "a weight is negative, not finite, or neither an int nor a float"
    return True


def _has_edges(G: Any, least: float) -> bool:
    """Counts no further than it must."""
    entries = least * (1 if G.is_directed() else 2)
    return any(map(float(entries).__le__, accumulate(map(len, G._adj.values()))))
