"""Whatever the graph's class, labels and weights, the backend changes no deterministic answer."""

import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networkx.algorithms.approximation.kcomponents import _AntiGraph

from nx_hypercom_backends.networkx import exact, policy
from nx_hypercom_backends.networkx.interface import backend
from support import graphs, seeds

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
community = nx.community


class Named(nx.Graph):
    def describe(self):
        return self.name


class Thin(nx.Graph):
    shared = {"weight": 2}  # noqa: RUF012

    def edge_attr_dict_factory(self):
        return self.shared


class Doubled(nx.Graph):
    def degree(self, nbunch=None, weight=None):
        return [(u, 2 * d) for u, d in nx.Graph(self).degree(nbunch, weight)]


CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph] * 2
CLASSES += [Named, Thin, Doubled, _AntiGraph]
LABELS = [
    int,
    str,
    np.int64,
    lambda u: -u / 2,
    lambda u: (u % 3, u),
    lambda u: frozenset([u]),
    lambda u: [u, str(u), (u,)][u % 3],
    lambda u: 2**70 + u,
]
WEIGHTS = [
    *[[], [1, 2, 3], [0.1, 0.2, 0.3], [1, 0.5], [True, False], [0]] * 2,
    *([kind(1), kind(100)] for kind in (np.int64, np.uint8, Fraction, Decimal)),
    *([kind(0.1), kind(0.3)] for kind in (np.float64, np.float32)),
    *([1, 1, 2, odd] for odd in (-1, math.nan, math.inf, None, "2", 1j, 2**60 + 1, 10**400)),
    [1e-200],
    [1e200],
    [0.1, 0.2, -0.3],
]
VIEWS = [
    *[lambda G: G] * 4,
    lambda G: G.subgraph(list(G)[::3]),
    lambda G: G.subgraph(list(G)[1:]),
    lambda G: G.to_undirected(as_view=True),
    lambda G: G.to_directed(as_view=True),
    lambda G: nx.reverse_view(G) if G.is_directed() else nx.freeze(G),
    lambda G: nx.subgraph_view(G, filter_edge=lambda u, v, *_: str(u) < str(v)),
]


@st.composite
def any_graphs(draw):
    base, rng = draw(graphs(max_nodes=14)), np.random.default_rng(draw(seeds))
    kind, label, weights, view = (
        choices[rng.integers(len(choices))] for choices in (CLASSES, LABELS, WEIGHTS, VIEWS)
    )
    G = kind()
    G.add_nodes_from(map(label, rng.permutation(len(base)).tolist()))
    edges = [*base.edges, *(e[::-1] for e in [*base.edges] * 2 if rng.random() < 0.3)]
    edges += [(u, u) for u in base if rng.random() < 0.03]
    for u, v in edges:
        data = {"weight": weights[rng.integers(len(weights))]} if weights and kind != Thin else {}
        G.add_edge(label(u), label(v), **data)
    return G if kind in (Doubled, _AntiGraph) else view(G)


def thirds(G):
    return [list(G)[start::3] for start in range(3)]


CALLS = {
    "modularity": lambda G, r: community.modularity(G, iter(thirds(G)), resolution=r),
    "no partition": lambda G, r: community.modularity(G, [*thirds(G), [[]]]),
    "partition_quality": lambda G, r: community.partition_quality(G, thirds(G)),
    "greedy": lambda G, r: community.greedy_modularity_communities(G, resolution=r),
    "weighted greedy": lambda G, r: community.greedy_modularity_communities(G, "weight"),
    "cliques": lambda G, r: set(community.k_clique_communities(G, 3)),
    "core_number": lambda G, r: nx.core_number(G),
    "triangles": lambda G, r: nx.triangles(G),
    "clustering": lambda G, r: nx.clustering(G),
    "weighted clustering": lambda G, r: nx.clustering(G, weight="weight"),
    "average_clustering": lambda G, r: nx.average_clustering(G, weight="weight"),
    "transitivity": lambda G, r: nx.transitivity(G),
    "closeness": lambda G, r: nx.closeness_centrality(G, distance="weight", wf_improved=r == 1),
    "closeness of one": lambda G, r: nx.closeness_centrality(G, next(iter(G)), "weight"),
    "harmonic": lambda G, r: nx.harmonic_centrality(
        G, None, "weight", None if r == 1 else [*G][1:]
    ),
    "eccentricity": lambda G, r: nx.eccentricity(G, None if r == 1 else [*G][:2], weight="weight"),
    "diameter": lambda G, r: nx.diameter(G, weight="weight"),
    "center": lambda G, r: nx.center(G, weight="weight"),
    # networkx's bounds never end if the two rows of an edge disagree, as they may in a view.
    "by bounds": lambda G, r: nx.periphery(G, usebounds=not nx.is_frozen(G)),
    "average path length": lambda G, r: nx.average_shortest_path_length(G, "weight"),
    "efficiency": lambda G, r: nx.global_efficiency(G),
    "all pairs": lambda G, r: dict(nx.all_pairs_shortest_path_length(G, None if r == 1 else 3 * r)),
    "all lengths": lambda G, r: dict(
        nx.all_pairs_dijkstra_path_length(G, None if r == 1 else 4 * r)
    ),
}
if hasattr(community, "is_cover"):
    CALLS["overlapping"] = lambda G, r: community.overlapping_modularity(
        G, iter([*thirds(G), [*G][:2] * 2]), resolution=r
    )


