"""Corner shapes and the ranking by likelihood. enron-core was held out while they were built."""

import random
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import igraph as ig
import networkx as nx
import numba
import numpy as np
import scipy.sparse as sp
from sklearn.metrics import average_precision_score, matthews_corrcoef

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, seconds, timed
from benchmarks.planted import plant_sparse_shape
from nx_hypercom.fit.search import corner
from nx_hypercom.models.corner_area import BENDS

fit = hc.fit_hyperbolic_communities
KNOWN_CORES = "enron-core", "text-reality", "email-w3c", "dblp-conference-1"
CPNET = "BE", "Lip", "KM_ER"
Planted = tuple[Any, Any]  # a matrix, and whether each node is in the core


def _shuffle(upper: Any, core: Any, rng: Any) -> Planted:
    order, upper = rng.permutation(len(core)), np.triu(upper, 1)
    return (upper + upper.T)[order][:, order], core[order]


def _plant_shape(shape: Any, inside: float, outside: float, rng: Any) -> Planted:
    ranks = np.arange(shape.n)
    chances = np.where(ranks <= shape.reach()[:, None], inside, outside)
    return _shuffle(rng.random(chances.shape) < chances, ranks <= shape.gamma, rng)


def _plant_blocks(n: int, size: int, densities: Any, rng: Any, unevenness: float = 1e9) -> Planted:
    core, activities = np.arange(n) < size, rng.gamma(unevenness, 1 / unevenness, n)
    chances = np.array(densities)[2 - core[:, None] - core] * np.outer(activities, activities)
    return _shuffle(rng.random((n, n)) < chances, core, rng)


def _plant_strong_nodes(rng: Any) -> Planted:
    core = np.arange(100) < 80
    strengths = np.where(core, 1, 0.2) * rng.lognormal(0, 0.1, 100)
    return _shuffle(np.outer(strengths, strengths) * rng.lognormal(0, 0.3, (100, 100)), core, rng)


@numba.njit
def _unite_covers(indptr: Any, indices: Any, edges: Any, count: int) -> Any:
    """Benson and Kleinberg's union of minimal vertex covers, each pruned from a random matching."""
    np.random.seed(1)  # noqa: NPY002 (numba's own generator)
    union = np.zeros(len(indptr) - 1, np.bool_)
    for _ in range(count):
        cover = np.zeros(len(union), np.bool_)
        for u, v in edges[np.random.permutation(len(edges))]:  # noqa: NPY002
            if not (cover[u] or cover[v]):
                cover[u] = cover[v] = True
        for u in np.random.permutation(np.flatnonzero(cover)):  # noqa: NPY002
            cover[u] = not cover[indices[indptr[u] : indptr[u + 1]]].all()
        union |= cover
    return union


def _score_by_peers(A: Any) -> dict[str, Any]:
    """A score for each node. The degree breaks the ties of each peer."""
    import cpnet

    A = sp.csr_array(A * 1.0)
    strengths, edges = A.sum(axis=1), np.transpose(sp.triu(A).nonzero())
    found = {
        "degree": 0 * strengths,
        "vertex covers": _unite_covers(A.indptr, A.indices, edges, 300),
    }
    for name in CPNET:
        method = getattr(cpnet, name)()
        with warnings.catch_warnings(action="ignore"):
            method.detect(nx.from_scipy_sparse_array(A))
        coreness = method.get_coreness()
        found[name] = np.array([coreness[node] for node in range(len(strengths))])
    return {name: own + strengths / (strengths.max() + 1) for name, own in found.items()}


def _find_peers_cores(scores: dict[str, Any], size: int) -> dict[str, Any]:
    """cpnet chooses its own cores. The two rankings are given the true size."""
    return {
        name: own >= 1 if name in CPNET else np.argsort(np.argsort(-own, kind="stable")) < size
        for name, own in scores.items()
    }


def _mark_core(model: Any) -> Any:
    return np.isin(np.arange(model.n_nodes), model[0].core)


def _list(rows: list[dict[str, float]]) -> str:
    return ", ".join(f"{name} {np.mean([row[name] for row in rows]):.2f}" for name in rows[0])


