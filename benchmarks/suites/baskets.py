"""Itemsets, co-purchase graphs and overlapping groups."""

import contextlib
import io
import warnings
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, faster, once, seconds, timed, within

FILES = {"groceries": "groceries/groceries.csv.gz", "retail": "retail/retail.dat.gz"}


def itemsets() -> Iterator[Figure]:
    import pandas as pd
    from mlxtend.frequent_patterns import fpgrowth
    from mlxtend.preprocessing import TransactionEncoder

    warnings.simplefilter("ignore")
    for name, file in FILES.items():
        baskets = hc.read_baskets(data.path(file))
        ours, found = timed(partial(hc.frequent_itemsets, baskets, 0.001))
        # The peer's table is built off the clock, and as a sparse one only where it must be.
        table = TransactionEncoder().fit_transform(baskets, sparse=True)
        sparse = table.shape[1] > 1000
        frame = (
            pd.DataFrame.sparse.from_spmatrix(table) if sparse else pd.DataFrame(table.toarray())
        )
        theirs, expected = once(partial(fpgrowth, frame, 0.001))
        if len(expected) != len(found):
            raise AssertionError(f"{len(found)} itemsets, where mlxtend has {len(expected)}")
        case = f"{name}: {len(found):,} itemsets at support 0.001"
        yield faster(case, ours, "mlxtend's fpgrowth", theirs, 10)


def _shuffled(baskets: list[list[Any]], rng: np.random.Generator) -> list[list[Any]]:
    """The same items, dealt at random into baskets of the same sizes."""
    items = list(chain.from_iterable(baskets))
    dealt = map(items.__getitem__, rng.permutation(len(items)).tolist())
    return [list(islice(dealt, len(basket))) for basket in baskets]


def _holding(rules: Any, baskets: list[list[Any]]) -> str:
    """How many of the rules have a lift above 1 in these baskets."""
    holders = defaultdict(set)
    for at, basket in enumerate(baskets):
        for item in basket:
            holders[item].add(at)
    held = []
    for rule in rules:
        left, right = (set.intersection(*map(holders.__getitem__, side)) for side in rule[:2])
        held.append(len(left & right) * len(baskets) > len(left) * len(right))
    return f"{np.mean(held):.0%} of {len(held):,}"


def rules() -> Iterator[Figure]:
    warnings.simplefilter("ignore")
    for name, file in (FILES | {"bakery": "bread-basket/BreadBasket_DMS.csv.gz"}).items():
        baskets, rng = hc.read_baskets(data.path(file)), np.random.default_rng(1)
        mixed = [baskets[at] for at in rng.permutation(len(baskets))]
        first, second = mixed[::2], mixed[1::2]
        time_taken, found = timed(partial(hc.association_rules, first), 1)
        plain = partial(hc.association_rules, min_support=0.001, min_lift=1, max_size=3)
        ours, peer = _holding(found, second), _holding(plain(first), second)
        case = f"{name}: rules from half of the baskets with a lift above 1 in the other half"
        met = int(ours.partition("%")[0]) >= 90
        yield Figure(case, f"{ours}, in {seconds(time_taken)}", f"untested: {peer}", "90%", met)
        dealt = [_shuffled(baskets, rng) for _ in range(3)]
        counts = [len(hc.association_rules(each)) for each in dealt]
        case, peer = (
            f"{name}, items shuffled three times: rules",
            f"untested: {len(plain(dealt[0])):,}",
        )
        yield Figure(case, ", ".join(map(str, counts)), peer, "almost none", max(counts) <= 2)


def local_fitness() -> Iterator[Figure]:
    with contextlib.redirect_stdout(io.StringIO()):  # cdlib lists its missing extras
        from cdlib.algorithms import lfm

    G = data.graph("ca-grqc", "networkx")
    ours = timed(lambda: hc.local_fitness_communities(G, seed=1))[0]
    yield faster("local fitness on ca-grqc", ours, "cdlib's lfm", once(lambda: lfm(G, 1.0))[0], 20)


def retail() -> Iterator[Figure]:
    baskets = hc.read_baskets(data.path(FILES["retail"]))
    time_taken = timed(partial(hc.copurchase_graph, baskets, output="csr"))[0]
    yield within("retail: the co-purchase graph as CSR", time_taken, 2)
    graph = hc.copurchase_graph(baskets, min_weight=0.02, output="csr")
    time_taken, groups = timed(partial(hc.clique_percolation, graph, 3, intensity="auto"), 1)
    yield within("retail: weighted percolation, k = 3, automatic intensity", time_taken, 30, 2000)
    time_taken = timed(partial(hc.cover_quality, graph, groups))[0]
    yield within(f"retail: the quality of those {len(groups):,} groups", time_taken, 2)
