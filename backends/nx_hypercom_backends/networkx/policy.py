"""When the backend can take a call, and when that pays."""

import inspect
import math
import numbers
import sys
from typing import Any

from nx_hypercom_backends.info import OWN_FUNCTIONS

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
# Microseconds to import numba and load compiled kernels, and the same once numba is running.
_FIRST_CALL, _LATER_CALL = 1_000_000, 20_000


def _argument(name: str, function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    code = inspect.unwrap(function).__code__
    positional = dict(zip(code.co_varnames[: code.co_argcount], args, strict=False))
    return kwargs.get(name, positional.get(name))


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
    # A seeded result must not depend on what ran before it, so there the bar never moves.
    seeded = name.startswith(("louvain", "leiden"))
    running = "nx_hypercom.runtime.jit" in sys.modules and not seeded
    least = (_LATER_CALL if running else _FIRST_CALL) / _SAVED[name]
    G = _argument("G", function, args, kwargs)
    if len(G) ** 2 < least or _edge_count(G) < least:
        return f"the graph has fewer than {least:,.0f} edges, too few to repay the start-up"
    return True


def _edge_count(G: Any) -> int:
    return sum(map(len, G._adj.values())) // (1 if G.is_directed() else 2)
