"""When the backend can take a call, and when that pays."""

import functools
import importlib
import inspect
import logging
import math
import numbers
import random
import sys
from collections.abc import Callable, Sized
from itertools import accumulate
from typing import Any, NamedTuple

from nx_hypercom_backends.info import OWN_FUNCTIONS
from nx_hypercom_backends.networkx.exact import like_floats
from nx_hypercom_backends.networkx.kinds import find_root, is_view, overrides_adjacency
from nx_hypercom_backends.networkx.small_calls import SmallCalls


class _SpeedUp(NamedTuple):
    saved: float  # at least these microseconds an edge against networkx, after conversion
    kernel: str  # whose absence from the cache means a compilation


_MOVES, _TRIANGLES = (
    "algorithms.modularity.level.move_nodes",
    "algorithms.structure.triangles._sum_triangles",
)
_SWEEPS, _PATHS = (
    "algorithms.propagation.labels._sweep_until_converged",
    "algorithms.structure.betweenness._accumulate",
)
_SMALL_MOVES = "algorithms.modularity.small._climb"
_WORDS, _BREADTH, _LENGTHS = (
    "algorithms.paths.sums._search_word",
    "algorithms.paths.single._search_by_breadth",
    "algorithms.paths.single._search_by_length",
)
_PEEL = "algorithms.structure.cores._peel"
_OWN_STREAM = {
    "louvain_communities": _SpeedUp(20, _MOVES),
    "louvain_partitions": _SpeedUp(20, _MOVES),
    "leiden_communities": _SpeedUp(20, _MOVES),
    "leiden_partitions": _SpeedUp(20, _MOVES),
    "asyn_lpa_communities": _SpeedUp(5, _SWEEPS),
    "fast_label_propagation_communities": _SpeedUp(3, "algorithms.propagation.labels._empty_queue"),
    "asyn_fluidc": _SpeedUp(20, "algorithms.propagation.labels._spread_fluids"),
    "rich_club_coefficient": _SpeedUp(500, "nulls.rewiring._swap"),
}
_FROM_ALL_PATHS = ["closeness_centrality", "harmonic_centrality", "global_efficiency"]
_FROM_ALL_PATHS += ["eccentricity", "diameter", "radius", "center", "periphery"]
_FROM_ALL_PATHS += ["average_shortest_path_length"]
_FOR_EACH_SOURCE = {
    "betweenness_centrality": _SpeedUp(0.3, _PATHS),
    "edge_betweenness_centrality": _SpeedUp(0.4, _PATHS),
    "girvan_newman": _SpeedUp(4, _PATHS),  # for ten edges removed
    **dict.fromkeys(_FROM_ALL_PATHS, _SpeedUp(0.1, _WORDS)),
    "all_pairs_shortest_path_length": _SpeedUp(0.05, _BREADTH),
    "all_pairs_dijkstra_path_length": _SpeedUp(0.3, _LENGTHS),
}
_SPEED_UPS = {
    **_OWN_STREAM,
    **_FOR_EACH_SOURCE,
    "greedy_modularity_communities": _SpeedUp(150, "algorithms.modularity.greedy._merge"),
    "k_clique_communities": _SpeedUp(10, "algorithms.structure.triangles._orient"),
    "kernighan_lin_bisection": _SpeedUp(10, "algorithms.propagation.bisection._best_moves"),
    "k_truss": _SpeedUp(10, "algorithms.structure.truss._count_triangles"),
    "label_propagation_communities": _SpeedUp(4, _SWEEPS),
    "clustering": _SpeedUp(3, _TRIANGLES),
    "average_clustering": _SpeedUp(3, _TRIANGLES),
    "transitivity": _SpeedUp(3, _TRIANGLES),
    "onion_layers": _SpeedUp(2, "algorithms.structure.cores._number_layers"),
    "triangles": _SpeedUp(0.6, _TRIANGLES),
    "core_number": _SpeedUp(0.6, _PEEL),
    "k_core": _SpeedUp(0.6, _PEEL),
    "modularity": _SpeedUp(0.4, ""),
    "overlapping_modularity": _SpeedUp(0.4, ""),
}
_PLAIN_RICH_CLUB = _SpeedUp(1, "")
_FASTER_ON_A_VIEW = {name for name, speed_up in _SPEED_UPS.items() if speed_up.saved >= 3} | set(
    _FOR_EACH_SOURCE
)
_FASTER_ON_A_VIEW -= {"k_clique_communities", "k_truss"}
# Microseconds to import numba and load compiled kernels; once numba is running; and to compile.
_FIRST_CALL, _LATER_CALL, _COMPILING = 1_000_000, 20_000, 4_000_000
_CONVERTING = 0.5  # microseconds an edge
_SMALL_CALL = 300  # microseconds that networkx's Louvain takes, however few the edges are
_FEWEST_ENTRIES = 40  # below which networkx's Louvain is the faster one
_FEW_SOURCES = 10  # as much work as networkx may have with bounds, or with a cutoff
_TOO_SMALL = "the graph has fewer than {:,.0f} edges, too few to repay the start-up"
_small_calls = SmallCalls()
_lost: dict[str, float] = {}  # microseconds, by the kernel that was not compiled


