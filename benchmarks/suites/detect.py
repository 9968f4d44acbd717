"""Detecting communities. The search was developed on seeds from 100 up, and is shown on others."""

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
from benchmarks.measure import Figure, once, peak_mb, seconds, within
from benchmarks.quality import labels_of, nmi

SIZES = stats.randint(60, 301)
SEEDS = range(5)
RESOLUTIONS = (1, 0.25, 0.5, 1.5, 2, 3, 5)
EGOS = ("fb-ego-348", "fb-ego-414", "fb-ego-1684")
detect = hc.detect_hyperbolic_communities


def _scores(g: Any, truth: Any, seed: int, measure: str = "ami", **options: Any) -> list[float]:
    """Ours, Infomap's, and then Leiden's at each resolution."""
    random.seed(seed)
    leiden = [g.community_leiden("modularity", resolution=r) for r in RESOLUTIONS]
    found = [detect(g, seed=seed, **options), g.community_infomap(trials=3), *leiden]
    return [getattr(hc.agreement([list(c) for c in each], truth), measure) for each in found]


def _peers(scores: Any) -> str:
    _, infomap, *leiden = scores
    best = f"{max(leiden):.3f} at resolution {RESOLUTIONS[np.argmax(leiden)]:g}"
    return f"Leiden {leiden[0]:.3f}, {best}; Infomap {infomap:.3f}"


def _row(case: str, scores: Any, target: float | str = "") -> Figure:
    means = np.mean(scores, axis=0)
    if target == "":
        return Figure(case, f"{means[0]:.3f}", _peers(means))
    bar = means[2] if target == "Leiden" else target
    return Figure(case, f"{means[0]:.3f}", _peers(means), str(target), means[0] >= bar)


def _gap(graphs: Any, **options: Any) -> str:
    """A result that is longer than the truth is the search's failure, and not the model's."""
    gaps = [
        detect(g, seed=1, **options).description_length
        - hc.fit_hyperbolic_communities(g, truth).description_length
        for g, truth in graphs
    ]
    return f"; gap {max(gaps):+,.0f} bits"


def draw_lfr(mixing: float, seed: int) -> tuple[Any, list[int]]:
    import networkit as nk

    nk.setNumberOfThreads(1)
    nk.setSeed(seed, False)
    generator = nk.generators.LFRGenerator(2000)
    generator.generatePowerlawDegreeSequence(15, 100, -2)
    generator.generatePowerlawCommunitySizeSequence(20, 150, -1)
    generator.setMu(mixing)
    generator.run()
    return ig.Graph(
        2000, list(generator.getGraph().iterEdges())
    ), generator.getPartition().getVector()


def draw_abcd(noise: float, seed: int) -> tuple[Any, list[int]]:
    from abcd_graph import ABCDGraph, ABCDParams

    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002 - the generator draws from the global state
    sizes = {"min_community_size": 20, "max_community_size": 150}
    drawn = ABCDGraph(
        ABCDParams(vcount=2000, xi=noise, min_degree=5, max_degree=100, **sizes)
    ).build()
    return ig.Graph(2000, list(map(tuple, drawn.edges))).simplify(), drawn.membership_list


def outside_generators() -> Iterator[Figure]:
    for name, draw, levels in (
        ("LFR, mixing", draw_lfr, {0.5: 0.98, 0.6: 0.84, 0.7: ""}),
        ("ABCD, noise", draw_abcd, {0.3: "Leiden", 0.5: "Leiden", 0.6: "Leiden", 0.7: ""}),
    ):
        for level, target in levels.items():
            graphs = [draw(level, seed) for seed in SEEDS]
            bits = [
                [hc.fit_hyperbolic_communities(g, c).description_length for c in (truth, [])]
                for g, truth in graphs
            ]
            short = sum(truth < nothing for truth, nothing in bits)
            note = (
                ""
                if short == len(graphs)
                else f" (the truth shortens the description in {short} of 5)"
            )
            row = _row(
                f"{name} {level}{note}", [_scores(g, truth, 1) for g, truth in graphs], target
            )
            yield row._replace(ours=row.ours + _gap(graphs))