def planted() -> Iterator[Figure]:
    rng, Shape = np.random.default_rng(1), hc.HyperbolicShape
    cases: list[tuple[str, Callable[..., Planted], float | None]] = [
        (f"hyperbola {numbers}; {a}, {b}", partial(_plant_shape, Shape(*numbers), a, b), None)
        for numbers, a, b in (
            ((20, 5, 1), 0.9, 0.05),
            ((50, 10, 2), 0.8, 0.05),
            ((100, 20, 2), 0.6, 0.03),
            ((150, 24, 3), 0.6, 0.1),
            ((200, 30, 5), 0.5, 0.02),
        )
    ]
    cases += [
        (f"core of {size} in {n}; {', '.join(map(str, p))}", partial(_plant_blocks, n, size, p), 1)
        for n, size, p in (
            (100, 70, (0.8, 0.1, 0.05)),
            (100, 70, (0.5, 0.1, 0.05)),
            (150, 30, (0.6, 0.05, 0.03)),
        )
    ]
    cases.append(("complete, weighted; 80 strong and 20 weak nodes", _plant_strong_nodes, 0.99))
    for case, draw, target in cases:
        ours, peers, corners = [], [], 0
        for A, core in (draw(rng=rng) for _ in range(20)):
            auto, thesis = (fit(A, weight=True, shape=shape) for shape in ("auto", "hyperbolic"))
            found = {"hyperbola": _mark_core(thesis)} | _find_peers_cores(
                _score_by_peers(A), core.sum()
            )
            peers.append({name: matthews_corrcoef(core, own) for name, own in found.items()})
            ours.append(matthews_corrcoef(core, _mark_core(auto)))
            corners += auto[0].family == "corner"
        least = target or np.mean([row["hyperbola"] for row in peers])
        text = f"{np.mean(ours):.2f}; corner in {corners} of 20"
        yield Figure(case, text, _list(peers), f"{least:.2f}", np.mean(ours) >= least - 0.01)


