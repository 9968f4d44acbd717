"""Shortest paths on the backend, beside igraph."""

from collections import deque
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, faster, once, timed

_ROWS = 500  # of all pairs, which igraph is asked for at once
_SOURCES = 2000  # where a row does not search from all nodes


def _load(name: str, weighted: bool) -> tuple[Any, Any]:
    """The largest component, for us and for igraph. Lengths are log-normal."""
    g = data.graph(name, "igraph").simplify().connected_components().giant()
    if weighted:
        g.es["weight"] = np.random.default_rng(1).lognormal(size=g.ecount()).tolist()
    return hc.to_csr(g), g


def _list_rows(g: Any, weight: str | None) -> None:
    for first in range(0, _SOURCES, _ROWS):
        g.distances(range(first, first + _ROWS), weights=weight)


def _compare(
    name: str, weight: str | None, cases: Collection[str] | None = None
) -> Iterator[Figure]:
    graph, g = _load(name, weight is not None)
    all_pairs = nx.all_pairs_dijkstra_path_length if weight else nx.all_pairs_shortest_path_length
    calls: dict[str, tuple[Callable[[Any], Any], Callable[[], Any]]] = {
        "closeness": (
            lambda G: list(nx.closeness_centrality(G, distance=weight).values()),
            partial(g.closeness, weights=weight),
        ),
        "harmonic centrality": (
            lambda G: sum(nx.harmonic_centrality(G, distance=weight).values()),
            lambda: sum(g.harmonic_centrality(weights=weight, normalized=False)),
        ),
        "average path length": (
            partial(nx.average_shortest_path_length, weight=weight),
            partial(g.average_path_length, weights=weight),
        ),
        "diameter": (partial(nx.diameter, weight=weight), partial(g.diameter, weights=weight)),
        "eccentricity of 2,000 nodes": (
            lambda G: list(nx.eccentricity(G, range(_SOURCES), weight=weight).values()),
            partial(g.eccentricity, range(_SOURCES), weights=weight),
        ),
        "all pairs, the first 2,000 sources": (
            lambda G: deque(islice(all_pairs(G), _SOURCES), 0) or None,
            partial(_list_rows, g, weight),
        ),
    }
    calls = {
        case: call for case, call in calls.items() if not cases or case.startswith(tuple(cases))
    }
    for case, (ours, theirs) in calls.items():
        ours(hc.to_csr(nx.karate_club_graph()))
        taken, found = timed(partial(ours, graph), 3 if name == "facebook" else 1, warm=False)
        their_time, expected = once(theirs)
        if expected is not None and not np.allclose(found, expected):
            raise AssertionError(f"{case} differs from igraph")
        case = f"{name}: {case}{', with lengths' * bool(weight)}"
        yield faster(case, taken, "igraph", their_time, 1 if weight else 5)


def facebook() -> Iterator[Figure]:
    for weight in (None, "weight"):
        yield from _compare("facebook", weight)


def enron() -> Iterator[Figure]:
    """With lengths, searching from all nodes would take igraph several minutes for each row."""
    yield from _compare("email-enron", None, ["closeness", "diameter", "eccentricity", "all pairs"])
    yield from _compare("email-enron", "weight", ["eccentricity", "all pairs"])
