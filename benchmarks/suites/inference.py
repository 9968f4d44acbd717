"""The test against degrees, evidence in dense weights, many graphs, and change points.

Error rates are found by simulation, on other seeds than those on which the methods were chosen.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from joblib import Parallel, delayed

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, seconds, timed
from benchmarks.planted import draw_answered

RUNS, POWER_RUNS, LEVEL, MOST = 500, 50, 0.05, 0.07


def _simulate(rejects: Callable[[Any, bool], Any], runs: int = RUNS) -> tuple[Any, Any]:
    """The share of rejections under the null model, and under the alternative."""

    def run(seed: int) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return rejects(np.random.default_rng(seed), seed >= runs)

    found = Parallel(n_jobs=-1)(delayed(run)(seed) for seed in range(runs + POWER_RUNS))
    return np.mean(found[:runs], axis=0), np.mean(found[runs:], axis=0)


def _row(case: str, false: float, power: float, alternative: str) -> Figure:
    return Figure(case, f"{false:.1%}", f"power {power:.0%} for {alternative}", "7%", false <= MOST)


def _draw_degrees(kind: str, rng: Any, has_core: bool, n: int = 80) -> tuple[Any, dict[str, Any]]:
    """Uneven degrees and nothing else; or a core of a sixth of the nodes, tied to all others."""
    area = np.add.outer(*[np.arange(n) < n // 6] * 2)
    sizes = rng.lognormal(0, 0.2 if has_core else 0.7, (2, n))
    products = np.outer(sizes[0], sizes[int("bipartite" in kind)])
    chances = products * (0.05 + 0.5 * area if has_core else 0.1)
    means, noise = products * (1 + 3 * area * has_core), rng.lognormal(0, 1, (n, n))
    linked = rng.random((n, n)) < chances
    options: dict[str, Any] = {"weight": True} if "weight" in kind else {}
    if "directed" in kind:
        A = draw_answered(chances, 0.5, rng) * (products if options else 1)
        return A, options | {"directed": True}
    if "bipartite" in kind:
        return linked * noise * products, options | {"bipartite": True}
    if kind == "correlations":
        errors = rng.normal(size=(500, n))
        if has_core:  # its members share most of what the common signal leaves
            errors[:, : n // 6] = 0.6 * errors[:, : n // 6] + 0.8 * rng.normal(size=(500, 1))
        series = rng.normal(size=(500, 1)) * (1 if has_core else sizes[0]) + errors
        return np.corrcoef(series.T), {"negative": "drop"}
    if kind == "preferential attachment" and not has_core:
        return nx.barabasi_albert_graph(n, 3, seed=rng), {}
    A = {
        "independent weights": linked * noise**1.5,
        "weights that follow the nodes": linked * noise * products,
        "counts as weights": rng.poisson(5 * chances),
        "complete, with weights": noise * means,
    }.get(kind, linked)
    return np.triu(A, 1), options


_KINDS = (
    "Chung–Lu",
    "preferential attachment",
    "directed",
    "bipartite",
    "independent weights",
    "weights that follow the nodes",
    "counts as weights",
    "complete, with weights",
    "directed, with weights",
    "bipartite, with weights",
    "correlations",
)


def _rejects_degrees(kind: str, rng: Any, has_core: bool) -> bool:
    A, options = _draw_degrees(kind, rng, has_core)
    tests = hc.likelihood_ratio_test(
        A, against="degrees", n_samples=19, seed=rng, n_jobs=1, **options
    )
    return tests[0].p_value <= LEVEL


def against_the_degrees() -> Iterator[Figure]:
    for kind in _KINDS:
        rates = _simulate(partial(_rejects_degrees, kind))
        yield _row(f'`against="degrees"`: {kind}', *rates, "a core of a sixth")


def _finds_blocs(directed: bool, rng: Any, has_blocs: bool) -> bool:
    sizes, blocs = rng.normal(0, 2, 150), np.arange(150) % 6
    W = np.exp(sizes[:, None] + sizes + rng.normal(0, 1, (150, 150)))
    W *= 1 + 2 * has_blocs * np.equal.outer(blocs, blocs)
    W, options = W if directed else np.triu(W, 1), {"weight": True, "directed": directed}
    groups = hc.leiden_communities(W, **options, seed=rng, n_jobs=1)
    strongest = np.argsort(sizes).reshape(6, -1).tolist()
    evidence = hc.community_evidence(W, [*groups, *strongest], **options)
    return any(group.p_value <= LEVEL for group in evidence)


def evidence_in_trade() -> Iterator[Figure]:
    for directed in (False, True):
        case = "`community_evidence`: any of Leiden's groups or of like strength, complete"
        rates = _simulate(partial(_finds_blocs, directed))
        yield _row(case + ", directed" * directed, *rates, "six blocs with threefold weights")


def _draw_subject(sizes: Any, rng: Any) -> Any:
    return np.triu(rng.random((len(sizes),) * 2) < 0.1 * np.outer(sizes, sizes), 1)


def _groups_differ(counts: tuple[int, ...], rng: Any, differ: bool) -> tuple[bool, bool]:
    sizes = np.tile(np.sort(rng.lognormal(0, 0.7, 60)), (len(counts), 1))
    if differ:  # three hubs change places with leaves
        sizes[0, :3], sizes[0, -3:] = sizes[1, -3:], sizes[1, :3]
    groups = np.repeat(np.arange(len(counts)), counts)
    graphs = [_draw_subject(sizes[g] * rng.lognormal(0, 0.3, 60), rng) for g in groups]
    cores = hc.compare_cores(graphs, groups=groups, n_samples=199, seed=rng, n_jobs=1)
    return cores.p_value <= LEVEL, min(cores.p_adjusted.values()) <= LEVEL


def groups_of_graphs() -> Iterator[Figure]:
    for counts in ((10, 10), (5, 8, 12)):
        # These tests use all of their level, so 500 runs could not tell 5% from 7%.
        false, power = _simulate(partial(_groups_differ, counts), 4 * RUNS)
        for at, what in enumerate(("overall", "any node")):
            case = f"`compare_cores`, {what}: groups of {', '.join(map(str, counts))} graphs"
            yield _row(case, false[at], power[at], "three hubs that move in one group")


def _finds_change(kind: str, periods: int, rng: Any, changes: bool) -> bool:
    if kind == "fixed uneven degrees":
        sizes = rng.lognormal(0, 0.7, 100)
        graphs = [nx.Graph(_draw_subject(sizes, rng)) for _ in range(periods)]
    else:
        ends = (60, 200) if "growing" in kind else (100, 100)
        sizes = np.linspace(*ends, periods).astype(int).tolist()
        retain = 0.9 if "slow" in kind else 0.5
        graphs = hc.hygen_sequence(sizes, core=0.2, tail=0.1, retain=retain, seed=rng)
    nodes, middle = sorted(set().union(*graphs[periods // 2 :])), periods // 2
    others = dict(zip(nodes, rng.permutation(nodes).tolist(), strict=True))
    if changes:
        graphs[middle:] = [nx.relabel_nodes(G, others) for G in graphs[middle:]]
    found = hc.hyperbolic_timeline(graphs, n_jobs=1).change_points()
    return middle in found if changes else bool(found)


def change_points() -> Iterator[Figure]:
    for kind in ("fixed uneven degrees", "fast turnover", "slow turnover, growing"):
        for periods in (8, 30):
            rates = _simulate(partial(_finds_change, kind, periods))
            yield _row(f"`change_points()`: {periods} periods, {kind}", *rates, "a new core")


def mice() -> Iterator[Figure]:
    import pandas as pd

    edges, strains = (
        pd.read_csv(data.path(f"networks/mouse-strains.{part}.gz"), sep="\t")
        for part in ("edges", "layers")
    )
    graphs = {
        mouse: nx.from_pandas_edgelist(own, edge_attr="weight")
        for mouse, own in edges.groupby("layer")
    }
    groups = dict(zip(strains.layer, strains.label, strict=True))
    cores = hc.compare_cores(graphs, groups=groups, weight=True, seed=1)
    yield Figure(
        "mouse-strains, 4 strains of 3 mice: overlap of the cores within strains",
        f"{cores.overlap_within:.3f}; p = {cores.p_value:.3f}",
        f"between strains: {cores.overlap_between:.3f}",
        "more within",
        cores.overlap_within > cores.overlap_between,
    )


def _compare_times(case: str, ours: Any, peer: str, theirs: Any) -> Figure:
    (own, _), (other, _) = timed(ours), timed(theirs)
    beside = f"{peer}: {seconds(other)} ({own / other:.1f} times)"
    return Figure(case, seconds(own), beside, "3 times", own <= 3 * other)


def speed() -> Iterator[Figure]:
    warnings.simplefilter("ignore")
    enron, weighted = data.graph("email-enron"), {"weight": True}
    for name, G, has_groups, options in (
        ("email-enron, Leiden's communities", enron, True, {}),
        ("email-eu-core as a whole", data.graph("email-eu-core"), False, {}),
        ("ca-grqc, Leiden's communities", data.graph("ca-grqc"), True, {}),
        ("us-airports, weighted", data.labelled_network("us-airports")[0], False, weighted),
        ("world-trade, weighted", data.labelled_network("world-trade")[0], False, weighted),
        ("senate-109, weighted", data.labelled_network("senate-109")[0], False, weighted),
        (
            "uk-faculty, directed",
            data.labelled_network("uk-faculty", directed=True)[0],
            False,
            {"directed": True},
        ),
    ):
        groups = hc.leiden_communities(G, seed=1) if has_groups else None
        model = hc.fit_hyperbolic_communities(G, groups, **options)
        test = partial(hc.likelihood_ratio_test, model, seed=1)
        case = f"the test against degrees: {name}"
        yield _compare_times(case, partial(test, against="degrees"), "against a block", test)
    rng = np.random.default_rng(0)
    sizes = rng.lognormal(0, 0.7, 400)
    sparse = [_draw_subject(sizes, rng) for _ in range(100)]
    dense = [
        np.corrcoef(rng.normal(size=(400, 200)) + np.outer(sizes, rng.normal(size=200)))
        for _ in range(100)
    ]
    for name, graphs, options in (
        ("sparse", sparse, {}),
        ("complete", dense, {"negative": "drop"}),
    ):
        yield _compare_times(
            f"`compare_cores`: 100 {name} graphs of 400 nodes, in two groups",
            partial(hc.compare_cores, graphs, groups=[0, 1] * 50, seed=1, **options),
            "fitting them",
            lambda graphs=graphs, options=options: [
                hc.fit_hyperbolic_communities(A, **options) for A in graphs
            ],
        )


def turnover() -> Iterator[Figure]:
    """The time of one step of `dynamic_communities`, against what came before it."""
    small, times = nx.relabel_nodes(nx.ring_of_cliques(2, 6), lambda node: -1 - node), []
    for cliques in (10, 15_000):
        found = hc.dynamic_communities([nx.ring_of_cliques(cliques, 6)], seed=1)
        times.append(timed(partial(found.update, small), 5)[0])
    yield _compare_steps(
        "a snapshot of 12 nodes, after 90,000 others", times[1], "after 60", times[0]
    )
    found, times = hc.dynamic_communities([], seed=1), []
    for step in range(400):
        G = nx.planted_partition_graph(4, 50, 0.25, 0.01, seed=step)
        G = nx.relabel_nodes(G, {node: (node // 50, node % 50 + 25 * step) for node in G})
        start = time.perf_counter()
        found = found.update(G)
        times.append(time.perf_counter() - start)
    case = "200 nodes, half of them new at each step: steps 380 to 400"
    yield _compare_steps(case, np.median(times[380:]), "steps 30 to 50", np.median(times[30:50]))


def _compare_steps(case: str, late: float, peer: str, early: float) -> Figure:
    return Figure(
        case, seconds(late), f"{peer}: {seconds(early)}", "2 times", bool(late <= 2 * early)
    )