def choice() -> Iterator[Figure]:
    """How often "auto" takes a corner shape where the truth is a hyperbola, in four sizes."""
    rng, count = np.random.default_rng(2), 400

    def draw_symmetric(low: int, high: int, weighted: bool = False) -> Any:
        n = int(rng.integers(low, high + 1))
        gamma = rng.uniform(0.05, 0.45) * n
        shape = hc.HyperbolicShape.nearest(n, gamma, rng.uniform(0, 0.6) * gamma)
        if not weighted:
            return fit(_plant_shape(shape, rng.uniform(0.4, 1), rng.uniform(0, 0.1), rng)[0])
        means = np.where(np.arange(n) <= shape.reach()[:, None], rng.uniform(2, 6), 1)
        return fit(_shuffle(means * rng.lognormal(0, 1, (n, n)), np.zeros(n), rng)[0], weight=True)

    def draw_without_noise(low: int, high: int) -> Any:
        n = int(rng.integers(low, high + 1))
        return fit(hc.hygen_graph(1, size=n, density_out=0, seed=rng))

    def draw_two_sided(low: int, high: int, directed: bool) -> Any:
        sides = rng.integers(low, high + 1, 2)[[0, 1 - directed]].tolist()
        heights = [int(rng.integers(-1, n // 10)) for n in sides]
        shape = hc.TwoSidedShape(*sides, *heights, int(rng.uniform(0.1, 0.9) * max(sides)))
        densities = {"density_in": rng.uniform(0.4, 1), "density_out": rng.uniform(0, 0.1)}
        G = hc.hygen_two_sided([shape], directed=directed, **densities, seed=rng)
        return fit(G, **{"directed" if directed else "bipartite": True})

    for case, draw in (
        ("plain", draw_symmetric),
        ("noise-free", draw_without_noise),
        ("weighted", partial(draw_symmetric, weighted=True)),
        ("bipartite", partial(draw_two_sided, directed=False)),
        ("directed", partial(draw_two_sided, directed=True)),
    ):
        shares = [
            np.mean([draw(*sizes)[0].family == "corner" for _ in range(count)])
            for sizes in ((5, 9), (10, 19), (20, 49), (50, 200))
        ]
        ours = ", ".join(f"{share:.1%}" for share in shares)
        yield Figure(f"corner shapes on {case} hyperbolas", ours, "", "10%", max(shares) <= 0.1)


def shortcuts() -> Iterator[Figure]:
    """What the climb misses, against the exact search of every community."""
    sets = [(data.graph(name), {}) for name in ("com-dblp", "email-enron", "facebook", "ca-grqc")]
    sets += [
        (hc.read_graph(data.path(f"networks/{name}.edges.gz"), **kind), kind)
        for name, kind in (
            *(
                (name, {"directed": True})
                for name in ("olympics-follows", "java-classes", "us-politicians-retweets")
            ),
            *((name, {"bipartite": True}) for name in ("cstr", "senate-115-bills")),
        )
    ]
    limit, missed, taken, shares = corner.EXACT_TWO_SIDED_UP_TO, 0, 0, []
    for G, kind in sets:
        parts = hc.leiden_communities(G, seed=1, **kind)
        fits = [
            fit(G, parts, shape=shape, **kind)
            for shape in ("block", "hyperbolic", "auto", "corner")
        ]
        corner.EXACT_TWO_SIDED_UP_TO = 10**9
        fits.append(fit(G, parts, shape="corner", **kind))
        corner.EXACT_TWO_SIDED_UP_TO = limit
        for block, *others in zip(*fits, strict=True):
            thesis, auto, climbed, exact = (c.log_likelihood - block.log_likelihood for c in others)
            sides = np.array([len(block.rows), len(block.columns)] if kind else [len(block)])
            chance = np.log(len(BENDS) * np.prod((sides + 2) * (sides + 1) / 2))
            if exact - thesis > max(chance, thesis / 4):
                taken, missed = taken + 1, missed + (auto == thesis)
            if kind and block.n_edges > limit:
                shares.append(climbed / exact)
    yield Figure(
        'Leiden\'s communities of nine graphs: corners that "auto" misses', f"{missed} of {taken}"
    )
    ours = f"{np.mean(shares):.1%}; at worst {min(shares):.1%}"
    yield Figure(f"the {len(shares)} large two-sided ones: share of the exact gain", ours)


def _f1(found: Any, core: Any) -> float:
    return 2 * (found & core).sum() / (found.sum() + core.sum())


def known() -> Iterator[Figure]:
    rows: dict[str, list[Any]] = {"average precision": [], "F1": []}
    for name in KNOWN_CORES:
        G, labels = data.labelled_network(name)
        A, groups = (
            nx.to_scipy_sparse_array(nx.Graph(G), weight=None),
            np.array([labels[u] for u in G]),
        )
        A.setdiag(0)
        A.eliminate_zeros()
        core, scores = groups == np.bincount(groups).argmin(), _score_by_peers(A)
        models = [fit(A, ranking="likelihood", seed=seed) for seed in range(5)]
        tables = [model.to_node_frame().sort_values("node") for model in models]
        ours = np.mean([average_precision_score(core, t.core_probability) for t in tables])
        peers = {peer: average_precision_score(core, own) for peer, own in scores.items()}
        rows["average precision"].append((name, ours, peers))
        found = {"our fit by degree": _mark_core(fit(A))} | _find_peers_cores(scores, core.sum())
        ours = np.mean([_f1(_mark_core(model), core) for model in models])
        rows["F1"].append((name, ours, {peer: _f1(own, core) for peer, own in found.items()}))
    for (measure, own), target in zip(rows.items(), (0.80, 0.66), strict=True):
        for name, ours, peers in own:
            yield Figure(f"{name}: {measure}", f"{ours:.2f}", _list([peers]))
        mean, peers = np.mean([row[1] for row in own]), _list([row[2] for row in own])
        yield Figure(f"mean {measure}", f"{mean:.2f}", peers, f"{target:.2f}", mean >= target)


def calibration() -> Iterator[Figure]:
    rng = np.random.default_rng(3)

    def draw_sides(directed: bool) -> Planted:
        rows, columns = rng.random((2, 300)) < 0.25
        A = rng.random((300, 300)) < np.array([0.01, 0.03, 0.07])[rows[:, None] * 1 + columns]
        return A, rows | columns if directed else np.append(rows, columns)

    def draw_weights() -> Planted:
        core = np.arange(200) < 50
        return _shuffle(rng.lognormal(0.2 * (core[:, None] * 1 + core), 1), core, rng)

    for case, draw, kind in (
        (
            "core of 100 in 500; 0.06, 0.03, 0.01",
            partial(_plant_blocks, 500, 100, (0.06, 0.03, 0.01), rng),
            {},
        ),
        (
            "core of 200 in 1,000; uneven degrees",
            partial(_plant_blocks, 1000, 200, (0.06, 0.02, 0.002), rng, 2),
            {},
        ),
        (
            "core of 60 in 200; 0.6, 0.5, 0.42",
            partial(_plant_blocks, 200, 60, (0.6, 0.5, 0.42), rng),
            {},
        ),
        ("core of 8 in 30; 0.7, 0.3, 0.1", partial(_plant_blocks, 30, 8, (0.7, 0.3, 0.1), rng), {}),
        ("complete, weighted", draw_weights, {"weight": True}),
        ("directed", partial(draw_sides, True), {"directed": True}),
        ("bipartite", partial(draw_sides, False), {"bipartite": True}),
        (
            "hyperbola (150, 24, 3); 0.6, 0.05",
            partial(_plant_shape, hc.HyperbolicShape(150, 24, 3), 0.6, 0.05, rng),
            {},
        ),
    ):
        graphs = [draw() for _ in range(40)]
        tables = [
            fit(A, ranking="likelihood", seed=rng, **kind).to_node_frame().sort_values("node")
            for A, _ in graphs
        ]
        stated = np.concatenate([table.core_probability for table in tables])
        true, bins = (
            np.concatenate([core for _, core in graphs]),
            np.minimum(stated * 5, 4).astype(int),
        )
        means = [np.bincount(bins, values) / np.bincount(bins) for values in (stated, true)]
        error = np.abs(np.bincount(bins, stated - true)).sum() / len(true)
        precisions = [
            np.mean(
                [
                    average_precision_score(core, t[name])
                    for t, (_, core) in zip(tables, graphs, strict=True)
                ]
            )
            for name in ("core_probability", "strength" if "weight" in kind else "degree")
        ]
        ours = ", ".join(f"{a:.2f} → {b:.2f}" for a, b in zip(*means, strict=True))
        yield Figure(
            case,
            f"{ours}; error {error:.3f}; precision {precisions[0]:.2f}",
            f"degree: {precisions[1]:.2f}",
        )


def speed() -> Iterator[Figure]:
    random.seed(1)
    g = data.graph("com-dblp", "igraph")
    leiden = partial(g.community_leiden, "modularity")
    clustering = leiden()
    cases = (
        ("the default fit", {}, 0.25),
        ('`shape="hyperbolic"`', {"shape": "hyperbolic"}, None),
        ('`shape="corner"`', {"shape": "corner"}, None),
        ('`ranking="likelihood"`', {"ranking": "likelihood", "seed": 1}, 1.5),
    )
    calls = [leiden, *(partial(fit, clustering, **options) for _, options, _ in cases)]
    # In turn, since the machine's speed drifts. The first round compiles.
    times = [[once(call)[0] for call in calls] for _ in range(10)]
    peer, *medians = np.median(times[1:], axis=0)
    for (case, _, limit), ours in zip(cases, medians, strict=True):
        beside = f"that Leiden call: {seconds(peer)} ({ours / peer:.2f} of it)"
        met = limit and ours <= limit * peer
        yield Figure(
            f"com-dblp from igraph's Leiden: {case}", seconds(ours), beside, f"{limit or ''}", met
        )


def huge_community() -> Iterator[Figure]:
    n = 200_000
    graphs = {
        f"hyperbola, γ = {gamma:,}": plant_sparse_shape(
            hc.HyperbolicShape(n, gamma, height), 650_000, 100_000
        )
        for gamma, height in ((300, 2), (30_000, 1000))
    } | {
        f"corner, γ = {gamma:,}": plant_sparse_shape(
            hc.CornerShape(n, gamma, -1, bend), 650_000, 100_000
        )
        for gamma, bend in ((3000, 0), (30_000, 2**-6), (120_000, 2**-7))
    }
    random.seed(1)
    graphs["no structure"] = ig.Graph.Erdos_Renyi(n, m=750_000).get_adjacency_sparse()
    for case, A in graphs.items():
        calls = [partial(fit, A, shape=shape) for shape in ("auto", "hyperbolic", "corner")]
        ours, thesis, corners = np.median(
            [[timed(call, 1)[0] for call in calls] for _ in range(3)], axis=0
        )
        text, peer = (
            f"{seconds(ours)}; corner alone {seconds(corners)}",
            f"hyperbola alone: {seconds(thesis)}",
        )
        yield Figure(f"200,000 nodes, {case}", text, peer, "5 times", ours <= 5 * thesis)
    peaks = []
    for scale in (1, 2):
        A = plant_sparse_shape(
            hc.CornerShape(scale * n, 3000, -1, 2**-10), scale * 650_000, scale * 100_000
        )
        tracemalloc.start()  # it sees the kernels' arrays too
        fit(A, ranking="likelihood", seed=1)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    ours = "{:,.0f} MB, {:,.0f} MB".format(*peaks)
    case = "ranking by likelihood: memory at 0.75 and 1.5 million edges"
    yield Figure(case, ours, "", "linear", peaks[1] <= 2.05 * peaks[0])
