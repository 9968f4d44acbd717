"""Detection on weighted, directed, bipartite and dense graphs."""

import csv
import random
from collections.abc import Iterator
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure
from benchmarks.quality import score_ami

# These played the smallest part in the design of the method, but are no independent test.
HELD_OUT = ("us-airports", "cortex-fmri", "us-politicians-retweets", "cstr")
# These played no part in the first version, and are reported apart from the twelve.
FURTHER = ("java-classes", "primary-levels", "senate-115-bills")
RESOLUTIONS = (1, 0.5, 1.5, 2, 3, 5)
SEEDS = range(5, 10)
detect = hc.detect_hyperbolic_communities


def list_sets() -> list[tuple[str, Any, dict[Any, int], dict[str, Any]]]:
    """The labelled sets that are weighted, directed or bipartite."""
    with data.path("networks/INDEX.tsv").open() as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    sets = []
    for row in rows:
        if row["kind"] in ("weighted", "directed", "bipartite") and int(row["groups"]):
            kind = {} if row["kind"] == "weighted" else {row["kind"]: True}
            G, labels = data.labelled_network(row["set"], **kind)
            sets.append((row["set"], G, labels, kind | {"weight": True}))
    return sets


def _leiden(G: Any, weighted: bool, resolution: float) -> list[list[Any]]:
    """igraph's, on the undirected graph, with the same logarithm of the weights as ours."""
    g = ig.Graph.from_networkx(G).as_undirected(combine_edges="sum")
    weights = (
        np.log2(1 + np.divide(g.es["weight"], np.median(g.es["weight"]))) if weighted else None
    )
    found = g.community_leiden("modularity", weights, resolution, n_iterations=-1)
    return [g.vs[members]["_nx_name"] for members in found]


def _scores(G: Any, labels: dict[Any, int], options: dict[str, Any]) -> Any:
    """Ours, and then Leiden's at each resolution."""
    random.seed(1)
    return np.mean(
        [
            [score_ami(found, labels) for found in (detect(G, seed=seed, **options), *peers)]
            for seed in SEEDS
            for peers in [[_leiden(G, "weight" in options, r) for r in RESOLUTIONS]]
        ],
        axis=0,
    )


def _row(case: str, scores: Any, target: float | None = None) -> Figure:
    ours, *leiden = scores
    best = f"{max(leiden):.3f} at resolution {RESOLUTIONS[np.argmax(leiden)]:g}"
    met = None if target is None else ours >= max(target, leiden[0])
    return Figure(case, f"{ours:.3f}", f"Leiden {leiden[0]:.3f}, {best}", str(target or ""), met)


def published_labels() -> Iterator[Figure]:
    scores = {}
    for name, G, labels, options in list_sets():
        scores[name] = _scores(G, labels, options)
        yield _row(f"{name}, {next(iter(options)).replace('weight', 'weighted')}", scores[name])
    yield _row(
        "mean of the first twelve",
        np.mean([scores[n] for n in scores if n not in FURTHER], axis=0),
        0.69,
    )
    yield _row(
        "mean of the four that were used least", np.mean([scores[n] for n in HELD_OUT], axis=0)
    )


def dense() -> Iterator[Figure]:
    for name, G, labels, _ in list_sets():
        if name in ("senate-109-yeas", "world-trade", "faculty-cs"):
            yield _row(f"{name}, read as a plain graph", _scores(G, labels, {"bipartite": False}))


def shuffle(G: Any, rng: np.random.Generator) -> Any:
    """The same degrees, sides and weights, by igraph's swaps."""
    sides = dict(G.nodes(data="bipartite"))
    arcs = nx.DiGraph(sorted(edge, key=sides.get) for edge in G.edges) if any(sides.values()) else G
    g = ig.Graph.from_networkx(arcs)
    g.rewire(30 * g.ecount())
    copy, names = nx.create_empty_copy(G), g.vs["_nx_name"]
    weights = rng.permutation([weight for *_, weight in G.edges(data="weight")]).tolist()
    edges = zip(g.get_edgelist(), weights, strict=True)
    copy.add_weighted_edges_from((names[u], names[v], weight) for (u, v), weight in edges)
    return copy


def noise() -> Iterator[Figure]:
    random.seed(1)
    rng, counts = np.random.default_rng(1), []
    for _, G, _, options in list_sets():
        for seed in SEEDS:
            copy = shuffle(G, rng)
            plain = {"bipartite": "bipartite" in options}  # two sides are no noise
            counts.append([len(detect(copy, seed=seed, **o)) for o in (options, plain)])
    for case, found in zip(
        ("", ", without weights and direction"), np.transpose(counts), strict=True
    ):
        ours = f"{np.count_nonzero(found)} of {len(found)}"
        yield Figure(
            f"these sets, rewired and shuffled{case}: graphs with communities",
            ours,
            "",
            "0",
            not found.any(),
        )
    found = [
        len(
            detect(
                A if directed else np.triu(A) + np.triu(A).T,
                weight=True,
                directed=directed,
                seed=rng,
            )
        )
        for n in (20, 60, 150)
        for density in (1, 0.7, 0.1)
        for sigma, unevenness in ((0.3, 0), (2, 0), (0.3, 1), (1, 1))
        for directed in (False, True)
        for sizes in rng.lognormal(0, unevenness, (7, n))
        for A in [
            np.outer(sizes, sizes)
            * rng.lognormal(0, sigma, (n, n))
            * (rng.random((n, n)) < density)
        ]
    ]
    case = "random weights, with even and uneven strengths: graphs with communities"
    yield Figure(
        case, f"{np.count_nonzero(found)} of {len(found)}", "", "0.1%", np.count_nonzero(found) <= 1
    )
