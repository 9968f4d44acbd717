import pickle

import networkx as nx
import pytest

import nx_hypercom as hc
from nx_hypercom_backends.networkx.interface import backend
from support import run_python


def test_priority_leaves_small_graphs_alone_and_takes_large_ones():
    run_python(
        """
        import sys, networkx as nx
        G = nx.karate_club_graph()
        parts = nx.community.louvain_communities(G, seed=1)
        nx.community.modularity(G, parts), nx.triangles(G), nx.shortest_path(G, 0, 9)
        assert "numba" not in sys.modules
        assert parts == nx.community.louvain_communities(G, seed=1, backend="networkx")
        G = nx.ring_of_cliques(1500, 10)
        nx.community.louvain_communities(G)
        assert "nx_hypercom.algorithms.modularity.level" in sys.modules
        assert "igraph" not in sys.modules
        """,
        NETWORKX_BACKEND_PRIORITY="hypercom",
    )


def test_declined_calls_have_reasons(karate):
    assert "weight" in backend.can_run("clustering", (karate, None, len), {})
    assert "nodes" in backend.should_run("triangles", (karate, 0), {})
    assert "fewer than" in backend.should_run("core_number", (), {"G": karate})


def test_negative_weights_fall_back_to_networkx(karate, monkeypatch):
    monkeypatch.setattr(backend, "should_run", lambda *_: True)
    karate[0][1]["weight"] = -1
    expected = nx.community.louvain_communities(karate, seed=1)
    with nx.config(backend_priority=["hypercom"]):
        assert list(nx.community.louvain_partitions(karate, seed=1))[-1] == expected


def test_caches_respect_the_weight_argument_and_views(karate):
    halves = [set(range(17)), set(range(17, 34))]
    for weight in ("weight", None, "other", "weight"):
        ours = nx.community.modularity(karate, halves, weight, backend="hypercom")
        assert ours == pytest.approx(nx.community.modularity(karate, halves, weight))
    view = karate.subgraph(range(20))
    for _ in range(2):
        for G in (karate, view):
            assert nx.triangles(G, backend="hypercom") == nx.triangles(G)
        karate.remove_edges_from([(0, 1)])


def test_a_converted_graph_serves_our_calls_and_networkx_s(karate):
    converted = hc.to_csr(karate)
    parts = nx.community.louvain_communities(converted, seed=1)
    assert hc.fit_hyperbolic_communities(converted, parts) == hc.fit_hyperbolic_communities(
        karate, parts
    )
    with nx.config(fallback_to_nx=True):
        assert nx.pagerank(converted) == pytest.approx(nx.pagerank(karate))


def test_mixed_labels_work_where_networkx_cannot_break_ties():
    G = nx.relabel_nodes(nx.ring_of_cliques(3, 4), {0: "a", 5: (1,), 9: 2.5})
    found = nx.community.greedy_modularity_communities(G, backend="hypercom")
    assert set(found) == {frozenset(c) for c in (["a", 1, 2, 3], [4, (1,), 6, 7], [8, 2.5, 10, 11])}


def test_the_policy_names_kernels_that_exist():
    from nx_hypercom_backends.networkx import policy

    kernels = {speed_up.kernel for speed_up in policy._SPEED_UPS.values()}
    assert len(kernels) > 10
    assert {policy._is_compiled(kernel) for kernel in kernels} <= {True, False}


def test_many_small_calls_move_to_the_backend_and_a_repeated_call_keeps_its_result():
    done = run_python(
        """
        import sys, networkx as nx
        G = nx.gnm_random_graph(3000, 30_000, seed=1)
        def divide(first, **backend):
            view = G.subgraph(range(first, first + 150))
            return nx.community.louvain_communities(view, seed=1, **backend)
        before = divide(0)
        print(before == divide(0, backend="networkx"), "numba" in sys.modules)
        later = [divide(first) for first in range(1, 40)]
        with nx.config(backend_priority=[]):
            print(later[-1] == divide(39, backend="hypercom") != divide(39))
        print(before == divide(0) != divide(0, backend="hypercom"))
        """,
        NETWORKX_BACKEND_PRIORITY="hypercom",
    )
    assert done.stdout.split() == ["True", "False", "True", "True"]


def test_a_call_that_an_earlier_process_declined_is_compiled_in_the_next(tmp_path):
    code = """
        import networkx as nx, nx_hypercom.runtime.jit
        from nx_hypercom.algorithms.structure.cores import _number_layers
        for _ in range(2):
            nx.onion_layers(nx.path_graph(12_000))
        print(len(_number_layers.signatures))
    """
    settings = {"NETWORKX_BACKEND_PRIORITY": "hypercom", "NUMBA_CACHE_DIR": str(tmp_path)}
    assert [run_python(code, **settings).stdout for _ in range(2)] == ["0\n", "1\n"]


def test_a_view_follows_the_order_of_its_changed_parent(karate):
    assert list(hc.to_csr(karate.subgraph([9, 2, 5]))) == [2, 5, 9]
    karate.remove_node(2)
    karate.add_node(2)
    assert list(hc.to_csr(karate.subgraph([9, 2, 5]))) == [5, 9, 2]
    assert b"nx_hypercom" not in pickle.dumps(karate)