def planted() -> Iterator[Figure]:
    for inside, outside, target in (
        (0.8, 0.001, 0.977),
        (0.8, 0.004, 0.971),
        (0.6, 0.008, 0.899),
        (0.5, 0.015, 0.802),
    ):
        options = {"size": SIZES, "density_in": inside, "density_out": outside, "output": "igraph"}
        graphs = [hc.hygen_graph(12, **options, seed=seed) for seed in SEEDS]
        means = np.mean([_scores(g, g.vs["community"], 1) for g in graphs], axis=0)
        plain = np.mean(
            [
                nmi(g.vs["community"], labels_of(range(g.vcount()), detect(g, seed=1)))
                for g in graphs
            ]
        )
        case, ours = f"HyGen, densities {inside} and {outside}", f"{means[0]:.3f} (NMI {plain:.3f})"
        ours += _gap((g, g.vs["community"]) for g in graphs)
        yield Figure(case, ours, _peers(means), f"NMI {target}", round(plain, 3) >= target)


def _with_groups(graph_file: str, group_file: str) -> tuple[Any, list[list[int]]]:
    """A simple graph without isolated nodes, and its groups by vertex index."""
    g = hc.read_graph(data.path(graph_file), output="igraph").as_undirected().simplify()
    g = g.subgraph(np.flatnonzero(g.degree()).tolist())
    index = {name: position for position, name in enumerate(g.vs["name"])}
    layout = "lines" if group_file.startswith("labelled") else "auto"
    groups = hc.read_communities(data.path(group_file), layout=layout)
    return ig.Graph(g.vcount(), g.get_edgelist()), [
        [index[v] for v in c if v in index] for c in groups
    ]


def _from_collection(name: str) -> tuple[Any, list[list[int]]]:
    return _with_groups(f"labelled/{name}.edges.gz", f"labelled/{name}.cmty.gz")


def _labelled() -> Iterator[tuple[str, Any, Any]]:
    karate = nx.karate_club_graph()
    yield "karate", ig.Graph(list(karate.edges)), [club for _, club in karate.nodes(data="club")]
    for file in ("football.gml", "polbooks.gml", "polblogs.gml.gz"):
        name = file.split(".")[0]
        g = ig.Graph.from_networkx(nx.Graph(nx.read_gml(data.path(f"{name}/{file}"), label="id")))
        g = g.simplify().connected_components().giant()
        yield name, g, g.vs["value"]
    departments = "email-eu-core/email-Eu-core-department-labels.txt"
    yield "email-eu-core", *_with_groups(data.GRAPHS["email-eu-core"], departments)
    for name in ("cora", "lastfm-asia", "as-2009"):
        yield name, *_from_collection(name)


def published_labels() -> Iterator[Figure]:
    means, rewired = [], []
    for name, g, truth in _labelled():
        means.append(np.mean([_scores(g, truth, seed) for seed in range(2, 5)], axis=0))
        yield _row(name, means[-1:])
        g.rewire(20 * g.ecount())
        rewired.append(len(detect(g, seed=2)))
    yield _row("mean of these eight", means, "Leiden")
    yield Figure("the eight, rewired: communities", str(sum(rewired)), "", "0", not any(rewired))
    counts = [
        len(detect(nx.gnp_random_graph(n, density, seed=seed), seed=seed))
        for n in (30, 100, 300)
        for density in (0.01, 0.05, 0.2, 0.52, 0.9, 0.98)
        for seed in SEEDS
    ]
    yield Figure(
        f"{len(counts)} Erdős–Rényi graphs: communities", str(sum(counts)), "", "0", not any(counts)
    )


