"""Weighted, directed and bipartite fits against the exhaustive twin."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from support import KINDS, draw_kind, graphs, kinds_with_covers
from twins.hyperbolic import parameters
from twins.kinds import observe

fit = hc.fit_hyperbolic_communities


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_each_community_and_the_whole_graph_equal_the_twin(kind, data):
    G, cover, options = data.draw(kinds_with_covers(kind))
    model, twin = fit(G, cover, shape="hyperbolic", **options), observe(G, options)
    for members, community in zip(cover, model, strict=True):
        rows, columns = twin.rank(members)
        if twin.two_sided:
            assert (list(community.rows), list(community.columns)) == (rows, columns)
            assert set(community.core) == {*community.row_core, *community.column_core}
        else:
            assert list(community.nodes) == rows
        assert sorted(community.core + community.tail) == sorted(community) == sorted(members)
        likelihood, shape = twin.best_shape(members)
        assert community.log_likelihood == pytest.approx(likelihood, abs=1e-9)
        assert parameters(community) == shape
    assert_regions_equal_the_twin(G, model, twin)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(data=st.data())
def test_the_whole_graph_with_corner_shapes_equals_the_twin(kind, data):
    G, cover, options = data.draw(kinds_with_covers(kind))
    assert_regions_equal_the_twin(G, fit(G, cover, shape="corner", **options), observe(G, options))


def assert_regions_equal_the_twin(G, model, twin):
    regions = twin.regions(model, list(map(parameters, model)))
    assert model.log_likelihood == pytest.approx(sum(map(twin.likelihood, regions)), abs=1e-9)
    expected = {
        pair: np.mean([twin.value[other] > 0 for other in pairs])
        for pairs in regions
        for pair in pairs
    }
    every = [(u, v) for u in G for v in G]
    for (u, v), graded in zip(every, model.link_probabilities(every), strict=True):
        wanted = expected.get((u, v), None if twin.directed else expected.get((v, u)))
        assert model.edge_probability(u, v) == pytest.approx(wanted or 0)
        assert (graded == 0) == (wanted is None)
        assert graded < 1


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2))
def test_communities_large_enough_for_the_rough_passes(kind, seed):
    n = {"weighted": 70, "directed": 32}.get(kind.split()[-1], 64)
    G, options = draw_kind(kind, n, seed, 0.8)
    (community,), twin = fit(G, shape="hyperbolic", **options), observe(G, options)
    assert community.log_likelihood == pytest.approx(twin.best_likelihood(G), abs=1e-8)


@settings(max_examples=25)
@given(kinds_with_covers("weighted"))
def test_a_weighted_joint_fit_counts_rightly_and_beats_blocks(case):
    G, cover, options = case
    model, twin = fit(G, cover, background="global", **options), observe(G, options)
    regions = twin.regions(model, list(map(parameters, model)))
    assert model.log_likelihood == pytest.approx(sum(map(twin.likelihood, regions)), abs=1e-9)
    blocks = fit(G, cover, background="global", shape="block", **options)
    assert model.log_likelihood >= blocks.log_likelihood - 1e-9


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "weighted" in kind])
@pytest.mark.parametrize("factor", [1e-200, 0.37, 1e200])
def test_the_unit_of_the_weights_does_not_matter_nor_do_equal_ones(kind, factor):
    G, options = draw_kind(kind, 40, 1)
    H, cover = G.copy(), [range(25), range(15, 40)]
    for *_, data in H.edges(data=True):
        data["w"] *= factor
    assert fit(H, cover, **options) == fit(G, cover, **options)
    nx.set_edge_attributes(H, factor, "w")
    assert fit(H, cover, **options) == fit(H, cover, **options | {"weight": None})


@pytest.mark.parametrize(
    ("name", "shape", "core", "gain"),
    [("memmott1999", (-1, -1, 50), (7, 25), 237.49), ("kevan1970", (0, 0, 42), (6, 21), 340.45)],
)
def test_reference_fits_of_pollination_webs(data, name, shape, core, gain):
    B = hc.read_graph(data / "networks" / f"{name}.edges.gz", bipartite=True)
    (web,), (block,) = (fit(B, bipartite=True, shape=each) for each in ("hyperbolic", "block"))
    assert (parameters(web), (len(web.row_core), len(web.column_core))) == (shape, core)
    assert web.log_likelihood - block.log_likelihood == pytest.approx(gain, abs=0.005)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=30)
@given(data=st.data())
def test_the_node_table_follows_the_communities(kind, data):
    G, cover, options = data.draw(kinds_with_covers(kind))
    model, twin = fit(G, cover, **options), observe(G, options)
    records = model.to_node_records()
    assert len(records) == sum(map(len, model)) + len(model.unassigned)
    for row in (row for row in records if row["community"] is not None):
        node, own = row["node"], model[row["community"]]
        sides = (
            [(own.rows, own.row_core), (own.columns, own.column_core)]
            if twin.two_sided
            else [(own.nodes, own.core)]
        )
        assert row["core"] == (node in own.core)
        assert (
            row["rank"]
            == model.ranks(node)[row["community"]]
            == next(s.index(node) for s, _ in sides if node in s)
        )
        assert row["tied"] == any(
            keys[other] == keys[node] and (other in core) != (node in core)
            for (side, core), keys in zip(sides, twin.keys(own), strict=False)
            if node in side
            for other in side
        )
        assert row["degree"] == sum(twin.value[p] > 0 for p in twin.pairs(G) if node in p)
        assert row["inside_degree"] == sum(twin.value[p] > 0 for p in twin.pairs(own) if node in p)
        if twin.directed:
            roles = {(1, 1): "core", (1, 0): "sender", (0, 1): "receiver", (0, 0): "tail"}
            assert row["role"] == roles[node in own.row_core, node in own.column_core]
            assert row["in_rank"] == own.columns.index(node)
        if twin.rows is not None:
            assert row["side"] == ("row" if node in twin.rows else "column")
        if "strength" in row:
            loop = G.get_edge_data(node, node, {"w": 0})["w"]
            assert row["strength"] == G.degree(node, "w") - 2 * loop


@given(graphs(min_nodes=1))
def test_members_with_the_same_neighbours_are_on_one_side_or_marked(G):
    rows = fit(G).to_node_records()
    for a in rows:
        for b in rows:
            u, v = a["node"], b["node"]
            if set(G[u]) - {v} == set(G[v]) - {u} and a["core"] != b["core"]:
                assert a["tied"]


@pytest.mark.parametrize("method", [{}, {"shape": "corner", "ranking": "likelihood", "seed": 1}])
@pytest.mark.parametrize("kind", KINDS)
def test_models_survive_saving_and_pickling_whole(kind, method, tmp_path):
    G, options = draw_kind(kind, 30, 3)
    model = fit(G, [range(20), range(12, 28), []], **options, **method)
    hc.save(model, tmp_path / "m.json")
    for copy in (hc.load(tmp_path / "m.json"), pickle.loads(pickle.dumps(model))):
        assert (copy, str(copy), copy.weight, copy.rows) == (
            model,
            str(model),
            model.weight,
            model.rows,
        )
        assert copy.to_node_records() == model.to_node_records()
        assert copy.to_records() == model.to_records()
        assert copy.description_length == model.description_length
        assert hc.community_evidence(copy) == hc.community_evidence(G, model)
        assert nx.utils.graphs_equal(hc.hygen_like(copy, seed=1), hc.hygen_like(model, seed=1))


@pytest.mark.parametrize("kind", ["directed", "bipartite"])
def test_true_communities_shorten_a_two_sided_description(kind):
    G = hc.hygen_two_sided([(40, 40, 1, 1, 20)] * 3, directed=kind == "directed", seed=1)
    truth, mixed, none = (
        fit(G, cover, **{kind: True}).description_length
        for cover in ("community", [node % 3 for node in G], [])
    )
    assert truth < 0.8 * none < none < mixed


@pytest.mark.parametrize("option", [{"background": "global"}, {"shape": "powerlaw"}])
def test_options_without_a_meaning_for_two_sides(option):
    with pytest.raises(ValueError, match="is not defined for the two-sided shapes of a directed"):
        fit(nx.path_graph(4, nx.DiGraph), directed=True, **option)
