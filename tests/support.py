"""Generated inputs and small helpers that many tests share."""

import os
import subprocess
import sys
import textwrap
from itertools import combinations

import igraph as ig
import networkx as nx
import numpy as np
from hypothesis import strategies as st

from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.network import KindOptions

seeds = st.integers(0, 2**32 - 1)


@st.composite
def graphs(draw, min_nodes=0, max_nodes=24):
    """Simple graphs on 0..n-1, from even to very uneven degrees."""
    n = draw(st.integers(min_nodes, max_nodes))
    rng = np.random.default_rng(draw(seeds))
    pull = rng.random(n) ** draw(st.sampled_from([0, 1, 2]))
    scale = draw(st.sampled_from([0.3, 0.1, 0.6, 1.0, 2.0]))
    G = nx.empty_graph(n)
    pairs = combinations(range(n), 2)
    G.add_edges_from((u, v) for u, v in pairs if rng.random() < scale * pull[u] * pull[v])
    return G


@st.composite
def graphs_with_covers(draw, min_nodes=1, max_nodes=18):
    G = draw(graphs(min_nodes, max_nodes))
    rng = np.random.default_rng(draw(seeds))
    count = draw(st.integers(1, 5))
    cover = [np.flatnonzero(rng.random(len(G)) < rng.random()).tolist() for _ in range(count)]
    return G, cover + cover[:1] * draw(st.integers(0, 1))


@st.composite
def varied_graphs(draw, kinds=(nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph), loops=True):
    """Graphs of any class, in shuffled order, with some weights, loops and parallel edges."""
    base, rng = draw(graphs()), np.random.default_rng(draw(seeds))
    label = draw(st.sampled_from([int, str, lambda u: (u % 3, u)]))
    weigh = draw(
        st.sampled_from(
            [None, lambda: int(rng.integers(1, 4)), lambda: rng.integers(1, 9).item() / 10]
        )
    )
    edges = [*base.edges, *(edge for edge in base.edges if rng.random() < 0.3)]
    edges += [(u, u) for u in base if loops and rng.random() < 0.15]
    G = draw(st.sampled_from(kinds))()
    G.add_nodes_from(map(label, rng.permutation(len(base)).tolist()))
    for position in rng.permutation(len(edges)):
        u, v = rng.permutation(edges[position]).tolist()
        G.add_edge(
            label(u), label(v), **({"weight": weigh()} if weigh and rng.random() < 0.9 else {})
        )
    return G


@st.composite
def shapes(draw, max_nodes=40):
    n = draw(st.integers(1, max_nodes))
    gamma = draw(st.integers(0, n - 1))
    return n, gamma, draw(st.integers(max(0, 2 * gamma - n + 1), gamma))


def clique_with_leaves(size=80, leaves=20):
    G = nx.complete_graph(size)
    G.add_edges_from((size + leaf, leaf) for leaf in range(leaves))
    return G


def record_contacts():
    """The edges at 60 chosen nodes of a graph with uneven degrees, and those nodes."""
    G = nx.barabasi_albert_graph(500, 4, seed=1)
    core = set(np.random.default_rng(1).choice(500, 60, replace=False).tolist())
    return nx.Graph(G.edges(core)), core


def as_network(G, **options):
    return read_network(G, None, KindOptions(**options)).network


def draw_answered(chances, reciprocity, rng, sigma=0.0):
    """A directed matrix whose unordered pairs are linked with these chances.

    That share of the edges is answered, and an answer has its edge's log-normal weight.
    """
    upper = np.triu(rng.random(chances.shape) < chances, 1) * rng.lognormal(0, sigma, chances.shape)
    mutual = rng.random(chances.shape) < reciprocity / (2 - reciprocity)
    forward = rng.random(chances.shape) < 0.5
    return upper * (mutual | forward) + (upper * (mutual | ~forward)).T


def as_igraph(G):
    index = {node: position for position, node in enumerate(G)}
    edges = [(index[u], index[v]) for u, v in G.edges()]
    return ig.Graph(len(G), edges, directed=G.is_directed())


def as_scipy(G):
    return nx.to_scipy_sparse_array(G) if len(G) else np.zeros((0, 0))


def run_python(code, *, flags=(), check=True, **environment):
    done = subprocess.run(
        [sys.executable, *flags, "-c", textwrap.dedent(code)],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert not check or done.returncode == 0, done.stderr
    return done


def nmi(first, second):
    """Normalised mutual information of two label lists, over the mean of their entropies."""
    return ig.compare_communities(
        *(np.unique(x, return_inverse=True)[1].tolist() for x in (first, second)), "nmi"
    )


def labels_of(G, communities):
    """A label for each node of G; a node left out is a cluster of its own."""
    label = {node: position for position, nodes in enumerate(communities) for node in nodes}
    return [label.get(node, -1 - position) for position, node in enumerate(G)]


KINDS = ["weighted", "directed", "bipartite", "weighted directed", "weighted bipartite"]


def draw_kind(kind, n, seed, scale=1.0):
    """A graph with uneven degrees and shuffled nodes, and the keywords that fit it."""
    rng = np.random.default_rng(seed)
    G = nx.empty_graph(rng.permutation(n).tolist(), nx.DiGraph if "directed" in kind else nx.Graph)
    sends, receives = rng.random((2, n)) ** rng.integers(0, 3)
    sides = rng.random(n) < 0.55
    levels = rng.choice([2, 4, 1000])
    for u in range(n):
        for v in range(n) if G.is_directed() else range(u, n):
            possible = "bipartite" not in kind or sides[u] != sides[v]
            if possible and rng.random() < scale * sends[u] * receives[v]:
                G.add_edge(u, v, w=int(rng.integers(levels)) + int(sends[u] > 0.2))
    options = {"weight": "w"} if "weighted" in kind else {}
    if "bipartite" in kind:
        nx.set_node_attributes(G, dict(enumerate((sides * 1).tolist())), "bipartite")
        return G, options | {"bipartite": True}
    return G, options | {"directed": G.is_directed()}


@st.composite
def kinds_with_covers(draw, kind, max_nodes=9):
    n, seed = draw(st.integers(1, max_nodes)), draw(seeds)
    G, options = draw_kind(kind, n, seed, draw(st.sampled_from([0.5, 1.0, 3.0])))
    rng = np.random.default_rng(seed)
    cover = [np.flatnonzero(rng.random(n) < share).tolist() for share in (0.9, 0.7, 0.4)]
    return G, cover[: draw(st.integers(1, 3))] + cover[:1] * draw(st.integers(0, 1)), options