def outcome(call, *args):
    try:
        return call(*args)
    except Exception as error:
        return type(error)


def same(ours, theirs):
    if isinstance(theirs, dict):
        return list(ours) == list(theirs) and all(map(same, ours.values(), theirs.values()))
    if isinstance(theirs, tuple):
        return all(map(same, ours, theirs))
    if isinstance(theirs, float | complex | np.floating):
        return not isinstance(ours, int) and ours == pytest.approx(
            theirs, rel=1e-11, abs=1e-12, nan_ok=True
        )
    return type(ours) is type(theirs) and ours == theirs


@pytest.mark.parametrize("name", CALLS)
@settings(max_examples=150)
@given(any_graphs(), st.sampled_from([1, 1, 0.5, Fraction(1, 2), np.float32(0.7)]))
def test_the_priority_changes_no_answer(name, G, resolution):
    expected = outcome(CALLS[name], G, resolution)
    with pytest.MonkeyPatch.context() as patch, nx.config(backend_priority=["hypercom"]):
        patch.setitem(vars(backend), "should_run", lambda *_: True)
        found = outcome(CALLS[name], G, resolution)
    # Labels that networkx cannot compare tie in the graph's order.
    assert same(found, expected) or ("greedy" in name and expected is TypeError)


@pytest.mark.parametrize("name", [name for name in CALLS if name != "overlapping"])
def test_ordinary_graphs_do_run_on_the_kernels(name, monkeypatch):
    ran = []
    monkeypatch.setitem(vars(backend), "should_run", lambda *call: ran.append(call) or True)
    monkeypatch.setattr(exact.Inexact, "__init__", lambda self: pytest.fail("left to networkx"))
    G = nx.les_miserables_graph()
    with nx.config(backend_priority=["hypercom"]):
        for graph in (G, Named(G), G.subgraph(list(G)[5:])):
            outcome(CALLS[name], graph, 1)
    assert len(ran) >= 3


def test_k_components_is_the_same(monkeypatch):
    G = nx.les_miserables_graph()
    expected = nx.approximation.k_components(G)
    monkeypatch.setitem(vars(backend), "should_run", lambda *_: True)
    with nx.config(backend_priority=["hypercom"]):
        assert nx.approximation.k_components(G) == expected


def test_a_weight_assigned_after_a_call_is_seen(karate):
    before = community.modularity(karate, thirds(karate), backend="hypercom")
    karate[0][1]["weight"] = 500
    after = community.modularity(karate, thirds(karate), backend="hypercom")
    assert before != after == pytest.approx(community.modularity(karate, thirds(karate)))


@pytest.mark.parametrize("weight", [math.nan, -1, Fraction(1, 2), "2"])
def test_louvain_stays_on_networkx_with_odd_weights(karate, weight, monkeypatch):
    monkeypatch.setattr(policy, "_FIRST_CALL", 1)
    monkeypatch.setattr(policy, "_small_calls", policy.SmallCalls())
    monkeypatch.setattr(policy, "_COMPILING", 0)
    assert backend.should_run("louvain_communities", (karate,), {}) is True
    karate[0][1]["weight"] = weight
    assert "a weight is" in backend.should_run("louvain_communities", (karate,), {})


def test_a_view_is_declined_without_being_walked(karate):
    view = nx.subgraph_view(karate, filter_node=lambda node: pytest.fail("walked"))
    assert "view" in backend.should_run("triangles", (view,), {})
