import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.runtime.arrays import as_ids, as_ints
from nx_hypercom.temporal import factorization, relevance
from nx_hypercom.temporal.step import _sides
from support import labels_of, nmi, seeds, varied_graphs


def dynamic(graphs, k=None, **options):
    return hc.dynamic_communities(graphs, k, seed=1, **options)


@given(seeds, st.booleans(), st.floats(0.1, 1))
def test_the_posterior_is_the_stated_one_and_never_falls(seed, directed, alpha):
    rng, n, k = np.random.default_rng(seed), 9, 3
    arcs = (rng.random((n, n)) < 0.5) * (0.1 + rng.random((n, n))) * (1 - np.eye(n))
    weights = arcs if directed else arcs + arcs.T
    graph = _sides(sp.csr_array(arcs + arcs.T), sp.csr_array(arcs) if directed else None)
    size = len(graph.strengths)
    slots = factorization.Slots(
        as_ints(np.arange(size + 1) * k), as_ids(np.tile(range(k), size)), k
    )
    ends, past = rng.random((2, size * k))
    first = ends.reshape(size, k).copy()
    posteriors = factorization.factorize(graph, slots, ends, past, alpha, 50)
    assert (np.diff(posteriors) >= -1e-9).all()

    sources, targets = first[:n], first[-n:]
    scale = np.sqrt((sources.sum(axis=0) + targets.sum(axis=0)) / 2)
    g, h = (side / side.sum(axis=0) * scale for side in (sources, targets))
    means = (
        g @ h.T
        + factorization.BACKGROUND
        * np.outer(weights.sum(axis=1), weights.sum(axis=0))
        / weights.sum()
    )
    likelihood = ((weights * np.log(means)).sum() * alpha - (g @ h.T).sum()) * (1 + directed)
    prior = 2 * (1 - alpha) * past @ np.log(np.vstack([g, h])[:size]).ravel()
    assert posteriors[0] == pytest.approx(likelihood + prior)


@given(seeds)
def test_relevance_is_the_modularity_that_networkx_sees_lost(seed):
    G = nx.connected_watts_strogatz_graph(20, 4, 0.4, seed=seed)
    labels = as_ids(np.random.default_rng(seed).permutation(20) % 4)
    lost, _, _, heirs = relevance.losses(nx.to_scipy_sparse_array(G, dtype=float), labels, 4)

    def modularity(labels):
        return nx.community.modularity(G, nx.utils.groups(dict(enumerate(labels))).values())

    for c in range(4):
        assert lost[c] == pytest.approx(
            modularity(labels) - modularity(np.where(labels == c, heirs, labels))
        )


@given(st.lists(varied_graphs(), max_size=3), st.none() | st.integers(1, 3))
def test_any_sequence_gives_partitions_and_equals_feeding_one_at_a_time(graphs, k):
    result, stepwise = dynamic(graphs, k), dynamic([], k)
    for G, parts, cover, shares in zip(
        graphs, result.partitions, result.covers(0.2), result.memberships, strict=True
    ):
        stepwise = stepwise.update(G)
        assert nx.community.is_partition(G, parts)
        assert len(parts) <= (k or len(G))
        assert all(part <= wide for part, wide in zip(parts, cover, strict=True))
        assert np.asarray(shares).sum(axis=1) == pytest.approx(np.ones(len(G)))
    assert stepwise == result
    assert all(0.8 <= alpha <= 1 for alpha in result.alphas)


def quality(graphs, result):
    truths = (labels_of(G, G.graph["partition"]) for G in graphs)
    return np.mean(
        [nmi(t, labels_of(G, p)) for t, G, p in zip(truths, graphs, result.partitions, strict=True)]
    )


def test_the_past_helps_and_ids_persist():
    graphs = hc.synfix_sequence(z_out=7, seed=1)
    result = dynamic(graphs)
    assert quality(graphs, result) > max(0.92, quality(graphs, dynamic(graphs, alpha=1)))
    assert result.ids == [(0, 1, 2, 3)] * 10
    assert np.mean([G.size() for G in graphs]) == pytest.approx(128 * 16 / 2, rel=0.03)
    assert len(hc.fit_hyperbolic_communities(graphs[3], result.partitions[3])) == 4
    assert len(result.plot().axes[0].patches) == 40
    for k in (2, 4, 6):
        assert {len(parts) for parts in dynamic(graphs, k).partitions} == {k}


def test_births_and_deaths_forwards_and_backwards():
    graphs = hc.synvar_sequence(seed=1)
    assert dynamic(graphs).births == [(0, 1), (2,), (3,), (4,), (5,)]
    backwards = dynamic(graphs[::-1])
    assert [len(ids) for ids in backwards.deaths] == [0, 1, 1, 1, 1]
    assert quality(graphs[::-1], backwards) > 0.97


def test_nodes_that_are_away_come_back_to_their_community():
    both, one = nx.barbell_graph(6, 0), nx.complete_graph(6)
    result = dynamic([both, one, nx.Graph(), nx.DiGraph(both)])
    assert result.partitions[3] == result.partitions[0]
    assert result.ids[3] == result.ids[0] == result.births[3]


def test_weights_count_but_not_their_unit_and_overlap_shows():
    G = nx.complete_graph(13)
    nx.set_edge_attributes(
        G, {(u, v): 1e6 if v <= 6 or u >= 6 else 1.0 for u, v in G.edges}, "weight"
    )
    assert sorted(map(sorted, dynamic([G]).covers(0.3)[0])) == [list(range(7)), list(range(6, 13))]
    assert len(dynamic([G], weight=None).partitions[0]) == 1


@pytest.mark.parametrize("options", [{"alpha": 0}, {"alpha": 1.2}, {"n_communities": 0}])
def test_bad_options(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        hc.dynamic_communities([], **options)
