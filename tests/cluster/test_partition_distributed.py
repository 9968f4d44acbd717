import dask.dataframe as dd
import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc
from nx_hypercom.cluster import blocks, partition


def divide(G, parts=3, **options):
    edges = dd.from_pandas(nx.to_pandas_edgelist(G), parts)
    found = hc.partition_distributed(edges, **options).compute()
    assert found.node.tolist() == sorted(G)
    return found.groupby("community").node.agg(set).tolist()


def planted(directed):
    G = nx.planted_partition_graph(12, 25, 0.25, 0.02, seed=1, directed=directed)
    G = nx.compose(nx.empty_graph(len(G), type(G)), G)  # with the nodes in sorted order
    weights = np.random.default_rng(1).lognormal(size=G.size())
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    return G


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "options",
    [{}, {"weight": "weight"}, {"weight": "weight", "transform": None, "resolution": 2.0}],
)
def test_a_small_graph_gets_the_communities_of_leiden(in_turn, directed, options):
    G, options = planted(directed), options | {"directed": directed, "seed": 3}
    assert divide(G, **options) == hc.leiden_communities(G, **options)


@pytest.mark.parametrize(
    ("G", "options"),
    [
        (planted(False), {}),
        (planted(True), {"weight": "weight"}),
        (nx.random_geometric_graph(400, 0.1, seed=1), {"resolution": 0.5}),
    ],
)
def test_on_several_levels_the_modularity_is_leiden_s(
    in_turn, small_tasks, monkeypatch, G, options
):
    monkeypatch.setattr(blocks, "ENTRIES_IN_A_BLOCK", 2500)
    settings = options | {"directed": G.is_directed(), "transform": None, "seed": 1}
    found, in_memory = divide(G, **settings), hc.leiden_communities(G, **settings)
    options = {"weight": None} | options
    ours, theirs = (nx.community.modularity(G, each, **options) for each in (found, in_memory))
    assert ours >= theirs - 0.01
    assert list(map(len, found)) == sorted(map(len, found), reverse=True)


def test_the_seed_decides_and_the_partitions_do_not(in_turn, small_tasks):
    G = nx.gnm_random_graph(150, 450, seed=1)
    G.remove_nodes_from(list(nx.isolates(G)))
    assert divide(G, 1, seed=1) == divide(G, 4, seed=1) != divide(G, 1, seed=2)


def test_a_level_that_does_not_shrink_is_the_last(in_turn, monkeypatch):
    monkeypatch.setattr(partition, "ENTRIES_ON_A_WORKER", 0)
    G = nx.ring_of_cliques(5, 4)
    assert sorted(map(sorted, divide(G, seed=1))) == np.arange(20).reshape(5, 4).tolist()
    assert len(divide(G, resolution=100, seed=1)) == 20
