"""The participation coefficient, the z-score, and the coreness of senders and receivers."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from support import KINDS, draw_kind, kinds_with_covers

pytestmark = pytest.mark.filterwarnings("ignore::nx_hypercom.InputWarning")


def list_ties(G, node, weight):
    """The other end and the weight of each edge at the node, in either direction."""
    return [
        (v if u == node else u, data[weight] if weight else 1)
        for u, v, data in G.edges(data=True)
        if u != v and node in (u, v)
    ]


@pytest.mark.parametrize("kind", ["plain", *KINDS])
@settings(max_examples=30)
@given(data=st.data())
def test_both_scores_equal_their_definitions(kind, data):
    G, cover, options = data.draw(kinds_with_covers(kind, 14))
    model, weight = hc.fit_hyperbolic_communities(G, cover, **options), options.get("weight")
    group = {node: at for at, members in enumerate(model.partition()) for node in members}
    for row in model.to_node_records():
        sums = Counter()
        for other, w in list_ties(G, row["node"], weight):
            sums[group[other]] += w
        expected = 1 - sum((w / sums.total()) ** 2 for w in sums.values()) if sums.total() else 0
        assert row["participation"] == pytest.approx(expected)
        if row["community"] is None:
            assert row["within_z"] is None
            continue
        own, side = model[row["community"]], G.nodes[row["node"]].get("bipartite")
        internal = {
            u: sum(w for other, w in list_ties(G, u, weight) if other in own)
            for u in own
            if G.nodes[u].get("bipartite") == side
        }
        values = np.array([*internal.values()])
        expected = (internal[row["node"]] - values.mean()) / (values.std() or 1)
        assert row["within_z"] == pytest.approx(expected, abs=1e-9)


def test_the_scores_of_the_karate_club(karate):
    table = hc.fit_hyperbolic_communities(karate, "club").to_node_frame().set_index("node")
    assert table.participation[0] == pytest.approx(1 - (15 / 16) ** 2 - (1 / 16) ** 2)
    assert table.participation[11] == 0
    assert table.within_z.idxmax() in (0, 33)


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_unit_of_the_weights_does_not_matter(factor):
    G, options = draw_kind("weighted", 30, 1)
    tables = []
    for _ in range(2):
        model = hc.fit_hyperbolic_communities(G, [range(15), range(15, 30)], **options)
        tables.append(model.to_node_frame()[["participation", "within_z"]].to_numpy())
        nx.set_edge_attributes(G, {(u, v): w * factor for u, v, w in G.edges(data="w")}, "w")
    assert tables[1] == pytest.approx(tables[0])


@pytest.mark.parametrize("shape", ["hyperbolic", "corner"])
def test_senders_and_receivers_have_their_own_coreness(shape):
    G, options = draw_kind("directed", 25, 1)
    model = hc.fit_hyperbolic_communities(G, [range(20)], shape=shape, **options)
    table, (own,) = model.to_node_frame().set_index("node"), model
    assert table.out_coreness[list(own.rows)].tolist() == (own.shape.row_degrees() / 20).tolist()
    assert (
        table.in_coreness[list(own.columns)].tolist() == (own.shape.column_degrees() / 20).tolist()
    )
    assert table.coreness.tolist() == ((table.out_coreness + table.in_coreness) / 2).tolist()
    assert (table.out_coreness != table.in_coreness).any()
