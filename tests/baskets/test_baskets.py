import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.baskets import copurchase

baskets = st.lists(st.lists(st.sampled_from("abcdefg"), max_size=8), max_size=14)
THESIS = ["facdgimp", "abcflmo", "bfhjo"]


def brute_force(listed):
    subsets = (some for b in listed for size in range(1, 8) for some in combinations(set(b), size))
    return Counter(map(frozenset, subsets))


def test_the_thesis_example():
    G = hc.copurchase_graph(map(list, THESIS))
    assert (G["a"]["f"]["weight"], G["a"]["c"]["weight"], G.nodes["f"]["count"]) == (2 / 3, 1, 3)


@given(baskets, st.sampled_from([0, 0.25, 0.5]))
def test_the_graph_equals_a_count_of_pairs(listed, min_weight):
    G, counts = hc.copurchase_graph(listed, min_weight=min_weight), brute_force(listed)
    assert dict(G.nodes(data="count")) == {
        item: counts[frozenset(item)] for b in listed for item in b
    }
    for u, v in combinations(G, 2):
        both = counts[frozenset((u, v))]
        weight = both / sum(u in b or v in b for b in listed)
        assert G.get_edge_data(u, v) == (
            {"weight": weight, "count": both} if both and weight >= min_weight else None
        )


@given(baskets, st.integers(1, 5) | st.floats(0.01, 1), st.none() | st.integers(1, 3))
def test_itemsets_equal_a_brute_force_count(listed, support, max_size):
    least = support if isinstance(support, int) else support * len(listed) - 1e-9
    expected = {
        s: c for s, c in brute_force(listed).items() if c >= least and len(s) <= (max_size or 9)
    }
    assert hc.frequent_itemsets(listed, support, max_size=max_size) == expected


@given(baskets, st.sampled_from([0, 0.6]), st.sampled_from([None, ["abcd", "cdefg"]]))
def test_rules_equal_their_definitions(listed, confidence, groups):
    listed, expected = [*listed, list("abcdefg")], {}
    counts, n = brute_force(listed), len(listed)
    for itemset, both in counts.items():
        if both >= 2 and any(itemset <= set(group) for group in groups or ["abcdefg"]):
            for left in (s for s in counts if s < itemset and both / counts[s] >= confidence):
                a, b = counts[left], counts[itemset - left]
                expected[left, itemset - left] = pytest.approx(
                    (both / n, both / a, both * n / a / b, both / math.sqrt(a * b))
                )
    rules = hc.association_rules(
        listed,
        communities=groups and list(map(list, groups)),
        min_support=2,
        min_confidence=confidence,
    )
    assert len(rules) == len(expected)
    assert {rule[:2]: rule[2:6] for rule in rules} == expected


def test_every_form_of_baskets():
    listed = [list(b) for b in THESIS]
    long = [(order, item) for order, b in enumerate(listed) for item in b + b[:1]]
    frame = pd.DataFrame(long, columns=["order", "item"])
    wide, expected = pd.crosstab(frame.order, frame.item) > 0, hc.frequent_itemsets(listed, 2)
    for form in (dict(enumerate(listed)), map(set, listed), frame, wide, wide.astype(int)):
        assert hc.frequent_itemsets(form, 2) == expected
    assert hc.frequent_itemsets(long, 2, columns=(0, 1)) == expected
    weights = nx.to_numpy_array(hc.copurchase_graph(listed))
    for matrix in (sp.csr_array(wide.to_numpy() * 3), wide.to_numpy()):
        assert (hc.copurchase_graph(matrix, output="scipy").toarray() == weights).all()
    assert hc.copurchase_graph(listed, output="igraph").vs["name"] == list(wide)


def test_groups_give_rare_products_their_rules():
    listed = (
        [["milk", "bread"]] * 500 + [["milk"]] * 300 + [["nori", "wasabi", "milk"]] * 3 + [["nori"]]
    )
    assert hc.association_rules(listed).recommend("nori") == []
    rules = hc.association_rules(listed, communities=[["milk", "bread"], ["nori", "wasabi"], []])
    assert rules.min_counts == (125, 2, 2)
    assert rules.recommend("nori", by="confidence") == [("wasabi", 0.75)]
    assert [item for item, _ in rules.recommend(["nori", "bread"])] == ["wasabi", "milk"]


def test_a_huge_basket_works_until_it_meets_a_limit(monkeypatch):
    listed = [range(50_000), [1, 2], [1, 2], []]
    assert len(hc.frequent_itemsets(listed, 2)) == 3
    with pytest.raises(ValueError, match="limit of 2,000,000 itemsets"):
        hc.frequent_itemsets(listed, 1)
    with pytest.raises(ValueError, match="limit of 5,000,000 rules"):
        hc.association_rules([range(16)])
    assert hc.association_rules([range(40)] * 2, communities=[range(40)]).max_sizes == (2,)
    assert hc.copurchase_graph([range(1000)], output="csr").number_of_edges() == math.comb(1000, 2)
    monkeypatch.setattr(copurchase, "MAX_EDGES", 100_000)
    with pytest.raises(ValueError, match="largest has 50,000 items"):
        hc.copurchase_graph(listed)


@pytest.mark.parametrize(
    ("listed", "support", "error", "message"),
    [
        (["milk", "bread"], 1, TypeError, r"baskets\[0\] must be a collection"),
        ([["a"]], 0, ValueError, "min_support must be"),
        ([["a"]], 2.0, ValueError, "a count as an int"),
        ([["a", np.nan]], 1, ValueError, "nan for its item"),
        (pd.DataFrame({"a": ["x"], "b": ["y"], "c": ["z"]}), 1, ValueError, "columns="),
    ],
)
def test_bad_baskets(listed, support, error, message):
    with pytest.raises(error, match=message):
        hc.frequent_itemsets(listed, support)


def test_groceries_reference_figures(data):
    listed = hc.read_baskets(data / "groceries" / "groceries.csv.gz")
    assert [len(hc.frequent_itemsets(listed, support)) for support in (0.01, 0.001)] == [
        333,
        13_492,
    ]