def _argument(
    name: str, function: Any, args: tuple[Any, ...], kwargs: dict[str, Any], default: Any = None
) -> Any:
    place = _find_places(function).get(name, len(args))
    return kwargs.get(name, args[place] if place < len(args) else default)


@functools.cache
def _find_places(function: Any) -> dict[str, int]:
    code = inspect.unwrap(function).__code__
    return {name: place for place, name in enumerate(code.co_varnames[: code.co_argcount])}


def can_run(function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    for name in ("weight", "distance"):
        if callable(_argument(name, function, args, kwargs)):
            return f"{name} must name an edge attribute"
    if _argument("most_valuable_edge", function, args, kwargs) is not None:
        return "most_valuable_edge is a function of a networkx graph"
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
    if name not in _SPEED_UPS:
        return "networkx is done sooner than the graph is converted"
    argument = functools.partial(_argument, function=function, args=args, kwargs=kwargs)
    if argument("nodes") is not None:
        return "networkx looks at just the nodes asked for"
    if any(argument(given) is not None for given in ("cliques", "e", "sp")):
        return "the time follows what is given, not the graph"
    G = argument("G")
    if overrides_adjacency(G):
        return f"{type(G).__name__} overrides how its edges are read"
    if is_view(G) and name not in _FASTER_ON_A_VIEW:
        return "a view is filtered again at every pass, and networkx needs no more passes"
    (saved, kernel), at_random = _SPEED_UPS[name], name in _OWN_STREAM
    if not argument("normalized", default=True) and at_random:
        (saved, kernel), at_random = _PLAIN_RICH_CLUB, False
    if name in _FOR_EACH_SOURCE:
        saved *= _count_sources(G, argument)
        if kernel in (_WORDS, _BREADTH, _LENGTHS) and saved < _CONVERTING:
            return "networkx has made so few searches before the graph is converted"
    if kernel == _MOVES:
        return _should_cluster(G, argument, saved)
    # A random result must not depend on what ran before it.
    running = "nx_hypercom.runtime.jit" in sys.modules and not at_random
    if not _has_edges(G, least := (_LATER_CALL if running else _FIRST_CALL) / saved):
        return _TOO_SMALL.format(least)
    return _should_compile(G, kernel, saved, at_random and _is_seeded(argument("seed")))


def _count_sources(G: Any, argument: Callable[..., Any]) -> int:
    """From which networkx would search the whole graph."""
    counts = [len(G)]
    for chosen in map(argument, ("u", "v", "nbunch", "sources")):
        if chosen is not None:
            counts.append(len(chosen) if isinstance(chosen, Sized) and chosen not in G else 1)
    if isinstance(k := argument("k"), int):
        counts.append(k)
    if argument("usebounds") is True or argument("cutoff") is not None:
        counts.append(_FEW_SOURCES)
    return max(min(counts), 1)


def _is_seeded(seed: Any) -> bool:
    return seed not in (None, random._inst)


def _should_cluster(G: Any, argument: Callable[..., Any], saved: float) -> bool | str:
    """For Louvain and Leiden, which scripts often call on many small subgraphs."""
    seed, kernel, least = argument("seed"), _MOVES, _FIRST_CALL / saved
    # The rows of a view's nodes in the whole graph hold its edges, and need no filtering.
    rows = list(map(find_root(G)._adj.__getitem__, G))
    entries = sum(map(len, rows))
    if entries < _FEWEST_ENTRIES and not is_view(G):
        return "networkx is done sooner than the graph is converted"
    if entries >= least and _has_edges(G, least):
        _small_calls.lost = math.inf
    elif _small_calls.lost < _FIRST_CALL or _small_calls.was_declined(G, seed):
        _small_calls.decline(G, seed, _SMALL_CALL + saved * entries / 2)
        return _TOO_SMALL.format(least)
    else:
        kernel = _SMALL_MOVES if entries < 2000 else _MOVES
    if weight := argument("weight", default="weight"):
        records = [record for row in rows for record in row.values()]
        if G.is_multigraph():
            records = [record for parallel in records for record in parallel.values()]
        seem_odd = any(records) and _are_odd([record.get(weight, 1) for record in records])
        if seem_odd and _are_odd([w for *_, w in G.edges(data=weight, default=1)]):
            return "a weight is negative, not finite, or neither an int nor a float"
    return _should_compile(G, kernel, saved, _is_seeded(seed))


def _are_odd(weights: list[Any]) -> bool:
    return not like_floats(weights) or min(weights, default=0) < 0


def _should_compile(G: Any, kernel: str, saved: float, seeded: bool) -> bool | str:
    """A seeded result must not depend on the cache, so such a call compiles if it must."""
    from nx_hypercom.runtime.jit import compile_at_once

    least = (_FIRST_CALL + _COMPILING) / saved
    if not (
        seeded or _is_compiled(kernel) or _has_edges(G, least) or _has_waited(kernel, G, saved)
    ):
        _say_once_why()
        return (
            f"the graph has fewer than {least:,.0f} edges, too few to repay compiling the "
            "kernels in a first run; the next run compiles them"
        )
    compile_at_once("nx_hypercom.algorithms")  # or else a still later run would wait for them
    return True


def _is_compiled(kernel: str) -> bool:
    if not kernel:
        return True
    from nx_hypercom.runtime.jit import is_compiled

    return is_compiled(_find_kernel(kernel))


@functools.cache
def _find_kernel(kernel: str) -> Any:
    module, _, name = kernel.rpartition(".")
    return getattr(importlib.import_module(f"nx_hypercom.{module}"), name)


def _has_waited(kernel: str, G: Any, saved: float) -> bool:
    """Whether an earlier process did without it, or this one has lost the time of compiling."""
    from nx_hypercom.runtime.kernel_cache import files_of

    if kernel not in _lost:
        files = files_of(_find_kernel(kernel))
        _lost[kernel] = math.inf if files.read_seconds_lost() else 0.0
        files.add_seconds_lost(_LATER_CALL / 1e6)
    _lost[kernel] += _SMALL_CALL + saved * G.number_of_edges()
    return _lost[kernel] >= _COMPILING


@functools.cache
def _say_once_why() -> None:
    logging.getLogger("nx_hypercom").warning(
        "the hypercom backend leaves some calls to networkx, because its kernels are not compiled "
        "yet; the next run compiles them, and 'nx-hypercom compile' does so now"
    )


def _has_edges(G: Any, least: float) -> bool:
    """Counts no further than it must."""
    entries = least * (1 if G.is_directed() else 2)
    return any(map(float(entries).__le__, accumulate(map(len, G._adj.values()))))
