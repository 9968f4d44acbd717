"""Itemsets, co-purchase graphs and overlapping groups."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from functools import partial

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, faster, once, timed, within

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
