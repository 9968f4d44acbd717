import igraph as ig
import networkx as nx
import pytest
from hypothesis import given

import nx_hypercom as hc
from support import as_igraph, graphs_with_covers
from twins import hyperbolic as twin

COLUMNS = ["node", "community", "rank", "core", "coreness", "degree", "inside_degree"]


@given(graphs_with_covers())
def test_rows_against_counting_by_hand(case):
    G, cover = case
    model, expected = hc.fit_hyperbolic_communities(G, cover), []
    for position, c in enumerate(model):
        area = twin.area_pairs(len(c), *twin.parameters(c))
        for rank, node in enumerate(c):
            coreness = sum(rank in pair for pair in area) / max(len(c) - 1, 1)
            degrees = G.degree[node], G.subgraph(c).degree[node]
            expected.append((node, position, rank, node in c.core, coreness, *degrees))
    others = [node for node in G if not any(node in group for group in cover)]
    expected += [(node, None, None, False, 0, G.degree[node], 0) for node in others]
    found = [{name: row[name] for name in COLUMNS} for row in model.to_node_records()]
    assert found == [dict(zip(COLUMNS, row, strict=True)) for row in expected]
    assert model.to_node_frame().shape == (len(expected), 10)  # the others have their own tests

    assert list(model.unassigned) == others
    assert model.membership == {u: next(iter(model.ranks(u))) for u in G if u not in others}
    assert nx.community.is_partition(G, model.partition())
    clustering = model.to_igraph(as_igraph(G), partition=True)
    assert [set(group) for group in clustering if group] == model.partition()


def test_a_model_that_leaves_nodes_out_goes_back_into_both_libraries(karate):
    karate.add_nodes_from([34, 35])
    model, g = hc.fit_hyperbolic_communities(karate, "club"), as_igraph(karate)
    clustering = model.to_igraph(g, partition=True)
    modularity = nx.community.modularity(karate, model.partition(), weight=None)
    assert modularity == pytest.approx(clustering.modularity) == pytest.approx(0.3582, abs=1e-4)
    assert 0 < ig.compare_communities(clustering, g.components(), "nmi") < 1
    frame = model.to_node_frame()
    assert (frame.community.dtype, frame["rank"].isna().sum()) == ("Int64", 2)
    assert frame.label[0] == "Mr. Hi"


def test_look_up_by_label(karate):
    model = hc.fit_hyperbolic_communities(karate, "club")
    assert model["Officer"] is model[1]
    with pytest.raises(KeyError, match="the labels are .'Mr. Hi', 'Officer'"):
        model["officer"]
    numbered = hc.fit_hyperbolic_communities(karate, {u: 7 - 7 * (u % 2) for u in karate})
    assert numbered.by_label(7) is numbered[1]
    with pytest.raises(KeyError, match="use a position"):
        hc.fit_hyperbolic_communities(karate)["all"]


@pytest.mark.parametrize("attribute", ["name", "_nx_name"])
def test_igraph_names_come_with_the_indices(attribute):
    g = ig.Graph.Star(4, center=2)
    g.vs[attribute] = list("abcd")
    model = hc.fit_hyperbolic_communities(g)
    assert (model[0].core, model[0].core_names, model[0].tail_names) == ((2,), ("c",), (*"abd",))
    assert model.to_node_frame()[["node", "name"]].to_numpy()[0].tolist() == [2, "c"]


def test_nodes_of_mixed_types_stay_as_they_are():
    frame = hc.fit_hyperbolic_communities(nx.path_graph([1, 2.5, 3])).to_node_frame()
    assert list(map(repr, frame.node)) == ["2.5", "1", "3"]


def test_a_long_table_leads_with_the_largest_and_sums_up_the_tiny():
    G = nx.disjoint_union_all([nx.empty_graph(30), nx.path_graph(2), *map(nx.star_graph, (9, 99))])
    model = hc.fit_hyperbolic_communities(G, nx.connected_components(G))
    *rows, rest = str(model).splitlines()[3:]
    assert [row.split()[:2] for row in rows] == [["32", "100"], ["31", "10"]]
    assert rest == "... and 31 more of 1 to 2 nodes; summary(None) lists all"
    assert rest in model._repr_html_()
    assert len(model.summary(None).splitlines()) == 3 + 33
    assert len(model.plot().axes) == 2
    assert model[32].height_share == model[32].tail_share == 0