def overlap() -> Iterator[Figure]:
    graphs = [hc.hygen_graph(12, overlap=0.3, seed=seed) for seed in SEEDS]
    drawn = [(ig.Graph(len(G), list(G.edges)), G.graph["partition"]) for G in graphs]
    scores = [_scores(g, truth, 1, "onmi", overlap=True) for g, truth in drawn]
    row = _row("HyGen with overlap 0.3: overlapping NMI", scores, 0.87)
    yield row._replace(ours=row.ours + _gap(drawn, overlap=True))
    egos = list(map(_from_collection, EGOS))
    for flag, target in ((True, "Leiden"), (False, "")):
        scores = [
            _scores(g, truth, seed, "onmi", overlap=flag)
            for g, truth in egos
            for seed in range(2, 7)
        ]
        yield _row(f"three Facebook egos, `overlap={flag}`: overlapping NMI", scores, target)


def calibration() -> Iterator[Figure]:
    rows = []
    for seed in SEEDS:
        g, truth = draw_lfr(0.6, seed)
        model = detect(g, seed=1)
        meant = [np.bincount(np.take(truth, community.nodes)).argmax() for community in model]
        chances = hc.membership_probabilities(g, model, seed=1)
        rows += [
            (p, meant[c] == truth[v]) for v in chances for c, p in list(chances[v].items())[:1]
        ]
    shares, right = np.array(rows).T
    thirds = [np.minimum(shares * 3, 2).astype(int) == third for third in range(3)]
    pairs = [(shares[third].mean(), right[third].mean()) for third in thirds]
    yield Figure(
        "LFR, mixing 0.6: probability of a node's likeliest community → share right, by thirds",
        ", ".join(f"{said:.2f} → {seen:.2f}" for said, seen in pairs),
        "",
        "within 0.1",
        all(abs(said - seen) <= 0.1 for said, seen in pairs),
    )


def _timed_detection(graph: Any, **options: Any) -> tuple[float, Any]:
    for warm in (hc.hygen_graph(3, overlap=0.1, seed=1), nx.les_miserables_graph()):
        detect(warm, **options)
    return once(partial(detect, graph, seed=1, **options))


def _beside_leiden(case: str, ours: float, theirs: float, fits: bool = True) -> Figure:
    peer = f"igraph's Leiden: {seconds(theirs)} ({ours / theirs:.1f} times)"
    return Figure(case, seconds(ours), peer, "2 times", fits and ours <= 2 * theirs)


def dblp() -> Iterator[Figure]:
    g = data.graph("com-dblp", "igraph")
    runs = [
        (*_timed_detection(g), once(partial(g.community_leiden, "modularity"))[0]) for _ in "123"
    ]
    ours, theirs = np.median([run[::2] for run in runs], axis=0)
    yield _beside_leiden(f"com-dblp from igraph: {len(runs[0][1]):,} communities", ours, theirs)


def million_nodes() -> Iterator[Figure]:
    edges, truth = data.large_lfr()
    ours, model = _timed_detection(
        hc.CSRGraph.from_edges(hc.NodeTable(range(len(truth))), *edges.T)
    )
    peak, ami = peak_mb(), hc.agreement(model, truth).ami
    theirs = once(partial(ig.Graph(len(truth), edges).community_leiden, "modularity"))[0]
    case = f"LFR, {len(edges):,} edges: AMI {ami:.3f}, {peak:,.0f} MB"
    yield _beside_leiden(case, ours, theirs, peak <= 2500)


def ten_million_edges() -> Iterator[Figure]:
    matrix, members = hc.hygen_graph(6100, size=SIZES, output="scipy", seed=1)
    time_taken, model = _timed_detection(matrix)
    case = f"HyGen, {matrix.nnz // 2:,} edges: AMI {hc.agreement(model, members).ami:.3f}"
    yield within(case, time_taken, 100, 3000)


def hycom() -> Iterator[Figure]:
    time_taken, model = _timed_detection(
        data.graph("email-enron"), method="hycom", max_communities=100
    )
    yield within(f"email-enron: {len(model)} communities by HyCoM-FIT", time_taken, 20)
