"""Detecting communities."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np
from scipy import stats

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, seconds, within
from benchmarks.quality import labels_of, nmi

SIZES = stats.randint(60, 301)


def _compare(g: Any, truth: Any, seed: int) -> list[float]:
    """NMI of the detector, Leiden and Infomap, then the bits of the first two."""
    random.seed(seed)
    model, leiden = hc.detect_hyperbolic_communities(g, seed=seed), g.community_leiden("modularity")
    found = (labels_of(range(g.vcount()), c) for c in (model, leiden, g.community_infomap()))
    bits = model.description_length, hc.fit_hyperbolic_communities(leiden).description_length
    return [*(nmi(truth, labels) for labels in found), *bits]


def planted() -> Iterator[Figure]:
    for inside, outside, target in (
        (0.8, 0.001, 0.96),
        (0.8, 0.004, 0.93),
        (0.6, 0.008, 0.88),
        (0.5, 0.015, 0.80),
    ):
        options = {"size": SIZES, "density_in": inside, "density_out": outside, "output": "igraph"}
        graphs = [hc.hygen_graph(12, **options, seed=seed) for seed in range(5)]
        ours, leiden, infomap, *_ = np.mean(
            [_compare(g, g.vs["community"], 1) for g in graphs], axis=0
        )
        case = f"12 planted, densities {inside} and {outside}: mean NMI of 5 graphs"
        yield Figure(
            case,
            f"{ours:.3f}",
            f"Leiden {leiden:.3f}, Infomap {infomap:.3f}",
            f"{target:.2f}",
            ours >= target,
        )


def _labelled() -> Iterator[tuple[str, Any, Any]]:
    for name, file in (
        ("football", "football/football.gml"),
        ("polblogs", "polblogs/polblogs.gml.gz"),
    ):
        g = ig.Graph.from_networkx(nx.Graph(nx.read_gml(data.path(file), label="id")))
        g = g.simplify().connected_components().giant()
        yield name, g, g.vs["value"]
    departments = hc.read_communities(
        data.path("email-eu-core/email-Eu-core-department-labels.txt")
    )
    g = data.graph("email-eu-core", "igraph").simplify()
    yield "email-eu-core", g, labels_of(g.vs["name"], departments)


def published_labels() -> Iterator[Figure]:
    for name, g, truth in _labelled():
        ours, leiden, infomap, bits, peer_bits = np.mean(
            [_compare(g, truth, seed) for seed in range(5)], axis=0
        )
        peers = f"Leiden {leiden:.3f}, Infomap {infomap:.3f}"
        yield Figure(
            f"{name}: mean NMI of 5 seeds",
            f"{ours:.3f}",
            peers,
            "Leiden − 0.02",
            ours >= leiden - 0.02,
        )
        yield Figure(
            f"{name}: bits", f"{bits:,.0f}", f"Leiden {peer_bits:,.0f}", "fewer", bits < peer_bits
        )


def _timed_detection(graph: Any, **options: Any) -> tuple[float, Any]:
    hc.detect_hyperbolic_communities(hc.hygen_graph(3, overlap=0.1, seed=1), **options)
    return once(partial(hc.detect_hyperbolic_communities, graph, seed=1, **options))


def dblp() -> Iterator[Figure]:
    time_taken, model = _timed_detection(data.graph("com-dblp", "igraph"))
    yield within(f"com-dblp from igraph: {len(model):,} communities", time_taken, 60, 2000)


def scaling() -> Iterator[Figure]:
    rates = []
    for count in (70, 700, 7000):
        matrix, members = hc.hygen_graph(count, size=SIZES, output="scipy", seed=1)
        time_taken, model = _timed_detection(matrix)
        rates.append(time_taken / matrix.nnz * 2e6)
        quality = nmi(*(labels_of(range(matrix.shape[0]), c) for c in (members, model)))
        ours = f"{seconds(time_taken)}, {rates[-1]:.1f} µs an edge, NMI {quality:.3f}"
        yield Figure(
            f"planted, {matrix.nnz // 2:,} edges",
            ours,
            "",
            "at most twice the first rate",
            rates[-1] <= 2 * rates[0],
        )


def hycom() -> Iterator[Figure]:
    time_taken, model = _timed_detection(
        data.graph("email-enron"), method="hycom", max_communities=100
    )
    yield within(f"email-enron: {len(model)} communities by HyCoM-FIT", time_taken, 20)
