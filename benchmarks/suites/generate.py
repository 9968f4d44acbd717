"""Generating graphs and testing cores."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, faster, once, timed, within


def _block_densities(count: int, size: int, edges: int) -> list[list[float]]:
    """A block model with as many edges, and one stray edge a node as in HyGen."""
    n = count * size
    densities = np.full((count, count), 1 / n)
    np.fill_diagonal(densities, (edges - n / 2) / (count * size * (size - 1) / 2))
    return densities.tolist()


def ten_million_edges() -> Iterator[Figure]:
    hc.hygen_graph(2, output="scipy")
    for count, size in ((270, 1000), (11_000, 150)):
        ours, (matrix, _) = timed(
            partial(hc.hygen_graph, count, size=size, output="scipy", seed=1), warm=False
        )
        edges = matrix.nnz // 2
        del matrix
        yield within(f"{edges:,} edges on {count * size:,} nodes to scipy", ours, 3, 1000)


def beside_igraph() -> Iterator[Figure]:
    ours, (matrix, _) = timed(partial(hc.hygen_graph, 270, size=1000, output="scipy", seed=1))
    densities = _block_densities(270, 1000, matrix.nnz // 2)
    theirs, g = timed(lambda: ig.Graph.SBM(densities, [1000] * 270), warm=False)
    rate, peer = matrix.nnz / 2 / ours / 1e6, g.ecount() / theirs / 1e6
    yield Figure(
        "million edges a second",
        f"{rate:.1f}",
        f"igraph's `Graph.SBM`: {peer:.1f}",
        "more",
        rate > peer,
    )


def to_networkx() -> Iterator[Figure]:
    ours, G = timed(partial(hc.hygen_graph, 250, size=200, seed=1))
    n, edges = len(G), G.size()
    del G
    case = f"{edges:,} edges on {n:,} nodes to networkx"
    blocks = partial(
        nx.stochastic_block_model, [200] * 250, _block_densities(250, 200, edges), seed=1
    )
    yield faster(case, ours, "`stochastic_block_model`", once(blocks)[0])
    sizes = {"max_degree": 100, "min_community": 150, "max_community": 250}
    lfr = partial(
        nx.LFR_benchmark_graph, n, 2.5, 1.5, 0.1, average_degree=2 * edges / n, **sizes, seed=1
    )
    theirs, peer = once(lfr)
    yield faster(case, ours, f"`LFR_benchmark_graph`, {peer.size():,} edges", theirs)


def bootstrap() -> Iterator[Figure]:
    clustering = data.graph("email-eu-core", "igraph").simplify().community_leiden("modularity")
    time_taken, _ = timed(lambda: hc.likelihood_ratio_test(clustering, seed=1))
    yield within("email-eu-core: 199 samples for each Leiden community", time_taken, 10)


def _quartiles(model: Any, measure: Any) -> str:
    return " / ".join(
        f"{float(f'{q:.3g}'):,g}" for q in np.quantile(list(map(measure, model)), [0.25, 0.5, 0.75])
    )


def look_alike() -> Iterator[Figure]:
    graph, listed = data.graph("com-dblp"), data.dblp_communities()
    large = [nodes for nodes in listed if len(nodes) >= 100]
    measures = {
        "size": len,
        "core share": lambda c: c.core_share,
        "height share (H / n)": lambda c: c.height_share,
    }
    for name, communities in (
        ("all 5,000", listed),
        (f"the {len(large)} of 100 nodes or more", large),
    ):
        model = hc.fit_hyperbolic_communities(graph, communities, shape="hyperbolic")
        surrogate = hc.hygen_like(model, output="scipy", seed=1)
        again = hc.fit_hyperbolic_communities(*surrogate, shape="hyperbolic")
        for what, measure in measures.items():
            case = f"`hygen_like` of com-dblp, {name}, fitted again: quartiles of {what}"
            yield Figure(
                case, _quartiles(again, measure), f"original: {_quartiles(model, measure)}"
            )
